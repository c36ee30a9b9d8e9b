"""A hint fits the mistake that was made."""

import json
import unittest

from harness import Case


class Hints(Case):
    def test_a_part_of_the_plant_is_suggested_only_for_a_name_like_its_own(self):
        self.file("a.st", "VAR_GLOBAL StartButton : BOOL; END_VAR / D0 := 1;")
        axes = {"web": {"kind": "stepper", "pulse": "Y0"}, "axis2": {"kind": "stepper", "pulse": "Y1"}}
        project = self.file("p.json", json.dumps({"plcs": {"a": {"model": "leadshine-sc2", "program": "a.st", "axes": axes}}}))
        for name, ending in (
            ("start_button", "did you mean StartButton?"),
            ("something_else", "there is no variable or device called something_else"),
            ("web.positon", "did you mean web.position?"),
            ("axis2.positon", "did you mean axis2.position?"),
            ("web.whereabouts", "use web.position or web.speed"),
        ):
            with self.subTest(name):
                self.assertEqual(self.expect(2, "sim", project, "--for", "1ms", "--print", name).stderr[-len(ending) - 1:], ending + "\n")

    def test_a_counter_of_the_wrong_kind_is_told_the_range_of_the_right_one(self):
        for instruction, hint in (
            ("ZRST C100 C200", "as it is a 32-bit counter: use C0-C199, and clear the other counters with a second ZRST"),
            ("DHSCS K1 C0 Y0", "as it is a 16-bit counter: use C235-C255"),
        ):
            self.assertIn(hint, self.expect(1, "check", self.file("a.il", f"LD X0 / {instruction} / END")).stderr)

    def test_a_bit_of_a_word_is_told_why_it_is_not_the_word(self):
        program = self.file("a.il", "; model: mitsubishi-fx3u / LD X0 / INC D0.1 / END")
        self.assertIn("D0.1 cannot be the operand of INC, as it is only one bit of a word", self.expect(1, "check", program).stderr)

    def test_a_routine_that_is_there_is_not_called_missing(self):
        said = self.expect(0, "check", self.file("a.il", "EI / FEND / I101 / IRET / I100 / IRET / END")).stderr
        self.assertIn("an input interrupts on one edge only", said)
        self.assertNotIn("there is no routine", said)

    def test_a_label_after_end_is_not_called_missing(self):
        for rung, label in (("CALL P1", "P1"), ("DHSCS K1 C235 I010", "I010")):
            program = self.file("a.il", f"LD X7 / {rung} / END / {label} / SRET")
            self.assertIn(f"the {label} on line 4 stands after END", self.expect(0, "check", program, "--model", "mitsubishi-fx3u").stderr)

    def test_a_folder_names_the_program_that_lies_in_it(self):
        self.assertIn("no .st file", self.expect(2, "check", self.folder).stderr)
        program = self.file("main.il", "END")
        self.assertIn(f"give {program}", self.expect(2, "check", self.folder).stderr)
        (self.folder / "lift/Resource/POU/Body").mkdir(parents=True)
        self.file("lift/Gppw.gpj", "[App]")
        self.file("lift/Resource/POU/Body/MAIN.wpg", "")
        said = self.expect(2, "check", self.folder).stderr
        self.assertIn(f"GX Developer project lies further down in it: give {self.folder}/lift\n", said)

    def test_the_settings_of_a_project_with_no_program_give_one_error(self):
        settings = self.file("Gppw.gpj", " / ".join(f'Key{number} TYPE_STRING "x"' for number in range(300)))
        for path in (settings, self.folder):
            said = self.expect(2, "check", path).stderr
            self.assertEqual((said.count("error:"), "there is no program beside it" in said), (1, True))

    def test_a_mistyped_file_is_not_taken_for_a_device(self):
        self.assertIn("cannot read", self.expect(2, "map", self.folder / "m.ill").stderr)

    def test_another_kind_of_text_gives_one_error(self):
        for name, text, hint in (
            ("notes.txt", " / ".join(f"Key{number} = 5" for number in range(50)), "does not look like a program"),
            ("a.scenario", "program a.il / test it runs / set X0=1", "run it with 'hashigo test'"),
        ):
            said = self.expect(1, "check", self.file(name, text)).stderr
            self.assertEqual((said.count("error:"), hint in said), (1, True))


if __name__ == "__main__":
    unittest.main()
