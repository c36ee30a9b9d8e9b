"""Why gives the real cause first."""

import json
import pathlib
import unittest

from harness import Case
from monitor_client import Monitored

PROGRAMS = pathlib.Path(__file__).parent / "programs"


def kinds(part):
    return [cause["kind"] for cause in part["causes"]]


def texts(parts):
    return [part["text"] for part in parts]


class WhyCase(Case):
    def run_list(self, program, model="mitsubishi-fx3u", name="program.il", **values):
        self.plc = Monitored(self, self.file(name, program), "--model", model)
        self.set(**values)

    def run_text(self, program, model="leadshine-sc2", **values):
        self.run_list(program, model, "main.st", **values)

    def set(self, **values):
        """Twice, so that every edge has passed."""
        self.plc.write(values)
        self.plc.write(values)

    def why(self, name, **arguments):
        return self.plc.ask("why", name=name, **arguments)

    def first(self, name):
        return self.why(name)["writers"][0]


class WholePlc(WhyCase):
    def test_stop_comes_before_any_rung(self):
        self.run_list("LD X0 / OUT Y0 / END", X0=1)
        self.assertEqual(kinds(self.why("Y0")), [])
        running = self.plc.ask("status")["scan"]
        self.plc.ask("stop")
        for name in "Y0", "Y7":
            self.assertEqual(kinds(self.why(name)), ["stop"])
        self.assertEqual((self.first("Y0")["state"], self.first("Y0")["contacts"]), ("skipped", []))
        self.assertEqual((kinds(self.why("X0")), kinds(self.why("Y0", scan=running))), ([], []))

    def test_a_fault_names_its_instruction(self):
        self.run_list("LD M8000 / OUT Y0 / LD X0 / MOV D0Z0 D1 / END", "kewei-lp2", Z0=-1, X0=1)
        [fault] = self.why("Y0")["causes"]
        self.assertEqual((fault["kind"], fault["text"]), ("fault", "MOV D0Z0 D1"))

    def test_m8034_is_followed_to_what_turns_it_on(self):
        self.run_list("LD X0 / OUT Y0 / OUT M0 / LD X1 / OUT M8034 / END", X0=1, X1=1)
        [cause] = self.why("Y0")["causes"]
        self.assertEqual((cause["kind"], cause["name"]), ("outputs_off", "M8034"))
        self.assertEqual(texts(cause["bit"]["writers"][0]["contacts"]), ["LD X1"])
        self.assertEqual(kinds(self.why("M0")), [])

    def test_m8031_clears_a_coil_that_has_power(self):
        self.run_list("LD X0 / OUT M0 / LD X1 / OUT M8031 / END", X0=1, X1=1)
        self.assertEqual([(cause["kind"], cause["name"]) for cause in self.why("M0")["causes"]], [("cleared", "M8031")])

    def test_a_write_in_a_pause_is_not_blamed_on_the_rung(self):
        self.run_list("LD X0 / OUT Y0 / END")
        self.plc.ask("pause")
        self.set(Y0=1, X0=1)
        self.assertEqual(kinds(self.why("Y0")), ["overwritten"])
        self.assertEqual(kinds(self.first("Y0")["contacts"][0]), ["changed"])


