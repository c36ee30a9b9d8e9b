"""Reloads, online changes, writes over every port, forces and kills, in a seeded mixture, lose no stored value."""

import json
import os
import random
import re
import struct
import unittest

from harness import Case, Wire, rtu, summed, write_pdu
from monitor_client import Monitored

SEEDS = [int(seed) for seed in os.environ.get("HASHIGO_SEEDS", "1 2").split()]
STEPS = 70

FX_PORTS = ["modbus_rtu", "modbus_ascii", "computer_link", "fx_port"]
# Each is latched, and lies at its own number in the FX's Modbus map.
REGISTERS = [200, 201, 511, 512, 4000, 7999]
WHOLE_TYPES = ["DINT", "LINT", "UDINT"]


def ascii_frame(pdu):
    data = b"\x01" + pdu
    return b":" + (data + bytes([-sum(data) % 256])).hex().upper().encode() + b"\r\n"


class Line:
    """The plant's two programs, and what an editor does to them."""

    def __init__(self, folder, chance):
        self.folder, self.chance = folder, chance
        self.edition = 0
        self.types = {"Total": "DINT", "Delay": "TIME"}
        self.total_name, self.length, self.has_id, self.has_bench = "Total", 4, False, False
        (folder / "cell").mkdir()

    def save(self, path, text):
        way = self.chance.choice(["replace", "overwrite", "remove"])
        if way == "replace":
            (self.folder / "new").write_text(text)
            (self.folder / "new").replace(path)
            return
        if way == "remove":
            path.unlink(missing_ok=True)
        path.write_text(text)

    def save_list(self):
        rungs = ["LD X0", "OUT Y0"] * (self.edition % 3)
        self.save(self.folder / "fx.il", "\n".join([*rungs, "LD M8000", f"MOV K{self.edition} D0", "END", ""]))

    def save_cell(self):
        declarations = [
            f"{self.total_name} : {self.types['Total']};", f"Delay : {self.types['Delay']};", "Vat : Tank;",
            f"Table : ARRAY[1..{self.length}] OF INT;", "Speed AT %MW40000 : INT;",
        ]
        self.chance.shuffle(declarations)
        self.save(self.folder / "cell" / "Line.st", f"""
            TYPE Tank : STRUCT {"Id : LINT;" * self.has_id} Level : INT; Seen : INT; END_STRUCT END_TYPE
            VAR_GLOBAL RETAIN {" ".join(declarations)} END_VAR
            VAR_GLOBAL Edition : INT; Mine : REFERENCE TO Tank; END_VAR
            PROGRAM MAIN
            IF NOT __ISVALIDREF(Mine) THEN Mine REF= Vat; END_IF;
            Mine.Seen := -1; Edition := {self.edition};
            END_PROGRAM""")

    def change_cell(self):
        change = self.chance.choice(["rename", "total", "delay", "length", "id", "bench"])
        if change == "rename":
            self.total_name = "Sum" if self.total_name == "Total" else "Total"
        elif change == "total":
            self.types["Total"] = self.chance.choice(WHOLE_TYPES)
        elif change == "delay":
            self.types["Delay"] = "LTIME" if self.types["Delay"] == "TIME" else "TIME"
        elif change == "length":
            self.length = 6 - self.length
        elif change == "id":
            self.has_id = not self.has_id
        elif not self.has_bench and self.total_name == "Total":
            # While the line has no Total, a new one would be that same variable, moved to another file.
            self.has_bench = True
            self.save(self.folder / "cell" / "Bench.st", "VAR_GLOBAL RETAIN Delay, Total : INT; END_VAR")
        self.save_cell()

    def variables(self):
        """Each that the program has now, with what a value of 1 is stored as."""
        names = [f"Line.{self.total_name}", "Vat.Level", "Speed", *(f"Table[{index}]" for index in range(1, self.length + 1))]
        return {**dict.fromkeys(names, 1), "Line.Delay": 1_000_000 if self.types["Delay"] == "LTIME" else 1}


