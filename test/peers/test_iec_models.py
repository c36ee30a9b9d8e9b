"""pymodbus and mbpoll drive the Delta, the Xinje and the AX-3000."""

import json
import re
import subprocess
import time
import unittest

from harness import Case, PATIENCE, Running
from pymodbus.client import ModbusSerialClient, ModbusTcpClient
from pymodbus.transaction import ModbusAsciiFramer, ModbusRtuFramer

DELTA, XINJE, AX = "delta-as500e", "xinje-xs", "wellinkio-ax3000"
LOCATED = """PROGRAM Main
VAR
  Lamp AT %QX0.3 : BOOL;
  Flag AT %MX1.2 : BOOL;
  Ready AT %MB4 : BOOL;
  Speed AT %MW40010 : REAL;
END_VAR
END_PROGRAM"""


class IecCase(Case):
    def run_model(self, model, body, *arguments):
        path = self.file("program.st", f"PROGRAM Main / {body} / END_PROGRAM")
        return Running(self, [path, "--model", model, "--modbus-tcp", 0, "--web", "off", *arguments])

    def connected(self, client):
        self.assertTrue(client.connect())
        self.addCleanup(client.close)
        return client

    def tcp(self, plc):
        return self.connected(ModbusTcpClient("127.0.0.1", port=plc.port, timeout=PATIENCE))

    def exchange(self, client, request, reply):
        client.socket.sendall(bytes.fromhex(request))
        self.assertEqual(client.take(len(bytes.fromhex(reply))).hex(" "), bytes.fromhex(reply).hex(" "))


class EveryModel(IecCase):
    def test_pymodbus_over_tcp_rtu_and_ascii(self):
        for model, body, coil, unit in [
            (DELTA, "%QX1.0 := %QX0.7; %MW2 := %MW0 + %MW1;", 0xA007, 1),
            (XINJE, "%MB8 := %MB7; %MW40002 := %MW40000 + %MW40001;", 7, 0),
            (AX, "%MX11.0 := %MX10.7; %MW2 := %MW0 + %MW1;", 87, 1),
        ]:
            rtu, ascii = self.folder / f"{model}.rtu", self.folder / f"{model}.ascii"
            plc = self.run_model(model, body, "--modbus-rtu", f"pty:{rtu}", "--modbus-ascii", f"pty:{ascii}", "--station", 9)
            line = lambda path, framer: self.connected(ModbusSerialClient(str(path), framer=framer, baudrate=9600, timeout=10))
            for number, (client, station) in enumerate([(self.tcp(plc), unit), (line(rtu, ModbusRtuFramer), 9), (line(ascii, ModbusAsciiFramer), 9)]):
                with self.subTest(model=model, client=number):
                    client.write_coil(coil, True, slave=station)
                    self.assertEqual(client.read_discrete_inputs(coil - 1, count=3, slave=station).bits[:3], [False, True, True])
                    client.write_coils(coil, [False], slave=station)
                    self.assertEqual(client.read_discrete_inputs(coil, count=2, slave=station).bits[:2], [False, False])
                    client.write_registers(0, [40, 1], slave=station)
                    client.write_register(1, number, slave=station)
                    self.assertEqual(client.read_holding_registers(0, count=3, slave=station).registers, [40, number, 40 + number])

    def test_the_commands_that_run_suggests_work(self):
        for model, body, set_, read in [(DELTA, "", "%QX0.0", "%QX0.0"), (XINJE, "", "%MB0", "%MB0"), (AX, "%QX0.0 := %IX0.0;", "%IX0.0", "%QX0.0")]:
            with self.subTest(model):
                commands = dict(re.findall(r"^  (\w+ \S+): +(mbpoll .*)$", self.run_model(model, body).banner, re.M))
                run = lambda name: subprocess.run(commands[name].split(), capture_output=True, text=True, check=True).stdout
                run(f"set {set_}")
                self.assertRegex(run(f"read {read}"), r"\]:\s+1\n")
                self.assertEqual(len([run(name) for name in commands]), 3)


