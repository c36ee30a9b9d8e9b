"""A project's cams: their files, and their place in a state file."""

import json
import unittest

from harness import Case

SAVING = (
    "PROGRAM MAIN / VAR Save : MC_SaveCamTable; END_VAR / "
    "D0 := LREAL_TO_INT(Lift.sCamNode[2].fDistance); / Lift.sCamNode[2].fDistance := 7; / "
    "Save(CamTable := Lift, Execute := M0); / END_PROGRAM"
)


class Cams(Case):
    def project(self, table):
        self.file("main.st", SAVING)
        (self.folder / "lift.csv").write_bytes(table)
        plc = {"model": "leadshine-sc2", "program": "main.st", "cams": {"Lift": "lift.csv"}}
        return self.file("plant.json", json.dumps({"plcs": {"plc": plc}}))

    def first_distance(self, table, *arguments):
        return self.expect(0, "sim", self.project(table), "--for", "1ms", "--print", "D0", *arguments).stdout

    def test_a_table_may_be_written_in_many_ways(self):
        for table in (
            b"0,0\n90,40",
            b"0,0,0,0,0.0\n90,40,0,0,5.0",
            b"Lift; second try\n0,0\n90,40\n\n",
            b"Slave position\tMaster position\n0,0\t0\n40,0\t90\n",
            "主轴,从轴\r\n0,0\r\n90,40\r\n".encode("gbk"),
        ):
            self.assertIn("D0=40", self.first_distance(table), table)

    def test_the_other_cells_say_what_a_point_or_a_comma_means(self):
        for table, distance in (
            ("0;0\n500,5;1.150", 1150),
            ('0,0\n"500,5",1.150', 1150),
            ("0\t0\n500.5\t1,150", 1150),
            ("0;0\n500.5;1,150", 1150),
            ("0;0\n90;1.150,0", 1150),
            ("0;0\n90;\u22121\u202f150,0", -1150),
            ("0\t0\n500,5\t2,000", 2),
            ("0;0\n90;2,000", 2),
            ("0,0\n90,2.000", 2),
            ("Lift,second try\nphase,distance,note\n0,0,home\n# up\n90,40,top", 40),
        ):
            self.assertEqual(self.first_distance(table.encode()), f"D0={distance}\n", table)

    def test_a_point_between_semicolons_that_nothing_explains_gives_a_warning(self):
        result = self.expect(0, "sim", self.project(b"0;0\n90;2.000"), "--for", "1ms", "--print", "D0")
        self.assertEqual(result.stdout, "D0=2\n")
        self.assertIn("lift.csv:2:4: warning: the point in '2.000' could be a decimal point or mark thousands", result.stderr)

    def test_a_mistake_is_shown_with_its_file_and_line(self):
        for table, message in (
            (b"0,0\n90,x\n", "lift.csv:2:4: error: 'x' is not a number"),
            (b"0,0\n90,1\n90,2\n", "lift.csv:3:1: error: the phases must rise"),
            (b"phase,master\n0,0\n90,1\n", "lift.csv:1:7: error: 'master' names the same column"),
            (b'0,0\n"1,360",1\n', "could be a decimal point or mark thousands"),
            (b"0;0.5\n500,5;1.150\n", "this file has both '0.5' and '500,5'"),
            (b"0,0\n#VALUE!,1\n90,2\n", "'#VALUE!' is not a number"),
            (b"", "at least two points"),
        ):
            result = self.expect(1, "check", self.project(table))
            self.assertIn(message, result.stdout + result.stderr)

    def test_only_a_saved_table_is_in_the_state_file(self):
        state = ("--state", self.folder / "plc.state")
        self.first_distance(b"0,0\n90,40", *state)
        self.assertIn("D0=40", self.first_distance(b"0,0\n90,40", *state, "--set", "M0=1"))
        self.assertIn("D0=7", self.first_distance(b"0,0\n90,40", *state))


if __name__ == "__main__":
    unittest.main()