class Mixture(Case):
    def begin(self, seed):
        self.chance = random.Random(seed)
        self.place = self.folder / f"工厂 {seed}"
        self.place.mkdir()
        self.line = Line(self.place, self.chance)
        self.line.save_list()
        self.line.save_cell()
        fx = {"model": "mitsubishi-fx3u", "program": "fx.il", "state": "fx.state", "station": 1, "mc_tcp": "0",
              **{port: f"pty:{port}" for port in FX_PORTS}}
        cell = {"model": "xinje-xs", "program": "cell", "state": "cell.state"}
        (self.place / "project.json").write_text(json.dumps({"reload": True, "plcs": {"fx": fx, "cell": cell}}))
        self.registers, self.variables = dict.fromkeys(REGISTERS, 0), {}
        self.start_plant()

    def start_plant(self):
        self.plant = Monitored(self, self.place / "project.json")
        self.clients = {
            name: self.plant.client(self.plant.ports.index(int(re.search(rf"{name} listening on \S+:(\d+)", self.plant.banner).group(1))))
            for name in ("fx: Modbus TCP", "fx: MC protocol", "cell: Modbus TCP")
        }
        self.wires = {port: Wire(self, self.place / port) for port in FX_PORTS}

    def kill(self):
        self.plant.kill()
        for wire in self.wires.values():
            wire.close()

    def exchange(self, port, request, reply):
        self.wires[port].send(request)
        self.assertEqual(self.wires[port].take(len(reply)), reply, port)

    def write_register(self, way, number, value):
        pdu = write_pdu(number, value)
        if way == "modbus_tcp":
            self.assertEqual(self.clients["fx: Modbus TCP"].ask(pdu), pdu[:5])
        elif way == "mc_tcp":
            self.clients["fx: MC protocol"].socket.sendall(struct.pack("<BBHI2sHH", 3, 0xFF, 10, number, b" D", 1, value))
            self.assertEqual(self.clients["fx: MC protocol"].take(2), b"\x83\x00")
        elif way == "modbus_rtu":
            self.exchange(way, rtu(1, pdu), rtu(1, pdu[:5]))
        elif way == "modbus_ascii":
            self.exchange(way, ascii_frame(pdu), ascii_frame(pdu[:5]))
        elif way == "computer_link":
            self.exchange(way, summed(b"\x0501FFWW0D%04d01%04X" % (number, value)), b"\x0601FF")
        elif way == "fx_port":
            self.exchange(way, summed(b"\x021%04X02%02X%02X\x03" % (0x1000 + 2 * number, value % 256, value // 256)), b"\x06")
        else:
            self.plant.ask(way, plc="fx", values={f"D{number}": value})

    def write_something(self):
        """Returns whether it has left a force."""
        value = self.chance.randrange(1, 30000)
        if self.chance.random() < 0.6:
            way = self.chance.choice(["modbus_tcp", "mc_tcp", *FX_PORTS, "write", "force"])
            number = self.chance.choice(REGISTERS)
            self.write_register(way, number, value)
            self.registers[number] = value
        else:
            way = self.chance.choice(["write", "force", "modbus_tcp"])
            name, unit = ("Speed", 1) if way == "modbus_tcp" else self.chance.choice(sorted(self.line.variables().items()))
            if way == "modbus_tcp":
                client = self.clients["cell: Modbus TCP"]
                client.socket.sendall(struct.pack(">HHHB", 1, 0, 9, 0) + write_pdu(0, value))
                self.assertEqual(client.reply()[2], write_pdu(0, value)[:5])
            else:
                self.plant.ask(way, plc="cell", values={name: value * unit})
            self.variables[name] = value
        return way == "force"

    def change_program(self):
        self.line.edition += 1
        plc, name, change = self.chance.choice([("fx", "D0", self.line.save_list), *[("cell", "Edition", self.line.change_cell)] * 3])
        change()
        self.wait_for(lambda: self.plant.read(name, plc=plc), [self.line.edition])

    def check(self):
        names = [f"D{number}" for number in self.registers]
        self.assertEqual(dict(zip(self.registers, self.plant.read(*names, plc="fx"))), self.registers)
        wanted = {name: self.variables.get(name, 0) * unit for name, unit in self.line.variables().items()}
        self.assertEqual(dict(zip(wanted, map(int, self.plant.read(*wanted, plc="cell")))), wanted)

    def take_step(self):
        is_forced = self.write_something()
        mishap = self.chance.choice(["kill", "change", "change and kill", "kill and change", "power", "", ""])
        if mishap.startswith("change"):
            self.change_program()
        if mishap == "power":
            self.plant.ask("power-cycle", plc=self.chance.choice(["fx", "cell"]))
        if "kill" in mishap:
            self.kill()
            if mishap == "kill and change":
                self.line.change_cell()
            self.start_plant()
        elif is_forced:
            for plc in ("fx", "cell"):
                self.plant.ask("release", plc=plc)

    def test_no_latched_or_retained_value_is_lost(self):
        for seed in SEEDS:
            with self.subTest(seed=seed):
                self.begin(seed)
                for _ in range(STEPS):
                    self.take_step()
                    self.check()
                self.kill()


if __name__ == "__main__":
    unittest.main()
