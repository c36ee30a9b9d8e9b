"""xref and check on the controllers with % addresses."""

import csv
import unittest

from harness import Case

PROGRAM = "LD %IX0.0 / ANI %IX1.2 / OUT %QX0.1 / OUT %MX3.4 / MOVE(%MB2, OUT => %MD2) / MOVE(%MW4, OUT => %MW9) / END"


class Addresses(Case):
    def rows(self, model, *names):
        listing = self.expect(0, "xref", self.file("a.il", PROGRAM), *names, "--model", model, "--format", "csv").stdout
        return [(row["device"], row["access"]) for row in csv.DictReader(listing.splitlines())]

    def test_each_use_has_its_own_size_and_is_found_by_any_that_overlaps_it(self):
        for model in ("xinje-xs", "wellinkio-ax3000", "delta-as500e"):
            self.assertEqual(self.rows(model, "%IX1.2"), [("%IX1.2", "read")])
            self.assertEqual(self.rows(model, "%QX0.0-%QX0.2"), [("%QX0.1", "write"), ("%QX0.0", "free"), ("%QX0.2", "free")])
            self.assertEqual(self.rows(model, "%MW1"), [("%MB2", "read"), ("%MX3.4", "write")])
            self.assertEqual(self.rows(model, "%MX8.0"), [("%MD2", "write"), ("%MW4", "read")])
            self.assertEqual(len([row for row in self.rows(model) if row[1] != "free"]), 8)

    def test_only_the_same_bit_is_a_double_coil(self):
        program = "; model: xinje-xs / LD %IX0.0 / OUT %QX0.1 / OUT %QX1.1 / LD %IX0.1 / OUT %QX1.1 / END"
        result = self.expect(0, "check", self.file("a.il", program))
        self.assertEqual((result.stdout + result.stderr).count("warning:"), 1)
        self.assertIn("%QX1.1 has another coil", result.stdout + result.stderr)

    def test_sizes_that_overlap_get_no_warning(self):
        result = self.expect(0, "check", self.file("a.il", PROGRAM), "--model", "xinje-xs")
        self.assertNotIn("warning", result.stdout + result.stderr)


if __name__ == "__main__":
    unittest.main()
