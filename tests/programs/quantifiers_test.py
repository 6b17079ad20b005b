"""Compares the successors under random quantified rules with those of a plain model."""

import os
import random
import unittest
from itertools import count

from congruence import congruent, signature
from lumen import LumenTest
from plain_quantifiers import HOME, Model, Node, Part, Quantifier, Rule

ARITIES = {"a": 0, "b": 0, "n": 1, "p": 1, "f": 2}
NAMES = "aaaaabbnnppf"
FORMS = [("<?>", {}), ("<*>", {"maximal": True}), ("<*>", {"maximal": True}),
         ("<+>", {"least": 1, "maximal": True}), ("<1,2>", {"least": 1, "most": 2}),
         ("<2>", {"least": 2, "most": 2}), ("<1,>", {"least": 1}), ("<^>", {"negated": True}),
         ("<^>", {"negated": True})]


def random_graph(rng):
    graph = {}
    for index in range(1, rng.choice([0, 0, 1, 2, 2, 3]) + 1):
        graph[index] = Node("", (), HOME if rng.random() < 0.85 else rng.randrange(index), True)
    names = rng.choices(NAMES, k=rng.randint(2, 6))
    if sum(ARITIES[name] for name in names if name != "n") % 2:
        names.append("p")
    ends = [f"L{i // 2}" for i in range(sum(ARITIES[name] for name in names if name != "n"))]
    rng.shuffle(ends)
    cells = [HOME, *graph]
    for name in names:
        ports = [rng.randrange(3)] if name == "n" else [ends.pop() for _ in range(ARITIES[name])]
        graph[len(graph) + 1] = Node(name, tuple(ports), rng.choice(cells))
    return graph


def random_rule(rng):
    rule, fresh = Rule(), count()

    def add_scope(scope, head_cells, body_cells):
        free, denied = [], any(quantifier.negated for quantifier in scope)
        has_cell = rng.random() < 0.35
        if has_cell:
            context = f"$c{next(fresh)}" if rng.random() < 0.75 else None
            rule.head.append(Part("", [], scope, rng.choice(head_cells), True, context))
            head_cells = [*head_cells, *rule.head[-1:] * 3]
            if not denied and (context or rng.random() < 0.5):
                rule.body.append(Part("", [], scope, rng.choice(body_cells), True, context))
                body_cells = [*body_cells, rule.body[-1]]
        is_bare = scope and scope[-1].most < 99 and len(scope) < 2 and rng.random() < 0.2
        atoms = rng.choice([0, 0, 1] if has_cell or is_bare or not scope else [1, 1, 1, 2])
        for name in rng.choices(NAMES, k=atoms):
            arguments = []
            for _ in range(ARITIES[name]):
                if name == "n":
                    arguments.append(f"$x{next(fresh)}")
                    rule.at_least[arguments[-1]] = rng.randrange(2)
                elif free and rng.random() < 0.4:
                    arguments.append(free.pop())
                else:
                    free.append(f"X{next(fresh)}")
                    arguments.append(free[-1])
            rule.head.append(Part(name, arguments, scope, rng.choice(head_cells)))
            if name == "n" and not denied:
                rule.body.append(Part("m", arguments, scope, rng.choice(body_cells)))
        if not denied:
            rule.body += [Part("q", [link], scope, rng.choice(body_cells)) for link in free]
            rule.body.append(Part(f"r{next(fresh)}", [], scope, rng.choice(body_cells)))
        for _ in range(1 if is_bare else rng.choice([[1, 1, 2], [0, 0, 1], [0]][len(scope)])):
            text, bounds = rng.choice(FORMS)
            rule.scopes.append((*scope, Quantifier(f"Q{next(fresh)}{text}", **bounds)))
            add_scope(rule.scopes[-1], head_cells, body_cells)

    add_scope((), [None], [None])
    return rule


def template_text(parts, cell=None, scope=()):
    words = [cell.context] if cell and cell.context and cell.scope == scope else []
    inside = [part for part in parts if part.cell is cell and part.scope[:len(scope)] == scope]
    for part in inside:
        if part.scope == scope and part.is_cell:
            words.append("{" + template_text(parts, part, scope) + "}")
        elif part.scope == scope:
            words.append(part.name + (f"({', '.join(part.arguments)})" if part.arguments else ""))
    deeper = [part.scope[:len(scope) + 1] for part in inside if part.scope != scope]
    for inner in dict.fromkeys(deeper):
        words.append(f"{inner[-1].text}({template_text(parts, cell, inner)})")
    return ", ".join(words)


def graph_text(graph, cell=HOME):
    return ", ".join(
        "{" + graph_text(graph, index) + "}" if node.is_cell
        else node.name + (f"({', '.join(map(str, node.ports))})" if node.ports else "")
        for index, node in graph.items() if node.cell == cell)


def graph_json(graph, cell=HOME):
    atoms, membranes = [], []
    for index, node in graph.items():
        if node.cell == cell and node.is_cell:
            membranes.append(graph_json(graph, index))
        elif node.cell == cell:
            ports = [-index if isinstance(port, int) else hash(port) for port in node.ports]
            atoms.append({"kind": "symbol", "name": node.name, "ports": ports})
            atoms += [{"kind": "int", "name": str(port), "ports": [-index]}
                      for port in node.ports if isinstance(port, int)]
    return {"name": "", "atoms": atoms, "membranes": membranes}


class Quantifiers(LumenTest):
    def test_successors_are_those_of_the_plain_model(self):
        rounds = 600 * int(os.environ.get("LUMEN_TEST_SCALE", 1))
        with_choices = 0
        for seed in range(rounds):
            rng = random.Random(seed)
            rule, graph = random_rule(rng), random_graph(rng)
            guard = ", ".join(f"{name} >= {least}" for name, least in rule.at_least.items())
            text = (f"go, {graph_text(graph)}.\n"
                    f"go, {template_text(rule.head)} :- {guard} | {template_text(rule.body)}.\n")
            distinct = {graph_text(next_graph): next_graph
                        for next_graph in Model(rule, graph).successors()}
            wanted = {}
            for successor in map(graph_json, distinct.values()):
                alike = wanted.setdefault(signature(successor), [])
                if not any(congruent(successor, known) for known in alike):
                    alike.append(successor)
            with self.subTest(seed=seed, program=text):
                self.compare(text, wanted, seed)
            with_choices += len(wanted) > 1
        self.assertGreater(with_choices, rounds / 15)

    def compare(self, text, wanted, seed):
        def is_wanted(graph):
            return any(congruent(graph, known) for known in wanted.get(signature(graph), []))

        call = [self.write("rule.lmn", text), "--engine", "interpreted"]
        report = self.report("explore", *call, "--finals", "--threads", 1)
        self.assertEqual(report["transitions"], sum(map(len, wanted.values())))
        self.assertTrue(not wanted or all(map(is_wanted, report["finals"])))
        report = self.report("run", *call, *(["--shuffle", "--seed", seed] if seed % 2 else []))
        self.assertEqual(report["steps"], 1 if wanted else 0)
        self.assertTrue(not wanted or is_wanted(report["graph"]))


if __name__ == "__main__":
    unittest.main()
