"""Families that a linear program bounds."""

import itertools

from structured_models.model import maybe_big, twists
from structured_models.terms import (
    Alldiff,
    And,
    At,
    Cmp,
    Count,
    Dot,
    In,
    Max,
    Min,
    Not,
    Or,
    Sum,
    value,
)


def program(model, rng, size):
    """Knapsacks, covers and equations."""
    n, rows = rng.randint(*[(5, 8), (12, 22), (28, 45)][size]), rng.randint(2, 3 + 2 * size)
    twisted = twists(
        model,
        rng,
        "signs integers equation guarded clauses holes huge cover abs products wide differs total none",
        0.17,
    )
    xs = []
    for _ in range(n):
        a = rng.randint(-3, 1)
        xs.append(
            model.var(a, a + rng.randint(1, 6))
            if "integers" in twisted and rng.random() < 0.5
            else model.var(rng.sample(range(-4, 9), 3))
            if "holes" in twisted and rng.random() < 0.3
            else model.var(0, 1)
        )
    planted = {x.data: rng.choice(model.domains[x.data]) for x in xs}
    gains = [rng.randint(0, 30) for _ in xs]
    for _ in range(rows):
        f = [rng.randint(-30 if "signs" in twisted else 0, 60) * (rng.random() < 0.85) for _ in xs]
        gains = [g + a // rows for g, a in zip(gains, f, strict=False)]
        left, limit = Dot(f, xs), value(Dot(f, xs), planted) + rng.randint(0, 9)
        if "huge" in twisted and rng.random() < 0.6:
            left, k = model.big(rng, left - limit, Sum([rng.randint(0, 5) * x for x in xs]))
            limit = k - 1
        model.add(
            Or(left <= limit, rng.choice(xs) >= 1) if "guarded" in twisted and rng.random() < 0.4 else left <= limit
        )
    for _ in range(rng.randint(1, 2) * ("equation" in twisted)):
        left = Dot([rng.randint(-9, 20) for _ in range(12)], rng.choices(xs, k=12))
        model.add(left == value(left, planted))
    for _ in range(n * ("clauses" in twisted)):
        clause = Or(
            *[Cmp(rng.choice(["<=", ">", "==", "!="]), x, rng.choice(model.domains[x.data])) for x in rng.sample(xs, 3)]
        )
        model.add(*[clause] * value(clause, planted))
    for _ in range(n * ("cover" in twisted)):
        left = Sum(rng.sample(xs, 4))
        model.add(left >= min(rng.randint(1, 2), value(left, planted)))
    for _ in range(4 * ("differs" in twisted)):
        model.add(Dot([1, -1, 2], rng.sample(xs, 3)) != rng.randint(-1, 2))
    cost = -Dot(gains, xs)
    if "abs" in twisted:
        cost += Sum([rng.randint(-4, 9) * abs(Dot([1, -2, 1], rng.sample(xs, 3))) for _ in range(3)])
    if "products" in twisted:
        cost += Sum([rng.randint(-20, 20) * (rng.choice(xs) * rng.choice(xs)) for _ in range(5)])
    if size == 2 and rng.random() < 0.15:  # sums of over 1,000 terms are kept current
        model.tags.append("long")
        more = [model.var(0, 1) for _ in range(1010)]
        planted.update({x.data: 0 for x in more})
        f = [rng.randint(0, 60) for _ in xs]
        model.add(Dot(f, xs) + Dot([rng.randint(20, 400) for _ in more], more) <= value(Dot(f, xs), planted) + 9)
        cost -= Dot([rng.randint(1, 25) for _ in more], more)
    if "wide" in twisted:
        y = model.var(-(10 ** rng.randint(3, 12)), 10 ** rng.randint(3, 12))
        model.add(*[rng.randint(1, 7) * y >= Dot([rng.randint(-300, 900) for _ in xs], xs) for _ in range(3)])
        cost = 3 * cost + y
    if "none" in twisted:
        model.add(
            cost
            <= value(cost, {**planted, len(model.domains) - 1: 0} if "wide" in twisted else planted)
            - rng.randint(0, 8) * n
        )
        return None
    if "total" in twisted:
        total = model.var(cost.lo, cost.hi)
        model.add(total == cost)
        return total
    return cost if "wide" in twisted else maybe_big(model, rng, cost, xs, 0.25)


def assignment(model, rng, size):
    kind = rng.choice(["general", "facility", "matching", "quadratic", "bins"])
    model.tags.append(kind)
    twisted = twists(model, rng, "negative apart prefer offset square sparse")
    n = rng.randint(*[(4, 5), (7, 11), (14, 22)][size])
    n = min(n, 5 + 2 * size) if kind == "quadratic" else n
    k = n + rng.randint(0, 1) if kind in ("matching", "quadratic") else rng.randint(3, 4 + size)
    keys = sorted(rng.sample(range(-9000, 9000), k)) if "sparse" in twisted else list(range(k))
    xs = [model.var([v for v in keys if rng.random() < 0.9] or keys) for _ in range(n)]

    def price():
        return rng.randint(-30 if "negative" in twisted else 1, 40)

    cost = Sum([At([price() for _ in keys], x, keys) for x in xs])
    if kind in ("general", "bins"):
        sizes = [rng.randint(5, 25) for _ in xs]
        loads = [Dot([w + rng.randint(-4, 4) * (kind == "general") for w in sizes], [x == v for x in xs]) for v in keys]
        model.add(*[load <= sum(sizes) // k + rng.randint(1, 8) for load in loads])
        if kind == "bins":
            cost = rng.choice([Max(loads), Max(loads) - Min(loads), Sum([abs(x - 40) for x in loads])])
    elif kind == "facility":
        opened = [model.var(0, 1) for _ in keys]
        model.add(*[At(opened, x, keys) == 1 for x in xs], *[Count(xs, v) <= n // 2 for v in keys])
        cost += Dot([rng.randint(10, 70) for _ in keys], opened)
    else:
        model.add(Alldiff(xs))
        for _ in range(2 * (kind == "matching")):
            model.add(Sum([At([rng.randint(0, 20) for _ in keys], x, keys) for x in xs]) <= n * rng.randint(5, 9))
        if kind == "quadratic":
            cost += Sum(
                [rng.randint(-2, 9) * abs(a - b) for a, b in itertools.combinations(xs, 2) if rng.random() < 0.4]
            )
    for _ in range(n * ("apart" in twisted)):
        model.add(Cmp(rng.choice(["!=", "!=", "!=", "<="]), *rng.sample(xs, 2)))
    for _ in range(5 * ("prefer" in twisted)):
        model.prefer(Cmp(rng.choice(["==", "<"]), *rng.sample(xs, 2)), rng.randint(0, 30))
    if "offset" in twisted:
        model.add(Alldiff([rng.choice([x + i, i - x]) for i, x in enumerate(rng.choices(xs, k=4))]))
    if "square" in twisted and "sparse" not in twisted:
        cost += Sum([rng.randint(-2, 2) * (x * x) + 5 * (x % 3) for x in xs[:4]])
    return maybe_big(model, rng, cost, xs, 0.15)


def packing(model, rng, size):
    """Rolls, bins, groups and lots that cost something, or have a least size, once they are used at all."""
    kind = rng.choice(["rolls", "bins", "groups", "lots"])
    model.tags.append(kind)
    n, k = rng.randint(*[(3, 5), (7, 10), (14, 24)][size]), rng.randint(2, 3 + 2 * size)
    if kind == "rolls":
        widths = [rng.randint(14, 45) for _ in range(2 + size)]
        cuts = [[model.var(0, 3) for _ in widths] for _ in range(k + 1)]
        model.add(*[Dot(widths, roll) <= 100 for roll in cuts])
        model.add(*[Sum(pieces) >= rng.randint(1, 1 + 3 * k // len(widths)) for pieces in zip(*cuts, strict=False)])
        return Dot([rng.choice([5, 5, 5, 6]) for _ in cuts], [Sum(roll) > 0 for roll in cuts])
    if kind == "lots":
        made = [model.var(0, rng.choice([30, 30, 10**4])) for _ in range(n // 2 + 1)]
        stock, cost = 0, 0
        for lot in made:
            stock = stock + lot - rng.randint(0, 9)
            model.add(stock >= 0, Or(lot == 0, lot >= rng.randint(1, 8)))
            cost = cost + stock + rng.randint(5, 30) * (lot > 0)
        return cost
    xs = [model.var(0, k) for _ in range(n)]
    if kind == "bins":
        sizes = [rng.randint(2, 9) for _ in xs]
        room = sum(sizes) // rng.randint(max(2, k - 1), k) + rng.randint(1, 4)
        model.add(*[Dot(sizes, [x == place for x in xs]) <= room for place in range(k + 1)])
        used = [rng.choice([Count(xs, place) > 0, Or(*[x == place for x in xs])]) for place in range(k + 1)]
        return Dot([rng.choice([3, 3, 4]) for _ in used], used) if rng.random() < 0.8 else Max(xs)
    for place in range(k + 1):
        members, least = Count(xs, place), rng.randint(2, 4)
        model.add(Or(members == 0, And(members >= least, members <= least + rng.randint(0, 3))))
    picks = [rng.sample(range(k + 1), 2) for _ in xs]
    return Sum(
        [20 * Not(In(x, wanted)) + rng.randint(0, 3) * (x == wanted[1]) for x, wanted in zip(xs, picks, strict=False)]
    )
