"""What variables and pointers keep through an online change."""

import unittest

from harness import Case, capped

TANK = "TYPE Tank : STRUCT {} END_STRUCT; END_TYPE"
SHORT, LONG = TANK.format("Level : INT; Limit : INT;"), TANK.format("Id : INT; Level : INT; Limit : INT;")
ONCE = " PROGRAM MAIN VAR Done : BOOL; END_VAR IF NOT Done THEN {} Done := TRUE; END_IF; {} END_PROGRAM"


class Change(Case):
    def scenario(self, before, after, lines, model):
        """A program is a text, or its files by name."""
        for folder, files in (("before", before), ("after", after)):
            (self.folder / folder).mkdir(exist_ok=True)
            for path in (self.folder / folder).iterdir():
                path.unlink()
            for name, text in files.items() if isinstance(files, dict) else [("main.st", files)]:
                (self.folder / folder / name).write_text(text)
        return self.file("change.scenario", f"model {model} / test the change / program before / {lines}")

    def change(self, before, after, wanted, values="", model="xinje-xs"):
        """`values` are set just before the change."""
        lines = f"run 3ms / {'set ' + values if values else ''} / online-change after / run 3ms / expect {wanted}"
        self.expect(0, "test", self.scenario(before, after, lines, model))


class Pointers(Change):
    def follow(self, declarations, aim, use, wanted, values="", types=(SHORT, LONG)):
        """The pointer is aimed once, and used only after the change."""
        before, after = (f"{one} VAR_GLOBAL {declarations} END_VAR" for one in types)
        self.change(before + ONCE.format(aim, ""), after + ONCE.format(aim, use), wanted, values)

    def test_a_reference_leads_to_its_structure_after_a_member_is_added_in_front(self):
        self.follow("A : Tank; Speed : INT := 100; p : REFERENCE TO Tank;", "p REF= A;", "p.Limit := 9;", "Speed=100 A.Limit=9")

    def test_a_pointer_to_the_first_member_follows_that_member(self):
        self.follow("A : Tank; p : POINTER TO INT;", "p := ADR(A.Level);", "p^ := 9;", "A.Id=0 A.Level=9")

    def test_a_pointer_to_bytes_leads_to_the_whole_structure(self):
        self.follow("A : Tank; p : POINTER TO BYTE;", "p := ADR(A);", "p^ := 9;", "A.Id=9 A.Level=0")

    def test_one_to_an_element_and_one_into_it_follow_its_index(self):
        self.follow("A : ARRAY[1..4] OF Tank; p : POINTER TO Tank; q : POINTER TO INT;", "p := ADR(A[3]); q := ADR(A[4].Limit);",
                    "p^.Level := 5; q^ := 6;", "A[3].Id=0 A[3].Level=5 A[3].Limit=0 A[4].Level=0 A[4].Limit=6")

    def test_one_in_an_array_of_blocks_follows_too(self):
        block = " FUNCTION_BLOCK Pump VAR_INPUT Source : POINTER TO Tank; END_VAR ; END_FUNCTION_BLOCK"
        self.follow("A, B : Tank; Pumps : ARRAY[0..1] OF Pump;", "Pumps[0].Source := ADR(B); Pumps[1].Source := ADR(A);",
                    "Pumps[0].Source^.Limit := 1; Pumps[1].Source^.Limit := 2;", "A.Limit=2 B.Id=0 B.Limit=1",
                    types=(SHORT + block, LONG + block))

    def test_one_to_a_member_of_a_structure_on_devices_follows_that_member(self):
        self.follow("A AT %MW10 : Tank; p : POINTER TO INT;", "p := ADR(A.Limit);", "p^ := 9;", "%MW11=0 %MW12=9")

    def test_one_to_a_device_stays(self):
        self.follow("A AT %MW10 : Tank; p : POINTER TO INT;", "p := ADR(%MW50);", "p^ := 9;", "%MW50=9")

    def test_one_whose_target_has_gone_or_become_too_small_is_0(self):
        before = f"{SHORT} VAR_GLOBAL A : Tank; B : ARRAY[1..3] OF INT; C : DINT; {{}} END_VAR"
        after = f"{SHORT} VAR_GLOBAL B : ARRAY[1..2] OF INT; C : INT; {{}} END_VAR"
        pointers = "p : POINTER TO Tank; q : POINTER TO INT; r : POINTER TO DINT; Lost : BOOL;"
        self.change(before.format(pointers) + ONCE.format("p := ADR(A); q := ADR(B[3]); r := ADR(C);", ""),
                    after.format(pointers) + ONCE.format("", "Lost := p = 0 AND q = 0 AND r = 0;"), "Lost=1")


