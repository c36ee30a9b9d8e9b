"""A retained value whose variable has gone is kept until it comes back, or the user clears it."""

import json
import re
import unittest

from harness import Case
from monitor_client import Monitored


class Folder(Case):
    def setUp(self):
        super().setUp()
        self.program = self.folder / "灌装 line"
        self.program.mkdir()
        self.state = self.folder / "状态 1.state"
        self.save("Main.st", "// model: xinje-xs\nPROGRAM MAIN ; END_PROGRAM")

    def save(self, name, text):
        (self.folder / "new").write_text(text)
        (self.folder / "new").replace(self.program / name)

    def retain(self, declarations, name="Line.st", kind="RETAIN"):
        self.save(name, f"VAR_GLOBAL {kind} {declarations} END_VAR")

    def stored(self):
        return self.expect(0, "state", self.state).stdout.splitlines()[1:]


class Restarts(Folder):
    def sim(self, *arguments):
        return self.expect(0, "sim", self.program, "--state", self.state, "--for", "1ms", *arguments)

    def finds(self, *values):
        """Returns the warnings."""
        result = self.sim("--print", ",".join(value.split("=")[0] for value in values))
        self.assertEqual(result.stdout.split(), list(values))
        return result.stderr

    def test_a_variable_that_is_renamed_and_renamed_back_has_its_value_again(self):
        self.retain("Total : DINT; Zero : INT := 3;")
        self.sim("--set", "Total=70000,Zero=0")
        self.retain("Sum : DINT;")
        for _ in range(2):
            self.assertIn("no latched place that fits Total=70000", self.finds("Sum=0"))
        self.assertEqual(self.stored(), ["Total=70000"])
        self.retain("Total : DINT; Zero : INT := 3;")
        self.assertEqual(self.finds("Total=70000", "Zero=0"), "")

    def test_so_does_one_that_is_cut_from_one_file_and_later_pasted_into_another(self):
        self.retain("Total, Other : DINT;")
        self.sim("--set", "Total=70000")
        self.retain("Other : DINT;")
        self.sim()
        self.retain("Total : DINT;", "Bench.st")
        self.assertEqual(self.finds("Bench.Total=70000"), "")

    def test_so_do_the_elements_of_an_array_that_was_too_short(self):
        self.retain("Table : ARRAY[1..600] OF INT;")
        self.sim("--set", "Table[1]=1,Table[300]=2,Table[600]=3")
        self.retain("Table : ARRAY[2..300] OF INT;")
        self.sim("--set", "Table[300]=4")
        self.retain("Table : ARRAY[1..600] OF INT;")
        self.finds("Table[1]=1", "Table[300]=4", "Table[600]=3")

    def test_a_value_that_did_not_fit_comes_back_unless_there_is_a_newer_one(self):
        self.retain("a, b : DINT;")
        self.sim("--set", "a=70000,b=80000")
        self.retain("a, b : INT;")
        self.sim("--set", "b=5")
        self.assertEqual(self.stored(), ["unused:a=70000", "unused:b=80000", "b=5"])
        self.retain("a, b : DINT;")
        self.assertIn("b=80000 will not come back", self.finds("a=70000", "b=5"))
        self.assertEqual(self.stored(), ["a=70000", "b=5"])

    def test_the_user_can_clear_them(self):
        self.retain("Gone, Stays : INT;")
        self.sim("--set", "Gone=4,Stays=5")
        self.retain("Stays : INT;")
        self.assertIn("--clear-unused", self.sim().stderr)
        self.assertIn("removed 1 unused value", self.expect(0, "state", self.state, "--clear-unused").stdout)
        self.assertEqual(self.sim().stderr, "")
        self.retain("Gone : INT := 1; Stays : INT;")
        self.finds("Gone=1", "Stays=5")

    def test_they_outlast_an_import_and_an_export(self):
        self.retain("Gone : INT; Large : DINT;")
        self.sim("--set", "Gone=4,Large=70000")
        self.retain("Large : INT;")
        self.sim()
        self.expect(0, "state", self.state, "--import", self.file("more.csv", "Gone,6"))
        self.expect(0, "state", self.state, "--export", self.folder / "all.csv")
        self.state = self.folder / "copy.state"
        self.expect(0, "state", self.state, "--import", self.folder / "all.csv")
        self.retain("Gone : INT; Large : DINT;")
        self.finds("Gone=6", "Large=70000")

    def test_a_time_keeps_its_length_in_another_type(self):
        self.retain("Delay : TIME;")
        self.sim("--set", "Delay=T#5S")
        self.retain("Delay : LTIME;")
        self.finds("Delay=5000000000")
        self.retain("Delay : TIME;")
        self.finds("Delay=5000")

    def test_a_second_list_with_the_same_name_in_it_takes_nothing_from_the_first(self):
        self.retain("Count : INT;")
        self.sim("--set", "Count=7")
        self.retain("Count : INT := 3;", "Bench.st")
        self.assertEqual(self.finds("Line.Count=7", "Bench.Count=3"), "")
        (self.program / "Line.st").unlink()
        self.assertIn("Line.Count=7", self.finds("Count=3"))
        self.finds("Count=3")
        self.retain("Count : INT;")
        self.finds("Line.Count=7", "Bench.Count=3")

    def test_devices_that_a_project_has_latched_outlast_a_run_without_it_and_an_import(self):
        self.save("Main.st", "// model: leadshine-sc2\nPROGRAM MAIN ; END_PROGRAM")
        project = self.file("project.json", json.dumps({"plcs": {"a": {"program": self.program.name, "latched": {"D": "0-999"}}}}))
        self.expect(0, "sim", project, "--state", self.state, "--for", "1ms", "--set", "D5=9")
        self.assertIn("D5=9", self.finds("D5=0"))
        self.expect(0, "sim", project, "--state", self.state, "--for", "1ms")
        self.expect(0, "state", self.state, "--import", self.file("more.csv", "D6,8"))
        self.expect(0, "state", self.state, "--export", self.folder / "all.csv")
        self.expect(0, "state", self.folder / "copy.state", "--import", self.folder / "all.csv")
        result = self.expect(0, "sim", project, "--state", self.folder / "copy.state", "--for", "1ms", "--print", "D5,D6")
        self.assertEqual(result.stdout.split(), ["D5=9", "D6=8"])


