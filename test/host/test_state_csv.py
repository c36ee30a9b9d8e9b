"""An export of a state file imports again, whatever it holds and whatever a spreadsheet has made of it."""

import csv
import unittest

from harness import Case

PROGRAM = """// model: xinje-xs
VAR_GLOBAL RETAIN Reals : ARRAY[1..3] OF REAL; Long : LREAL; Texts : ARRAY[1..3] OF STRING; Wides : ARRAY[1..5] OF WSTRING; END_VAR
VAR_GLOBAL Fill, Same : BOOL; Huge : REAL := 3.0E38; END_VAR
PROGRAM MAIN
IF Fill THEN
  Reals[1] := Huge * 10.0; Reals[2] := -Reals[1]; Reals[3] := Reals[1] + Reals[2]; Long := Reals[2];
  Texts[1] := '$B0C$FF'; Texts[2] := 'a,b;$'c$' "d" $$5$N'; Texts[3] := ' =1+2 ';
  Wides[1] := "=1+2"; Wides[2] := "料,$"斗$" $$5"; Wides[3] := " a "; Wides[4] := "$D800'"; Wides[5] := "$$";
END_IF;
Same := Reals[1] > Huge AND Reals[2] < -Huge AND Reals[3] <> Reals[3] AND Long < -1.0E308
  AND Texts[1] = '$B0C$FF' AND Texts[2] = 'a,b;$'c$' "d" $$5$N' AND Texts[3] = ' =1+2 '
  AND Wides[1] = "=1+2" AND Wides[2] = "料,$"斗$" $$5" AND Wides[3] = " a " AND Wides[4] = "$D800'" AND Wides[5] = "$$";
END_PROGRAM
"""


class Csv(Case):
    def setUp(self):
        super().setUp()
        self.state = self.folder / "plc.state"
        self.values = self.folder / "values.csv"

    def import_values(self, content, status=0):
        self.values.write_bytes(content if isinstance(content, bytes) else content.replace(" / ", "\n").encode())
        self.state.unlink(missing_ok=True)
        result = self.expect(status, "state", self.state, "--import", self.values)
        return result.stderr if status else self.expect(0, "state", self.state).stdout.splitlines()[1:]


class RoundTrip(Csv):
    def setUp(self):
        super().setUp()
        self.program = self.folder / "main.st"
        self.program.write_text(PROGRAM)
        self.assertEqual(self.sim("--set", "Fill=1"), "Same=1\n")
        self.expect(0, "state", self.state, "--export", self.values)
        with open(self.values, newline="") as file:
            self.rows = list(csv.reader(file))

    def sim(self, *arguments):
        return self.expect(0, "sim", self.program, "--state", self.state, "--for", "1ms", "--print", "Same", *arguments).stdout

    def test_infinities_nan_and_every_byte_come_back(self):
        self.import_values(self.values.read_bytes())
        self.assertEqual(self.sim(), "Same=1\n")

    def test_it_is_two_columns_with_no_formula(self):
        self.assertEqual({len(row) for row in self.rows}, {2})
        self.assertEqual([row for row in self.rows if "text" in row[0] and row[1].startswith(("=", "+", "-", "@"))], [])

    def test_they_come_back_from_a_spreadsheet_with_a_column_of_remarks(self):
        for delimiter, quoting, place in ((",", csv.QUOTE_MINIMAL, 2), (";", csv.QUOTE_ALL, 0), ("\t", csv.QUOTE_MINIMAL, 1)):
            with self.subTest(delimiter):
                with open(self.values, "w", newline="", encoding="utf-8-sig") as file:
                    writer = csv.writer(file, delimiter=delimiter, quoting=quoting)
                    for number, row in enumerate(self.rows):
                        writer.writerow([*row[:place], ["remark", "25", "备注, see \"2\"", ""][min(number, 1 + number % 3)], *row[place:]])
                self.import_values(self.values.read_bytes())
                self.assertEqual(self.sim(), "Same=1\n")


class Typed(Csv):
    def test_remarks_need_no_title(self):
        text = "name,value / version,1,do not change / model,kewei-lp2,the small one / D200,5,speed, in mm/s / D201,6 / ,,only a remark"
        self.assertEqual(self.import_values(text), ["D200=5", "D201=6"])

    def test_unless_one_could_be_a_fraction(self):
        self.assertIn("values.csv:1:1: error: 1,5 may be one number", self.import_values("D200:f32,1,5", 2))
        self.assertEqual(self.import_values("name,value,count / D200,1,5"), ["D200=1"])

    def test_a_title_above_the_header_and_a_decimal_comma_between_semicolons(self):
        self.assertEqual(self.import_values("Line 3; / Name;Value / D200:f32;1,5"), [f"D201={0x3FC0}"])

    def test_the_columns_may_change_places(self):
        self.assertEqual(self.import_values("value,name / xinje-xs,model / tea,A:text / 5,B:i16"), ["A='tea'", "B=5"])

    def test_the_other_numbers_say_what_a_point_means(self):
        self.assertEqual(self.import_values("model;xinje-xs / A:i32;70.000 / B:f32;2,5 / C:f32;1.150"), ["A=70000", "B=2.5", "C=1150"])
        self.assertEqual(self.import_values("model;xinje-xs / B:f32;2.5 / C:f32;1.150"), ["B=2.5", "C=1.15"])
        self.assertIn("70.000 may have a mark between its thousands", self.import_values("model;xinje-xs / A:i32;70.000", 2))

    def test_a_string_may_have_lost_its_first_quote_or_both(self):
        text = "model,xinje-xs / A:text,面包' / B:text,' / C:wide_text, / D:text,it's"
        self.assertEqual(self.import_values(text), ["A='面包'", "D='it$'s'"])

    def test_a_name_that_stands_twice_or_is_unknown_is_reported(self):
        self.assertIn("no variable called Totl", self.import_values("model,xinje-xs / Totl,5", 2))
        said = self.expect(0, "state", self.state, "--import", self.file("twice.csv", "D200,5 / D201,1 / d200,6")).stderr
        self.assertIn("twice.csv:3:1: warning: d200 has another value above", said)

    def test_an_export_is_utf_8_however_unusual_its_letters_are(self):
        self.assertEqual(self.import_values('name,value / version,1 / model,xinje-xs / A:wide_text,"ˮƽҺλ"'), ['A="ˮƽҺλ"'])

    def test_only_a_higher_version_asks_for_an_upgrade(self):
        self.assertIn("upgrade hashigo", self.import_values("version,2 / D200,1", 2))
        self.assertNotIn("upgrade", self.import_values("version,one / D200,1", 2))

    def test_strings_as_the_first_release_exported_them(self):
        text = b"name,value\nversion,1\nmodel,xinje-xs\nA:text,'\xb0C, 5'\nB:wide_text,\"a$\",$$\"\nC:f32,-nan\n"
        self.assertEqual(self.import_values(text), ["A='$B0C, 5'", 'B="a$",$$"', "C=-nan"])


if __name__ == "__main__":
    unittest.main()
