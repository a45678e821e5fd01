"""Families of tasks on resources."""

import itertools

from structured_models.model import twists
from structured_models.terms import (
    Cumulative,
    If,
    Max,
    Min,
    NoOverlap,
    NoOverlap2d,
    Not,
    Or,
    Sum,
)


def finish_schedule(model, rng, starts, ends, extra, origin, horizon):
    kind = rng.choice(["span", "span", "variable", "late", "sum", "deadline", "spread"])
    model.tags.append(kind)
    if kind == "variable":
        last = model.var(origin, origin + 2 * horizon)
        model.add(*[end <= last for end in ends])
        return 3 * last + extra
    if kind == "late":
        return Sum([rng.randint(1, 3) * Max([e - origin - rng.randint(0, horizon // 2), 0]) for e in ends[-5:]]) + extra
    if kind == "sum":
        return Sum([rng.choice([1, 1, 2, -1]) * e for e in ends[-4:]]) + extra
    if kind == "spread":
        return 2 * (Max(ends) - Min(starts)) + extra
    if kind == "deadline":
        model.add(*[e <= origin + horizon * 5 // 8 for e in ends])
        return None
    return 2 * Max(ends) + extra if extra.args else Max(ends)


def shop(model, rng, size):
    jobs, machines = [(3, 2), (rng.randint(3, 5), rng.randint(3, 4)), (rng.randint(6, 9), rng.randint(5, 7))][size]
    twisted = twists(model, rng, "zero variable negative open shared or not lag scaled prefer backwards")
    unit = rng.choice([97, 5000, 10**7]) if "scaled" in twisted else 1
    origin = -rng.choice([5, 40, 10**6]) * unit if "negative" in twisted else 0
    horizon = (jobs + machines) * 8 * unit
    extra, on, starts, ends = Sum([]), [[] for _ in range(machines)], [], []
    for _ in range(jobs):
        chain = []
        for machine in rng.sample(range(machines), machines):
            s, d = model.var(origin, origin + horizon), rng.randint(1, 9 * unit)
            if "zero" in twisted and rng.random() < 0.2:
                d = rng.choice([0, 0, -2])
            if "variable" in twisted and rng.random() < 0.3:
                size_var = model.var(rng.choice([-1, 0, 0, 2]), rng.randint(2, 6))
                d, extra = size_var * unit, extra - rng.randint(0, 3) * unit * size_var
            if "shared" in twisted and starts and rng.random() < 0.1:
                s = rng.choice(starts) + rng.choice([0, 3, 9]) * unit
            chain.append((s, d)), on[machine].append((s, d)), starts.append(s)
        if "open" in twisted and size < 2:
            model.add(NoOverlap(*zip(*chain, strict=False)))
            ends += [s + d for s, d in chain]
            continue
        for (s, d), (after, _) in zip(chain, chain[1:], strict=False):
            model.add(s + d <= after)
            if "lag" in twisted and rng.random() < 0.4:
                model.add(after <= s + d + rng.randint(0, 4) * unit)
        ends.append(chain[-1][0] + chain[-1][1])
    rules = [
        NoOverlap([-s - d for s, d in each], [d for _, d in each])
        if "backwards" in twisted and rng.random() < 0.5
        else NoOverlap(*zip(*each, strict=False))
        for each in on
    ]
    if "or" in twisted:
        rules[:2] = [Or(*rules[:2])]
    if "prefer" in twisted and len(rules) > 1:
        model.prefer(rules.pop(), rng.randint(0, 6) * unit)
    if "not" in twisted:
        rules.append(Not(NoOverlap(rng.sample(starts, 3), [2 * unit, unit, 0])))
    model.add(*rules)
    return finish_schedule(model, rng, starts, ends, extra, origin, horizon)


def project(model, rng, size):
    n = rng.randint(*[(4, 5), (6, 10), (13, 20)][size])
    twisted = twists(
        model, rng, "zero durations demands capacity optional negative shared or not scaled tied producer energy"
    )
    unit = rng.choice([13, 5000]) if "scaled" in twisted else 1
    origin, horizon = -rng.choice([7, 30, 10**9]) if "negative" in twisted else 0, (n * 3 + 6) * unit
    s, d, extra = [model.var(origin, origin + horizon) for _ in range(n)], [], Sum([])
    for i in range(n):
        d.append(rng.randint(1, 7 * unit))
        if "zero" in twisted and rng.random() < 0.2:
            d[i] = rng.choice([0, -1])
        if "durations" in twisted and rng.random() < 0.4:
            x = model.var(rng.choice([-2, 0, 1, 3]), rng.randint(3, 6))
            d[i], extra = x if unit == 1 else x * unit, extra - rng.randint(0, 2) * unit * x
    if "shared" in twisted:
        s[0], s[1] = s[2] + rng.choice([0, 2]), 2 * origin + horizon - s[3] if rng.random() < 0.5 else s[1]
    for i, j in itertools.combinations(range(n), 2):
        if rng.random() < 1.2 / n and not ("shared" in twisted and j < 4):
            model.add(s[i] + d[i] <= s[j])
    rules = []
    for _ in range(rng.randint(1, 3) + ("or" in twisted)):
        c, q = rng.randint(5, 10), [rng.randint(0, 5) for _ in s]
        for i in range(n):
            if "demands" in twisted and rng.random() < 0.3:
                q[i] = model.var(rng.randint(0, 2), rng.randint(2, 12))
                extra -= rng.randint(0, 2) * unit * q[i]
            elif "optional" in twisted and rng.random() < 0.3:
                b = model.var(0, 1)
                q[i], extra = rng.randint(2, 11) * b, extra - rng.randint(1, 4) * unit * b
            elif "tied" in twisted and not isinstance(d[i], int) and unit == 1:
                q[i] = rng.choice([6 - d[i], d[i] + 2])
        if "energy" in twisted and not isinstance(d[0], int):
            model.add(d[0] * q[0] >= 2)
        if "producer" in twisted and size == 0:
            q[0] = -2
        if "capacity" in twisted:
            c = model.var(-1, c + 2)
            extra += rng.randint(1, 3) * unit * c
        rules.append(Cumulative(s, d, q, c))
    if "or" in twisted and size < 2:
        rules[:2] = [Or(*rules[:2])]
    if "not" in twisted:
        rules.append(Not(Cumulative(s[-4:], d[-4:], [2, 1, 2, 1], 3)))
    model.add(*rules)
    return finish_schedule(model, rng, s, [a + b for a, b in zip(s, d, strict=False)], extra, origin, horizon)


def flexible(model, rng, size):
    """Each step chooses a machine, so its tasks are optional. Some jobs may be left out."""
    jobs, steps, machines = [(2, 2, 2), (rng.randint(3, 4), 2, rng.randint(2, 3)), (rng.randint(5, 7), 3, 4)][size]
    twisted = twists(model, rng, "skipped stretched crew release branch", 0.3)
    horizon = 6 * jobs * steps // machines + 9 * steps
    extra, on, crew, starts, ends = Sum([]), [[] for _ in range(machines)], [], [], []
    for _ in range(jobs):
        end = rng.randint(0, 9) * ("release" in twisted)
        for _ in range(steps):
            options = {each: rng.randint(1, 9) for each in rng.sample(range(machines), rng.randint(1, machines))}
            start, machine = model.var(0, horizon), model.var([*options] + [machines] * ("skipped" in twisted))
            extra += rng.randint(2, 9) * (machine == machines) if "skipped" in twisted else 0
            stretch = model.var(-1, 2) if "stretched" in twisted and rng.random() < 0.4 else 0
            extra -= rng.randint(0, 2) * stretch
            lengths = {
                each: If(machine == each, length + stretch, 0)
                if "branch" in twisted
                else (machine == each) * (length + stretch)
                for each, length in options.items()
            }
            for each, length in lengths.items():
                on[each].append((start, length))
                crew.append((start, length, rng.randint(1, 3)))
            model.add(start >= end)
            starts.append(start)
            end = start + Sum(lengths.values())
        ends.append(end)
    model.add(*[NoOverlap(*zip(*tasks, strict=False)) for tasks in on if tasks])
    if "crew" in twisted:
        model.add(Cumulative(*zip(*crew, strict=False), rng.randint(3, 5)))
    return finish_schedule(model, rng, starts, ends, extra, 0, horizon)


def rectangles(model, rng, size):
    """A strip to be kept low, or a sheet to be filled."""
    n, width = rng.randint(*[(3, 4), (4, 6), (7, 10)][size]), rng.randint(5, 9)
    twisted = twists(model, rng, "turned optional flat negative", 0.3)
    origin, top = -7 * ("negative" in twisted), rng.randint(n, 2 * n + 2)
    boxes, gain = [], Sum([])
    for _ in range(n):
        across, up = rng.randint(1, 5), rng.randint(1 - 2 * ("flat" in twisted), 4)
        if "turned" in twisted and rng.random() < 0.5:
            turned = model.var(0, 1)
            across, up = across + (up - across) * turned, up + (across - up) * turned
        if "optional" in twisted and rng.random() < 0.6:
            taken = model.var(0, 1)
            across, gain = taken * across, gain + rng.randint(1, 5) * taken
        x, y = model.var(origin, origin + width - 1), model.var(origin, origin + top)
        model.add(x + across <= origin + width)
        boxes.append((x, y, across, up))
    model.add(NoOverlap2d(*zip(*boxes, strict=False)))
    tops = [y + up for _, y, _, up in boxes]
    if rng.random() < 0.7:
        return 2 * Max(tops) - gain
    model.add(*[each <= origin + top * 2 // 3 for each in tops])
    return -gain if gain.args else None
