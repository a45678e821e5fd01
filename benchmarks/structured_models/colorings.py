"""Families of values that must differ."""

import itertools

from structured_models.model import twists
from structured_models.terms import (
    Alldiff,
    At,
    Circuit,
    Cmp,
    Count,
    Dot,
    Imp,
    In,
    Max,
    Not,
    Or,
    Sum,
    Table,
)


def coloring(model, rng, size):
    n, k = rng.randint(*[(6, 9), (12, 26), (45, 80)][size]), rng.randint(3, 5 + (size > 0))
    goal = rng.choice(["sat", "sat", "fewest", "fewest", "soft", "class"])
    model.tags.append(goal)
    twisted = twists(
        model, rng, "lists pin order table prefer count member equal alldiff fringe clique sparse either", 0.13
    )
    width = k + rng.randint(0, 3) * (goal == "fewest")
    first = rng.choice([0, 1, -4])
    values = (
        [first + i * rng.choice([1, 1, 5000]) for i in range(width)]
        if "sparse" in twisted
        else range(first, first + width)
    )
    values = sorted(set(values))
    xs = [
        model.var(
            rng.sample(values, max(1, len(values) - rng.randint(1, 2)))
            if "lists" in twisted and rng.random() < 0.12
            else values
        )
        for _ in range(n)
    ]
    degree = {3: 4.2, 4: 7.4, 5: 11.2, 6: 15.5}[k] * rng.uniform(0.75, 1.08) * [0.7, 0.85, 1][size]
    edges = [pair for pair in itertools.combinations(range(n), 2) if rng.random() < min(0.75, degree / n)]
    if "clique" in twisted:
        edges += [pair for _ in range(2) for pair in itertools.combinations(rng.sample(range(n), k), 2)]
    soft = edges[:: rng.randint(3, 8)] if goal == "soft" else []
    model.add(*[xs[i] != xs[j] for i, j in edges if (i, j) not in soft])
    for i, j in soft:
        model.prefer(xs[i] != xs[j], rng.randint(0, 4))
    for _ in range(6 * bool(soft)):
        model.prefer(Cmp("==", *rng.sample(xs, 2)), rng.randint(0, 4))

    def some(count=2):
        return rng.sample(xs, count)

    for _ in range(rng.randint(1, 3)):
        if "pin" in twisted:
            model.add(Cmp(rng.choice(["==", "!="]), rng.choice(xs), rng.choice(values)))
        if "order" in twisted:
            model.add(rng.choice([Cmp(">", *some()), Sum(some()) != 2 * values[0] + 1, Dot([1, -1], some()) == 1]))
        if "table" in twisted:
            model.add(Table(some(), [rng.choices(values, k=2) for _ in range(k)], rng.random() < 0.5))
        if "prefer" in twisted:
            model.prefer(Cmp(rng.choice(["==", "!="]), rng.choice(xs), rng.choice(values)), rng.randint(0, 3))
        if "count" in twisted:
            model.add(Count(some(n // 2), rng.choice([rng.choice(values), rng.choice(xs)])) <= n // 2 // k)
        if "member" in twisted:
            model.add(Or(In(rng.choice(xs), rng.sample(values, 2)), Not(In(rng.choice(xs), values[:-1]))))
        if "equal" in twisted:
            model.add(Or(Cmp("==", *some()), Cmp("==", *some()), rng.choice(xs) == rng.choice(values)))
        if "alldiff" in twisted:
            model.add(Alldiff(some(k - 1) + [rng.choice(values)] * (rng.random() < 0.3)))
        if "either" in twisted:
            model.add(Or(Not(Alldiff(some(3))), Alldiff(some(k))))
    for _ in range(8 * ("fringe" in twisted)):
        x = model.var(values)
        model.add(*[x != y for y in some(rng.randint(1, k))])
        xs.append(x)
    if goal == "fewest":
        return Max(xs[rng.random() < 0.15 :])
    if goal == "class":
        return rng.choice([-1, 1]) * Count(xs[:24], rng.choice([rng.choice(values), xs[0]]))
    return None


def alike(model, rng, size):
    """Only equalities, over a few kinds of domain, so that some classes of values are interchangeable."""
    n, k = rng.randint(5, 7 + 3 * size), rng.randint(3, 7)
    values = list(range(rng.choice([0, 1, -2]), 9))[:k]
    kinds_of_domain = [values] * rng.randint(1, 6) + [
        rng.sample(values, rng.randint(1, k)) for _ in range(rng.choice([0, 0, 1, 2]))
    ]
    xs = [model.var(rng.choice(kinds_of_domain)) for _ in range(n)]
    named = rng.sample(values, rng.choice([0, 0, 1, 2]))

    def operand():
        return rng.choice(named) if named and rng.random() < 0.15 else rng.choice(xs)

    def atom():
        a, b, c = rng.sample(xs, 3)
        some = [In(a, named + values[-1:])] * bool(named) + [a < b, a + 1 == b] * (rng.random() < 0.02)
        return rng.choice(
            [
                a == operand(),
                a != operand(),
                a == b,
                Alldiff([a, b, operand()]),
                Not(Alldiff([a, b, c])),
                Count([a, b, c, operand()], operand()) == rng.randint(0, 2),
                (a == b) == (c == operand()),
                *some,
            ]
        )

    density = rng.uniform(0.1, 0.75)
    model.add(*[a != b for a, b in itertools.combinations(xs, 2) if rng.random() < density])
    for _ in range(rng.randint(0, 2)):
        model.add(Alldiff(rng.sample(xs, rng.randint(2, min(n, k))) + named[: rng.random() < 0.2]))
    for _ in range(rng.choice([0, 1, 3, 6])):
        model.add(rng.choice([Or(atom(), atom()), Imp(atom(), atom()), Or(atom(), atom(), atom())]))
    if (goal := rng.random()) < 0.35:
        return Max(xs + rng.choice([[]] * 5 + [[values[1]], xs[:1]]))
    for _ in range(rng.randint(2, 12) * (goal < 0.85)):
        model.prefer(atom(), rng.randint(0, 9))
    return None


def permutation(model, rng, size):
    kind = rng.choice(["latin", "ruler", "langford", "queens", "intervals", "sums", "cycle"])
    model.tags.append(kind)
    if kind == "latin":
        n = rng.randint(*[(3, 4), (6, 9), (14, 22)][size])
        rows, columns, names = (rng.sample(range(n), n) for _ in range(3))
        given = rng.uniform(0.45, 0.6) if size == 2 else rng.uniform(0.3, 0.5)
        g = [
            [model.var([names[(i + j) % n]]) if rng.random() < given else model.var(0, n - 1) for j in columns]
            for i in rows
        ]
        model.add(*map(Alldiff, g), *map(Alldiff, zip(*g, strict=False)))
        xs = [x for row in g for x in row]
        if rng.random() < 0.3:
            model.add(Alldiff([g[i][i] for i in range(n // 2)]))
    elif kind == "ruler":
        n = rng.randint(*[(4, 4), (5, 7), (7, 8)][size])
        xs = [model.var([0])] + [model.var(1, n * n - rng.randint(0, 2 * n)) for _ in range(n - 1)]
        model.add(
            *[a < b for a, b in zip(xs, xs[1:], strict=False)],
            Alldiff([b - a for a, b in itertools.combinations(xs, 2)]),
        )
        model.add(xs[rng.randint(1, n - 1)] % 3 != rng.randint(0, 2))
        return rng.choice([xs[-1], xs[-1] - xs[1], Sum(xs)])
    elif kind == "langford":
        n = rng.randint(*[(3, 4), (5, 8), (9, 10)][size])
        xs = [model.var(0, 2 * n - i - 3 + (rng.random() < 0.05)) for i in range(n)]
        model.add(Alldiff([*xs, *[x + i + 2 for i, x in enumerate(xs)]]))
    elif kind == "queens":
        n = rng.randint(*[(4, 6), (7, 9), (11, 14)][size])
        xs = [model.var([v for v in range(n) if rng.random() < 0.85 - 0.1 * size] or [0]) for _ in range(n)]
        model.add(Alldiff(xs), Alldiff([x + i for i, x in enumerate(xs)]), Alldiff([i - x for i, x in enumerate(xs)]))
    elif kind == "intervals":  # Hall intervals, beyond what matching takes
        n, gap = rng.randint(*[(4, 6), (8, 14), (18, 30)][size]), rng.choice([0, 70, 200, 5000, 10**9])
        planted, xs = rng.sample(range(n + 1), n), []
        for p in planted:
            values = range(p - rng.randint(0, 3), p + rng.randint(0, 3) + 1)
            xs.append(model.var([v + gap * (v > n // 2) for v in values]))
        model.add(Alldiff(xs))
        for _ in range(n // 2):
            a, b = rng.sample(range(n), 2)
            model.add(rng.choice([(xs[a] - xs[b]) % 3 != 0, Or(xs[a] < xs[b], rng.choice(xs) != rng.choice(planted))]))
    elif kind == "sums":
        n = rng.randint(*[(5, 6), (8, 11), (13, 16)][size])
        xs, planted = [model.var(1, n) for _ in range(n)], rng.sample(range(1, n + 1), n)
        model.add(Alldiff(xs))
        for _ in range(n // 2):
            part = rng.sample(range(n), 4)
            model.add(Sum([xs[i] for i in part]) == sum(planted[i] for i in part) + (rng.random() < 0.05))
    else:  # a circuit under not and or
        n = rng.randint(4, 5 + (size > 0))
        xs = [model.var(0, n - 1) for _ in range(n)]
        whole = Circuit(xs, range(n))
        model.add(Alldiff(xs), rng.choice([Not(whole), Or(whole, xs[0] == 0), Imp(xs[1] > 1, whole)]))
        model.add(At(xs, xs[0]) != rng.randrange(n))
    if rng.random() < 0.5 or (kind == "latin" and size == 2):
        return None
    return Sum([rng.randint(-5, 5) * rng.choice([x, x % 4, x == x.lo]) for x in rng.choices(xs, k=min(len(xs), 12))])
