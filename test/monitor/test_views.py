"""What the API shows of a program: its instances, its reload errors, its global lists, and its values over time."""

import json
import pathlib
import subprocess
import unittest

from harness import HASHIGO, Case
from monitor_client import Monitored

PROGRAMS = pathlib.Path(__file__).parent / "programs"


def row_with(plc, text):
    [row] = [number for number, row in enumerate(plc.ask("program")["rows"]) if text in row["text"]]
    return row


def flow(plc, row, instance, **arguments):
    return plc.ask("view", rows=[row, row + 1], instances=[instance], **arguments)["flow"][0]


class Instances(Case):
    def hit(self, plc):
        self.wait_for(lambda: plc.ask("status")["paused"], True)
        return plc.ask("status")["hit_instances"]

    def test_a_rung_is_drawn_once_and_has_the_power_of_the_chosen_instance(self):
        plc = Monitored(self, PROGRAMS / "two_instances.il")
        row = row_with(plc, "OUT Run")
        self.assertEqual(plc.ask("program")["rows"][row]["block"], "Starter")
        plc.write({"X0": 1})
        on, off = flow(plc, row, "P1"), flow(plc, row, "P2")
        self.assertEqual((on[-1], off[-1]), ("1", "0"))
        plc.write({"X0": 0, "X1": 1})
        self.assertEqual((flow(plc, row, "P1"), flow(plc, row, "P2")), (off, on))
        self.assertEqual(self.expect(0, "convert", PROGRAMS / "two_instances.il", "--to", "svg").stdout.count("OUT Run"), 1)

    def test_a_breakpoint_on_a_rung_names_the_instance_that_has_just_got_power(self):
        plc = Monitored(self, PROGRAMS / "two_instances.il")
        plc.write({"X0": 1})
        plc.ask("break", row=row_with(plc, "OUT Run"))
        plc.write({"X1": 1})
        self.assertEqual(self.hit(plc), ["P2"])

    def test_a_line_is_reached_only_in_the_instances_that_run_it(self):
        plc = Monitored(self, PROGRAMS / "two_instances.st")
        row = row_with(plc, "Out := I.N")
        plc.write({"GoA": 1})
        plc.ask("break", row=row)
        self.assertEqual(self.hit(plc), ["PLC_PRG.A", "PLC_PRG.Arr[2]"])
        for moment in {}, {"scan": plc.ask("status")["scan"] - 1}:
            reached = [name for name in plc.ask("program")["blocks"]["Motor"] if flow(plc, row, name, **moment)[0] == "1"]
            self.assertEqual(reached, ["PLC_PRG.A", "PLC_PRG.Arr[2]"])

    def test_a_step_names_its_instance(self):
        plc = Monitored(self, PROGRAMS / "two_instances.st")
        row = row_with(plc, "N := Inc")
        plc.ask("pause")
        seen = []
        plc.ask("step")
        while step := plc.ask("status")["step"]:
            seen += [step["instance"]] if step["row"] == row else []
            plc.ask("step")
        self.assertEqual(seen, [f"PLC_PRG.{name}.I" for name in ("A", "B", "Arr[1]", "Arr[2]", "Arr[3]")])

    def test_an_instance_that_is_not_listed_can_still_be_named_and_shown(self):
        source = self.file("a.st", "FUNCTION_BLOCK Cell / VAR_INPUT Go : BOOL; END_VAR / IF Go THEN / D0 := 1; / END_IF / "
                                   "END_FUNCTION_BLOCK / PROGRAM MAIN / VAR All : ARRAY[1..100] OF Cell; k : INT; END_VAR / "
                                   "FOR k := 1 TO 100 DO / All[k](Go := k = 90); / END_FOR / END_PROGRAM")
        plc = Monitored(self, source, "--model", "leadshine-sc2")
        row = row_with(plc, "D0 := 1")
        plc.ask("break", row=row)
        self.assertEqual(self.hit(plc), ["MAIN.All[90]"])
        self.assertEqual([flow(plc, row, f"MAIN.All[{k}]")[0] for k in (89, 90)], ["0", "1"])


class ReloadErrors(Case):
    RUNGS = ["LD X0 / OUT Y0", "LD X1 / AND X2 / OUT Y1", "LD X3 / OUT Y2", "END"]

    def row_of_error(self, plc, name, text, wrong):
        def errors():
            return [one for one in plc.ask("status")["plcs"][0]["problems"] if one["kind"] == "reload" and wrong in one["source"]]

        self.file(name, text)
        self.wait_for(lambda: bool(errors()), True)
        return errors()[0]["row"]

    def test_an_error_stands_on_the_rung_that_was_edited_or_on_none(self):
        a, b, c, end = self.RUNGS
        name = "程序 1.il"
        plc = Monitored(self, self.file(name, " / ".join(self.RUNGS)), "--reload")
        for parts, wrong, row in [
            (["; one / ; two / ; three", a, b.replace("X2", "X8"), c, end], "X8", 1),
            (["LD X5 / OUT Y5", a, b, c.replace("Y2", "Y9"), "LD X6 / OUT Y6", end], "Y9", 2),
            ([b, c.replace("X3", "X9"), end], "X9", 2),
            ([a, b.replace("AND X2", "AND X2 / ANI X18"), c, end], "X18", 1),
            ([a, "LD X5 / OUT Y5", b.replace("LD X1", "LD X19"), c, end], "X19", 1),
            ([a, "LD X5 / OUT Y28", b, c, end], "Y28", None),
            ([a, "LD X1 / OUT Y38", b, c, end], "Y38", None),
        ]:
            with self.subTest(wrong):
                self.assertEqual(self.row_of_error(plc, name, " / ".join(parts), wrong), row)

    def test_so_it_does_in_structured_text(self):
        plc = Monitored(self, self.file("a.st", "D0 := 1; / D1 := 2; / D2 := 3;"), "--model", "leadshine-sc2", "--reload")
        self.assertEqual(self.row_of_error(plc, "a.st", "D5 := 5; / D6 := 6; / D0 := 1; / D1 := Two; / D2 := 3;", "Two"), 1)
        self.assertIsNone(self.row_of_error(plc, "a.st", "D0 := 1; / D7 := Seven; / D1 := 2; / D2 := 3;", "Seven"))

    def test_so_it_does_in_a_csv_whose_step_numbers_have_all_moved(self):
        def exported(rungs):
            command = [HASHIGO, "convert", self.file("a.il", " / ".join(rungs)), "--model", "mitsubishi-fx3u", "--to", "csv"]
            return subprocess.run(command, capture_output=True, check=True).stdout

        program = self.folder / "MAIN.csv"
        program.write_bytes(exported(self.RUNGS))
        plc = Monitored(self, program, "--reload")
        edited = exported(["LD X5 / AND X6 / AND X7 / OUT Y5", *self.RUNGS]).decode("utf-16")
        program.write_bytes(edited.replace("X002", "X008").encode("utf-16"))
        self.wait_for(lambda: [one["row"] for one in plc.ask("status")["plcs"][0]["problems"]], [1])


