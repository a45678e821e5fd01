"""Families of tours and routes."""

from structured_models.model import maybe_big, twists
from structured_models.terms import (
    Alldiff,
    At,
    Circuit,
    Dot,
    Imp,
    Max,
    Or,
    Subcircuit,
    Sum,
)


def tour(model, rng, size):
    n = rng.randint(*[(4, 7), (7, 12), (14, 24)][size])
    keys = rng.choice(
        [list(range(n))] * 3 + [list(range(1, n + 1)), list(range(-3, n - 3)), rng.sample(range(3 * n), n)]
    )

    def matrix():
        kind = rng.choice(["plane", "asymmetric", "negative", "ties", "near", "far"])
        model.tags.append(kind)
        points = [(rng.randint(0, 99), rng.randint(0, 99)) for _ in keys]

        def plane(i, j):
            return round(sum((a - b) ** 2 for a, b in zip(points[i], points[j], strict=False)) ** 0.5)

        draw = {
            "plane": plane,
            "asymmetric": lambda i, j: rng.randint(1, 99),
            "negative": lambda i, j: rng.randint(-50, 30),
            "ties": lambda i, j: rng.randint(0, 3),
            "near": lambda i, j: plane(i, j) + rng.randint(-9, 9),
            "far": lambda i, j: rng.choice([-1, 1]) * 2**36 // 128 * rng.randint(100, 128) + rng.randint(-3, 0),
        }[kind]
        return [[draw(i, j) for j in range(n)] for i in range(n)]

    def successors():
        order = rng.sample(keys, n)
        planted, keep = dict(zip(order, order[1:] + order[:1], strict=False)), rng.choice([1, 1, 0.6, 0.3])
        successor = [model.var([k for k in keys if k == planted[i] or rng.random() < keep]) for i in keys]
        model.add(Circuit(successor, keys))
        return successor, [planted[i] for i in keys]

    successor, planted = successors()
    twisted = twists(
        model, rng, "budget floor parity pairs prefer linear longest fewer twice second total max joined alldiff", 0.14
    )
    d = matrix()
    legs = [At(row, x, keys) for row, x in zip(d, successor, strict=False)]
    cost = length = Sum(legs[: n - rng.randint(1, n // 2)] if "fewer" in twisted else legs)

    def of_planted(rows):
        return sum(row[keys.index(k)] for row, k in zip(rows, planted, strict=False))

    if "budget" in twisted:
        e = [[rng.randint(0, 20) for _ in keys] for _ in keys]
        model.add(
            Sum([At(row, x, keys) for row, x in zip(e, successor, strict=False)])
            <= min(of_planted(e), n * rng.randint(5, 9))
        )
    if "floor" in twisted:
        model.add(length >= (2 * sum(map(min, d)) + of_planted(d)) // 3)
    if "parity" in twisted:
        model.add(length % rng.choice([2, 3, -4]) == 0)
    for _ in range(3 * n * ("pairs" in twisted)):
        i, j = rng.sample(range(n), 2)

        def near(i):
            return keys[rng.choice(sorted(range(n), key=d[i].__getitem__)[:4])]

        model.add(Or(successor[i] != near(i), successor[j] != near(j)))
    for _ in range(n * ("prefer" in twisted)):
        model.prefer(rng.choice(successor) == rng.choice(keys), rng.randint(0, 40))
    if "linear" in twisted:
        cost += Dot([rng.randint(-3, 3) for _ in successor], successor)
    if "longest" in twisted:
        cost += rng.randint(1, 3) * Max(legs)
    if "twice" in twisted:
        cost += rng.choice([length, Sum([At(row, x, keys) for row, x in zip(matrix(), successor, strict=False)])])
    if "alldiff" in twisted:
        model.add(Alldiff([x + i for i, x in enumerate(successor[: n // 2])]))
    if "joined" in twisted:
        y = model.var(0, 5)
        model.add(Imp(y < 3, successor[0] < successor[1]), Imp(y > 1, successor[2] + y > successor[3]))
        cost += rng.randint(-9, 9) * y
    if "second" in twisted and n < 13:
        other, _ = successors()
        model.add(*[a != b for a, b in zip(successor, other, strict=False)])
        cost += Sum([At(row, x, keys) for row, x in zip(d, other, strict=False)])
    if "max" in twisted:
        cost = -cost
    if "total" in twisted:
        total = model.var(cost.lo, cost.hi)
        model.add(total == cost)
        return total
    return cost if "far" in model.tags else maybe_big(model, rng, cost, successor, 0.1)


def deliveries(model, rng, size):
    """Vans with loads, a round with time windows, or a round that may skip stops."""
    n = rng.randint(*[(4, 5), (6, 8), (10, 13)][size])
    kind = rng.choice(["vans", "windows", "prizes", "prizes"])
    model.tags.append(kind)
    spots = list(range(n)) + [0] * rng.randint(1, 2) * (kind == "vans")
    points = [(rng.randint(0, 30), rng.randint(0, 30)) for _ in range(n)]
    distance = [[abs(points[i][0] - points[j][0]) + abs(points[i][1] - points[j][1]) for j in spots] for i in spots]
    nodes = range(len(spots))
    successor = [model.var([j for j in nodes if j == (i + 1) % len(spots) or rng.random() < 0.9]) for i in nodes]
    length = Sum([At(row, x) for row, x in zip(distance, successor, strict=False)])
    if kind == "prizes":
        model.add(Subcircuit(successor, nodes), *[successor[0] != 0] * (rng.random() < 0.6))
        prize = Sum([rng.randint(0, 25) * (x != i) for i, x in enumerate(successor)])
        if rng.random() < 0.5:
            return length - prize
        model.add(length <= rng.randint(30, 90))
        return -prize
    model.add(Circuit(successor, nodes))
    if kind == "vans":
        demand = [rng.randint(1, 9) * (spot > 0) for spot in spots]
        loads = [model.var(0, (sum(demand) // spots.count(0) + rng.randint(3, 9)) * (spot > 0)) for spot in spots]
        for x, load in zip(successor, loads, strict=False):
            model.add(Imp(At(spots, x) != 0, At(loads, x) == load + At(demand, x)))
        return length
    opens = [rng.randint(0, 12 * n) for _ in nodes]
    times = [model.var(0, 0), *[model.var(at, at + rng.randint(4 * n, 14 * n)) for at in opens[1:]]]
    for x, time, row in zip(successor, times, distance, strict=False):
        model.add(Imp(x != 0, At(times, x) >= time + At(row, x)))
    return length