class Reloads(Folder):
    def run_plc(self, *arguments):
        self.plc = Monitored(self, self.program, "--reload", *arguments)
        self.reloads = 0

    def reload(self, *arguments, **options):
        self.retain(*arguments, **options)
        self.reloads += 1
        self.wait_for_log(self.plc, "program: reloaded", self.reloads)

    def test_a_rename_that_is_undone_loses_nothing_even_with_no_state_file(self):
        self.retain("Total : DINT;")
        self.run_plc()
        self.plc.write({"Total": 70000})
        self.reload("Sum : DINT;")
        self.assertIn("no retained variable that fits Total=70000", self.plc.log())
        self.assertIn("Total=70000", json.dumps(self.plc.ask("status")))
        self.reload("Total : DINT;")
        self.assertEqual(self.plc.read("Total"), [70000])
        self.plc.ask("pause")
        self.assertEqual(self.plc.read("Total", scan=self.plc.ask("status")["scan"] - 1), [70000])

    def test_a_force_that_ends_with_its_variable_says_so_and_leaves_its_value(self):
        self.retain("Total, Other : DINT;")
        self.run_plc()
        self.plc.ask("force", values={"Total": 7, "Other": 8})
        self.reload("Other, Sum : DINT;")
        self.assertEqual(re.findall(r"(\w+) is forced no more", self.plc.log()), ["Total"])
        self.reload("Total, Other : DINT;")
        self.assertEqual(self.plc.read("Total", "Other"), [7, 8])

    def test_a_kill_between_a_rename_and_its_undoing_loses_nothing(self):
        self.retain("Total : DINT; Other : INT;")
        self.run_plc("--state", self.state)
        self.plc.write({"Total": 70000})
        self.reload("Sum : DINT; Other : INT;")
        self.plc.write({"Other": 1})
        self.plc.kill()
        self.run_plc("--state", self.state)
        self.reload("Total : DINT; Other : INT;")
        self.assertEqual(self.plc.read("Total", "Other"), [70000, 1])

    def test_a_value_that_another_variable_overwrites_is_shown(self):
        self.retain("a AT %MW10 : INT; b AT %MW15 : INT;")
        self.run_plc()
        self.plc.write({"a": 250, "b": 9})
        self.reload("a AT %MW11 : INT; b AT %MW15 : DINT;")
        self.assertNotIn("warning", self.plc.log())
        self.reload("a AT %MW11 : INT; b AT %MW11 : INT;")
        self.assertIn("has overwritten a=250", self.plc.log())

    def test_a_reset_clears_those_that_it_would_have_cleared_in_the_plc(self):
        self.retain("a : INT; END_VAR VAR_GLOBAL RETAIN PERSISTENT b : INT;")
        self.run_plc("--state", self.state)
        self.plc.write({"a": 1, "b": 2})
        self.reload("c : INT;")
        for reset, left in (("warm-reset", ["a=1", "b=2"]), ("cold-reset", ["b=2"]), ("origin-reset", [])):
            self.plc.ask(reset)
            self.assertEqual(self.stored(), left)


if __name__ == "__main__":
    unittest.main()
