"""run --reload waits until an editor has finished saving, and follows the files of a folder."""

import json
import time
import unittest

from harness import Case
from monitor_client import Monitored

MAIN = "// model: xinje-xs\nPROGRAM MAIN ; END_PROGRAM\n"
GLOBALS = "VAR_GLOBAL Count : INT; END_VAR\n"
MORE = "VAR_GLOBAL Edition : INT := 2; END_VAR\n"


class Saving(Case):
    def setUp(self):
        super().setUp()
        self.program = self.folder / "程序 folder"
        self.program.mkdir()
        (self.program / "Main.st").write_text(MAIN)
        self.globals = self.program / "Line.st"
        self.globals.write_text(GLOBALS)

    def run_plc(self, path=None):
        self.plc = Monitored(self, path or self.program, "--reload")
        self.plc.write({"Count": 7})

    def require_one_reload(self):
        self.wait_for_log(self.plc, "program: reloaded")
        self.assertEqual(self.plc.read("Count", "Edition"), [7, 2])
        self.assertEqual(self.plc.stop().count("reloaded"), 1)

    def test_a_file_that_is_empty_for_a_while_is_not_loaded(self):
        self.run_plc()
        self.globals.write_text("")
        time.sleep(0.6)
        self.globals.write_text(GLOBALS + MORE)
        self.require_one_reload()

    def test_nor_is_a_folder_whose_file_has_gone_for_a_while(self):
        self.run_plc()
        self.globals.rename(self.program / "Line.st~")
        time.sleep(0.6)
        self.globals.write_text(GLOBALS + MORE)
        self.require_one_reload()

    def test_nor_is_the_first_half_of_a_file_that_is_still_open(self):
        self.run_plc()
        with open(self.globals, "w") as file:
            print(MORE, file=file, flush=True)
            time.sleep(0.6)
            file.write(GLOBALS)
        self.require_one_reload()

    def test_a_new_file_is_seen_at_any_depth_and_through_a_project(self):
        self.run_plc(self.file("project.json", json.dumps({"plcs": {"line": {"program": self.program.name}}})))
        (self.program / "more").mkdir()
        (self.program / "more" / "More.st").write_text(MORE)
        self.require_one_reload()

    def test_a_file_that_stays_away_leaves_the_program(self):
        self.run_plc()
        self.globals.unlink()
        self.wait_for_log(self.plc, "program: reloaded")
        self.plc.ask("read", status=400, names=["Count"])

    def test_errors_that_follow_from_a_file_that_has_gone_name_that_file_first(self):
        (self.program / "Main.st").write_text(MAIN.replace(" ; ", " Count := Count; "))
        self.run_plc()
        self.globals.unlink()
        self.wait_for_log(self.plc, f"{self.program} was not reloaded")
        self.assertIn("Line.st has gone", self.plc.log().splitlines()[0])

    def test_the_error_about_a_missing_file_goes_when_the_file_is_back(self):
        self.globals.write_text(MAIN + GLOBALS)
        self.run_plc(self.globals)

        def is_reported():
            return "cannot read" in json.dumps(self.plc.ask("status"))

        self.globals.rename(self.folder / "away")
        self.wait_for(is_reported, True)
        (self.folder / "away").rename(self.globals)
        self.wait_for(is_reported, False)
        self.assertNotIn("program: reloaded", self.plc.stop())


if __name__ == "__main__":
    unittest.main()
