"""What LD and FBD bodies of PLCopen XML do."""

import itertools
import random
import unittest

from harness import Case
from plcopen import Diagram, added, pou, project, tag, variables, wires

NEGATED = {"negated": "true"}


class Diagrams(Case):
    def plays(self, diagram, names, steps, pous=""):
        """The names are global. The steps are those of a scenario, apart by slashes."""
        (self.folder / "plc.xml").write_text(project(pous + pou("Main", diagram), extra=added(globalvars=tag("globalVars", variables(names)))))
        scenario = self.folder / "plc.scenario"
        lines = "".join(f"  {step.strip()}\n" for step in steps.split("/"))
        scenario.write_text(f"program plc.xml\ntest it runs\n{lines}")
        for options in ([], ["--engine", "interpreter", "--no-skip"]):
            self.expect(0, "test", scenario, *options)

    def test_a_jump_passes_over_a_network(self):
        ld = Diagram()
        ld.add("jump", wires(ld.contact(0, "bInput1")), label="Label1")
        ld.coil(ld.contact(0, "bInput3"), "bOutput2")
        ld.add("label", label="Label1")
        ld.coil(0, "After")
        self.plays(ld, "bInput1 bInput3 bOutput2 After", "set bInput1=1 bInput3=1 / run 3 scans / expect bOutput2=0 After=1 / set bInput1=0 / run 1 scan / expect bOutput2=1")

    def test_a_return_waits_for_the_rest_of_its_network(self):
        ld = Diagram()
        leave = ld.contact(0, "a")
        ld.add("return", wires(leave))
        ld.coil(leave, "Beside")
        ld.coil(0, "After")
        self.plays(ld, "a Beside After", "set a=1 / run 1 scan / expect Beside=1 After=0 / set a=0 / run 1 scan / expect Beside=0 After=1")

    def test_a_timer_takes_the_power_of_its_rung(self):
        ld = Diagram()
        power = ld.contact(ld.contact(0, "bStartButton"), "bEmg_Stop", **NEGATED)
        ld.coil((ld.box("TON TON_1", {"IN": power, "PT": "t#5s"}, "Q ET=Elapsed"), "Q"), "bWorking")
        self.plays(ld, "bStartButton bEmg_Stop bWorking TON_1:TON Elapsed:TIME",
                   "set bStartButton=1 / run 4990ms / expect bWorking=0 / run 30ms / expect bWorking=1 Elapsed=T#5s / set bEmg_Stop=1 / run 1 scan / expect bWorking=0")

    def test_a_counter_counts_edges_only_while_it_is_enabled(self):
        ld = Diagram()
        counter = ld.box("CTU Counter", {"EN": ld.contact(0, "Enable"), "CU": ld.contact(0, "bCounter"), "PV": "5"}, "ENO Q CV")
        ld.coil((counter, "ENO"), "Runs")
        pulse = "set bCounter=1 / run 2 scans / set bCounter=0 / run 1 scan"
        self.plays(ld, "Enable bCounter Runs Counter:CTU",
                   f"set Enable=1 / {pulse} / {pulse} / expect Counter.CV=2 Runs=1 / set Enable=0 / {pulse} / expect Counter.CV=2 Runs=0")

    def test_contacts_short_circuit_a_box_unless_the_branch_is_sequential(self):
        for mode, beside_contact in (("sce", 0), ("seq", 7)):
            ld = Diagram()
            ends = [(ld.box("MOVE", {"EN": 0, "In2": "7"}, "ENO Out2=n"), "ENO"), ld.contact(0, "X1"), ld.contact(0, "X2")]
            ld.branch(mode, 0, ends)
            ld.coil(ends, "q")
            self.plays(ld, "X1 X2 q n:INT",
                       f"set X1=1 / run 1 scan / expect n={beside_contact} q=1 / set X1=0 X2=1 / run 1 scan / expect n={beside_contact} / set X2=0 / run 1 scan / expect n=7 q=1")

    def test_every_kind_of_coil(self):
        ld = Diagram()
        a = ld.contact(0, "a")
        ld.coil(a, "Opposite", **NEGATED)
        ld.coil(ld.coil(a, "Held", storage="set"), "Behind")
        ld.coil(a, "Rose", edge="rising")
        ld.coil(a, "Fell", edge="falling")
        ld.coil(ld.contact(0, "b"), "Held", storage="reset")
        self.plays(ld, "a b Opposite Held Behind Rose Fell",
                   "run 1 scan / expect Opposite=1 Held=0 / set a=1 / run 1 scan / expect Opposite=0 Held=1 Behind=1 Rose=1 Fell=0 / run 1 scan / expect Rose=0 /"
                   "set a=0 / run 1 scan / expect Held=1 Behind=0 Fell=1 / set b=1 / run 1 scan / expect Held=0 Fell=0")

    def test_edges_of_contacts_and_of_pins(self):
        ld = Diagram()
        ld.box("ADD", {"EN": ld.contact(0, "a", edge="rising"), "In2": "Ups", "In3": "1"}, "ENO Out2=Ups")
        ld.box("ADD", {"EN": ld.contact(0, "a"), "In2": "Downs", "In3": "1"}, "ENO Out2=Downs", {"EN": {"edge": "falling"}})
        latch = ld.box("SR Latch", {"S1": ld.contact(0, "a"), "R": ld.contact(0, "a", edge="falling")}, "Q1", {"Q1": NEGATED})
        ld.coil((latch, "Q1"), "Off")
        self.plays(ld, "a Off Ups:INT Downs:DINT Latch:SR", "set a=1 / run 3 scans / expect Ups=1 Downs=0 Off=0 / set a=0 / run 3 scans / expect Ups=1 Downs=1 Off=1")

    def test_a_comparison_is_a_contact(self):
        ld = Diagram()
        sum_ = ld.box("ADD", {"IN1": "n", "IN2": "1"})
        ld.coil((ld.box("GT", {"EN": ld.contact(0, "a"), "In2": sum_, "In3": "100000"}, "Out1"), "Out1"), "q")
        ld.coil(ld.contact([ld.contact(0, "n < 0 OR a"), ld.contact(0, "q")], "n.0"), "r")
        self.plays(ld, "a q r n:DINT", "set n=100000 / run 1 scan / expect q=0 / set a=1 / run 1 scan / expect q=1 r=0 / set n=99999 / run 1 scan / expect q=0 r=1")

    def test_a_shared_contact_is_read_once(self):
        ld = Diagram()
        a = ld.contact(0, "a")
        ld.coil(a, "a", storage="reset")
        ld.coil(ld.contact(0, "b"), "Between")
        ld.coil(a, "Seen")
        self.plays(ld, "a b Between Seen", "set a=1 / run 1 scan / expect a=0 Seen=1")

    def test_numbers_order_the_outputs_or_else_their_places(self):
        for first, second in (({"y": 10}, {"y": 50}), ({"y": 14, "x": 1}, {"y": 10, "x": 9}), ({"executionOrderId": 1, "y": 50}, {"executionOrderId": 2})):
            fbd = Diagram("FBD")
            fbd.store(fbd.value("b"), "c", **second)
            fbd.store(fbd.value("a"), "b", **first)
            self.plays(fbd, "a:INT b:INT c:INT", "set a=4 / run 1 scan / expect c=4")

    def test_a_connector_continues_a_wire(self):
        ld = Diagram()
        ld.coil(ld.contact(ld.add("continuation", name="Link"), "b"), "q")
        ld.add("connector", wires(ld.contact(0, "a")), name="Link")
        self.plays(ld, "a b q", "set b=1 / run 1 scan / expect q=0 / set a=1 / run 1 scan / expect q=1")

    def test_a_wire_that_leads_back_has_the_value_of_the_scan_before(self):
        fbd = Diagram("FBD")
        fbd.store(fbd.box("ADD", {"IN1": fbd.value("2"), "IN2": 2}), "Total", "inOutVariable")
        fbd.store(fbd.box("ADD", {"IN1": fbd.value("Gain"), "IN2": 4}), "Sum")
        fbd.store(fbd.box("OR", {"IN1": fbd.value("a"), "IN2": 7}), "Held")
        self.plays(fbd, "a Held Total:INT Gain:REAL Sum:REAL",
                   "set Gain=0.5 / run 3 scans / expect Total=6 Sum=1.5 Held=0 / set a=1 / run 1 scan / set a=0 / run 2 scans / expect Held=1")

    def test_a_timer_may_restart_itself(self):
        ld = Diagram()
        timer = ld.box("TON Tick", {"IN": 2, "PT": "T#100ms"}, "Q", {"IN": NEGATED})
        ld.box("ADD", {"EN": (timer, "Q"), "IN1": "n", "IN2": "1"}, "ENO OUT=n")
        self.plays(ld, "n:INT Tick:TON", "run 350ms / expect n=3")

    def test_a_result_with_two_uses_is_worked_out_once(self):
        fbd = Diagram("FBD")
        sum_ = fbd.box("ADD", {"IN1": "n", "IN2": "1"})
        fbd.store(sum_, "n")
        fbd.store(fbd.box("MUL", {"IN1": fbd.box("INT_TO_REAL", {"IN": sum_}), "IN2": "0.5"}), "Half")
        fbd.store(fbd.box("NOT", {"IN": fbd.box("AND", {"IN1": "w", "IN2": "16#FF"})}), "Mask")
        self.plays(fbd, "n:INT Half:REAL w:WORD Mask:WORD", "set w=4660 / run 3 scans / expect n=3 Half=1.5 Mask=65483")

    def test_a_box_of_structured_text(self):
        ld = Diagram()
        code = added(stcode=tag("STCode", "IF n &lt; 2 THEN\n  n := n + Var1;\nEND_IF;"))
        ld.coil(ld.box("EXECUTE", {"EN": ld.contact(0, "a")}, "ENO", extra=code), "q")
        self.plays(ld, "a q n:INT Var1:INT", "set Var1=1 / run 1 scan / expect n=0 / set a=1 / run 5 scans / expect n=2 q=1")

    def test_the_projects_own_blocks_and_functions(self):
        inner = Diagram()
        inner.coil(inner.contact([inner.contact(0, "Go"), inner.contact(0, "Runs")], "Halt", **NEGATED), "Runs")
        twice = Diagram("FBD")
        twice.store(twice.box("MUL", {"IN1": "x", "IN2": "2"}), "Twice")
        pous = pou("Starter", inner, kind="functionBlock", interface=tag("inputVars", variables("Go Halt")) + tag("outputVars", variables("Runs")))
        pous += pou("Twice", twice, kind="function", interface=tag("returnType", "<INT/>") + tag("inputVars", variables("x:INT")))
        ld = Diagram()
        motor = ld.box("Starter Motor", {"Go": ld.contact(0, "a"), "Halt": ld.contact(0, "b")}, "Runs")
        ld.store((ld.box("Twice", {"EN": motor, "x": "21"}, "ENO OUT"), "OUT"), "n")
        ld.box("Starter Idle", {"Halt": "b"}, "Runs")
        self.plays(ld, "a b n:INT Motor:Starter Idle:Starter",
                   "run 1 scan / expect n=0 Idle.Runs=0 / set a=1 / run 1 scan / set a=0 / run 1 scan / expect n=42 Motor.Runs=1 / set b=1 / run 1 scan / expect Motor.Runs=0", pous)

    def test_random_networks_with_bridges_conduct_as_their_wires_do(self):
        for seed in range(12):
            chance = random.Random(seed)
            ld = Diagram()
            contacts = {}
            coils = {}
            for _ in range(10):
                own = [0]
                for _ in range(chance.randint(2, 9)):
                    sources = chance.sample(own[-4:], min(chance.choice([1, 1, 2, 3]), len(own)))
                    name, is_negated = chance.choice("abcd"), chance.random() < 0.4
                    own.append(ld.contact(sources, name, negated=str(is_negated).lower()))
                    contacts[own[-1]] = (sources, name, is_negated)
                for _ in range(chance.randint(1, 3)):
                    sources = chance.sample(own[1:], chance.randint(1, 2))
                    ld.coil(sources, f"q{len(coils)}")
                    coils[f"q{len(coils)}"] = sources
            steps = []
            for bits in itertools.product((0, 1), repeat=4):
                values = dict(zip("abcd", bits))
                power = {0: True}
                for number, (sources, name, is_negated) in contacts.items():
                    power[number] = any(power[one] for one in sources) and values[name] != is_negated
                steps += ["set " + " ".join(f"{name}={bit}" for name, bit in values.items()), "run 1 scan"]
                steps.append("expect " + " ".join(f"{name}={int(any(power[one] for one in sources))}" for name, sources in coils.items()))
            with self.subTest(seed=seed):
                self.plays(ld, "a b c d " + " ".join(coils), "/".join(steps))


if __name__ == "__main__":
    unittest.main()