class GlobalLists(Case):
    def test_each_declaration_shows_the_value_of_its_own_list(self):
        folder = self.folder / "program"
        folder.mkdir()
        self.file("program/Tank.st", "{attribute 'qualified_only'} / VAR_GLOBAL / Level : INT := 1; // in mm / END_VAR")
        self.file("program/Left.st", "VAR_GLOBAL / Speed : INT := 2; / Count : INT := 3; / END_VAR")
        self.file("program/More.st", "{attribute 'global_list' := 'Right'} / VAR_GLOBAL / Speed : INT := 4; / END_VAR")
        self.file("program/MAIN.st", "PROGRAM MAIN / VAR / Count : INT := 5; / END_VAR / ; / END_PROGRAM")
        plc = Monitored(self, folder, "--model", "xinje-xs")
        rows = plc.ask("program")["rows"]
        for value in range(1, 6):
            [names] = [row["names"] for row in rows if f":= {value};" in row["text"]]
            self.assertEqual(plc.read(*names), [value])
        self.assertEqual(plc.ask("describe", names=["Tank.Level"])["values"][0]["comment"], "in mm")


class OverTime(Case):
    def test_a_chart_has_every_change_of_the_whole_history(self):
        plc = Monitored(self, self.file("a.il", "LD M8000 / INC D0 / END"))
        plc.ask("break", condition="D0>=25000")
        plc.ask("speed", speed=1000)
        self.wait_for(lambda: plc.ask("status")["paused"], True)
        history = plc.ask("status")["history"]
        changes = plc.ask("chart", names=["D0", "M0"])["changes"]
        self.assertGreater(len(changes["D0"]), 20000)
        self.assertEqual([scan for scan, _, _ in changes["D0"]], list(range(history["first"], history["last"] + 1)))
        self.assertEqual(changes["M0"][0][0], history["first"])

    def contents(self, plc, snapshot):
        return {one["name"]: one["value"] for one in plc.ask("contents", snapshot=snapshot)["values"]}

    def test_a_snapshot_has_what_an_index_or_a_table_reaches(self):
        program = self.file("a.il", "LD M8000 / MOV K7 D7000Z0 / FMOV K3 D10 K50 / MOV K9 K4M16 / END")
        plc = Monitored(self, program, "--model", "mitsubishi-fx3u", "--set", "Z0=5", "--reload")
        plc.write({"M100": 1})
        snapshot = plc.ask("snapshot")["id"]
        self.file("a.il", "END")
        self.wait_for(lambda: plc.ask("status")["plcs"][0]["revision"], 2)
        values = self.contents(plc, snapshot)
        self.assertEqual([values.get(name) for name in ("D7005", "Z0", "D59", "M19", "D60")], [7, 5, 3, 1, None])

    def test_a_snapshot_has_every_element_and_every_instance(self):
        plc = Monitored(self, PROGRAMS / "two_instances.st")
        plc.write({"Level": 4})
        values = self.contents(plc, plc.ask("snapshot")["id"])
        self.assertEqual([values[f"PLC_PRG.{name}"] for name in ("Arr[2].Out", "Arr[3].I.N", "B.Sp", "Ana")], [400, 600, 20, 8])

    def test_a_stepper_is_an_axis_with_a_speed(self):
        self.file("a.il", "LD X0 / PLSY K2000 K0 Y0 / LD X1 / OUT Y4 / END")
        slide = {"kind": "stepper", "pulse": "Y0", "direction": "Y4", "switches": {"X2": {"to": -10**9}}}
        project = {"plcs": {"plc": {"model": "mitsubishi-fx3u", "program": "a.il", "axes": {"slide": slide}}}}
        plc = Monitored(self, self.file("project.json", json.dumps(project)))
        self.assertEqual(plc.ask("program")["axes"], [{"name": "slide", "kind": "stepper", "switches": [{"role": "other", "name": "X2"}]}])
        for values, speed in ({"X0": 1}, -2000), ({"X1": 1}, 2000), ({"X0": 0}, 0):
            plc.write(values)
            self.wait_for(lambda: plc.read("slide.speed"), [speed])
        self.assertIn("cannot be set", plc.ask("write", 400, values={"slide.speed": 1})["error"])


if __name__ == "__main__":
    unittest.main()