class Delta(IecCase):
    def test_the_frames_of_the_manual_with_their_lengths_corrected(self):
        client = self.run_model(DELTA, "", "--set", "%QW1=H1181").client()
        for request, reply in [
            ("0000 0000 0006 01 06 0000 0100", "0000 0000 0006 01 06 0000 0100"),
            ("0000 0000 000B 01 10 0000 0002 04 0100 0200", "0000 0000 0006 01 10 0000 0002"),
            ("0000 0000 0006 01 03 0000 0002", "0000 0000 0007 01 03 04 0100 0200"),
            ("0000 0000 0006 01 02 A010 000D", "0000 0000 0005 01 02 02 8111"),
            ("0000 0000 0006 01 05 A000 FF00", "0000 0000 0006 01 05 A000 FF00"),
            ("0000 0000 0008 01 0F A000 0008 01 81", "0000 0000 0006 01 0F A000 0008"),
        ]:
            self.exchange(client, request, reply)
        self.assertEqual(client.words(0xA000), [0x81])

    def test_limits_and_lifted_limits(self):
        requests = [
            (1, lambda client: client.read_coils(0xA000, count=1, slave=1)),
            (1, lambda client: client.read_input_registers(0, count=1, slave=1)),
            (2, lambda client: client.write_coil(0x6000, True, slave=1)),
            (3, lambda client: client.read_holding_registers(0, count=101, slave=1)),
            (3, lambda client: client.read_discrete_inputs(0x6000, count=257, slave=1)),
        ]
        plc = self.run_model(DELTA, "")
        strict, lenient = self.tcp(plc), self.tcp(self.run_model(DELTA, "", "--no-modbus-limits"))
        for code, request in requests:
            self.assertEqual(request(strict).exception_code, code)
            self.assertFalse(request(lenient).isError())
        self.assertEqual(len(strict.read_holding_registers(0, count=100, slave=255).registers), 100)
        self.wait_for_log(plc, "only on a serial line, so read bits with function 2")

    def test_an_idle_client_is_dropped_after_the_keep_time(self):
        plc = self.run_model(DELTA, "VAR Keep : ETH_SetServerlinkkeepTime; END_VAR / Keep(Execute := TRUE, ServerLinkKeepTime := 1);")
        start = time.monotonic()
        self.assertEqual(plc.client().socket.recv(1), b"")
        self.assertGreaterEqual(time.monotonic() - start, 1)
        self.wait_for_log(plc, "was idle for 1s")


class Xinje(IecCase):
    def test_only_unit_0_is_served_and_the_log_says_so(self):
        plc = self.run_model(XINJE, "", "--set", "%MW40000=H1234")
        self.assertIn("unit id 0", plc.banner)
        self.exchange(plc.client(), "0001 0000 0006 00 03 0000 0001", "0001 0000 0005 00 03 02 1234")
        self.assertEqual(self.tcp(plc).write_register(0, 1, slave=1).exception_code, 0x0B)
        self.wait_for_log(plc, "answers only unit id 0")
        self.assertEqual(self.run_model(XINJE, "", "--no-modbus-limits").client().words(0), [0])


class Maps(IecCase):
    def rows(self, *arguments):
        lines = self.expect(0, "map", *arguments, "--format", "csv").stdout.splitlines()[1:]
        return [tuple(line.split(",")[:3]) for line in lines]

    def test_addresses_of_every_size(self):
        self.assertEqual(self.rows("--model", DELTA, "%QX2.0", "%IX0.7-%IX1.0", "%MD1", "%MX1.2", "%QW1"), [
            ("%QX2.0", "coil", "40976"), ("%IX0.7", "coil", "24583"), ("%IX1.0", "coil", "24584"),
            ("%MD1", "register", "2"), ("%MX1.2 (bit 10)", "register", "0"), ("%QW1", "register", "40961")])
        self.assertEqual(self.rows("--model", XINJE, "%MB9", "%MW40010"), [("%MB9", "coil", "9"), ("%MW40010", "register", "10")])
        self.assertEqual(len(self.rows("--model", DELTA, "%Q")), 1024 + 64)
        self.assertIn("ask for %MB9", self.expect(2, "map", "--model", XINJE, "%MX9.1").stderr)
        self.assertIn("%IX0.0-%IX127.7", self.expect(0, "map", "--model", DELTA).stdout)

    def test_located_variables(self):
        path = self.file("located.st", LOCATED)
        self.assertEqual(self.rows(path, "--model", XINJE), [("Main.Ready", "coil", "4"), ("Main.Speed", "register", "10")])
        self.assertEqual(self.rows(path, "--model", AX), [
            ("Main.Lamp", "coil", "61443"), ("Main.Flag", "coil", "10"), ("Main.Ready", "coil", "32"), ("Main.Speed", "register", "40010")])

    def project(self, addresses):
        self.file("idle.st", "PROGRAM Main / END_PROGRAM")
        return self.file("plant.json", json.dumps({"plcs": {"main": {"model": AX, "program": "idle.st", "modbus_addresses": addresses}}}))

    def test_the_ax3000_says_that_its_map_is_ours_until_a_project_replaces_it(self):
        self.assertIn("hashigo's own", self.run_model(AX, "").banner)
        self.assertIn("hashigo's own", self.expect(0, "models", AX).stdout)
        project = self.project({"words": {"100": "%QW0-%QW9"}})
        self.assertNotIn("hashigo's own", self.start(project).banner)
        self.assertEqual(self.rows(project, "%QW1"), [("%QW1", "register", "101")])

    def test_mistakes_in_a_project_s_map(self):
        for addresses, message in [
            ({"bits": {"0": "%MX0.1-%MX0.7"}}, "whole bytes"),
            ({"bits": {"0": "%MW0-%MW7"}}, "like %MX0.0-%MX9.7"),
            ({"words": {"0": "%IW65530-%IW65540"}}, "runs past %IW65535"),
            ({"words": {"0": "%MW0-%MW9", "9": "%QW0"}}, "given to both"),
        ]:
            self.assertIn(message, self.expect(1, "check", self.project(addresses)).stderr)


if __name__ == "__main__":
    unittest.main()
