"""Small networks of known shape."""

import random

from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.network import Constraint, Network, Objective, Preference
from tests.random_networks import COMPARISONS, random_domain


def declare(domains):
    network = Network()
    for name, domain in domains.items():
        network.declare(name, domain)
    return network


def require(network, operator, *operands, label=None):
    network.constraints.append(Constraint(build.apply(operator, *operands), label=label))


def coloring(vertices, edges, colors):
    network = declare({str(vertex): Domain.between(1, colors) for vertex in vertices})
    named = dict(zip(vertices, network.variables, strict=True))
    for first, second in edges:
        require(network, "!=", named[first], named[second])
    return network


def australia(colors=3):
    ring = ["WA", "NT", "Q", "NSW", "V"]
    edges = [*zip(ring, ring[1:], strict=False), *(("SA", state) for state in ring)]
    return coloring([*ring, "SA", "T"], edges, colors)


def path(length, colors, closed=False):
    edges = [(vertex, (vertex + 1) % length) for vertex in range(length if closed else length - 1)]
    return coloring(range(length), edges, colors)


def grid(side, colors):
    cells = [(row, column) for row in range(side) for column in range(side)]
    edges = [((r, c), (r + dr, c + dc)) for r, c in cells for dr, dc in [(0, 1), (1, 0)] if max(r + dr, c + dc) < side]
    return coloring(cells, edges, colors)


def queens(n):
    network = declare(dict.fromkeys((f"q{row}" for row in range(n)), Domain.between(1, n)))
    for slope in (0, 1, -1):
        lines = [build.linear([(1, queen)], slope * queen.index) for queen in network.variables]
        network.constraints.append(Constraint(build.global_constraint("alldiff", lines)))
    return network


def random_sparse(seed, extra_edges, optimize=False):
    """A forest with unary constraints and repeated pairs, plus edges that may close cycles."""
    rng = random.Random(seed)
    network = declare({f"x{index}": random_domain(rng) for index in range(rng.randint(3, 6))})
    shuffled = rng.sample(network.variables, len(network.variables))
    pairs = [
        (child, rng.choice(shuffled[:place])) for place, child in enumerate(shuffled) if place and rng.random() < 0.85
    ]
    pairs += [rng.sample(shuffled, 2) for _ in range(extra_edges)]

    def relation(left, right):
        return build.apply(rng.choice([*COMPARISONS, "!=", "!="]), build.linear([(1, left)], rng.randint(-1, 1)), right)

    for left, right in [*pairs, *rng.sample(pairs, len(pairs) // 3), (rng.choice(shuffled), 0)]:
        network.constraints.append(Constraint(relation(left, right)))
    if optimize:
        network.preferences = [Preference(Constraint(relation(*pair)), rng.randint(1, 3)) for pair in pairs[::2]]
        network.objectives = [Objective(build.linear((rng.randint(-2, 2), x) for x in shuffled), rng.random() < 0.5)]
    return network
