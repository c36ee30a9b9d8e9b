"""Recordings made through the monitor of a real run, and warnings about inputs, under each command."""

import json
import re
import socket
import struct
import unittest

from harness import D, X, Case, Wire, coil_pdu, hashigo, rtu, summed, write_pdu
from monitor_client import Monitored

TIMED = "LD X0 / OUT T200 K3 / LD T200 / OUT Y0 / LD> D0 K5 / OUT Y1 / LD M8000 / ADD D0 D200 D1 / END"


class Recording(Case):
    def replay(self, plc):
        text = plc.ask("record", on=False)["scenario"]
        scenario = self.folder / "recording.scenario"
        scenario.write_text(text, encoding="utf-8")
        for skipping in [], ["--no-skip"]:
            result = hashigo("test", scenario, *skipping)
            self.assertEqual(result.returncode, 0, text + result.stdout + result.stderr)
        return text

    def wire(self, port):
        return Wire(self, socket.create_connection(("127.0.0.1", port)).detach())

    def scan(self, plc, count, **arguments):
        for _ in range(count):
            plc.ask("scan", **arguments)

    def test_it_takes_the_options_the_state_file_and_any_path_along(self):
        (self.folder / "line #2 产线").mkdir()
        first = self.folder / "line #2 产线/globals 1.st"
        first.write_text("VAR_GLOBAL RETAIN Size : INT; END_VAR\nVAR_GLOBAL Shift, Sum : INT; Word1 : STRING; END_VAR\n")
        second = self.folder / "line #2 产线/main.st"
        second.write_bytes("Sum := Size + Shift; Word1 := 'Привет';\n".encode("koi8-r"))
        options = [first, second, "--model", "leadshine-sc2", "--encoding", "koi8-r", "--state", self.folder / "plc.state"]
        self.expect(0, "sim", *options, "--for", "1ms", "--set", "Size=40")
        plc = Monitored(self, *options, "--set", "Shift=2", "--scan-time", "3ms", "--speed", "50")
        plc.ask("record", on=True)
        self.wait_for(lambda: plc.read("Sum"), [42])
        text = self.replay(plc)
        for part in "Size=40", "Shift=2", "Sum=42", "Привет":
            self.assertIn(part, text)

    def test_it_goes_on_through_pausing_stepping_and_stop(self):
        plc = Monitored(self, self.file("a.il", TIMED), "--scan-time", "10ms")
        plc.ask("stop")
        plc.ask("pause")
        plc.ask("step")
        plc.ask("record", on=True)
        plc.write({"X0": 1})
        plc.ask("step")
        plc.ask("force", values={"D0": 9})
        self.scan(plc, 5)
        plc.ask("stop")
        plc.ask("power-cycle")
        self.scan(plc, 2)
        plc.ask("run")
        plc.ask("resume")
        self.wait_for(lambda: plc.read("Y0"), [1])
        self.assertIn("expect Y0=0 Y1=1 D0=9 D1=9 T200=0 for 20ms", self.replay(plc))

    def test_a_reload_says_that_it_has_ended_the_recording(self):
        plc = Monitored(self, self.file("a.il", TIMED), "--reload")
        plc.ask("record", on=True)
        self.file("a.il", TIMED.replace("K3", "K4"))
        self.wait_for(lambda: "the recording has ended" in json.dumps(plc.ask("status")), True)

    def test_it_has_the_writes_over_each_port(self):
        plc = Monitored(self, self.file("a.il", TIMED), "--model", "mitsubishi-fx3u", "--mc-tcp", "0", "--modbus-rtu", "tcp:0",
                        "--fx-port", "tcp:0", "--computer-link", "tcp:0")
        ports = {name: int(port) for name, port in re.findall(r"^(.*?) listening on 127\.0\.0\.1:(\d+)", plc.banner, re.M)}
        plc.ask("record", on=True)

        def send(name, request):
            wire = self.wire(next(port for title, port in ports.items() if name in title))
            wire.send(request)
            self.assertTrue(wire.take(1))

        plc.client().ask(write_pdu(0, 11))
        send("RTU", rtu(1, write_pdu(200, 12)))
        send("MC", bytes.fromhex("03ff0a00") + struct.pack("<I", 2) + b"\x20\x44\x01\x00" + struct.pack("<H", 13))
        send("link", summed(b"\x05" b"01FFWW0D000301000E"))
        send("programming", summed(b"\x02" b"1100802" b"0F00\x03"))
        self.assertEqual(re.findall(r"set (.*)", self.replay(plc)), ["D0=11", "D200=12", "D2=13", "D3=14", "D4=15"])

    def test_the_plcs_own_port_is_served_before_and_after_the_restart(self):
        plc = Monitored(self, self.file("a.il", "LD M8002 / MOV H431 D8120 / MOV K1 D7998 / " + TIMED), "--com1", "tcp:0")
        wire = self.wire(plc.ports[1])
        for value in 3, 7:
            wire.send(rtu(1, write_pdu(D, value)))
            self.assertEqual(len(wire.take(8)), 8)
            if value == 3:
                plc.ask("record", on=True)
        self.wait_for(lambda: plc.read("Y1"), [1])
        self.assertIn("send com1 01 ", self.replay(plc))

    def test_several_plcs_are_recorded_together(self):
        plc = Monitored(self, "examples/pump-stations/project.json", "--speed", "20")
        self.wait_for(lambda: plc.ask("status")["time"] > 500, True)
        plc.ask("record", on=True)
        plc.write({"D20": 450}, plc="control")
        self.wait_for(lambda: plc.read("Y0", plc="north"), [1])
        self.assertIn("set control/D20=450", self.replay(plc))