class SeveralWriters(WhyCase):
    def test_the_last_of_two_coils_decides(self):
        self.run_list("LD X0 / OUT Y0 / LD X1 / OUT Y0 / END", X0=1)
        for answer in self.why("Y0"), self.plc.ask("why", statement=1):
            last, earlier = answer["writers"]
            self.assertEqual((last["row"], texts(last["contacts"]), earlier["row"], kinds(earlier)), (1, ["LD X1"], 0, ["overruled"]))

    def test_last_is_by_the_order_of_the_scan_and_not_of_the_list(self):
        self.run_list("LD M8000 / CALL P0 / LD X1 / OUT Y0 / FEND / P0 / LD X0 / OUT Y0 / SRET / END", X0=1)
        self.assertEqual(texts(self.first("Y0")["contacts"]), ["LD X1"])

    def test_a_later_coil_that_is_jumped_over_does_not_decide(self):
        self.run_list("LD X0 / OUT Y0 / LD M8000 / CJ P0 / LD X1 / OUT Y0 / P0 / END", X1=1)
        self.assertEqual(texts(self.first("Y0")["contacts"]), ["LD X0"])

    def test_whatever_writes_over_a_coil_comes_first(self):
        for later in "ZRST Y0 Y7", "RST Y3", "MOV K0 K2Y0", "FMOV K0 K1Y0 D0", "ZRST Y0Z0 Y1Z0":
            with self.subTest(later):
                self.run_list(f"LD X0 / OUT Y3 / LD X1 / {later} / END", X0=1, X1=1, D0=1, Z0=2)
                self.assertEqual((self.why("Y3")["value"], self.first("Y3")["text"]), (0, later))
                self.set(X1=0)
                self.assertEqual(self.first("Y3")["text"], "OUT Y3")

    def test_a_pulsed_zrst_counts_only_in_its_one_scan(self):
        self.run_list("LD X0 / OUT Y0 / LD X1 / ZRSTP Y0 Y7 / END", X0=1, X1=1)
        self.assertEqual(self.first("Y0")["text"], "OUT Y0")
        [scan] = [scan for scan, _, value in self.plc.ask("chart", names=["X1"])["changes"]["X1"] if value]
        self.assertEqual(self.why("Y0", scan=scan)["writers"][0]["text"], "ZRSTP Y0 Y7")

    def test_a_plant_with_no_history_goes_by_the_order_of_the_list(self):
        self.run_list("PROGRAM MAIN / VAR Big : ARRAY[1..4000000] OF DINT; END_VAR / LD X0 / OUT Y0 / LD X1 / OUT Y0 / END_PROGRAM",
                      "leadshine-sc2", X0=1)
        self.assertIsNone(self.plc.ask("status")["history"])
        # Without a history, the power flow is known only while something watches it.
        self.plc.ask("break", row=3)
        self.set(X0=1)
        self.assertEqual(texts(self.first("Y0")["contacts"]), ["LD X1"])

    def test_the_reset_of_a_counter_comes_before_its_coil(self):
        self.run_list("LD X1 / RST C0 / LD X0 / OUT C0 K1 / END", X0=1, X1=1)
        self.assertEqual(self.first("C0")["text"], "RST C0")

    def test_a_contact_between_two_coils_is_explained_by_the_one_before_it(self):
        self.run_list("LD X0 / OUT M0 / LD M0 / OUT Y0 / LD X1 / OUT M0 / END", X1=1)
        [contact] = self.first("Y0")["contacts"]
        self.assertEqual((kinds(contact), contact["bit"]["value"]), (["changed"], 0))
        self.assertEqual(texts(contact["bit"]["writers"][0]["contacts"]), ["LD X0"])


class Indexes(WhyCase):
    def test_an_indexed_coil_writes_where_its_index_leads(self):
        self.run_list("LD X0 / OUT Y0Z0 / END", Z0=3)
        writer = self.first("Y3")
        self.assertEqual((writer["text"], kinds(writer), texts(writer["contacts"]), writer["values"]),
                         ("OUT Y0Z0", [], ["LD X0"], {"Z0": 3}))
        self.set(X0=1)
        self.assertEqual(self.first("Y0")["causes"], [{"kind": "index", "name": "Y3"}])
        self.assertEqual(self.plc.ask("why", statement=1)["name"], "Y3")

    def test_an_indexed_coil_overrules_only_the_coil_that_it_reaches(self):
        self.run_list("LD M8000 / OUT Y2 / OUT Y3 / LD X0 / OUT Y0Z0 / END", Z0=3)
        self.assertEqual((texts(self.why("Y3")["writers"]), texts(self.why("Y2")["writers"])), (["OUT Y0Z0", "OUT Y3"], ["OUT Y2"]))

    def test_in_a_loop_the_round_that_reached_the_bit_counts(self):
        self.run_list("LD M8000 / RST Z0 / FOR K4 / LD X0Z0 / OUT M10Z0 / LD M8000 / INC Z0 / NEXT / END", X0=1, X2=1, X3=1)
        for name, state, contact in ("M11", "unpowered", "X1"), ("M12", "powered", "X2"):
            writer = self.first(name)
            self.assertEqual((writer["state"], writer["contacts"][0]["bit"]["name"]), (state, contact))

    def test_structured_text_writes_through_an_index_and_an_in_out(self):
        self.run_text("FUNCTION_BLOCK Clear / VAR_IN_OUT Flag : BOOL; END_VAR / Flag := FALSE; / END_FUNCTION_BLOCK / PROGRAM MAIN / "
                      "VAR Lamps : ARRAY[0..3] OF BOOL; i : INT := 2; Busy : BOOL; Wipe : Clear; END_VAR / "
                      "Lamps[2] := TRUE; / Lamps[i] := X0; / Busy := TRUE; / Wipe(Flag := Busy); / END_PROGRAM")
        self.assertEqual((self.first("Lamps[2]")["text"], self.first("Busy")["text"]), ("Lamps[i] := X0;", "Flag := FALSE;"))
        self.assertEqual(kinds(self.first("Lamps[1]")), ["other_element"])
        self.assertEqual([(use["text"], use["access"]) for use in self.plc.ask("xref", name="Lamps[1]")["uses"]],
                         [("Lamps[i] := X0;", "write")])


