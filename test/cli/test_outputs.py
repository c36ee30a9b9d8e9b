"""No option that writes a file may destroy another one."""

import json
import os
import resource
import signal
import socket
import subprocess
import unittest
import xml.etree.ElementTree as ElementTree

from harness import HASHIGO, Case, hashigo

PROGRAM = "LD X0 / OUT Y0 / MOV K7 D200 / END"
SIM = ("sim", "motor.il", "--for", "3ms")
# Each is followed by the file to write.
WRITERS = {
    "junit": ("test", "b.scenario", "--junit"),
    "lcov": ("test", "b.scenario", "--lcov"),
    "sim": (*SIM, "--trace"),
    "test": ("test", "b.scenario", "--trace"),
    "export": ("state", "motor.state", "--export"),
}


class Outputs(Case):
    def setUp(self):
        super().setUp()
        self.folder /= "包装 line"
        self.folder.mkdir()
        self.file("motor.il", PROGRAM)
        for name in "ab":
            self.file(f"{name}.scenario", "program motor.il / test it follows / set X0=1 / run 2ms / expect Y0=1")
        self.run_here(0, *SIM, "--state", "motor.state")

    def run_here(self, status, *arguments, **options):
        result = hashigo(*arguments, cwd=self.folder, **options)
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result

    def contents(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir() if path.is_file()}

    def refused(self, *arguments, saying="would overwrite", **options):
        before = self.contents()
        self.assertIn(saying, self.run_here(2, *arguments, **options).stderr)
        self.assertEqual(self.contents(), before)

    def test_the_first_scenario_of_a_glob_is_not_taken_for_the_report(self):
        for option in ("--junit", "--lcov"):
            self.refused("test", option, "a.scenario", "b.scenario", saying=f"{option}: this would overwrite a.scenario")

    def test_a_program_is_safe_under_any_name(self):
        (self.folder / "MAIN.csv").write_bytes(subprocess.check_output([HASHIGO, "convert", self.folder / "motor.il", "--to", "csv"]))
        (self.folder / "sub").mkdir()
        os.symlink("MAIN.csv", self.folder / "soft.csv")
        os.link(self.folder / "MAIN.csv", self.folder / "hard.csv")
        for name in ("MAIN.csv", "./sub/../MAIN.csv", self.folder / "MAIN.csv", "soft.csv", "hard.csv"):
            self.refused("sim", "MAIN.csv", "--for", "1ms", "--trace", name, saying="an input of this command")
        self.refused("run", "MAIN.csv", "--modbus-tcp", "off", "--web", "off", "--trace", "MAIN.csv")
        self.file("p.json", json.dumps({"trace": "MAIN.csv", "plcs": {"a": {"program": "MAIN.csv"}}}))
        self.refused("sim", "p.json", "--for", "1ms")

    def test_a_file_that_this_run_does_not_read_is_safe_too(self):
        for text in ("phase,distance / 0,0 / 360,10", "time,level / 0.5,3", "Device,Comment / X0,start", "name,value / D200,5",
                     '{"version": 1, "extends": "kewei-lp2"}', '<?xml version="1.0"?> / <project/>', PROGRAM):
            self.file("mine.csv", text)
            for writer in WRITERS.values():
                self.refused(*writer, "mine.csv")

    def test_an_empty_source_is_still_a_source(self):
        for name in ("empty.st", "empty.txt"):
            (self.folder / name).touch()
        self.refused(*WRITERS["junit"], "empty.st")
        self.refused("sim", "motor.il", "empty.txt", "--for", "1ms", "--state", "empty.txt")

    def test_a_state_file_and_its_logs_are_safe(self):
        for ending in ("", "-wal", "-shm"):
            self.refused(*WRITERS["junit"], "motor.state" + ending)
            self.refused(*WRITERS["export"], "motor.state" + ending)
        self.refused(*SIM, "--state", "motor.state-wal")

    def test_two_outputs_cannot_share_a_file(self):
        os.symlink("out.csv", self.folder / "link.csv")
        self.refused("test", "a.scenario", "--junit", "out.csv", "--lcov", "./out.csv")
        self.refused("test", "a.scenario", "--junit", "out.csv", "--trace", "link.csv")
        self.refused("test", "a.scenario", "b.scenario", "--junit", "out-2.csv", "--trace", "out.csv")
        self.refused(*SIM, "--state", "out.csv", "--trace", "link.csv")
        self.refused("run", "motor.il", "--modbus-tcp", "off", "--web", "off", "--modbus-rtu", "pty:out.csv", "--trace", "out.csv")
        plcs = {"a": {"program": "motor.il", "state": "s-wal"}, "b": {"program": "motor.il", "state": "s"}}
        self.file("p.json", json.dumps({"plcs": plcs}))
        self.refused("sim", "p.json", "--for", "1ms")

    def test_a_numbered_trace_is_checked_before_any_test_runs(self):
        self.file("t-2.csv", "0,0 / 360,10")
        self.refused("test", "a.scenario", "b.scenario", "--trace", "t.csv", saying="t-2.csv")

    def test_a_link_to_a_port_and_a_new_project_replace_nothing(self):
        self.refused("run", "motor.il", "--modbus-tcp", "off", "--web", "off", "--modbus-rtu", "pty:a.scenario", saying="is there")
        self.file("program.il", PROGRAM)
        self.refused("new", "absent/..", saying="no empty folder")

    def test_an_empty_file_and_an_earlier_result_of_the_same_kind_are_replaced(self):
        for name, writer in [*WRITERS.items(), ("vcd", WRITERS["sim"])]:
            path = self.folder / ("out.vcd" if name == "vcd" else f"{name}.csv")
            path.touch(0o640)
            self.run_here(0, *writer, path)
            first = path.read_text()
            self.assertTrue(first)
            path.write_text(first + "left over\n")
            self.run_here(0, *writer, path)
            self.assertEqual((path.read_text(), path.stat().st_mode & 0o777), (first, 0o640))
        self.refused(*WRITERS["junit"], "lcov.csv", saying="not a JUnit report")
        self.refused(*WRITERS["sim"], "export.csv", saying="not a trace")

    def test_a_link_to_an_earlier_result_stays_a_link(self):
        self.file("old.xml", "<testsuites/>")
        os.symlink("old.xml", self.folder / "latest.xml")
        self.run_here(0, *WRITERS["junit"], "latest.xml")
        self.assertEqual(ElementTree.parse(self.folder / "old.xml").getroot().get("tests"), "1")

    def test_the_standard_output_and_the_null_device_take_anything(self):
        self.run_here(0, "test", "a.scenario", "--junit", "/dev/null", "--lcov", "/dev/null")
        both = ("test", "a.scenario", "--junit", "/dev/stdout", "--lcov", "/dev/stdout")
        piped = self.run_here(0, *both).stdout
        self.assertRegex(piped, r"(?s)1 passed, 0 failed\n<\?xml.*</testsuites>\nTN:")
        log = self.file("build.log", "earlier")
        with log.open("a") as output:
            subprocess.run([HASHIGO, *both], stdout=output, cwd=self.folder, check=True)
        self.assertEqual(log.read_text(), "earlier\n" + piped)

    def test_a_run_that_cannot_start_leaves_the_earlier_results(self):
        self.run_here(0, "test", "a.scenario", "--junit", "out.xml", "--trace", "t.csv")
        self.refused(*WRITERS["junit"], "out.xml", "--lcov", "absent/out.info", saying="cannot write")
        self.refused(*WRITERS["junit"], "out.xml", "--trace", "t.csv", "--trace-values", "Nothing", saying="Nothing")
        with socket.create_server(("127.0.0.1", 0)) as taken:
            port = taken.getsockname()[1]
            self.refused("run", "motor.il", "--web", "off", "--modbus-tcp", port, "--trace", "t.csv", saying=str(port))

    def test_a_full_disk_leaves_the_earlier_report(self):
        def fill_disk():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))

        self.run_here(0, *WRITERS["junit"], "out.xml")
        self.refused(*WRITERS["junit"], "out.xml", saying="cannot write out.xml", preexec_fn=fill_disk)


if __name__ == "__main__":
    unittest.main()
