"""The declarations and tasks of PLCopen XML, and what is refused."""

import pathlib
import random
import re
import unittest

from harness import Case, hashigo
from plcopen import Diagram, added, pou, project, tag, variable, variables, wires, xhtml

EXAMPLE = pathlib.Path("examples/conveyor-ladder/conveyor.xml")


def simple(value, **attributes):
    return tag("value", tag("simpleValue", value=value), **attributes)


def task(name, program, settings=None, **attributes):
    return tag("task", tag("pouInstance", name=program, typeName="") + added(tasksettings=tag("TaskSettings", **settings)), name=name, **attributes)


class Projects(Case):
    def save(self, text):
        path = self.folder / "plc.xml"
        path.write_text(text)
        return path

    def values(self, text, names, *options):
        return self.expect(0, "sim", self.save(text), "--print", names, *options).stdout.split()

    def refusal(self, text):
        result = self.expect(1, "check", self.save(text))
        return result.stdout + result.stderr

    def test_types_and_initial_values(self):
        row = tag("array", tag("dimension", lower=1, upper=3) + tag("baseType", "<INT/>"))
        kinds = {
            "Mode": tag("enum", tag("values", tag("value", name="Idle") + tag("value", name="Busy", value=5))),
            "Limits": tag("struct", variable("Low", "INT", initial="1") + variable("High", "INT")),
            "Percent": tag("subrangeSigned", tag("range", lower=0, upper=100) + tag("baseType", "<INT/>")),
        }
        types = "".join(tag("dataType", tag("baseType", base), name=name) for name, base in kinds.items())
        local = (variable("Row", row, initial=tag("arrayValue", simple(4, repetitionValue=2) + simple(9)))
                 + variable("Band", "Limits", initial=tag("structValue", simple(20, member="High")))
                 + variable("Name", tag("string", length=8), initial="belt") + variable("State", "Mode", initial="Busy")
                 + variable("Sum", "Percent") + variable("Total", "INT", "%MW3"))
        code = "Sum := Row[2] + Row[3] + Band.Low + Band.High + LEN(Name);\nIF State = Busy & Sum < 99 THEN Total := Sum; END_IF"
        self.assertEqual(self.values(project(pou("Main", code, local), types), "%MW3", "--for", "10ms"), ["%MW3=38"])

    def test_the_lists_units_and_tasks_that_codesys_adds(self):
        both = variable("Gain", "INT", initial="3"), variable("n", "INT")
        mixed = tag("MixedAttrsVarList", tag("globalVars", both[0], constant="true") + tag("globalVars", both[1], retain="true"))
        lists = tag("globalVars", "".join(both) + added(mixedattrsvarlist=mixed), name="Line") + tag("globalVars", variables("n:INT Go"), name="Cell")
        tasks = (task("Slow", "Count", {"KindOfTask": "Cyclic", "Interval": "100000", "IntervalUnit": "us"}, interval="PT0S", priority=1)
                 + task("Once", "React", {"KindOfTask": "Event", "Event": "Cell.Go"}, priority=2))
        units = pou("Count", "Line.n := Line.n + Line.Gain; Go := TRUE;") + pou("React", "Cell.n := Cell.n + 1;")
        text = project(extra=added(application=tag("resource", tasks + lists + added(pou=units), name="Application")))
        self.assertEqual(self.values(text, "Line.n,Cell.n", "--for", "350ms"), ["Line.n=12", "Cell.n=1"])
        self.assertIn("constant", self.refusal(text.replace("Go := TRUE", "Gain := 1")))

    def test_an_instance_in_a_task_with_prefixed_names(self):
        resource = tag("task", tag("pouInstance", name="instance0", typeName="program0"), name="task0", priority=0, interval="T#20ms")
        text = project(pou("program0", "<ST><xhtml:p><![CDATA[IF n < 99 THEN n := n + 1; END_IF;]]></xhtml:p></ST>", variables("n:INT")), resource=resource)
        self.assertEqual(self.values(re.sub(r"<(/?)(pou|task)\b", r"<\1ns1:\2", text), "instance0.n", "--for", "90ms"), ["instance0.n=5"])

    def test_a_configuration_gives_an_address(self):
        setting = tag("configVariable", tag("type", "<INT/>"), instancePathAndName="Main.n", address="%MW2")
        text = project(pou("Main", "n := 7;", variable("n", "INT", "%M*")), extra=added(varconfig=tag("configVars", setting)))
        self.assertEqual(self.values(text, "%MW2", "--for", "10ms"), ["%MW2=7"])

    def test_the_folder_of_an_openplc_project(self):
        (self.folder / "confnode.xml").write_text("<ModbusRoot/>")
        self.expect(0, "check", self.save(project(pou("Main", ";"))).parent)

    def test_the_tool_chooses_the_model(self):
        for product, model in (("CODESYS", "wellinkio-ax3000"), ("XS Studio", "xinje-xs")):
            self.assertIn(model, self.expect(0, "check", self.save(project(pou("Main", ";"), product=product))).stdout)

    def test_a_mistake_is_shown_on_its_own_line(self):
        ld = Diagram()
        ld.coil(ld.contact(0, "Strat"), "Start")
        text = project(pou("Main", ld, variables("Start")) + pou("Other", "n := 1;\nn := Missing;", variables("n:INT")))
        report = self.refusal(text)
        for word in ("Strat", "Missing"):
            number, line = next((number, line) for number, line in enumerate(text.splitlines(), 1) if word in line)
            self.assertIn(f"plc.xml:{number}:{line.index(word) + 1}: error:", report)

    def test_what_is_not_emulated_is_refused_by_name(self):
        for unit, words in (
            (pou("Steps", "<SFC/>"), "Steps is written in SFC"),
            (pou("Old", tag("IL", xhtml("LD a"))), "Old is written in IL"),
            (pou("Chart", tag("ST", xhtml("")) + added(cfc="<CFC/>")), "Chart is written in CFC"),
            (pou("Main", ";", extra=added(method=tag("Method", name="Open"))), "the method Open is not emulated"),
            (pou("Main", ";", extra=tag("actions", tag("action", name="Fill"))), "the action Fill is not emulated"),
            (pou("Main", ";", variables("f:OSCAT_BASIC.GEN_SIN")), "GEN_SIN of the library OSCAT_BASIC"),
        ):
            self.assertIn(words, self.refusal(project(unit)))
        self.assertIn("no PLCopen project", self.refusal("<?xml version='1.0'?><html/>"))

    def test_broken_files_are_refused_and_a_circle_of_wire_has_no_power(self):
        text = EXAMPLE.read_text()
        self.assertIn("this XML is broken", self.refusal(text[: len(text) // 2]))
        self.assertIn("nested more than", self.refusal(project(extra="<a>" * 100000 + "</a>" * 100000)))
        loose, long, circle = Diagram(), Diagram(), Diagram()
        loose.coil(77, "a")
        for number in range(20000):
            long.contact(number, "a")
        long.coil(20000, "a")
        circle.add("connector", wires(2), name="Round")
        circle.coil(circle.add("continuation", name="Round"), "a")
        self.assertIn("element 77, which is not there", self.refusal(project(pou("Main", loose, variables("a")))))
        self.assertIn("one behind another", self.refusal(project(pou("Main", long, variables("a")))))
        self.assertEqual(self.values(project(pou("Main", circle, variables("a"))), "Main.a", "--for", "10ms"), ["Main.a=0"])

    def test_no_rewiring_crashes(self):
        text = EXAMPLE.read_text()
        numbers = re.findall(r'localId="(\d+)"', text)
        for seed in range(40):
            chance = random.Random(seed)
            rewired = re.sub(r'refLocalId="\d+"', lambda old: f'refLocalId="{chance.choice(numbers)}"' if chance.random() < 0.08 else old[0], text)
            with self.subTest(seed=seed):
                self.assertIn(hashigo("convert", self.save(rewired), "--to", "svg").returncode, (0, 1))

    def test_the_drawing_and_the_cross_reference_have_names_and_addresses(self):
        drawing = self.expect(0, "convert", EXAMPLE, "--to", "svg").stdout
        self.assertRegex(drawing, r'class="part contact"[^>]*><title>LD Start\nStart: %IX0.0 Start button')
        self.assertRegex(self.expect(0, "xref", EXAMPLE, "%QX0.0").stdout, r"conveyor.xml:\d+.*OUT Motor")


if __name__ == "__main__":
    unittest.main()
