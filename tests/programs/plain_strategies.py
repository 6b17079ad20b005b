"""A slow and plain interpreter of located port graph rewriting and of strategies, after section 5
of the PORGY paper. It copies the whole graph at each step, and matches by trying everything."""

from collections import namedtuple
from itertools import count, permutations, product

# `nodes` maps to (type, n) and `edges` to (end, end, directed, w), where an end is (node, port).
# `pos` and `ban` are sets of nodes and edges.
State = namedtuple("State", "nodes edges pos ban")
# On the left, n and w may be None. On the right, a kept node or edge has its left name.
Rule = namedtuple("Rule", "nodes edges apart new_nodes kept new_edges arrows w m n")
PORTS = {"A": "pq", "B": "p"}
fresh = (f"new{number}" for number in count())


class TooLarge(Exception):
    pass


def ends_of(state, edge):
    return {end[0] for end in state.edges[edge][:2]}


def closed(state, members):
    """Drops what is not there, and the edges that have lost an end."""
    return {each for each in members
            if each in state.nodes or each in state.edges and ends_of(state, each) <= members}


def ends_at(state, port, beside=()):
    return [(name, side) for name, edge in state.edges.items() for side in (0, 1)
            if edge[side] == port and name not in beside]


def fits(state, at, wanted, name):
    first, second, directed, w = wanted
    ends, edge = tuple((at[node], port) for node, port in (first, second)), state.edges[name]
    lies_right = ends == edge[:2] and edge[2] if directed else ends in (edge[:2], edge[1::-1])
    return lies_right and w in (None, edge[3])


def is_allowed(state, rule, at):
    nodes = {at[name] for name in rule.nodes}
    if nodes & state.ban or not nodes & state.pos:
        return False
    if rule.w is not None:
        named = {at[name] for name in rule.w}
        named |= {node for edge in named & state.edges.keys() for node in ends_of(state, edge)}
        if nodes & state.pos != named & nodes or not named <= state.pos:
            return False
    if rule.apart and any(ends_of(state, edge) == {at[name] for name in rule.apart}
                          for edge in state.edges):
        return False
    return not any(ends_at(state, (at[name], port), at.values())
                   for name, (kind, _) in rule.nodes.items() if name not in rule.kept
                   for port in PORTS[kind] if (name, port) not in rule.arrows)


def matches(state, rule):
    for nodes in permutations(state.nodes, len(rule.nodes)):
        at = dict(zip(rule.nodes, nodes))
        if all(state.nodes[at[name]][0] == kind and n in (None, state.nodes[at[name]][1])
               for name, (kind, n) in rule.nodes.items()):
            choices = [[name for name in state.edges if fits(state, at, wanted, name)]
                       for wanted in rule.edges.values()]
            for edges in product(*choices):
                whole = at | dict(zip(rule.edges, edges))
                if len(set(edges)) == len(edges) and is_allowed(state, rule, whole):
                    yield whole


