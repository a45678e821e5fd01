"""One harness for all propagators: no solution lost, none invented, every explanation right, and the claimed strength.

A new propagator takes one row of `CASES`. A failure names its seed in the test's id.
"""

import importlib
import itertools
import pkgutil
import random
from types import SimpleNamespace

import pytest

import cspl.engine.propagators
from cspl.engine import kinds
from cspl.engine.checking.explanations import ExplanationChecker
from cspl.engine.core.propagator import Propagator
from cspl.engine.posting.model import DIVING, LINEAR
from cspl.engine.posting.posting import Posting
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.network import Constraint, Network, Objective
from tests.engine.harness import domains, hold_to_brute_force, hold_to_least_cost, lowered, narrow, prunes_more
from tests.random_networks import brute_force


class Draw(random.Random):
    def __init__(self, seed):
        super().__init__(seed)
        self.network = Network()

    def variable(self, low=-2, high=3, gaps=True):
        values = [value for value in range(low, high + 1) if not gaps or self.random() < 0.8]
        return self.network.declare(f"x{len(self.network.variables)}", Domain.of(values or [low]))

    def variables(self, count, *bounds, **options):
        return [self.variable(*bounds, **options) for _ in range(count)]

    def shifted(self, term):
        return build.linear([(1, term)], self.randint(-1, 1))

    def total(self, count):
        return build.linear([(self.choice([-3, -2, -1, 1, 2, 4]), each) for each in self.variables(count)])

    def rows(self, arity, share):
        return frozenset(row for row in itertools.product(range(-2, 4), repeat=arity) if self.random() < share)

    def either_way(self, condition):
        return build.apply("<->", self.variable(0, 1, gaps=False), condition)

    def amounts(self, count, low, high):
        return [self.variable(low, low + 1) if self.random() < 0.2 else self.randint(low, high) for _ in range(count)]


def compare(operator, draw):
    return build.apply(operator, draw.shifted(draw.variable()), draw.variable())


def lookup(draw):
    """Its result keeps holes."""
    chosen = build.element(draw.variable(0, 3, gaps=False), range(4), draw.variables(4, 0, 3))
    return build.global_constraint("alldiff", [chosen, draw.variable(0, 3), draw.randint(1, 2)])


def tasks(draw, name, *others):
    return build.global_constraint(name, draw.variables(3, 0, 4, gaps=False), draw.amounts(3, 0, 3), *others)


def crowded_tasks(draw, name, *others):
    """Four tasks in windows of their own. One is optional, and one may vary in length."""
    starts = [draw.variable(low, low + 3, gaps=False) for low in [draw.randint(0, 3) for _ in range(4)]]
    durations = [draw.randint(1, 3), draw.randint(1, 2), *draw.amounts(1, 1, 2)]
    optional = build.linear([(draw.randint(1, 3), draw.variable(0, 1, gaps=False))])
    return build.global_constraint(name, starts, [*durations, optional], *others)


def resource(draw):
    return crowded_tasks(draw, "cumulative", [1, 2, 1, draw.randint(1, 2)], [draw.variable(1, 2, gaps=False)])


def resources(draw):
    """Each pair of tasks may be too much for another of them."""
    starts, durations = draw.variables(4, 0, 4, gaps=False), [2, 2, 1, draw.variable(0, 1, gaps=False)]
    demands = [[2, 2, 1, 1], [2, 1, 2, 2], [1, 2, 2, draw.randint(1, 2)]]
    return build.apply(
        "and", *[build.global_constraint("cumulative", starts, durations, each, [3]) for each in demands]
    )


