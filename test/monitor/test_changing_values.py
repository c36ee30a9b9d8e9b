"""Writes, forces, pushes and the power switch, where they meet."""

import json
import unittest

from harness import Case
from monitor_client import Monitored

COUNTER = "LDP X0 / INC D0 / LD X0 / OUT Y0 / END"


class Forces(Case):
    def test_a_force_shows_under_every_name_that_shares_its_memory(self):
        source = self.file("main.st", "VAR_GLOBAL Level AT D10 : INT; Flags : WORD; END_VAR / PROGRAM MAIN / Y0 := X0; / END_PROGRAM")
        plc = Monitored(self, source, "--model", "leadshine-sc2")
        plc.ask("force", values={"K4M0": 0, "D0:i32": 1, "Level": 5, "D20.3": 1, "Flags.9": 1})
        held = {"M0": ["K4M0"], "M15": ["K4M0"], "K1M14": ["K4M0"], "D1": ["D0:i32"], "D1.2": ["D0:i32"], "D10": ["Level"],
                "D9:f32": ["Level"], "D20": ["D20.3"], "Flags": ["Flags.9"]}
        free = ["M16", "D2", "D11", "D20.4", "Flags.8", "Nothing"]
        self.assertEqual(plc.ask("view", names=[*held, *free])["forced"], held)

    def test_bits_and_words_of_an_image_overlap(self):
        plc = Monitored(self, self.file("main.st", "%QX0.0 := %IX0.0;"), "--model", "xinje-xs")
        plc.ask("force", values={"%QX1.2": 1})
        self.assertEqual(list(plc.ask("view", names=["%QB0", "%QB1", "%QW0", "%QX1.3"])["forced"]), ["%QB1", "%QW0"])

    def test_a_write_says_which_forces_overrule_it(self):
        plc = Monitored(self, self.file("a.il", COUNTER))
        plc.ask("force", values={"K4M0": 0})
        self.assertEqual(plc.ask("write", values={"M3": 1, "M16": 1}), {"forced": {"M3": ["K4M0"]}})
        self.assertEqual((plc.read("M3", "M16"), plc.ask("write", values={"M17": 1})), ([0, 1], {}))


class Constants(Case):
    SOURCE = ("VAR_GLOBAL CONSTANT Most : INT := 7; Steps : ARRAY[0..1] OF INT := [1, 2]; END_VAR / "
              "PROGRAM MAIN / VAR CONSTANT Least : INT := 1; END_VAR / VAR n : INT; END_VAR / n := Most + Least; / END_PROGRAM")

    def test_no_way_in_changes_a_constant(self):
        source = self.file("main.st", self.SOURCE)
        plc = Monitored(self, source, "--model", "leadshine-sc2")
        for command in "write", "force":
            for name in "Most", "Steps[1]", "MAIN.Least", "Most.0":
                self.assertIn("is a constant", plc.ask(command, 400, values={name: 0})["error"])
        self.assertEqual(plc.read("Most", "Steps[1]", "n"), [7, 2, 8])
        self.assertIn("is a constant", self.expect(2, "sim", source, "--model", "leadshine-sc2", "--for", "1ms", "--set", "Most=1").stderr)


class Pushing(Case):
    def setUp(self):
        super().setUp()
        self.plc = Monitored(self, self.file("a.il", COUNTER))

    def push(self, on, status=200):
        return self.plc.ask("push", status, name="X0", on=on)

    def test_a_push_inverts_an_input_until_it_ends(self):
        for rest in 0, 1:
            self.plc.write({"X0": rest})
            self.push(True)
            self.assertEqual(self.plc.read("Y0"), [1 - rest])
            self.push(False)
            self.assertEqual(self.plc.read("Y0"), [rest])
        self.assertIn("not an input", self.plc.ask("push", 400, name="M0", on=True)["error"])

    def test_a_force_never_leaves_an_input_pushed(self):
        self.plc.ask("force", values={"K1X0": 1})
        self.assertIn("K1X0 is forced", self.push(True, 400)["error"])
        self.plc.ask("release")
        self.push(True)
        self.plc.ask("force", values={"X0": 1})
        self.push(False)
        self.plc.ask("release")
        self.assertEqual(self.plc.read("X0", "Y0"), [0, 0])

    def test_a_push_in_a_pause_is_seen_by_one_scan_and_is_recorded_so(self):
        self.plc.ask("record", on=True)
        self.plc.write({"M0": 0})
        self.plc.ask("pause")
        self.push(True)
        self.push(False)
        self.plc.ask("scan")
        self.assertEqual(self.plc.read("D0", "Y0", "X0"), [1, 1, 0])
        self.plc.ask("scan")
        self.assertEqual(self.plc.read("D0", "Y0"), [1, 0])
        self.expect(0, "test", self.file("a.scenario", self.plc.ask("record", on=False)["scenario"]))

    def test_each_plc_of_a_plant_has_its_own_inputs(self):
        self.file("b.st", "%QX0.1 := %IX0.1;")
        plcs = {"a": {"program": "a.il"}, "b": {"program": "b.st", "model": "xinje-xs"}}
        plant = Monitored(self, self.file("plant.json", json.dumps({"plcs": plcs})))
        plant.ask("push", plc="b", name="%IX0.1", on=True)
        self.assertEqual((plant.read("%QX0.1", plc="b"), plant.read("X1", plc="a")), ([1], [0]))
        plant.ask("push", plc="b", name="%IX0.1", on=False)
        self.assertEqual(plant.read("%QX0.1", plc="b"), [0])


class Power(Case):
    def test_the_power_does_not_move_the_run_switch_and_a_recording_of_it_replays(self):
        for name, source, model, output in (("a.il", "LD M8000 / OUT Y0 / END", "kewei-lp2", "Y0"),
                                            ("a.st", "%QX0.0 := TRUE;", "xinje-xs", "%QX0.0")):
            with self.subTest(model):
                plc = Monitored(self, self.file(name, source), "--model", model)
                plc.ask("record", on=True)
                for command, mode, level in ("stop", "stop", 0), ("power-cycle", "stop", 0), ("run", "run", 1), ("power-cycle", "run", 1):
                    plc.ask(command)
                    self.assertEqual((plc.ask("status")["plcs"][0]["mode"], plc.read(output)), (mode, [level]))
                self.expect(0, "test", self.file("a.scenario", plc.ask("record", on=False)["scenario"]))


if __name__ == "__main__":
    unittest.main()