def join_wire(after, at, ports, hopeful):
    ends = [ends_at(after, port, at.values()) for port in ports]
    reached = [[after.edges[name][1 - side] for name, side in found] for found in ends]
    far = [[port for port in found if port not in ports] for found in reached]
    pairs = list(product(*far))
    for side in (0, 1):
        pairs += list(product(far[1 - side], repeat=2)) * (reached[side].count(ports[side]) // 2)
    for name, _ in ends[0] + ends[1]:
        after.edges.pop(name, None)
    for pair in pairs:
        after.edges[name := next(fresh)] = (*pair, False, 0)
        hopeful.add(name)


def rewrite(state, rule, at):
    after = State(dict(state.nodes), dict(state.edges), None, None)
    matched = set(at.values())
    hopeful = state.pos - matched
    at = at | {name: next(fresh) for name in [*rule.new_nodes, *rule.new_edges]}

    def place(end):
        return at[end[0]], end[1]

    for port, (kind, targets) in rule.arrows.items():
        if kind == "wire" and port < targets[0]:
            join_wire(after, at, [place(port), place(targets[0])], hopeful)
    moves = {place(port): [place(target) for target in targets]
             for port, (kind, targets) in rule.arrows.items() if kind != "wire"}
    for name, edge in list(after.edges.items()):
        if name not in matched and moves.keys() & edge[:2]:
            del after.edges[name]
            for ends in product(*(moves.get(end, [end]) for end in edge[:2])):
                after.edges[copy := next(fresh)] = (*ends, *edge[2:])
                hopeful |= {copy} if name in hopeful else set()
    for table, names in ((after.nodes, rule.nodes), (after.edges, rule.edges)):
        for name in names:
            *rest, value = table.pop(at[name])
            if name in rule.kept:
                table[at[name]] = (*rest, (value + rule.kept[name]) % 3)
    after.nodes.update({at[name]: node for name, node in rule.new_nodes.items()})
    after.edges.update({at[name]: (place(edge[0]), place(edge[1]), *edge[2:])
                        for name, edge in rule.new_edges.items()})

    def subgraph(names):
        members = {at[name] for name in names}
        return members | {node for edge in members & after.edges.keys()
                          for node in ends_of(after, edge)}

    banned = subgraph(rule.n)
    right = {at[name] for name in [*rule.kept, *rule.new_nodes, *rule.new_edges]}
    joining = closed(after, right - banned) if rule.m is None else subgraph(rule.m)
    if len(after.edges) > 40:
        raise TooLarge
    return after._replace(pos=closed(after, hopeful | joining), ban=state.ban | banned)


def focus(state, term):
    op, *parts = term
    if op in ("crtGraph", "crtPos", "crtBan"):
        return {"crtGraph": {*state.nodes, *state.edges}, "crtPos": state.pos,
                "crtBan": state.ban}[op]
    inner = focus(state, parts[0])
    if op in ("[cup]", "[cap]", "\\"):
        other = focus(state, parts[1])
        return closed(state, {"[cup]": inner | other, "[cap]": inner & other,
                              "\\": inner - other}[op])
    element, value = parts[1:]
    if op == "property" and element == "edge":
        edges = {name for name in inner & state.edges.keys() if state.edges[name][3] == value}
        return edges.union(*(ends_of(state, name) for name in edges))

    def passes(node, port, edge=None):
        values = {"node": state.nodes[node][1], "port": port, "edge": edge and edge[3]}
        return values[element] == value

    if op == "property":
        return {node for node in inner & state.nodes.keys()
                if any(passes(node, port) for port in PORTS[state.nodes[node][0]])}
    return {edge[1 - side][0] for edge in state.edges.values() for side in (0, 1)
            if edge[side][0] in inner and passes(*edge[side], edge)
            and (op == "ngb" or edge[2] and side == (op == "ngbIn"))} - inner


class Interpreter:
    def __init__(self, rules, budget):
        self.rules, self.budget = rules, budget

    def reducts(self, state, names):
        rules = [self.rules[name] for name in names]
        for chosen in product(*(list(matches(state, rule)) for rule in rules)):
            nodes = [at[name] for rule, at in zip(rules, chosen) for name in rule.nodes]
            if len(set(nodes)) == len(nodes):
                after = state
                for rule, at in zip(rules, chosen):
                    after = rewrite(after, rule, at)
                self.spend()
                yield after

    def spend(self):
        self.budget -= 1
        if self.budget < 0:
            raise TooLarge

    def successes(self, state, term):
        return [after for ok, after in self.run(state, term) if ok]

    def then(self, leaves, term):
        return [leaf for ok, state in leaves
                for leaf in (self.run(state, term) if ok else [(False, state)])]

    def run(self, state, term):
        """The leaves, each as whether it succeeded and its state."""
        self.spend()
        op, *parts = term
        if op in ("id", "fail"):
            return [(op == "id", state)]
        if op == "all":
            return [(True, after) for after in self.reducts(state, parts)] or [(False, state)]
        if op == "match":
            return [(any(True for _ in self.reducts(state, parts)), state)]
        if op in ("setPos", "setBan"):
            return [(True, state._replace(**{op[3:].lower(): focus(state, parts[0])}))]
        if op in ("=", "[subSet]"):
            left, right = (focus(state, part) for part in parts)
            return [(left == right if op == "=" else left <= right, state)]
        if op == ";":
            return self.then(self.run(state, parts[0]), parts[1])
        if op in ("repeat", "while") and parts[-1] == 0:
            return [(True, state)]
        good = [(True, after) for after in self.successes(state, parts[0])]
        if op == "if":
            return self.run(state, parts[1] if good else parts[2])
        if op == "not":
            return [(not good, state)]
        if op == "orelse":
            return good or self.run(state, parts[1])
        if op == "try" or not good:
            return good or [(True, state)]
        again = (op, *parts[:-1], parts[-1] - 1)
        return self.then(good if op == "repeat" else self.run(state, parts[1]), again)