def route(draw, name):
    """Two triangles, with a few arcs between them."""
    arcs = [[*range(node // 3 * 3, node // 3 * 3 + 3), draw.randrange(6)] for node in range(6)]
    successors = [draw.network.declare(f"x{node}", Domain.of(heads)) for node, heads in enumerate(arcs)]
    return build.global_constraint(name, successors, range(6))


def bins(draw):
    """Fewest bins in use, which the relaxation only sees by probing."""
    places, sizes = draw.variables(4, 0, 2, gaps=False), [draw.randint(2, 6) for _ in range(4)]
    inside = [[build.apply("==", place, number) for place in places] for number in range(3)]
    draw.network.objectives = [Objective(build.linear([(1, build.apply("or", *each)) for each in inside]))]
    return build.apply("and", *[build.apply("<=", build.linear(zip(sizes, each, strict=True)), 8) for each in inside])


def piece(draw):
    edges = [end for pair in itertools.combinations(range(7), 2) if draw.random() < 0.33 for end in pair]
    return build.global_constraint("connected", [1, *draw.variables(6, 0, 1, gaps=False)], edges)


def timed_tour(draw):
    """The cost is the time at which the last node is reached."""
    successors, times = [*draw.variables(3, 1, 3, gaps=False), 0], [0, *draw.variables(3, 0, 5, gaps=False)]
    draw.network.objectives = [Objective(times[3])]
    conditions = [build.global_constraint("circuit", successors, range(4))]
    for each, time in zip(successors[:3], times, strict=False):
        leg = build.element(each, range(4), [draw.randint(0, 2) for _ in range(4)])
        conditions.append(build.apply(">=", build.element(each, range(4), times), build.linear([(1, time), (1, leg)])))
    return build.apply("and", *conditions)


def packing(draw):
    items = draw.variables(5, 0, 2, gaps=False)

    def weighted(terms):
        return build.linear([(draw.randint(1, 9), term) for term in terms])

    draw.network.objectives = [Objective(weighted([*items, build.apply("==", items[0], 1)]), maximize=True)]
    return build.apply("and", *[build.apply("<=", weighted(items), draw.randint(12, 25)) for _ in range(2)])


def division(draw):
    quotient = build.apply(draw.choice(["//", "%"]), draw.variable(-6, 6), draw.variable())
    return build.global_constraint("alldiff", [quotient, draw.variable()])  # a comparison would become a table


def big_square(draw):
    x, y = draw.variable(0, 299, gaps=False), draw.variable(-2, 2)
    return build.apply("==", build.apply("*", x, draw.choice([x, y])), build.linear([(draw.randint(1, 40), y)], 9))


def equation(draw):
    wide = [draw.network.declare(name, Domain.of([0, 1, 2, 3, 64, 65, 66])) for name in "abcd"]
    terms = zip([6, -9, 12, -9, 1], [*wide, draw.variable(0, 1, gaps=False)], strict=True)
    return build.apply("==", build.linear(terms), draw.randint(-9, 9))


def rough(draw):
    x, y, z = draw.variables(3, 1, 17, gaps=False)
    return build.apply("==", build.apply("%", build.apply("*", x, y, z), 97), draw.randint(0, 96))


def huge(draw):
    return build.apply(draw.choice(["<", "==", "!="]), build.linear([(10**20, draw.total(2))]), draw.variable())


DOMAIN, BOUNDS = "every value left is in a solution", "every bound left is in a solution"
# The propagator, a constraint that brings it in, and what it promises about the declared variables.
CASES = [
    ("AlldiffBounds", lambda d: build.global_constraint("alldiff", [*d.variables(4, 0, 3), d.variable(0, 9)]), None),
    ("AlldiffMatching", lambda d: build.global_constraint("alldiff", d.variables(5, 0, 4)), DOMAIN),
    ("AlldiffValues", lambda d: build.global_constraint("alldiff", [*map(d.shifted, d.variables(4))]), None),
    ("NoSubtours", lambda d: build.global_constraint("circuit", d.variables(5, 0, 4), range(5)), None),
    ("NoSubtours", lambda d: build.global_constraint("subcircuit", d.variables(5, 0, 4), range(5)), None),
    ("CompactTable", lambda d: build.table(d.variables(4), d.rows(4, 0.08)), DOMAIN),
    ("Connectivity", piece, DOMAIN),
    ("Differences", lambda d: compare("!=", d), DOMAIN),
    ("EdgeFinding", lambda d: crowded_tasks(d, "no_overlap"), None),
    ("EdgeFinding", resources, None),
    ("Divisibility", equation, None),
    (
        "ElementFilter",
        lambda d: build.apply("<", build.element(d.variable(), range(3), d.variables(3)), d.variable()),
        None,
    ),
    ("ElementFilter", lookup, None),
    ("Energy", resource, None),
    ("EqualityFilter", lambda d: compare("==", d), DOMAIN),
    ("EqualityFilter", lambda d: d.either_way(compare("==", d)), None),
    ("Interpreted", huge, None),
    ("Linear", lambda d: build.apply("<=", d.total(4), d.randint(-9, 3)), BOUNDS),
    ("Linear", lambda d: d.either_way(build.apply("==", d.total(3), d.randint(-3, 3))), None),
    (
        "MaximumBounds",
        lambda d: build.apply("==", build.apply(d.choice(["min", "max"]), *d.variables(3)), d.variable()),
        None,
    ),
    ("LinearProgram", bins, None),
    ("LinearProgram", packing, None),
    ("LinearProgram", timed_tour, None),
    ("NotEqual", lambda d: build.apply("!=", d.total(3), d.randint(-3, 3)), DOMAIN),
    ("PrecedenceArcs", lambda d: d.either_way(compare("<", d)), BOUNDS),
    ("ProductBounds", big_square, None),
    ("ProductBounds", division, None),
    ("Reachability", lambda d: route(d, "circuit"), None),
    ("Reachability", lambda d: route(d, "subcircuit"), None),
    ("Revise", rough, DOMAIN),
    ("Supports", lambda d: build.table(d.variables(2), d.rows(2, 0.4), d.random() < 0.5), DOMAIN),
    ("TimeTable", lambda d: tasks(d, "cumulative", d.amounts(3, 1, 2), d.amounts(1, 2, 3)), None),
    ("TimeTable", resource, None),
]
WOKEN = [case[:2] for case in CASES if case[0] != "LinearProgram"]  # which goes on by itself
SEEDS = range(2 if cspl.engine.COMPILED else 1)


def drawn(make, seed):
    draw = Draw(seed)
    draw.network.constraints.append(Constraint(make(draw)))
    return draw.network


def purpose_of(name):
    return LINEAR if name == "LinearProgram" else DIVING


def test_every_propagator_has_a_row():
    for module in pkgutil.iter_modules(cspl.engine.propagators.__path__, "cspl.engine.propagators."):
        importlib.import_module(module.name)
    classes = Propagator.__subclasses__()
    for kind in classes:
        classes += kind.__subclasses__()
    shipped = [kind for kind in classes if kind.__module__.split(".")[2:3] in (["propagators"], ["relaxation"])]
    leaves = [kind for kind in shipped if not set(kind.__subclasses__()) & set(shipped)]
    assert {kind.__name__ for kind in leaves} == {name for name, _, _ in CASES}
    assert all(word in kind.__doc__ for kind in leaves for word in ("Relation", "Strength", "Cost"))


@pytest.mark.parametrize(("name", "make"), [case[:2] for case in CASES], ids=[case[0] for case in CASES])
def test_it_is_seen_to_prune(name, make, monkeypatch):
    """Under the same decisions, a solver without the propagator is left with more values.

    So this fails for one whose `propagate` and `react` just return True, and for a row that does not bring it in.
    """
    add = Posting.add
    for seed in range(60):
        whole = lowered(drawn(make, seed), purpose_of(name))
        whole.solver.checker = SimpleNamespace(check_propagation=ExplanationChecker())
        with monkeypatch.context() as patch:
            patch.setattr(Posting, "add", lambda posting, each: type(each).__name__ == name or add(posting, each))
            lacking = lowered(drawn(make, seed), purpose_of(name))
        if prunes_more(whole, lacking, random.Random(seed)):
            return
    pytest.fail(f"{name} never removed a value that the others would have left")


@pytest.mark.parametrize(("name", "make"), WOKEN, ids=[name for name, _ in WOKEN])
def test_it_sleeps_through_nothing(name, make):
    """At any fixpoint, a run that nothing has asked for finds nothing to do."""
    for seed in range(12):
        model, chance = lowered(drawn(make, seed)), random.Random(seed)
        store, own = model.solver.store, [each for each in model.solver.propagators if type(each).__name__ == name]
        for _ in range(4):
            while (left := domains(model)) and any(count > 1 for _, _, count in left):
                events = store.event_count
                assert all(each.propagate() for each in own) and store.event_count == events
                narrow([model], chance, left)
            model.solver.backtrack(0)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("name", "make", "strength"), CASES, ids=[case[0] for case in CASES])
def test_propagator(name, make, strength, seed):
    network = drawn(make, seed)
    hold = hold_to_least_cost if network.optimizes else hold_to_brute_force
    hold(network, presolve=False, checking=True)
    if strength is None:
        return
    model, solutions = lowered(network), brute_force(network)
    assert (model.solver.propagate(2**62) == kinds.CONSISTENT) == bool(solutions)
    for variable, x in model.variables.items() if solutions else ():
        left = [value for value in sorted(variable.domain) if model.solver.store.contains(x, value)]
        assert set(left if strength == DOMAIN else [left[0], left[-1]]) <= {each[variable.index] for each in solutions}
