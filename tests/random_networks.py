"""Seeded random networks over every ground operator, and their answers by brute force."""

import itertools
import random

from cspl.network import build
from cspl.network.domain import BOOLEAN, Domain
from cspl.network.evaluator import Undefined
from cspl.network.globals import GLOBALS
from cspl.network.intervals import TooLarge
from cspl.network.network import Constraint, Network, Objective, Preference

COMPARISONS = ["==", "!=", "<", "<=", ">", ">="]


class Drawer:
    def __init__(self, rng, variables):
        self.rng = rng
        self.variables = variables

    def several(self, depth, least=2, most=4):
        return [self.number(depth) for _ in range(self.rng.randint(least, most))]

    def number(self, depth):
        rng = self.rng
        if depth <= 0 or rng.random() < 0.25:
            return rng.choice(self.variables) if rng.random() < 0.8 else rng.randint(-2, 4)
        depth -= 1
        kind = rng.choice(["sum", "sum", "sum", "*", "//", "%", "**", "abs", "min", "max", "if", "count", "at", "bit"])
        if kind == "sum":
            terms = [(rng.choice([1, 1, -1, -1, 2, -3, 0]), term) for term in self.several(depth, 1, 3)]
            return build.linear(terms, rng.randint(-2, 2))
        if kind == "at":
            items = self.several(depth, 1)
            start = rng.randint(-1, 1)
            scattered = tuple(rng.sample(range(-2, 5), len(items)))
            return build.element(self.number(depth), rng.choice([range(start, start + len(items)), scattered]), items)
        if kind == "bit":
            return self.condition(depth)
        if kind == "if":
            return build.apply("if", self.condition(depth), self.number(depth), self.number(depth))
        if kind == "**":
            return build.apply("**", self.number(0), self.number(0))
        arity = {"abs": (1, 1), "//": (2, 2), "%": (2, 2), "*": (2, 3)}.get(kind, (2, 4))
        return build.apply(kind, *self.several(depth, *arity))

    def condition(self, depth):
        rng = self.rng
        kind = rng.choice(["compare"] * 5 + ["logic"] * 3 + ["member", "table", "global", "global", "variable"])
        flags = [variable for variable in self.variables if variable.kind == "boolean"]
        if kind == "variable" and flags:
            return rng.choice(flags)
        if kind == "logic" and depth > 0:
            operator = rng.choice(["not", "and", "or", "or", "->", "<->"])
            arity = {"not": 1, "->": 2, "<->": 2}.get(operator, rng.randint(2, 3))
            return build.apply(operator, *(self.condition(depth - 1) for _ in range(arity)))
        if kind == "member":
            return build.member(self.number(depth), Domain.of(rng.sample(range(-3, 6), 4)), rng.random() < 0.5)
        if kind == "table":
            operands = self.several(depth - 1, 2, 3)
            rows = frozenset(tuple(rng.randint(-1, 3) for _ in operands) for _ in range(rng.randint(0, 30)))
            return build.table(operands, rows, rng.random() < 0.5)
        if kind == "global":
            return self.global_constraint(depth - 1)
        return build.apply(rng.choice(COMPARISONS), self.number(depth), self.number(depth))

    def global_constraint(self, depth, name=None):
        rng = self.rng
        name = name or rng.choice(["alldiff", *GLOBALS])
        items = self.several(depth, 1)

        def indexes():
            return rng.sample(range(len(items)), len(items))

        def amounts():
            return [self.number(0) if rng.random() < 0.25 else rng.randint(0, 3) for _ in items]

        def others():
            return [self.number(0) for _ in items]

        match name:
            case "alldiff":
                return build.global_constraint(name, items)
            case "alldiff_rows":
                return build.global_constraint(name, items + others(), [rng.choice([1, 2, len(items)])])
            case "automaton":
                moves = [(rng.randint(0, 2), rng.randint(-2, 3), rng.randint(0, 2)) for _ in range(rng.randint(0, 25))]
                return build.automaton(items, rng.randint(0, 2), moves, rng.sample(range(3), rng.randint(1, 2)))
            case "circuit" | "subcircuit":
                return build.global_constraint(name, items, indexes())
            case "connected":
                edges = [rng.randrange(len(items)) for _ in range(2 * rng.randint(0, 4))]
                return build.global_constraint(name, [build.apply(">", item, 0) for item in items], edges)
            case "inverse":
                return build.global_constraint(name, items, indexes(), others(), indexes())
            case "no_overlap":
                return build.global_constraint(name, items, amounts())
            case "no_overlap_2d":
                return build.global_constraint(name, items, others(), amounts(), amounts())
        return build.global_constraint(name, items, amounts(), amounts(), [rng.choice([2, 3, 4, self.number(0)])])


def _defined(draw):
    while True:
        try:
            return draw()
        except (Undefined, TooLarge):
            continue


def random_domain(rng):
    low = rng.randint(-3, 1)
    if rng.random() < 0.3:
        return Domain.of(rng.sample(range(-3, 6), rng.randint(1, 4)))
    return Domain.between(low, low + rng.randint(1, 4))


def random_network(seed, *, optimize=False, variables=(2, 5), constraints=(1, 3), depth=2):
    rng = random.Random(seed)
    network = Network(f"random-{seed}")
    for index in range(rng.randint(*variables)):
        network.declare(f"x{index}", *((BOOLEAN, "boolean") if rng.random() < 0.2 else (random_domain(rng),)))
    drawer = Drawer(rng, network.variables)

    def constraint():
        return Constraint(_defined(lambda: drawer.condition(rng.randint(0, depth))))

    network.constraints = [constraint() for _ in range(rng.randint(*constraints))]
    if optimize:
        network.preferences = [Preference(constraint(), rng.randint(1, 3)) for _ in range(rng.choice([0, 0, 1, 2]))]
        if not network.preferences or rng.random() < 0.6:
            network.objectives = [Objective(_defined(lambda: drawer.number(depth)), rng.random() < 0.5)]
    return network


def brute_force(network):
    """The set of all solutions, as tuples."""
    constraints = network.feasible().constraints
    assignments = itertools.product(*(variable.domain for variable in network.variables))
    return {values for values in assignments if all(constraint.holds(values) for constraint in constraints)}


def least_cost(network):
    return min((network.cost_of(values) for values in brute_force(network)), default=None)