class Edges(WhyCase):
    def test_an_edge_that_has_passed_is_named(self):
        self.run_list("LDP X0 / OUT Y0 / LDF X1 / OUT Y1 / LD X0 / MEP / OUT Y2 / LD X0 / PLS Y3 / LD X0 / PLF Y4 / END", X0=1)
        for name, text, kind in ("Y0", "LDP X0", "rising"), ("Y1", "LDF X1", "falling"), ("Y2", "MEP", "edge"):
            contact = self.first(name)["contacts"][0]
            self.assertEqual((contact["text"], kinds(contact)), (text, [kind]))
        self.assertEqual((kinds(self.first("Y3")), kinds(self.first("Y4"))), (["edge"], ["edge"]))
        self.set(X0=0)
        self.assertEqual((kinds(self.first("Y3")), texts(self.first("Y3")["contacts"])), ([], ["LD X0"]))


class NotReached(WhyCase):
    def test_a_subroutine_leads_to_its_call_and_to_the_jump_over_that(self):
        self.run_list("LD X2 / CJ P1 / LD X0 / CALL P0 / P1 / FEND / P0 / LD X1 / OUT Y0 / SRET / P2 / LD X1 / OUT Y1 / SRET / END")
        writer = self.first("Y0")
        self.assertEqual((writer["state"], texts(writer["causes"]), texts(writer["contacts"])), ("skipped", ["CALL P0"], ["LD X0"]))
        self.set(X2=1)
        self.assertEqual((kinds(self.first("Y0")), texts(self.first("Y0")["contacts"])), (["call", "jump"], ["LD X2"]))
        self.assertEqual(self.first("Y1")["causes"], [{"kind": "not_called", "name": "P2"}])

    def test_a_pulsed_call_and_an_interrupt_run_only_now_and_then(self):
        self.run_list("LD X0 / CALLP P0 / FEND / P0 / LD X1 / OUT Y0 / SRET / I101 / LD M8000 / SET Y1 / IRET / END", X0=1)
        self.assertEqual(kinds(self.first("Y0")), ["call", "edge"])
        self.assertEqual(self.first("Y1")["causes"], [{"kind": "interrupt", "name": "I101"}])

    def test_a_master_control_is_followed_to_its_contacts(self):
        self.run_list("LD X0 / MC N0 M100 / LD X1 / OUT Y0 / MCR N0 / END", X1=1)
        [master] = self.first("Y0")["contacts"]
        self.assertEqual((kinds(master), texts(master["bit"]["writers"][0]["contacts"])), (["master_control"], ["LD X0"]))

    def test_an_inactive_step_is_followed_to_its_transfer(self):
        self.run_list("LD M8002 / SET S0 / STL S0 / LD X0 / SET S20 / STL S20 / LD X1 / OUT Y0 / RET / END", X1=1)
        writer = self.first("Y0")
        self.assertEqual((kinds(writer), texts(writer["contacts"])), (["step"], ["STL S20"]))
        self.assertEqual(texts(writer["contacts"][0]["bit"]["writers"][0]["contacts"]), ["LD X0"])
        self.set(M8040=1, X0=1)
        self.assertEqual(kinds(self.why("S20")), ["no_transfer"])

    def test_structured_text_names_the_line_that_chose_another_way(self):
        self.run_text("IF X0 THEN / Y0 := TRUE; / ELSIF X1 THEN / Y1 := TRUE; / ELSE / Y2 := TRUE; / END_IF / "
                      "CASE D0 OF / 0: / D1 := 1; / 1: / D1 := 2; / 2: / Y3 := TRUE; / END_CASE / "
                      "IF X2 THEN / RETURN; / END_IF / Y4 := TRUE;", X1=1, X2=1)
        for name, line in ("Y0", "IF X0 THEN"), ("Y2", "ELSIF X1 THEN"), ("Y3", "CASE D0 OF"), ("Y4", "RETURN;"):
            self.assertEqual([(cause["kind"], cause["text"]) for cause in self.first(name)["causes"]], [("branch", line)])
        self.assertEqual(self.first("Y0")["causes"][0]["values"], {"X0": 0})

    def test_a_task_that_does_not_run_is_named_and_a_slow_one_is_not(self):
        self.file("main.st", "VAR_GLOBAL Jam, Horn, Lamp : BOOL; END_VAR / PROGRAM Warn / Horn := TRUE; / END_PROGRAM / "
                             "PROGRAM Show / Lamp := TRUE; / END_PROGRAM / PROGRAM Spare / %QX0.0 := TRUE; / END_PROGRAM")
        tasks = {"Slow": {"interval": "400ms", "programs": "Show"}, "Alarm": {"kind": "event", "trigger": "Jam", "programs": "Warn"}}
        project = {"plcs": {"plc": {"model": "xinje-xs", "program": "main.st", "tasks": tasks}}}
        self.plc = Monitored(self, self.file("project.json", json.dumps(project)))
        self.wait_for(lambda: self.plc.ask("status")["time"] > 700, True)
        self.assertEqual(self.first("Horn")["causes"], [{"kind": "task", "name": "Alarm"}])
        self.assertEqual(self.first("%QX0.0")["causes"], [{"kind": "not_called", "name": "Spare"}])
        self.assertEqual(self.why("Lamp", scan=650)["writers"][0]["state"], "powered")


