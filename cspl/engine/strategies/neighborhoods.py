"""Which part of the best solution a large-neighborhood move holds on to."""

from __future__ import annotations

from cspl.engine.core.chance import Chance
from cspl.engine.lowering.model import Model

Wish = tuple[int, int, int]  # a variable, and its least and greatest value


def neighborhood(model: Model, chance: Chance) -> list[Wish]:
    """All but some variables keep their values. Tasks keep their order and not their times, so that they can move."""
    saved = model.guide.saved_value
    variables = [x for x in model.declared if x != model.cost & ~1]
    way = chance.below(3)
    if way == 0:
        _shuffle(variables, chance)
    elif way == 1:  # those with values near each other: a stretch of time, or a few colors
        variables.sort(key=saved)
    size = min(len(variables), 2 + int(len(variables) * 0.5 / 1.03 ** chance.below(100)))
    start = chance.below(len(variables) - size + 1)
    free = set(variables[start : start + size])
    held = [order for order, first, second in model.orderings if first not in free and second not in free]
    if not model.orderings:
        held = [x for x in variables if x not in free]
        _shuffle(held, chance)
    return [(x, saved(x), saved(x)) for x in held]


def _shuffle(items: list[int], chance: Chance) -> None:
    items.sort(key=lambda _: chance.below(2**30))