class InputWarnings(Case):
    def setUp(self):
        super().setUp()
        self.file("a.il", "LD M0 / OUT Y10 / LDP X2 / INC D0 / END")
        self.project = self.file("a.json", json.dumps({"plcs": {"main": {"program": "a.il"}}, "wires": [["Y10", "X2"]]}))

    def test_sim_gives_each_once(self):
        sets = [word for one in ("M0=1", "M0=0@8ms", "M0=1@1s", "M0=0@1.001s", "X2=0@2s", "X2=0@3s") for word in ("--set", one)]
        for skipping in [], ["--no-skip"]:
            result = self.expect(0, "sim", self.project, "--for", "4s", "--print", "D0", *sets, *skipping)
            self.assertEqual(result.stdout, "D0=0\n")
            self.assertEqual(re.findall(r"a\.il:3:\d+: warning: (a wire drives X2|X2's input filter of 10ms)", result.stderr),
                             ["a wire drives X2", "X2's input filter of 10ms"])

    def test_one_for_an_input_that_the_program_never_names_blames_no_line(self):
        self.file("b.il", "LD X0 / OUT Y0 / END")
        project = self.file("b.json", json.dumps({"plcs": {"a": {"program": "b.il"}}, "wires": [["Y0", "X5"]]}))
        self.assertIn("b.il: warning: a wire drives X5", self.expect(0, "sim", project, "--for", "1ms", "--set", "X5=1").stderr)

    def test_run_logs_each_once_and_the_monitor_shows_it(self):
        plc = Monitored(self, self.project)
        plc.ask("pause")
        for value in 1, 0, 1, 0:
            plc.write({"M0": value})
            plc.ask("scan")
        plc.ask("resume")
        plc.client().ask(coil_pdu(X + 2, True))
        self.wait_for(lambda: [one["kind"] for one in plc.ask("status")["plcs"][0]["problems"]], ["warning"] * 2)
        plc.ask("record", on=True)
        plc.write({"X2": 1})
        self.assertEqual([plc.stop().count(text) for text in ("swallowed", "a wire drives X2")], [1, 1])


if __name__ == "__main__":
    unittest.main()