class InBlocks(WhyCase):
    def test_an_output_leads_through_its_own_instance_to_the_input(self):
        self.plc = Monitored(self, PROGRAMS / "two_instances.il")
        self.set(X1=1)
        [pin] = self.first("Y0")["causes"]
        [coil] = pin["bit"]["writers"]
        self.assertEqual((pin["name"], coil["instance"], coil["state"]), ("P1.Run", "P1", "unpowered"))
        self.assertEqual(coil["contacts"][0]["bit"]["writers"][0]["causes"][0]["name"], "X0")
        other = self.plc.ask("why", statement=coil["statement"], instance="P2")
        self.assertEqual((other["name"], other["value"], other["writers"][0]["statement"]), ("P2.Run", 1, coil["statement"]))
        self.plc.ask("why", 400, statement=coil["statement"], instance="P3")

    def test_instances_that_share_a_body_are_told_apart(self):
        self.run_text("FUNCTION_BLOCK Pump / VAR_INPUT Go : BOOL; END_VAR / VAR_OUTPUT Run : BOOL; END_VAR / IF Go THEN / Run := TRUE; / "
                      "END_IF / END_FUNCTION_BLOCK / PROGRAM MAIN / VAR All : ARRAY[1..3] OF Pump; k : INT; END_VAR / "
                      "FOR k := 1 TO 2 DO / All[k](Go := k = 1); / END_FOR / END_PROGRAM")
        found = [(writer["state"], kinds(writer)) for writer in (self.first(f"All[{k}].Run") for k in (1, 2, 3))]
        self.assertEqual(found, [("powered", []), ("skipped", ["branch"]), ("skipped", ["not_called"])])

    def test_why_holds_within_a_scan_and_with_a_force(self):
        self.run_list("LD X0 / OUT Y0 / LD X1 / OUT Y0 / END")
        self.plc.ask("force", values={"X0": 1})
        self.plc.ask("pause")
        for _ in range(2):
            self.plc.ask("step")
        self.assertEqual((self.why("Y0")["value"], self.first("Y0")["row"]), (1, 0))
        self.assertEqual(kinds(self.why("Y0")["writers"][1]), ["not_yet"])
        self.plc.ask("scan")
        self.assertEqual((self.why("Y0")["value"], self.first("Y0")["row"]), (0, 1))


if __name__ == "__main__":
    unittest.main()
