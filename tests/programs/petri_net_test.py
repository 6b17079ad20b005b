"""The Petri net of the examples, and its deadlock."""

import unittest

from lumen import ROOT, LumenTest

NET = ROOT / "examples" / "petri_net.lmn"


def marked_places(graph):
    """The names of the places that hold a token."""
    names = set()
    for cell in graph["membranes"]:
        atoms = {atom["name"]: atom["ports"] for atom in cell["atoms"]}
        if "token" in atoms:
            names |= {name for name, ports in atoms.items() if ports == atoms["name"]}
    return names - {"name"}


class PetriNet(LumenTest):
    def test_each_waits_for_the_other(self):
        report = self.report("check", NET, "--deadlock", status=1)
        self.assertFalse(report["holds"])
        steps = report["counterexample"]["prefix"]
        self.assertEqual(marked_places(steps[0]["graph"]), {"pen", "ink", "ann_idle", "bob_idle"})
        self.assertEqual(marked_places(steps[-1]["graph"]), {"ann_waits", "bob_waits"})

    def test_states_are_the_reachable_markings(self):
        report = self.report("explore", NET)
        self.assertEqual(report, report | {"states": 6, "transitions": 8, "final_states": 1})

    def test_no_deadlock_when_both_take_the_pen_first(self):
        net = NET.read_text().replace("in(B1), in(I2)", "in(B1), in(P2)")
        net = net.replace("in(B3), in(P2)", "in(B3), in(I2)")
        self.assertTrue(self.report("check", self.write("net.lmn", net), "--deadlock")["holds"])


if __name__ == "__main__":
    unittest.main()
