"""The tables that `map`, `xref`, `convert` and traces give to other programs."""

import csv
import json
import subprocess
import unittest

from harness import HASHIGO, Case

FORMULAS = ("=1+2", "+24V ok", "-K1 contactor", "@SUM(A1)", "＝1+2")


def rows_of(text):
    return list(csv.DictReader(text.splitlines()))


class TagTypes(Case):
    def types(self, program, *arguments):
        rows = rows_of(self.expect(0, "map", self.file("a.il", program), *arguments, "--format", "csv").stdout)
        return {row["device"]: row["type"] for row in rows}

    def test_a_commented_register_has_the_type_that_the_program_gives_it(self):
        program = "; D220: bottles / ; D30: level / ; D7000: raw / LD M8013 / DINCP D220 / FLT D7000 D30 / END"
        self.assertEqual(self.types(program), {"D220": "int32", "D30": "float32", "D7000": "int16"})

    def test_each_kind_of_use(self):
        for instructions, wanted in (
            ("MUL D0 K3 D2", {"D0": "int16", "D1": "int16", "D2": "int32"}),
            ("DMUL K1 K2 D0", {"D0": "int64"}),
            ("DIV K7 K2 D0 / DINC D2", {"D0": "int16", "D1": "int16", "D2": "int32"}),
            ("DDIV K7 K2 D0", {"D0": "int32", "D2": "int32"}),
            ("DFMOV K7 D0 K2", {"D0": "int32", "D2": "int32"}),
            ("DEADD D0 D10 D10 / DMOV D10 D2", {"D0": "float32", "D2": "float32"}),
            ("DMOV K0 D0 / INC D0 / INC D1 / DMOV D10 D2Z0", {"D0": "int16", "D1": "int16", "D2": "int32"}),
            ("DINC D0 / MOV D1 D10 / DINC D2", {"D0": "int32", "D1": "int16", "D2": "int32"}),
        ):
            with self.subTest(instructions):
                self.assertEqual(self.types(f"LD X0 / {instructions} / END", "D0-D3", "--model", "mitsubishi-fx3u"), wanted)

    def test_a_suffix_wins_and_a_letter_lists_each_value_once(self):
        program = "LD X0 / DINC D0 / END"
        self.assertEqual(self.types(program, "D0:u16", "D1"), {"D0:u16": "uint16", "D1": "int16"})
        self.assertEqual(list(self.types(program, "D").items())[:2], [("D0", "int32"), ("D2", "int16")])

    def test_a_register_has_the_type_of_its_variable_or_of_its_function(self):
        program = "VAR_GLOBAL Level AT D10 : REAL; END_VAR / LD X0 / OUT Y0 / END"
        self.assertEqual(self.types(program, "D10", "--model", "leadshine-sc2"), {"D10": "float32"})
        # The LP2's manual: D8131 and D8132 hold the position of Y0.
        self.assertEqual(self.types("END", "D8131"), {"D8131": "int32"})


class Formulas(Case):
    def test_a_comment_stays_text_in_a_tag_list(self):
        comments = " / ".join(f"; D{number}: {text}" for number, text in enumerate([*FORMULAS, "a = b"]))
        rows = rows_of(self.expect(0, "map", self.file("a.il", comments + " / END"), "--format", "csv").stdout)
        self.assertEqual([row["comment"] for row in rows], ["'" + text for text in FORMULAS] + ["a = b"])

    def test_a_file_and_a_line_stay_text_in_the_cross_reference(self):
        self.file("=a.st", "D0 := 1 / + D1;")
        command = [HASHIGO, "xref", "=a.st", "D1", "--model", "leadshine-sc2", "--format", "csv"]
        row = rows_of(subprocess.check_output(command, cwd=self.folder, text=True))[0]
        self.assertEqual((row["file"], row["statement"]), ("'=a.st", "'+ D1;"))

    def test_a_negative_number_stays_a_number_in_a_trace(self):
        trace = self.folder / "t.csv"
        values = ("--set", "D0=-5,D2:f32=-inf", "--trace-values", "D0,D2:f32")
        self.expect(0, "sim", self.file("a.il", "END"), "--for", "1ms", "--trace", trace, *values)
        self.assertEqual(trace.read_text().splitlines()[1], "0.000000000,-5,-inf")

    def test_a_file_for_gx_works_keeps_its_text_and_warns(self):
        result = subprocess.run([HASHIGO, "convert", self.file("a.il", "; X0: =1+2 / END"), "--to", "comments"], capture_output=True)
        self.assertIn('"X000"\t"=1+2"', result.stdout.decode("utf-16"))
        self.assertIn(b"would take '=1+2' for a formula", result.stderr)


