"""Variables in state files, reloads, Modbus, traces and maps; and what is refused of programs and projects."""

import csv
import json
import pathlib
import re
import struct
import unittest

from harness import Case, D, coil_pdu, write_pdu

M = 0x0800
EXAMPLE = pathlib.Path(__file__).resolve().parents[2] / "examples" / "filling-line"


class Variables(Case):
    def program(self, declarations, body="D0 := D0;"):
        """It appears whole, as an editor saves it."""
        path = self.folder / "main.st"
        (self.folder / "new").write_text(f"// model: leadshine-sc2\n{declarations}\nPROGRAM MAIN\n{body}\nEND_PROGRAM\n")
        return (self.folder / "new").replace(path)

    def project(self):
        return self.file("project.json", json.dumps({"plcs": {"main": {"model": "leadshine-sc2", "program": "main.st"}}}))


class Retained(Variables):
    def setUp(self):
        super().setUp()
        self.state = self.folder / "plc.state"

    def store(self, retained, values):
        self.expect(0, "sim", self.program(f"VAR_GLOBAL RETAIN {retained} END_VAR"), "--state", self.state, "--for", "2ms", "--set", values)

    def finds(self, retained, values):
        """Returns the warnings."""
        result = self.expect(0, "sim", self.program(f"VAR_GLOBAL RETAIN {retained} END_VAR"), "--state", self.state,
                             "--for", "2ms", "--print", re.sub("=[^,]*", "", values))
        self.assertEqual(result.stdout.split(), values.split(","))
        return result.stderr

    def test_only_retained_variables_outlast_a_run(self):
        path = self.program("", "VAR RETAIN Kept : DINT := 10; END_VAR VAR Lost : DINT := 20; END_VAR VAR PERSISTENT Also : INT; END_VAR\n"
                                "IF M0 THEN Kept := Kept + 1; Lost := Lost + 1; Also := Also + 1; M0 := FALSE; END_IF;")
        for run in (1, 2):
            result = self.expect(0, "sim", path, "--state", self.state, "--set", "M0=1", "--for", "2ms", "--print", "Kept,Lost,Also")
            self.assertEqual(result.stdout, f"Kept={10 + run}\nLost=21\nAlso={run}\n")

    def test_values_follow_their_names_when_declarations_are_added_and_moved(self):
        self.store("Total : DINT; Level : REAL; Flag : BOOL; Zero : INT := 3;", "Total=-70000,Level=1.5,Flag=1,Zero=0")
        warnings = self.finds("Fresh : LINT := 9; Zero : INT := 3; Flag : BOOL; LEVEL : REAL; Total : DINT;",
                              "Fresh=9,Zero=0,Flag=1,Level=1.5,Total=-70000")
        self.assertEqual(warnings, "")

    def test_a_retyped_variable_keeps_a_value_that_fits_and_drops_one_that_does_not(self):
        self.store("Wider : INT; Fits : DINT; Large : DINT; Minus : INT; Level : REAL;", "Wider=-5,Fits=300,Large=70000,Minus=-1,Level=1.5")
        warnings = self.finds("Wider : LINT; Fits : INT; Large : INT := 7; Minus : UINT := 8; Level : LREAL;",
                              "Wider=-5,Fits=300,Large=7,Minus=8,Level=1.5")
        self.assertIn("Large", warnings)
        self.assertNotIn("Wider", warnings)

    def test_a_resized_array_keeps_each_element_at_its_index(self):
        self.store("Table : ARRAY[1..3] OF INT;", "Table[1]=11,Table[2]=12,Table[3]=13")
        self.finds("Table : ARRAY[0..4] OF INT := [5(9)];", "Table[0]=9,Table[1]=11,Table[3]=13,Table[4]=9")
        self.finds("Table : ARRAY[2..3] OF INT;", "Table[2]=12,Table[3]=13")

    def test_the_parts_of_a_structure_follow_their_names(self):
        for parts, more in [("Low : INT; Name : STRING(8);", ["--set", "Mix[2].Low=4,Mix[2].Name='tea'"]),
                            ("Name : STRING(20); High : INT := 6; Low : DINT;", [])]:
            path = self.program(f"TYPE Recipe : STRUCT {parts} END_STRUCT; END_TYPE VAR_GLOBAL RETAIN Mix : ARRAY[1..2] OF Recipe; END_VAR",
                                "M0 := Mix[2].Name = 'tea';")
            result = self.expect(0, "sim", path, "--state", self.state, "--for", "2ms", "--print", "Mix[2].Low,M0", *more)
            self.assertEqual(result.stdout, "Mix[2].Low=4\nM0=1\n")

    def test_an_export_makes_another_file_with_the_same_values(self):
        retained = "Total : DINT; Table : ARRAY[1..2] OF REAL; Flag : BOOL; Name : STRING(9);"
        self.store(retained, "Total=-70000,Table[2]=1.5,Flag=1,Name='a;b'")
        values = self.folder / "values.csv"
        self.expect(0, "state", self.state, "--export", values)
        self.assertLessEqual({"Total:i32,-70000", "Table[2]:f32,1.5"}, set(values.read_text().splitlines()))
        self.state = self.folder / "copy.state"
        self.expect(0, "state", self.state, "--import", values)
        self.assertEqual(sorted(self.expect(0, "state", self.state, "--format", "csv").stdout.splitlines()), sorted(values.read_text().splitlines()))
        self.finds(retained, "Total=-70000,Table[2]=1.5,Flag=1")

    def test_an_import_needs_a_type_only_for_a_variable_that_the_file_lacks(self):
        self.store("Total : DINT; Other : INT;", "Total=1,Other=2")
        self.expect(0, "state", self.state, "--import", self.file("values.csv", "Total,5 / Fresh:i16,6"))
        for mistake in ("Unknown,1", "Other,70000"):
            self.expect(2, "state", self.state, "--import", self.file("values.csv", "Total,9 / " + mistake))
        self.finds("Total : DINT; Other : INT; Fresh : INT;", "Total=5,Other=2,Fresh=6")


