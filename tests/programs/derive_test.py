"""`lumen derive`: its chances, its trees and tables, and its limits."""

import csv
import json
import signal
import subprocess
import unittest
from collections import Counter
from random import Random

from lumen import PROGRAM, ROOT, LumenTest

COUNTER = """
node C [] (n = 0)
graph { c: C }
rule inc { x: C } => { x(n = x.n + 1) }
"""
THREE = """
node N [] (on = false)
graph { a, b, c: N }
rule mark { x: N(on = false) } => { x(on = true) }
"""


class Derive(LumenTest):
    def call(self, program, strategy, *flags, name="test.pgr"):
        return "derive", self.write(name, program), "--strategy", strategy, *flags

    def table(self, *call):
        return list(csv.DictReader(self.lumen(*call).stdout.splitlines()))

    def assert_shares(self, counts, shares):
        """Within five standard deviations. The seeds are fixed."""
        total = sum(counts)
        for count, share in zip(counts, shares, strict=True):
            self.assertAlmostEqual(count, total * share,
                                   delta=5 * (total * share * (1 - share)) ** 0.5)

    def hits(self, program, strategy):
        graph = self.report(*self.call(program, strategy, "--seed", 1))["results"][0]["graph"]
        return [node["attributes"]["hits"] for node in graph["nodes"]]

    def test_one_is_uniform_over_morphisms_while_matches_come_and_go(self):
        # Each hit changes what the rule reads, and so voids and renews the node's matches.
        program = """
            node N [P] (hits = 0)
            graph { hub, a, b: N  hub.P -- a.P  hub.P -- a.P  hub.P -- b.P }
            rule hit { x, y: N  e: x.P -- y.P } => { x(hits = x.hits + 1)  y  e }
              where x.hits >= 0 and y.hits >= 0"""
        strategy = "repeat(try(one(hit); fail); one(hit))(30000)"
        self.assert_shares(self.hits(program, strategy), [3 / 6, 2 / 6, 1 / 6])

    def test_rules_in_parallel_are_uniform_over_disjoint_choices(self):
        program = """
            node N [] (hits = 0, odd = false)
            graph { a, b: N(odd = true)  c: N }
            rule hit { x: N } => { x(hits = x.hits + 1) }
            rule hold { x: N(odd = true) } => { x }"""
        self.assert_shares(self.hits(program, "repeat(hit || hold)(20000)"), [1 / 4, 1 / 4, 1 / 2])

    def test_one_node_of_a_focus_is_uniform(self):
        program = """
            node N [] (hits = 0)
            graph { a, b, c: N }
            rule hit { x: N } => { x(hits = x.hits + 1) }"""
        self.assert_shares(self.hits(program, "repeat(setPos(one(crtGraph)); hit)(9000)"),
                           [1 / 3] * 3)

    def test_one_is_uniform_in_lmntal(self):
        program = "n(1), n(2), n(2). hit @@ n(X) :- int(X) | n(X), got(X). end @@ n(X) :- int(X) |."
        call = self.call(program, "repeat(hit)(1500); repeat(end)", "--seed", 1, name="test.lmn")
        names = Counter(atom["name"] for atom in self.report(*call)["results"][0]["graph"]["atoms"])
        self.assert_shares([names["1"], names["2"]], [1 / 3, 2 / 3])

    def test_a_seed_repeats_a_run_on_both_engines(self):
        def run(seed, engine):
            return self.lumen("derive", ROOT / "examples/influence.pgr", "--seed", seed,
                              "--engine", engine).stdout

        self.assertEqual(run(1, "interpreted"), run(1, "native"))
        self.assertNotEqual(run(1, "interpreted"), run(2, "interpreted"))

    def test_the_tree_has_only_the_steps_toward_leaves(self):
        strategy = "if(mark)then(all(mark)); try(mark; fail); setBan(crtGraph); mark"
        tree = self.report(*self.call(THREE, strategy, "--tree"), status=1)["tree"]
        steps = [(tree[node["parent"]].get("step"), node["step"], node.get("end"))
                 for node in tree[1:]]
        marks = ["mark(a)", "mark(b)", "mark(c)"]
        self.assertCountEqual(steps, [(None, mark, None) for mark in marks]
                              + [(mark, "setBan", "failure") for mark in marks])

    def test_grouping_merges_isomorphic_states(self):
        call = self.call(THREE, "repeat(all(mark))", "--group")
        report = self.report(*call, "--tree")
        self.assertEqual([result["count"] for result in report["results"]], [6])
        self.assertEqual(sorted(Counter(node["state"] for node in report["tree"]).values()),
                         [1, 3, 6, 6])
        self.assertEqual(self.lumen(*call, "--format", "dot").stdout.count(" -> "), 3)
        self.assertIn("<svg", self.lumen(*call, "--format", "svg").stdout)

    def test_runs_are_tabulated_with_mean_and_spread(self):
        on = "property(crtGraph, node, on == true)"
        rows = self.table(*self.call(THREE, "mark; ppick(id, mark, {0.75, 0.25})", "--runs", 2000,
                                     "--count", on, "--count", "matches(mark)", "--seed", 1))
        self.assertEqual([row["step"] for row in rows], ["0", "1", "2"])
        self.assertEqual([rows[1][f"{on} {what}"] for what in ("mean", "sd")], ["1", "0"])
        went_on = int(rows[2]["runs"])
        self.assert_shares([went_on, 2000 - went_on], [0.25, 0.75])
        share = went_on / 2000
        self.assertAlmostEqual(float(rows[2]["matches(mark) mean"]), 2 - share)
        self.assertAlmostEqual(float(rows[2][f"{on} sd"]), (share * (1 - share)) ** 0.5, places=3)

    def test_a_table_can_skip_steps_and_ends_with_the_last(self):
        rows = self.table(*self.call(THREE, "repeat(mark)", "--runs", 2, "--every", 2,
                                     "--count", "matches(mark)"))
        self.assertEqual([(row["step"], row["matches(mark) mean"]) for row in rows],
                         [("0", "3"), ("2", "1"), ("4", "0")])

    def test_a_table_needs_one_leaf(self):
        error = self.lumen(*self.call(THREE, "all(mark)", "--runs", 2), status=2).stderr
        self.assertIn("one leaf", error)

    def test_a_million_steps_keep_nothing_of_the_way(self):
        program = """
            node A, B [P] (n = 0.0)
            graph { a: A  hook: B  a.P -- hook.P }
            rule there { a: A } => { b: B(n = a.n + 1) } bridge a.P -> b.P
            rule back { b: B } => { a: A(n = b.n + 1) } bridge b.P -> a.P where b.n > 0"""
        strategy = "repeat(there; back)(500000); not(isEmpty(property(crtGraph, node, n == 1e6)))"
        report = self.report(*self.call(program, strategy, "--max-memory", "64K"))
        self.assertEqual(report["steps"], 1000000)

    def test_so_does_a_loop_in_lmntal(self):
        program = "a(0). there @@ a(N) :- M = N + 1 | b(M), c. back @@ b(N), c :- a(N)."
        call = self.call(program, "repeat(there; back)(100000)", "--max-memory", "64K",
                         name="test.lmn")
        self.assertIn("a(100000)", self.lumen(*call).stdout)

    def test_kept_matches_agree_with_a_fresh_search_in_lmntal(self):
        rules = """
            r0 @@ a(X, Y), a(Y, Z) :- b(X, Z).          r1 @@ b(X, Y) :- X = Y.
            r2 @@ a(X, Y) :- a(Y, Z), b(Z, X).          r3 @@ n(X) :- X > 0, Y = X - 1 | n(Y), c.
            r3 @@ c, c :- n(1).                         r4 @@ s(X), n(N) :- int(N) | s(Y), a(Y, X).
            r5 @@ s(X), a(X, Y) :- s(Y), {c}.           r6 @@ {c} :- c.
            r7 @@ s(X) :- unary(X) | s(X), s(X).        r8 @@ s(e) :- n(2).
            s(A), a(A, B), a(B, C), e(C), n(2), c, aside."""
        random = Random(1)
        for _ in range(60):
            forms = ["try(all(r{}))", "try(all(r{}); all(r{}))", "if(all(r{}); all(r{}))then(id)",
                     "try(match(r{}); all(r{} || r{}))"]
            strategy = "; ".join(random.choice(forms).format(*random.choices(range(9), k=3))
                                 for _ in range(5))
            # With anything banned, each step searches afresh.
            groups = [self.report(*self.call(rules, start + strategy, "--group", name="test.lmn"))
                      for start in ("", 'setBan(property(crtGraph, node, Name == "aside")); ')]
            kept, fresh = ([(group["count"], len(group["graph"]["atoms"]))
                            for group in report["results"]] for report in groups)
            self.assertCountEqual(kept, fresh, strategy)

    def test_a_step_in_lmntal_does_not_look_at_the_whole_graph(self):
        program = ("todo(200000). make @@ todo(N) :- N > 0, M = N - 1 | todo(M), a(N)."
                   "take @@ a(N) :- int(N) | .")
        call = self.call(program, "repeat(make); repeat(take)", name="test.lmn")
        self.assertEqual(self.report(*call)["steps"], 400000)

    def test_endless_strategies_stop_at_the_limit(self):
        for strategy, steps in [("repeat(inc)", 50), ("repeat(id)", 0), ("not(repeat(inc))", 50),
                                ("while(id)do(setPos(crtGraph))", 0)]:
            report = self.report(*self.call(COUNTER, strategy, "--max-steps", 50), status=3)
            self.assertEqual(report["results"], [])
            self.assertEqual(report["stopped"]["nodes"][0]["attributes"], {"n": steps})

    def test_a_strategy_that_ends_at_the_limit_is_finished(self):
        report = self.report(*self.call(THREE, "repeat(mark)", "--max-steps", 3))
        self.assertEqual(report["steps"], 3)

    def test_an_interrupt_prints_what_was_found(self):
        program = "node N [P]  graph grid(1, 40) as N.P -- N.P  rule any { x: N } => { x }"
        call = self.call(program, "repeat(all(any))(40)", "--format", "json")
        with subprocess.Popen([PROGRAM, *call], cwd=self.folder, stdout=subprocess.PIPE,
                              stderr=subprocess.DEVNULL) as child:
            start = child.stdout.read(1)
            child.send_signal(signal.SIGINT)
            report = json.loads(start + child.stdout.read())
        self.assertEqual(child.returncode, 3)
        self.assertTrue(report["results"])

    def test_long_strategies_run_and_deep_ones_are_errors(self):
        program = COUNTER + "strategy main { " + "fail orelse " * 20000 + "inc;" * 20000 + " }"
        self.assertEqual(self.report("derive", self.write("long.pgr", program))["steps"], 20000)
        error = self.lumen(*self.call(COUNTER, "try(" * 9000 + "id" + ")" * 9000), status=2).stderr
        self.assertRegex(error, r"^<strategy>:1:\d+: error: this is nested too deeply")


if __name__ == "__main__":
    unittest.main()