class ChosenDevices(Case):
    def inputs(self, program, *arguments):
        """Those that are not free, with a question mark for one that may be used."""
        found = json.loads(self.expect(0, "xref", program, *arguments, "--format", "json").stdout)
        return [one["device"] + ("" if one["certain"] else "?") for one in found if one["access"] != "free"]

    def test_the_trigger_of_ddvit_is_the_input_that_d8210_chooses(self):
        every = [f"X{number}?" for number in range(8)] + ["M8079?"]
        for rungs, wanted in (
            ("LD M8002 / MOV H3212 D8210 / LD M0", ["X2"]),
            ("LD M0 / MOV H5 D8210", ["X5"]),
            ("LD M8002 / DMOV H30000 D8209 / LD M0", ["X3"]),
            ("LD M8002 / MOV H8 D8210 / LD M0", ["M8079"]),
            ("LD M0", ["X0"]),
            ("LD M1 / MOV H2 D8210 / LD M0", ["X0?", "X2?"]),
            ("LD M8002 / MOV D0 D8210 / LD M0", every),
        ):
            with self.subTest(rungs):
                self.assertEqual(self.inputs(self.file("a.il", f"{rungs} / DDVIT K200 K8000 Y0 Y4 / END"), "X", "M8079"), wanted)

    def test_each_output_has_its_digit_and_a_project_may_set_it(self):
        self.file("a.il", "LD M0 / DDVIT K200 K8000 Y1 Y5 / END")
        self.assertEqual(self.inputs(self.file("p.json", '{"plcs": {"a": {"program": "a.il", "set": "D8210=H40"}}}'), "X"), ["X4"])

    def test_other_devices_that_no_operand_names(self):
        for model, rungs, devices, wanted in (
            ("kewei-lp1", "LD M8002 / MOV H0402 D8152", "X", ["X1", "X2"]),
            ("kewei-lp1", "LD M8002 / SET M8209", "X5", ["X5?"]),
            ("kewei-lp1", "LD M8002 / MOV K7000 D7960", "D7000-D7899", ["D7000-D7899?"]),
            ("mitsubishi-fx3u", "LD M8173 / OUT Y0", "X", ["X3"]),
        ):
            with self.subTest(rungs):
                self.assertEqual(self.inputs(self.file("a.il", rungs + " / END"), devices, "--model", model), wanted)

    def test_an_input_that_starts_an_interrupt_program_or_a_task(self):
        self.file("a.st", "PROGRAM MAIN D0 := 1; END_PROGRAM / PROGRAM INT_001 D1 := 1; END_PROGRAM")
        plc = {"model": "leadshine-sc2", "program": "a.st", "interrupts": {"INT_001": {"input": "X3"}}}
        self.assertEqual(self.inputs(self.file("p.json", json.dumps({"plcs": {"a": plc}})), "X"), ["X3"])
        program = self.file("b.st", """VAR_GLOBAL Go AT %MX1.2 : BOOL; N : INT; END_VAR
            PROGRAM Count N := N + 1; END_PROGRAM
            CONFIGURATION C RESOURCE R ON PLC TASK T(SINGLE := Go, PRIORITY := 1); PROGRAM P WITH T : Count; END_RESOURCE
            END_CONFIGURATION""")
        self.assertEqual(self.inputs(program, "%MW0", "--model", "xinje-xs"), ["%MX1.2"])


if __name__ == "__main__":
    unittest.main()