class Live(Variables):
    def test_a_reload_keeps_the_values_that_keep_their_names_and_fit(self):
        self.program("VAR_GLOBAL Kept : INT; Large : DINT; Gone : INT; Table : ARRAY[1..2] OF INT; END_VAR",
                     "IF M0 THEN Kept := -5; Large := 70000; Gone := 3; Table[2] := 12; END_IF;")
        client = self.start(self.project(), "--reload").client()
        client.ask(coil_pdu(M, True))
        self.program("VAR_GLOBAL Fresh : INT := 9; Table : ARRAY[0..2] OF INT; Large : INT := 7; Kept : DINT := 1; END_VAR",
                     "D0 := TO_INT(Kept); D1 := Large; D2 := Fresh; D3 := Table[2];")
        self.wait_for(lambda: client.words(D, 4), [0xFFFB, 7, 9, 12])

    def test_a_retained_variable_that_a_reload_adds_is_stored(self):
        state = self.folder / "plc.state"
        self.program("VAR_GLOBAL RETAIN Old : INT; END_VAR", "Old := 4;")
        plc = self.start(self.project(), "--reload", "--state", state)
        client = plc.client()
        client.ask(coil_pdu(M, True))
        self.program("VAR_GLOBAL RETAIN Fresh : DINT; Old : INT; END_VAR", "Fresh := 5; D0 := Old;")
        self.wait_for(lambda: client.words(D), [4])
        plc.stop()
        self.assertLessEqual({"Old:i16,4", "Fresh:i32,5"}, set(self.expect(0, "state", state, "--format", "csv").stdout.splitlines()))

    def test_placed_variables_are_read_and_written_over_modbus(self):
        self.program("VAR_GLOBAL Go AT M3 : BOOL; Level AT D100 : REAL; Twice AT D102 : DINT := 70000; Alarm AT D104.3 : BOOL; END_VAR",
                     "IF Go THEN Twice := TO_DINT(Level * 2.0); Alarm := TRUE; END_IF;")
        client = self.start(self.project()).client()
        client.ask(write_pdu(D + 100, *struct.unpack("<2H", struct.pack("<f", -1.5))))
        self.assertEqual(client.words(D + 102, 3), [70000 - 65536, 1, 0])
        client.ask(coil_pdu(M + 3, True))
        self.assertEqual(client.words(D + 102, 3), [0xFFFD, 0xFFFF, 8])


class Records(Variables):
    def trace(self, name, *more):
        path = self.program("VAR_GLOBAL Count : INT; Short : ARRAY[1..4] OF INT; Long : ARRAY[1..5] OF INT; END_VAR",
                            "IF M0 THEN Count := 3; Short[2] := -4; Long[5] := 5; END_IF;")
        self.expect(0, "sim", path, "--set", "M0=1@5ms", "--for", "10ms", "--trace", self.folder / name, *more)
        return (self.folder / name).read_text()

    def test_a_trace_has_a_row_for_each_change_of_the_named_variables(self):
        head, *rows = csv.reader(self.trace("trace.csv", "--trace-values", "Count,Long[5]").splitlines())
        self.assertEqual(head[1:], ["Count", "Long[5]"])
        self.assertEqual([list(map(float, row)) for row in rows[:2]], [[0, 0, 0], [0.005, 3, 5]])

    def test_a_trace_of_everything_leaves_out_arrays_of_more_than_four(self):
        names = re.findall(r"\$var \S+ \d+ \S+ (\S+)", self.trace("trace.vcd"))
        self.assertLessEqual({"Count", "Short_1_", "Short_4_"}, set(names))
        self.assertNotIn("Long", " ".join(names))

    def test_the_tag_list_of_the_example_is_what_map_prints(self):
        self.assertEqual(self.expect(0, "map", EXAMPLE / "project.json", "--format", "csv").stdout, (EXAMPLE / "tags.csv").read_text())