class Values(Change):
    def retype(self, old, new, value, wanted):
        self.change(f"VAR_GLOBAL a : {old}; END_VAR PROGRAM MAIN ; END_PROGRAM",
                    f"VAR_GLOBAL a : {new}; END_VAR PROGRAM MAIN ; END_PROGRAM", f"a={wanted}", f"a={value}")

    def test_a_time_keeps_its_length(self):
        self.retype("TIME", "LTIME", "T#5S", "LTIME#5S")
        self.retype("LTIME", "TIME", "LTIME#5S", "T#5S")
        self.retype("LTIME", "TIME := T#1S", "LTIME#100D", "T#1S")
        self.retype("UDINT", "LTIME", "5000", "LTIME#5S")

    def place(self, old, new, values, wanted, model="xinje-xs"):
        before, after = (f"{types} VAR_GLOBAL RETAIN {one} END_VAR PROGRAM MAIN ; END_PROGRAM"
                         for types, one in ((SHORT, old), (LONG, new)))
        self.change(before, after, wanted, values, model)

    def test_a_retained_variable_on_devices_keeps_its_number_in_another_type(self):
        self.place("a AT %MD10 : DINT;", "a AT %MD10 : REAL;", "a=250", "a=250")
        self.place("a AT %MD10 : REAL;", "a AT %MD10 : DINT;", "a=2.5", "a=0")
        self.place("a AT %MW10 : INT; k AT %MW11 : INT;", "a AT %MW10 : DINT; k AT %MW12 : INT;", "a=-5 k=30", "a=-5 k=30")
        self.place("a AT D1000 : INT;", "a AT D1002 : DINT;", "a=-5", "a=-5", "leadshine-sc2")

    def test_one_that_moves_takes_even_0_along_and_leaves_nothing_to_a_new_one(self):
        self.place("a AT %MW10 : INT; b AT %MW11 : INT;", "a AT %MW11 : INT; b AT %MW10 : INT;", "a=250 b=0", "a=250 b=0")
        self.place("t AT %MW10 : Tank;", "t AT %MW10 : Tank;", "t.Level=0 t.Limit=30", "t.Id=0 t.Level=0 t.Limit=30")
        self.place("t AT %MW10 : Tank;", "t AT %MW10 : Tank;", "t.Level=250", "t.Id=0 t.Level=250")

    def test_one_that_is_renamed_at_its_place_has_the_value_of_the_devices(self):
        self.place("a AT %MW10 : INT;", "b AT %MW10 : INT;", "a=250", "b=250")

    def test_a_force_follows_its_global_into_the_name_of_its_list(self):
        one = {"Line.st": "VAR_GLOBAL Count : INT; END_VAR", "main.st": "PROGRAM MAIN Line.Count := 1; END_PROGRAM"}
        two = {**one, "Bench.st": "VAR_GLOBAL Count : INT; END_VAR"}
        lines = "force Count=7 / online-change after / run 3ms / expect Line.Count=7 Bench.Count=0"
        self.expect(0, "test", self.scenario(one, two, lines, "xinje-xs"))

    def test_a_date_is_no_length_of_time(self):
        self.retype("DT", "TIME := T#1S", "DT#1970-01-02-00:00:00", "T#1S")

    def test_a_large_ulint_does_not_turn_negative(self):
        self.retype("ULINT", "LINT := 7", "18446744073709551615", "7")
        self.retype("ULINT", "LREAL", "9223372036854775808", "9223372036854775808.0")

    def test_a_member_that_is_added_to_a_union_leaves_the_others_alone(self):
        union = "TYPE Both : UNION Whole : WORD; {} END_UNION; END_TYPE VAR_GLOBAL u : Both; END_VAR PROGRAM MAIN ; END_PROGRAM"
        self.change(union.format("Flag : BOOL;"), union.format("Flag : BOOL; Low : BYTE;"), "u.Whole=H1234 u.Low=H34", "u.Whole=H1234")

    def test_a_global_keeps_its_value_when_a_second_list_gains_or_loses_a_namesake(self):
        one = {"Line.st": "VAR_GLOBAL Count : INT; END_VAR", "main.st": "PROGRAM MAIN ; END_PROGRAM"}
        two = {**one, "Bench.st": "VAR_GLOBAL Count : INT := 3; END_VAR"}
        self.change(one, two, "Line.Count=7 Bench.Count=3", "Count=7")
        self.change(two, one, "Count=7", "Line.Count=7 Bench.Count=8")

    def test_it_keeps_it_when_its_file_is_renamed(self):
        files = {"Bench.st": "VAR_GLOBAL Count : INT; END_VAR", "main.st": "PROGRAM MAIN ; END_PROGRAM"}
        self.change({**files, "Line.st": files["Bench.st"]}, {**files, "Cell.st": files["Bench.st"]},
                    "Cell.Count=7 Bench.Count=8", "Line.Count=7 Bench.Count=8")

    def test_eight_megabytes_of_structures_need_little_memory(self):
        text = "{} VAR_GLOBAL Tanks : ARRAY[1..2000000] OF Tank; END_VAR PROGRAM MAIN ; END_PROGRAM"
        lines = "set Tanks[2000000].Limit=9 / online-change after / expect Tanks[2000000].Limit=9 Tanks[2000000].Level=0"
        result = capped("test", self.scenario(text.format(SHORT), text.format(LONG), lines, "xinje-xs"), "--jobs", 1, megabytes=512)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)


if __name__ == "__main__":
    unittest.main()
