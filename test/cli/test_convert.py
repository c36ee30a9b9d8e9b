"""Conversions read back as the same program, of one PLC or of one with errors too."""

import json
import pathlib
import string
import subprocess
import unittest
import xml.etree.ElementTree as ElementTree

from harness import HASHIGO, Case

FX = ("--model", "mitsubishi-fx3u")
LEADSHINE = ("--model", "leadshine-sc2")


class Converting(Case):
    def converted(self, name, *arguments, status=0):
        result = subprocess.run([HASHIGO, "convert", *arguments], capture_output=True)
        self.assertEqual(result.returncode, status, result.stderr)
        (self.folder / name).write_bytes(result.stdout)
        return self.folder / name

    def values(self, program, names, *arguments):
        printed = self.expect(0, "sim", program, "--for", "30ms", "--print", ",".join(names), *arguments).stdout
        return [int(line.split("=")[1]) for line in printed.splitlines()]

    def drawn(self, path):
        return ["".join(text.itertext()) for text in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


class ReadingBack(Converting):
    def test_the_characters_of_asc_survive_every_form(self):
        signs = set(string.punctuation + " ") - set('"$')
        texts = ["<OK>", "END", "12", "P1", "A$B", *sorted(signs), *(f"A{sign}B" for sign in sorted(signs)), "(*A*)", "//"]
        program = self.folder / "a.il"
        rungs = "".join(f'ASC "{text}" D{4 * i} ; it\'s "{i}"\n' for i, text in enumerate(texts))
        program.write_text(f"; model: mitsubishi-fx3u\nLD M8000\n{rungs}END\n")
        names = [f"D{4 * i}:u64" for i in range(len(texts))]
        wanted = [int.from_bytes(text.ljust(8).encode(), "little") for text in texts]
        listed = self.converted("b.il", program)
        self.assertIn('ASC "<OK>" D0', listed.read_text())
        table = self.converted("b.csv", program, "--to", "csv")
        for path in (listed, table):
            self.assertEqual(self.values(path, names), wanted)
        self.assertEqual(self.converted("c.il", table).read_text(), listed.read_text())

    def test_a_list_with_typed_operands_and_named_labels_survives_a_table(self):
        program = self.file("a.il", "LD M8000 / DADD D2.D 100000 D4.D / MOV INT#7 D1 / JMP Out / MOV 9 D1 / Out: / END")
        self.assertEqual(self.values(self.converted("a.csv", program, *LEADSHINE, "--to", "csv"), ["D1", "D4:i32"], "--set", "D2=5"),
                         [7, 100005])

    def test_structured_text_takes_its_model_along(self):
        program = self.file("a.st", "D0 := 7;")
        self.assertEqual(self.values(self.converted("b.st", program, *LEADSHINE), ["D0"]), [7])
        named = self.file("c.st", "// model: leadshine-sc2 / D0 := 7;")
        self.assertEqual(self.converted("d.st", named).read_text(), named.read_text())
        self.assertEqual(self.converted("e.st", named, "--model", "leadshine-sc3u").read_text(), "// model: leadshine-sc3u\nD0 := 7;\n")

    def test_several_files_keep_their_languages_and_their_global_lists(self):
        files = (self.file("IO.st", "VAR_GLOBAL Base : INT := 4; END_VAR"),
                 self.file("twice.st", "FUNCTION Twice : INT / VAR_INPUT N : INT; END_VAR / Twice := 2 * N; / END_FUNCTION"),
                 self.file("main.il", "; D0: result / LD M8000 / Twice IO.Base D0 / END"))
        for name in ("all.il", "all.st"):
            whole = self.converted(name, *files, *LEADSHINE)
            self.assertEqual(self.values(whole, ["D0"]), [8])
        self.assertEqual(self.converted("again.il", whole).read_text(), whole.read_text())
        whole.write_text(whole.read_text().replace("2 * N", "2 * Nn"))
        line = whole.read_text().splitlines().index("Twice := 2 * Nn;") + 1
        self.assertIn(f"all.st:{line}:14: error", self.expect(1, "check", whole).stderr)

    def test_plcopen_xml_reads_back_on_its_own_model(self):
        listed = self.converted("a.il", pathlib.Path("examples/conveyor-ladder/conveyor.xml"))
        self.assertEqual(self.values(listed, ["Horn", "BatchSize"], "--set", "Start=1,StopOk=1"), [1, 3])


class OnePlc(Converting):
    def setUp(self):
        super().setUp()
        (self.folder / "a").mkdir()
        self.file("a/a.il", "; D0: count / LD X0 / DINCP D0 / END")
        self.file("b.il", "; D0: level / LD X1 / OUT Y7 / OUT Y7 / END")
        plcs = {"a": {"program": "a/a.il"}, "b": {"program": "b.il", "model": "mitsubishi-fx3u"}}
        self.project = self.file("project.json", json.dumps({"plcs": plcs}))

    def test_map_takes_the_model_and_the_program_of_that_plc(self):
        # The folder a/ is there too.
        printed = subprocess.check_output([HASHIGO, "map", "project.json", "a/"], cwd=self.folder, text=True)
        self.assertRegex(printed, r"D0 +register +4096 .* int32 +count")
        for name in (["b/"], ["B/D0"], ["b", "D0"]):
            self.assertRegex(self.expect(0, "map", self.project, *name).stdout, r"D0 +register +0 .* int16 +level")

    def test_convert_and_check_take_one(self):
        drawing = self.drawn(self.converted("b.svg", self.project, "b/", "--to", "svg"))
        self.assertEqual(("Y7" in drawing, "DINCP" in drawing), (True, False))
        self.assertIn("DINCP D0", self.converted("a.il", self.project, "a/").read_text())
        self.assertIn("double-coil", self.expect(0, "check", self.project, "b/").stderr)
        self.assertEqual(self.expect(0, "check", self.project, "a/").stderr, "")

    def test_the_advice_leads_to_a_command_that_works(self):
        for command in ("map", "xref", "convert"):
            self.assertIn("as in a/ or b/", self.expect(2, command, self.project).stderr)
            self.assertIn("no PLC called filler: use a/ or b/", self.expect(2, command, self.project, "filler/").stderr)
            self.assertIn("one PLC at a time", self.expect(2, command, self.project, "a/", "b/").stderr)
        self.assertIn("'D0' is no file and no PLC", self.expect(2, "convert", self.project, "a/D0").stderr)

    def test_an_error_in_one_plc_leaves_both_readable(self):
        self.file("b.il", "LD X1 / OUT Y8 / END")
        self.assertNotIn("error", self.converted("a.il", self.project, "a/", status=1).read_text())
        self.assertIn("; error: Y8 does not exist", self.converted("c.il", self.project, "b/", status=1).read_text())


class WithErrors(Converting):
    LINES = ["LD X0", "AND X8", "MOV D0 D99999", "FOO D5 K1", "LDD X1", "OUT Y0", "LD X2", "LD X3", "OUT Y1", "STL S99999",
             "LD X4", "SET S1", "RET", "LD X5", "OUT", "BAR D7"]
    WRONG = ["AND X8", "MOV D0 D99999", "FOO D5 K1", "LDD X1", "OUT Y1", "STL S99999", "OUT", "BAR D7"]

    def setUp(self):
        super().setUp()
        self.program = self.file("a.il", " / ".join(self.LINES))

    def test_convert_keeps_every_line_and_marks_the_wrong_ones(self):
        listed = self.converted("b.il", self.program, *FX, status=1)
        lines = listed.read_text().splitlines()
        self.assertEqual([line for line in lines if not line.startswith(";")], [*self.LINES, "END"])
        self.assertEqual([line for above, line in zip(lines, lines[1:]) if above.startswith("; error: ")], self.WRONG)
        self.assertEqual(self.converted("c.il", listed, status=1).read_text(), listed.read_text())
        table = self.converted("b.csv", self.program, *FX, "--to", "csv", status=1)
        self.assertEqual(self.converted("d.il", table, status=1).read_text(), listed.read_text())

    def test_xref_lists_what_the_wrong_lines_name_too(self):
        found = json.loads(self.expect(1, "xref", self.program, "X0", "D0", "D5", "D7", "D9", *FX, "--format", "json").stdout)
        self.assertEqual([(one["device"], one["access"], one["certain"], one.get("statement"), "error" in one) for one in found], [
            ("X0", "read", True, "LD X0", False),
            ("D0", "read", True, "MOV D0 D99999", True),
            ("D5", "read-write", False, "FOO D5 K1", True),
            ("D7", "read-write", False, "BAR D7", True),
            *((device, "free", False, None, False) for device in ("D5", "D7", "D9"))])
        self.assertRegex(self.expect(1, "xref", self.program, "D0", *FX).stdout, "MOV D0 D99999 +<- error: D99999 does not exist")

    def test_the_drawing_has_every_operand_and_every_error(self):
        drawing = self.drawn(self.converted("a.svg", self.program, *FX, "--to", "svg", status=1))
        self.assertLessEqual({"X0", "X8", "D99999", "FOO", "Y0", "LD X2", "LD X3", "S99999", "BAR"}, set(drawing))
        self.assertEqual([text.split(":")[0] for text in drawing if text.startswith("error")],
                         [f"error on line {self.LINES.index(line) + 1}" for line in self.WRONG])

    def test_a_program_with_variables_and_structured_text(self):
        program = self.file("b.il", "VAR_GLOBAL A AT D10 : INT; END_VAR / LD X0 / AND> Gone 5 / MOV A Lost / EXECUTE / D1 := D2 + ;"
                                    " / D3 := 4; / END_EXECUTE / END")
        self.assertRegex(self.converted("c.il", program, *LEADSHINE, status=1).read_text(), "// error: Gone is not declared.*\nAND> Gone 5")
        found = json.loads(self.expect(1, "xref", program, "D", *LEADSHINE, "--format", "json").stdout)
        self.assertEqual([(one["device"], one["line"]) for one in found if "line" in one], [("D1", 6), ("D2", 6), ("D3", 7), ("D10", 4)])
        drawing = self.drawn(self.converted("b.svg", program, *LEADSHINE, "--to", "svg", status=1))
        self.assertLessEqual({"X0", "Gone", "Lost"}, set(drawing))

    def test_a_row_of_a_table_that_cannot_be_read_is_named_at_the_top(self):
        table = self.converted("a.csv", self.file("b.il", "LD X0 / OUT Y0 / END"), *FX, "--to", "csv")
        table.write_text(table.read_text("utf-16").replace('"2"\t', '"two"\t""\t""\t""\n"2"\t'), "utf-16")
        listed = self.converted("c.il", table, status=1).read_text()
        self.assertRegex(listed, r"; error: \S*a.csv:6: this is no step number.*\nLD X0\nOUT Y0\n")

    def test_a_file_with_no_instruction_gives_nothing(self):
        self.assertEqual(self.expect(1, "convert", self.file("b.il", "dear reader")).stdout, "")


if __name__ == "__main__":
    unittest.main()
