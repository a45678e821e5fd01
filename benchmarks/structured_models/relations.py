"""Families of tables, arithmetic and rosters."""

import itertools

from structured_models.model import twists
from structured_models.terms import (
    Alldiff,
    And,
    At,
    Automaton,
    Cmp,
    Count,
    Dot,
    If,
    Imp,
    Inverse,
    Max,
    Min,
    Not,
    Or,
    Sum,
    Table,
    value,
)


def tables(model, rng, size):
    n, k = rng.randint(*[(5, 7), (10, 16), (22, 32)][size]), rng.randint(3, 7)
    twisted = twists(model, rng, "wide repeated shifted soft or ternary", 0.25)
    values = sorted(rng.sample(range(-20000, 20000) if "wide" in twisted else range(-2, rng.choice([k, 70, 130])), k))
    xs = [model.var(values) for _ in range(n)]
    planted = {x.data: rng.choice(values) for x in xs}

    def table():
        arity = 3 if "ternary" in twisted and rng.random() < 0.6 and k < 6 else 2
        scope = rng.choices(xs, k=arity) if "repeated" in twisted else rng.sample(xs, arity)
        shifts = [rng.randint(-2, 2) * ("shifted" in twisted) for _ in scope]
        good = tuple(planted[x.data] for x in scope)
        rows = list(itertools.product(values, repeat=arity))
        bad = {row for row in rows if rng.random() < 0.3 and row != good} or {tuple(v + 10**5 for v in good)}
        allowed = rng.random() < 0.6
        rows = [
            [v + s for v, s in zip(row, shifts, strict=False)]
            for row in (sorted(set(rows) - bad) if allowed else sorted(bad))
        ]
        return Table([x + s if s else x for x, s in zip(scope, shifts, strict=False)], rows, allowed)

    for _ in range(int(n * {3: 2.6, 4: 3.3, 5: 3.9, 6: 4.4, 7: 4.8}[k] * rng.uniform(0.7, 1.1))):
        model.add(Or(table(), Not(table())) if "or" in twisted and rng.random() < 0.1 else table())
    for _ in range(6 * ("soft" in twisted)):
        model.prefer(Not(table()), rng.randint(0, 5))
    return Sum([At([rng.randint(-9, 9) for _ in values], x, values) for x in xs]) if rng.random() < 0.5 else None


