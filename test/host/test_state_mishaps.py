"""What befalls a state file in real use: Ctrl-C, a tidied folder, a backup, and what an FX keeps."""

import os
import pathlib
import re
import shutil
import signal
import subprocess
import unittest

from harness import HASHIGO, PATIENCE, Case, D, hashigo, write_pdu

FX3U = ("--model", "mitsubishi-fx3u")


class State(Case):
    def setUp(self):
        super().setUp()
        self.state = self.folder / "plc.state"
        self.log = self.folder / "plc.state-wal"

    def stored(self):
        return dict(line.split("=") for line in hashigo("state", self.state).stdout.splitlines()[1:])


class Simulation(State):
    def start_sim(self):
        """It has stored once by the time that this returns."""
        program = self.file("count.il", "LD M8000 / DINC D200 / DINC D300 / END")
        command = [HASHIGO, "sim", program, "--state", self.state, "--for", "20000h", "--print", "D200"]
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        self.wait_for(lambda: "D300" in self.stored() or "D301" in self.stored(), True)
        return process

    def count(self, register):
        values = self.stored()
        return int(values.get(f"D{register}", 0)) % 65536 + 65536 * int(values.get(f"D{register + 1}", 0))

    def test_ctrl_c_stores_the_last_scan(self):
        for how in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            self.state.unlink(missing_ok=True)
            process = self.start_sim()
            process.send_signal(how)
            printed, said = process.communicate(timeout=PATIENCE)
            self.assertEqual((process.returncode, printed), (-how, ""), said)
            # There is one scan for each millisecond from 0.
            number, unit = re.search(r"stopped at ([\d.]+)(\w+) of", said).groups()
            self.assertEqual(self.count(200), round(float(number) * {"ms": 1, "s": 1000, "min": 60_000, "h": 3_600_000}[unit]) + 1)
            self.assertFalse(self.log.exists())

    def test_a_kill_leaves_the_memory_of_some_scan(self):
        process = self.start_sim()
        process.kill()
        process.wait()
        self.assertGreater(self.count(200), 0)
        self.assertEqual(self.count(200), self.count(300))


class RemovedLog(State):
    def test_it_is_noticed_with_no_write_and_nothing_is_lost(self):
        plc = self.start("END", "--state", self.state)
        plc.client().ask(write_pdu(D + 200, 1))
        self.log.unlink()
        self.wait_for_log(plc, "plc.state-wal was removed")
        plc.kill()
        self.assertEqual(self.stored(), {"D200": "1"})

    def test_a_write_that_is_answered_afterwards_survives_a_kill(self):
        for value in range(1, 7):
            plc = self.start("END", "--state", self.state)
            client = plc.client()
            for _ in range(2):
                self.assertEqual(client.ask(write_pdu(D + 200 + value, value))[0], 16)
                self.log.unlink(missing_ok=True)
                if value % 2:
                    (self.folder / "plc.state-shm").unlink(missing_ok=True)
            self.assertEqual(client.ask(write_pdu(D + 300, value))[0], 16)
            plc.kill()
            self.assertEqual(self.stored(), {"D300": str(value), **{f"D{200 + n}": str(n) for n in range(1, value + 1)}})


class Backups(State):
    def read_backup(self):
        """Root may write anywhere, so it gives that right up."""
        backup = self.folder / "备份 50% #1?"
        backup.mkdir()
        for path in (self.state, self.log):
            if path.exists():
                pathlib.Path(shutil.copy(path, backup)).chmod(0o444)
        before = {path.name: path.read_bytes() for path in backup.iterdir()}
        backup.chmod(0o555)
        self.addCleanup(backup.chmod, 0o755)
        as_user = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] if os.geteuid() == 0 else []
        self.assertNotEqual(subprocess.run([*as_user, "touch", backup / "probe"], capture_output=True).returncode, 0)
        result = subprocess.run([*as_user, HASHIGO, "state", backup / "plc.state"], capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertEqual({path.name: path.read_bytes() for path in backup.iterdir()}, before)
        return result.stdout.splitlines()[1:]

    def test_one_in_a_read_only_folder_is_read(self):
        self.expect(0, "sim", self.file("a.il", "END"), "--state", self.state, "--for", "1ms", "--set", "D200=5")
        self.assertEqual(self.read_backup(), ["D200=5"])

    def test_so_is_the_log_that_a_kill_has_left_beside_it(self):
        plc = self.start("END", "--state", self.state)
        for value in (5, 6):
            plc.client().ask(write_pdu(D + 200, value))
        plc.kill()
        self.assertEqual(self.read_backup(), ["D200=6"])


class Mitsubishi(State):
    def test_buffer_memory_and_the_latched_special_registers_are_kept(self):
        values = ["U0\\G10=2000", "U7\\G32766=-1", "VR3=200", "D8120=129"]
        arguments = ["sim", self.file("a.il", "END"), *FX3U, "--for", "1ms", "--print", ",".join(one.split("=")[0] for one in values)]
        self.expect(0, *arguments, "--state", self.state, "--set", ",".join(values))
        self.assertEqual(self.expect(0, *arguments, "--state", self.state).stdout.split(), values)
        self.expect(0, "state", self.folder / "copy.state", "--import", self.file("a.csv", " / ".join(values)), *FX3U)
        self.assertEqual(self.expect(0, *arguments, "--state", self.folder / "copy.state").stdout.split(), values)

    def test_an_answered_write_to_buffer_memory_survives_a_kill(self):
        for value in range(1, 4):
            plc = self.start("END", *FX3U, "--state", self.state)
            plc.client().ask(write_pdu(0xB800 + 5, value))
            plc.kill()
            self.assertEqual(self.stored()["U1\\G5"], str(value))

    def test_a_latched_counter_is_stored_with_the_pulses_since_its_last_scan(self):
        self.file("a.il", "LD M8000 / OUT C235 K99999 / LD M8000 / PLSY K1000 K0 Y0 / END")
        project = self.file("p.json", '{"plcs": {"a": {"program": "a.il"}}, "wires": [["Y0", "X0"]]}')
        arguments = ["sim", project, *FX3U, "--state", self.state, "--scan-time", "100ms", "--for", "150.2ms", "--print", "CN235"]
        shown = self.expect(0, *arguments).stdout
        self.assertIn(shown, ("CN235=150\n", "CN235=151\n"))
        self.assertEqual(f"CN235={self.stored()['CN235']}\n", shown)


if __name__ == "__main__":
    unittest.main()
