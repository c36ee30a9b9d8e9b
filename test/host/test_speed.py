"""What `run` does when the machine cannot keep up with the clock."""

import signal
import time
import unittest

from harness import Case
from monitor_client import Monitored

# With a scan time of 1 ms, M8011 rises once in 10 scans. The loop makes each scan too slow for the highest speed.
COUNTING = "; model: mitsubishi-fx3u / LD M8000 / DINC D0 / LD M8011 / DINCP D2 / FOR K500 / LD M8000 / INC D10 / NEXT / END"


class Speed(Case):
    def run_plc(self, *arguments):
        return Monitored(self, self.file("program.il", COUNTING), *arguments)

    def hold_up(self, plc):
        plc.process.send_signal(signal.SIGSTOP)
        time.sleep(0.4)
        plc.process.send_signal(signal.SIGCONT)

    def require_every_scan(self, plc):
        plc.ask("pause")
        scans, rises = plc.read("D0:i32", "D2:i32")
        self.assertEqual(rises, (scans + 4) // 10)
        self.assertEqual(plc.ask("status")["time"], scans - 1)

    def test_a_speed_that_is_too_high_slows_the_clock_and_loses_no_scan(self):
        plc = self.run_plc("--speed", "10000")
        self.wait_for_log(plc, "cannot keep up with a speed of 10000, so the clock is slowed down")
        self.assertLess(plc.ask("status")["reached_speed"], 10000)
        self.hold_up(plc)
        self.require_every_scan(plc)
        self.assertEqual(plc.stop().count("cannot keep up"), 1)

    def test_so_does_a_stall_at_a_speed_that_the_monitor_has_set(self):
        plc = self.run_plc("--speed", "0.5")
        plc.ask("speed", speed=2)
        self.hold_up(plc)
        self.wait_for_log(plc, "cannot keep up with a speed of 2,")
        self.wait_for(lambda: plc.ask("status")["reached_speed"], None)
        self.require_every_scan(plc)

    def test_at_the_speed_of_the_wall_clock_it_says_that_scans_are_left_out(self):
        plc = self.run_plc()
        self.hold_up(plc)
        self.wait_for_log(plc, "scans are left out")


if __name__ == "__main__":
    unittest.main()