class Refusals(Variables):
    def test_a_program_beyond_a_limit_is_refused_with_a_message(self):
        def calls(depth):
            return "\n".join(f"FUNCTION Step{n} : INT Step{n} := {f'Step{n + 1}()' if n < depth else 1}; END_FUNCTION" for n in range(1, depth + 1))

        for name, (declarations, body, message) in {
            "brackets": ("", "D0 := " + "(" * 20000 + "1" + ")" * 20000 + ";", "100"),
            "statements": ("", "IF M0 THEN " * 20000 + "D0 := 1;" + " END_IF;" * 20000, "100"),
            "types": ("VAR_GLOBAL Deep : " + "ARRAY[0..0] OF " * 20000 + "INT; END_VAR", "", "100"),
            "signs": ("", "M0 := " + "NOT " * 20000 + "M1;", "[14]00"),
            "a chain": ("", "D0 := D1" + " + D1" * 20000 + ";", "400"),
            "calls": (calls(70), "D0 := Step1();", "63"),
            "an array": ("VAR_GLOBAL Huge : ARRAY[1..9000000] OF INT; END_VAR", "", "16 MB"),
            "arrays together": ("VAR_GLOBAL One, Two : ARRAY[1..5000000] OF INT; END_VAR", "", "16 MB"),
            "a size beyond 64 bits": ("VAR_GLOBAL Huge : ARRAY[1..65536, 1..65536, 1..65536, 1..65536] OF LINT; END_VAR", "", ""),
            "a string": ("VAR_GLOBAL Text : STRING(32768); END_VAR", "", "32,?767"),
        }.items():
            with self.subTest(name):
                errors = self.expect(1, "check", self.program(declarations, body)).stderr
                self.assertTrue(re.search(r"main\.st:\d+.*error: .*" + message, errors), errors[:300])

    def test_a_program_just_within_the_limits_is_taken(self):
        self.expect(0, "check", self.program("VAR_GLOBAL Big : ARRAY[1..7000000] OF INT; Text : STRING(32767); END_VAR",
                                             "D0 := " + "(" * 90 + "1" + ")" * 90 + "; D0 := D1" + " + D1" * 390 + ";"))

    def test_a_wrong_setting_of_communication_is_refused_with_its_line(self):
        def channel(port="com1", slave={"station": 1}, **keys):
            one = {"function": 3, "address": 0, "local": "D0", "every": "1s", **keys}
            return {"modbus_masters": {port: {"slaves": {"Drive": {**slave, "channels": [one]}}}}}

        def link(**keys):
            return {"nn_link": {"port": "com1", "station": 0, "slaves": 1, **keys}}

        def check(status, keys):
            text = json.dumps({"plcs": {"main": {"model": "leadshine-sc2", "program": "main.st", **keys}}}, indent=1)
            return text.splitlines(), self.expect(status, "check", self.file("project.json", text)).stderr

        # `check` opens no socket.
        host = "127.0.0.1"
        self.program("")
        for sound in (channel(), channel("ethernet", {"ip": host}), link(), {"hosts": {host: host}, "listen": {"tcp:6000": "0"}}):
            check(0, sound)
        for key, keys in [
            ("function", channel(function=7)), ("count", channel(count=126)), ("count", channel(function=6, count=2)),
            ("count", channel(function=16, count=124)), ("address", channel(address=65536)), ("address", channel(address="0xZ")),
            ("local", channel(local="M0")), ("local", channel(function=1)), ("local", channel(local="D99999")),
            ("every", channel(every="often")), ("retries", channel(retries=16)), ("colour", channel(colour=1)),
            ("station", channel(slave={"station": 0})), ("station", channel(slave={"station": 248})), ("com9", channel("com9")),
            ("ip", channel("ethernet", {"ip": "127.0.0"})), ("port", channel("ethernet", {"ip": host, "port": 65536})),
            ("mode", {"modbus_masters": {"com1": {"mode": "tcp", "slaves": {}}}}), ("modbus_masters", {"modbus_masters": 5}),
            ("port", link(port="rs232")), ("station", link(station=32)), ("slaves", link(slaves=0)), ("slaves", link(slaves=32)),
            ("slaves", link(station=1)), ("mode", link(mode=4)), ("timeout", link(timeout="soon")), ("nn_link", {"nn_link": "com1"}),
            (host, {"hosts": {host: "127.0.0.256"}}), (host, {"hosts": {host: 5}}), ("127.0", {"hosts": {"127.0": host}}),
            (host + ":65536", {"hosts": {host + ":65536": host}}), ("hosts", {"hosts": [host]}),
            ("6000", {"listen": {"6000": "0"}}), ("tcp:65536", {"listen": {"tcp:65536": "0"}}),
            ("udp:7000", {"listen": {"udp:7000": "65536"}}), ("tcp:6000", {"listen": {"tcp:6000": True}}), ("listen", {"listen": 6000}),
        ]:
            with self.subTest(keys):
                lines, errors = check(1, keys)
                number = next(n for n, line in enumerate(lines, 1) if f'"{key}":' in line)
                self.assertIn(f"project.json:{number}:", errors)


if __name__ == "__main__":
    unittest.main()