def creeping(model, rng, size):
    """Cycles of inequalities over wide domains, some under guards."""
    n, far = rng.randint(*[(3, 4), (4, 7), (7, 10)][size]), 10 ** rng.choice([4, 6, 9, 12])
    twisted = twists(model, rng, "factors slack gaps max equation alldiff", 0.3)
    xs, bs = (
        [model.var(-far * rng.randint(0, 1), far) for _ in range(n)],
        [model.var(0, rng.choice([1, 1, 3])) for _ in range(n)],
    )
    scale = [rng.randint(1, 4) if "factors" in twisted else 1 for _ in xs]

    def step():
        i, j = rng.sample(range(n), 2)
        left = scale[i] * xs[i] + rng.randint(-5, 8)
        if "slack" in twisted and rng.random() < 0.5:
            left += rng.randint(-3, 3) * rng.choice(bs)
        if "max" in twisted and rng.random() < 0.1:
            left = Max([left, rng.choice(bs)])
        return Cmp("==" if "equation" in twisted and rng.random() < 0.15 else "<=", left, scale[j] * xs[j])

    model.add(*[step() for _ in range(n // 2)])
    for _ in range(2 * n):
        model.add(
            rng.choice([Or(step(), step()), Imp(rng.choice(bs) >= 1, step()), Or(step(), step(), rng.choice(bs) == 0)])
        )
    if "gaps" in twisted:
        model.add(*[Or(x <= far // 7, x >= far // 3) for x in xs[:2]])
    if "alldiff" in twisted:
        model.add(Alldiff(xs))
    for _ in range(rng.randint(0, 4)):
        model.prefer(step(), rng.randint(0, 9))
    cost = -Dot([rng.randint(1, 9) for _ in bs], bs)
    return rng.choice([cost, cost + xs[0], cost - xs[0], cost + abs(scale[0] * xs[0] - scale[1] * xs[1])])


def arithmetic(model, rng, size):
    n, top = rng.randint(*[(3, 4), (5, 7), (8, 11)][size]), rng.choice([6, 12, 40, 300])
    xs = [model.var(-top * (rng.random() < 0.5), top) for _ in range(n)]
    index = [model.var(0, n - 1) for _ in range(2)]
    planted = {x.data: rng.randint(x.lo, x.hi) for x in xs + index}

    def term():
        a, b, c = rng.choices(xs, k=3)
        k = rng.choice([2, 3, 7, -3, -5])
        return rng.choice(
            [
                a * b,
                a * a,
                (a + b) // k,
                (a - c) % k,
                abs(a - b),
                Max([a, -b, c - 2]),
                Min([a, b + 1]),
                At(xs, rng.choice(index)),
                If(a < b, c, -a),
                a,
                k * b,
                (a * b) % k,
                Count(xs, a),
                (a > c) * b,
            ]
        )

    for _ in range(n):
        left = Sum([rng.choice([1, 1, -1, 2]) * term() for _ in range(rng.randint(2, 3))])
        model.add(Cmp(rng.choice(["==", "<=", ">=", "<=", ">="]), left, value(left, planted)))
    return Sum([rng.randint(-3, 3) * term() for _ in range(4)]) if rng.random() < 0.75 else None


def roster(model, rng, size):
    """What the walk takes: counts, sums of lookups, clauses and groups. All hold for a planted solution."""
    people, days, k = rng.randint(3, 4 + 3 * size), rng.randint(3, 4 + 3 * size), rng.randint(3, 5)
    first = rng.choice([0, 0, -2, 10**6])
    values = list(range(first, first + k))
    g = [[model.var(values) for _ in range(days)] for _ in range(people)]
    xs = [x for row in g for x in row]
    planted = {x.data: rng.choice(values) for x in xs}

    def keep(e):
        return model.add(*[e] * value(e, planted))

    def near(e, slack):
        return model.add(
            *rng.choice(
                [
                    [e == value(e, planted)],
                    [e <= value(e, planted) + slack],
                    [e >= value(e, planted) - slack, value(e, planted) + slack >= e],
                ]
            )
        )

    for column in zip(*g, strict=False):
        for v in values[1:]:
            near(Count(column, v), 0)
    for row in g:
        hours = [rng.randint(-2, 9) for _ in values]
        near(Sum([At(hours, x, values) for x in row]), 2)
        near(Sum([rng.choice([a != b, a == b, abs(a - b), a < b]) for a, b in zip(row, row[1:], strict=False)]), 1)
        for a, b in zip(row, row[1:], strict=False):
            keep(Imp(a == values[-1], b != values[1]))
    for _ in range(len(xs) // 2):
        a, b, c, d = rng.choices(xs, k=4)
        keep(
            rng.choice(
                [
                    a != b + 1,
                    abs(a - b) != 1,
                    a != rng.choice(values),
                    Or(a < b, c == d),
                    Not(And(a == b, c > first)),
                    Alldiff([a, b + 1, 2 * first - c]),
                    Alldiff([a - b, c - d, 0]),
                    Alldiff([a + b, 2 * c, d + first]),
                    Table([a, b], [rng.choices(values, k=2) for _ in range(k)], False),
                    Count([a, b, c], d) < 2,
                ]
            )
        )
    if rng.random() < 0.5:
        return
    for _ in range(8 + 4 * size):
        model.prefer(rng.choice(xs) == rng.choice(values), rng.randint(0, 5))
    return


def sparse(model, rng, size):
    """Trees with a few more edges, for the searches by structure."""
    n, more = rng.randint(6, 14 + 10 * size), rng.choice([0, 0, 1, 2, 4])
    xs = [model.var(rng.sample(range(-3, 5), rng.randint(1, 4))) for _ in range(n)]
    planted = {x.data: rng.choice(model.domains[x.data]) for x in xs}
    edges = [(xs[rng.randrange(max(0, i - 4), i)], xs[i]) for i in range(1, n) if rng.random() < 0.9]
    edges += [rng.sample(xs, 2) for _ in range(more)]

    def binary(a, b):
        return rng.choice(
            [
                a != b,
                a + b <= rng.randint(-1, 4),
                (a * b) % 3 != 1,
                abs(a - b) > 1,
                a < b,
                And(a != 0, a + b != 1),
                Imp(a > 0, b > 0),
            ]
        )

    terms = []
    for a, b in edges:
        rule = binary(a, b)
        model.add(*[rule] * (value(rule, planted) or rng.random() < 0.02))
        if rng.random() < 0.3:
            model.prefer(rng.choice([binary(a, b), a == 1]), rng.randint(0, 5))
        if rng.random() < 0.5:
            terms.append(rng.randint(-3, 3) * rng.choice([a, a * b, abs(a - b), Max([a, b]), a // 2]))
    for _ in range(min(more, 2)):
        rule = rng.choice([Sum(rng.sample(xs, 3)) >= 0, Alldiff(rng.sample(xs, 3))])
        model.add(*[rule] * value(rule, planted))
    model.searches += ["tree", "cutset", "decompose"] + ["backtrack", "astar"] * (n < 12)
    kind = rng.choice(["sum", "sum", "max", "min", "none"])
    if kind != "sum" and rng.random() < 0.7:
        model.preferences.clear()
    return None if kind == "none" or not terms else {"sum": Sum, "max": Max, "min": Min}[kind](terms)


def sequence(model, rng, size):
    """Rows that an automaton reads, or a permutation with its inverse."""
    n = rng.randint(*[(3, 4), (5, 8), (10, 14)][size])
    if rng.random() < 0.5:
        forward, backward = ([model.var(0, n - rng.choice([1, 1, 0])) for _ in range(n)] for _ in range(2))
        model.add(Inverse(forward, backward))
        for _ in range(n):
            model.add(Cmp(rng.choice(["<", "!=", "!="]), rng.choice(forward), rng.choice(backward) + rng.randint(0, 3)))
        xs, k = forward + backward, n + 1
    else:
        k, states = rng.randint(2, 4), rng.randint(2, 6)
        moves = [(state, each, rng.randrange(states)) for state in range(states) for each in range(k)]
        moves, ends = rng.sample(moves, len(moves) * 4 // 5), rng.sample(range(states), states // 2 + 1)
        rows = [[model.var(0, k - 1) for _ in range(n)] for _ in range(2 + size)]
        model.add(*[Automaton(row, moves[0][0], moves, ends) for row in rows])
        model.add(*[Count(column, rng.randrange(k)) <= 1 + size // 2 for column in zip(*rows, strict=False)])
        xs = [x for row in rows for x in row]
    return Sum([At([rng.randint(0, 9) for _ in range(k)], x) for x in xs]) if rng.random() < 0.75 else None
