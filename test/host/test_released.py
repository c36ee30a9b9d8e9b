"""Files that version 0.1.0 has stored open whole. They lie in released/, and must never be written again."""

import csv
import pathlib
import shutil
import unittest

from harness import Case

RELEASED = pathlib.Path(__file__).with_name("released")
KEWEI = ["D200=-5", "D202:f32=1.5", "M1024=1", "TN250=25", "CN100=1"]
FX = ["D7999=77", "R32767=123", "S600=1", "TN250=25"]
XINJE = ["Total=123456", "Delay=5000", "Label='料斗 °C'", 'Title="料斗"', "Recipes[2].Volume=2.5", "Recipes[2].Name='large'", "MAIN.Starts=9"]
SAMPLES = {"kewei.state": ("kewei.il", KEWEI), "fx.state": ("fx.il", FX), "xinje.state": ("xinje.st", XINJE)}


class Released(Case):
    def copy(self, name):
        return shutil.copy(RELEASED / name, self.folder / name)

    def finds(self, program, state, values):
        names = ",".join(value.split("=")[0] for value in values)
        result = self.expect(0, "sim", program, "--state", state, "--for", "1ms", "--print", names)
        self.assertEqual(result.stdout.splitlines(), values)
        self.assertNotIn(".state", result.stderr)

    def test_each_state_file_opens_and_opens_again_once_it_has_been_stored(self):
        for name, (program, values) in SAMPLES.items():
            with self.subTest(name):
                state = self.copy(name)
                for _ in range(2):
                    self.finds(RELEASED / program, state, values)

    def test_the_export_imports(self):
        state = self.folder / "new.state"
        self.expect(0, "state", state, "--import", RELEASED / "kewei.csv")
        self.finds(RELEASED / "kewei.il", state, KEWEI)

    def test_the_state_file_exports_as_it_did(self):
        exported = self.expect(0, "state", self.copy("kewei.state"), "--format", "csv").stdout
        with open(RELEASED / "kewei.csv", newline="") as released:
            self.assertEqual(list(csv.reader(exported.splitlines())), list(csv.reader(released)))

    def test_a_time_in_it_keeps_its_length_as_an_ltime(self):
        text = (RELEASED / "xinje.st").read_text().replace("Delay : TIME", "Delay : LTIME")
        self.finds(self.file("xinje.st", text), self.copy("xinje.state"), ["Delay=5000000000"])

    def test_a_global_in_it_is_found_once_it_needs_the_name_of_its_list(self):
        text = (RELEASED / "xinje.st").read_text().replace("VAR_GLOBAL RETAIN", "{attribute 'qualified_only'} VAR_GLOBAL RETAIN")
        self.finds(self.file("xinje.st", text), self.copy("xinje.state"), ["xinje.Total=123456"])


if __name__ == "__main__":
    unittest.main()
