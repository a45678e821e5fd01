"""All the families, and the model of a seed."""

import random

from structured_models.colorings import alike, coloring, permutation
from structured_models.model import Model
from structured_models.programs import assignment, packing, program
from structured_models.relations import arithmetic, creeping, roster, sequence, sparse, tables
from structured_models.routes import deliveries, tour
from structured_models.schedules import flexible, project, rectangles, shop
from structured_models.terms import (
    Max,
    Or,
    Sum,
)


def parts(model, rng, size):
    """Several components, which share a fixed variable and an objective."""
    fixed, costs = model.var([rng.randint(-2, 3)]), []
    chosen = rng.choices([tour, shop, project, coloring, program, assignment, permutation, tables], k=rng.randint(2, 3))
    for family in chosen + [None] * rng.choice([0, 3, 25]):
        if family is None:
            a, b = model.var(0, 2), model.var(0, 2)
            model.add(rng.choice([a < b, a != b, a + b == fixed + 2 - fixed.lo, Or(a == fixed, b == 1)]))
            cost = rng.choice([None, None, a - b, (a + fixed) % 2])
        else:
            cost = family(model, rng, rng.randint(0, max(0, size - 1)))
        costs += [rng.choice([1, 1, 2, 0]) * cost] if cost is not None else []
    x = model.var(-70, rng.choice([-10, 70]))
    costs += [rng.choice([x * x + 9 * x, -x, abs(x + 20), x * fixed]), 3 * fixed]
    if any(tag.startswith("2**") for tag in model.tags):  # the two builds would not agree on a sum of unlike scales
        raise Redraw
    return Sum(costs) if rng.random() < 0.85 else Max(costs)


class Redraw(Exception):
    pass


FAMILIES = [
    tour,
    shop,
    project,
    coloring,
    program,
    assignment,
    permutation,
    tables,
    creeping,
    arithmetic,
    roster,
    sparse,
    parts,
    alike,
    flexible,
    rectangles,
    deliveries,
    packing,
    sequence,
]


def build(seed, family, size, for_oracle):
    rng = random.Random(seed)
    while True:
        model = Model(for_oracle)
        try:
            cost = family(model, rng, size)
        except Redraw:
            continue
        break
    if cost is not None and not isinstance(cost, int):
        if any(tag.startswith("2**") for tag in model.tags):
            model.preferences.clear()
        model.maximize = cost.op != "max" and rng.random() < 0.3
        model.objective = -cost if model.maximize else cost
    if size == 0 and family is not alike and rng.random() < 0.7:  # near the ends of 64 bits
        far = [2**57, 2**59, 2**60, 2**61 - 2**41, 2**61 - 70, 2**61 - 3, 2**61, 2**62 - 2**41]
        shifts, share = [rng.choice([1, -1]) * rng.choice(far) for _ in range(rng.randint(1, 2))], rng.choice([0.3, 1])
        model.disguise = [
            (rng.choice([1, 1, -1]), rng.choice(shifts)) if rng.random() < share else (1, 0) for _ in model.domains
        ]
        model.tags += [f"shift{shift}" for shift in shifts]
    elif rng.random() < 0.2 and family not in (coloring, alike):  # declare x + c or c - x in the place of x
        shift = rng.choice([7, -1000, 2**31, -(2**40), 2**48, 2**52])
        model.disguise = [(rng.choice([1, 1, -1]), shift) if rng.random() < 0.5 else (1, 0) for _ in model.domains]
        model.tags.append(f"shift{shift}")
    return model
