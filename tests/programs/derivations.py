"""What the cases ask of `lumen derive`."""

import json
import tomllib
from collections import Counter

from congruence import congruent
from lumen import ROOT

KEYS = {"successes", "failures", "distinct", "outcomes", "census"}


def as_membrane(graph):
    """A port graph as a process that is congruent exactly for isomorphic port graphs."""
    if "nodes" not in graph:
        return graph
    atoms = []

    def add(label, *links):
        atoms.append({"kind": "symbol", "name": json.dumps(label, sort_keys=True),
                      "ports": [f"!{link}" for link in links]})

    for node in graph["nodes"]:
        add([node["type"], node["attributes"]], node["id"])
        for index, (name, attributes) in enumerate(node["ports"].items()):
            add([name, attributes], node["id"], f"{node['id']}.{index}")
    positions = {(node["id"], name): f"{node['id']}.{index}"
                 for node in graph["nodes"] for index, name in enumerate(node["ports"])}
    for number, edge in enumerate(graph["edges"]):
        for end in ("from", "to"):
            add([edge["directed"] and end, edge["attributes"]], f"e{number}",
                positions[tuple(edge[end])])
    return {"name": "", "atoms": atoms, "membranes": []}


def isomorphic(first, second):
    return congruent(as_membrane(first), as_membrane(second))


def census(graph):
    counts = Counter(nodes=len(graph["nodes"]), edges=len(graph["edges"]))
    counts.update(node["type"] for node in graph["nodes"])
    for element in graph["nodes"] + graph["edges"]:
        for name, value in element["attributes"].items():
            text = value if isinstance(value, str) else json.dumps(value)
            counts[f"{element.get('type', 'edge')}.{name}={text}"] += 1
    return counts


def check(test, case, call, options):
    """Returns the successful leaves that differ, if the case asks about those."""
    if case.get("successes") == 0 and "status" not in case:
        options = options | {"status": 1}
    leaves = test.report(*call, **options)["results"]
    good = [leaf["graph"] for leaf in leaves if leaf["ok"]]
    distinct = []
    if case.keys() & {"distinct", "outcomes"}:
        for graph in good:
            if not any(isomorphic(graph, seen) for seen in distinct):
                distinct.append(graph)
    found = {"successes": len(good), "failures": len(leaves) - len(good), "distinct": len(distinct)}
    for key in case.keys() & found.keys():
        test.assertEqual(found[key], case[key], key)
    if "distinct" in case:
        groups = test.report(*call, "--group", **options)["results"]
        test.assertEqual(sum(group["ok"] for group in groups), case["distinct"])
    if "census" in case:
        test.assertTrue(good)
        for counts in map(census, good):
            test.assertEqual({key: counts[key] for key in case["census"]}, case["census"])
    return distinct


def example_cases():
    """A port graph example states its result in comments, as a case would."""
    for path in sorted((ROOT / "examples").glob("*.pgr")):
        text = path.read_text()
        lines = text.partition("// Result:\n")[2].splitlines()
        expected = tomllib.loads("\n".join(line[2:] for line in lines if line.startswith("//   ")))
        yield {"name": path.stem, "language": "pgr", "program": text} | expected
