"""A write from the monitor has the guarantees of one over Modbus."""

import concurrent.futures
import resource
import unittest

from harness import Case
from monitor_client import Monitored


class Writes(Case):
    def setUp(self):
        super().setUp()
        self.state = self.folder / "plc.state"

    def run_plc(self, program="LD M8000 / INC D0 / END", *arguments):
        return Monitored(self, self.file("program.il", program), "--state", self.state, *arguments)

    def stored(self):
        return self.expect(0, "state", self.state).stdout.splitlines()[1:]

    def test_one_that_is_answered_survives_a_kill(self):
        for value in range(1, 21):
            plc = self.run_plc()
            if value % 4 == 0:
                plc.ask("pause")
            plc.ask("write" if value % 3 else "force", values={"D200": value})
            plc.kill()
            self.assertEqual(self.stored(), [f"D200={value}"])

    def test_so_does_a_cold_reset(self):
        for _ in range(5):
            plc = self.run_plc()
            plc.write({"D200": 7})
            plc.ask("cold-reset")
            plc.kill()
            self.assertEqual(self.stored(), [])

    def test_one_that_cannot_be_stored_is_an_error(self):
        plc = self.run_plc()
        plc.write({"D200": 1})
        resource.prlimit(plc.process.pid, resource.RLIMIT_FSIZE, (2000, resource.RLIM_INFINITY))
        self.assertIn("could not be stored", plc.ask("write", status=507, values={"D200": 2})["error"])
        self.assertEqual(plc.read("D200"), [2])
        plc.write({"D5": 2})
        plc.kill()
        self.assertEqual(self.stored(), ["D200=1"])

    def test_the_program_sees_each_of_two_writes_to_one_bit(self):
        plc = self.run_plc("LD M0 / INCP D1 / END", "--scan-time", "200ms")
        with concurrent.futures.ThreadPoolExecutor() as clients:
            for presses in range(1, 4):
                list(clients.map(plc.write, [{"M0": 1}, {"M0": 0}]))
                self.assertEqual(plc.read("D1"), [presses])
                plc.write({"M0": 0})


if __name__ == "__main__":
    unittest.main()
