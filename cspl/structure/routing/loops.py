"""What a loop over a list variable adds up, as a number for each leg."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from cspl.network.expression import Expression, Operation, Variable, has_operator
from cspl.network.lists import Along, Loop
from cspl.structure.routing.fact import Array, Legs
from cspl.structure.routing.grid import Affine, Grid, Irregular, Numbers, signature, summands


class Sums:
    """Tabulates each term once, for all vehicles."""

    def __init__(self, items: Array) -> None:
        self.items = items  # the value of each stop
        self.converted: dict[object, Any] = {}
        self.undefined: list[Legs] = []  # 1 on the legs where the terms that were lately asked for have no value
        self._between: dict[object, Array] = {}

    def grid(self, loop: Loop, previous: Numbers, item: Numbers) -> Grid:
        return Grid({loop.previous: Affine(previous), loop.item: Affine(item)}, self.converted)

    def legs(self, loop: Loop, body: Expression) -> Legs:
        """The sum of a term over the steps of the loop."""
        start, end = ends_of(loop)
        terms, constant = summands([(1, body)])
        total = Legs.of_visits(np.zeros(len(self.items)))
        for factor, term in [*terms, (constant, 1)]:
            first, entering, last, empty, *between = self._parts(loop, term, start, end)
            if any(np.isnan(part).any() for part in (first, entering, last, empty, *between)):
                gaps = [1.0 * np.isnan(part) for part in (first, entering, last)]
                matrices = tuple((1.0, self._derived(each, np.isnan)) for each in between)
                self.undefined.append(Legs(gaps[0], gaps[1], gaps[2], float(np.isnan(empty)), matrices))
                first, entering, last, empty = map(np.nan_to_num, (first, entering, last, empty))
                between = [self._derived(each, np.nan_to_num) for each in between]
            total += Legs(first, entering, last, float(empty), tuple((1.0, each) for each in between)) * factor
        return total

    def _derived(self, matrix: Array, function: Any) -> Array:
        if (key := (id(matrix), function)) not in self._between:
            self._between[key] = 1.0 * function(matrix)
        return self._between[key]

    def _parts(self, loop: Loop, term: Expression, start: float | None, end: float | None) -> list[Numbers]:
        """As in `Legs`: first, entering, last, empty, and a matrix if the stop before matters."""
        zeros, row, column = np.zeros(len(self.items)), self.items[None, :], self.items[:, None]

        def value(previous: Numbers, item: Numbers) -> Numbers:
            return 0.0 if previous is None or item is None else self.grid(loop, previous, item).number(term)

        if loop.previous is None:
            visits, ends = zeros + np.ravel(value(0.0, row)), value(0.0, start) + value(0.0, end)
            return [visits + ends, visits, zeros, ends]
        if (key := signature(term, (loop.previous, loop.item))) not in self._between:
            between = np.atleast_2d(value(column, row))
            self._between[key] = between if len(between) == 1 else np.array(between + zeros)
            if len(between) > 1:
                np.fill_diagonal(self._between[key], 0.0)
        between = self._between[key]
        first, last = zeros + np.ravel(value(start, row)), zeros + np.ravel(value(column, end))
        if len(between) == 1:
            return [first, zeros + between[0], last, value(start, end)]
        return [first, zeros, last, value(start, end), between]

    def once_used(self, condition: Operation) -> float | None:
        """The truth of a condition on the length, if that is the same for every route with a stop."""
        lengths = [each for each in condition.operands if isinstance(each, Operation) and each.operator == "len"]
        if lengths and condition.is_condition:
            with suppress(Irregular):
                counts = Affine(np.arange(len(self.items)) + 1.0)
                truths = np.ravel(Grid(dict.fromkeys(lengths, counts), {}).number(condition))
                return float(truths[0]) if (truths == truths[0]).all() else None
        return None

    def at_ends(self, expression: Expression, first: Numbers, last: Numbers) -> Grid:
        """For a route with a stop, and these values of `r[0]` and `r[-1]`. Raises `Irregular` if one is missing."""
        given, ends = {}, dict[Expression, Numbers]({0: first, -1: last})
        for operation in operations(expression):
            if (truth := self.once_used(operation)) is not None:
                given[operation] = Affine(truth)
            elif operation.operator == "at":
                if (value := ends.get(operation.operands[1])) is None:
                    raise Irregular
                given[operation] = Affine(value)
        return Grid(given, self.converted)

    def when_empty(self, expression: Expression) -> Grid:
        values = {"len": Affine(0.0), "at": Affine(np.nan)}
        return Grid({each: values[each.operator] for each in operations(expression) if each.operator in values}, {})

    def of_end(self, term: Operation) -> Legs | None:
        """A term that depends on the first stop alone, or on the last."""
        zeros = np.zeros(len(self.items))
        for first, last in ((self.items, None), (None, self.items)) if has_operator(term, ["at"]) else ():
            with suppress(Irregular):
                values = zeros + self.at_ends(term, first, last).number(term)
                if not np.isnan(values).any():
                    return Legs(zeros, zeros, values) if first is None else Legs(values, zeros, zeros)
        return None

    def distances(self, along: Along) -> Iterator[Legs]:
        """The terms within a loop that depend on both ends of a leg and on nothing else, the largest first."""
        loop = along.loop
        for term in (each for part in (loop.body, *(term for _, term in loop.totals)) for each in operations(part)):
            with suppress(Irregular):
                if not term.is_condition and (legs := self.legs(loop, term)).has_distances:
                    yield legs * float(np.sign(legs.between[0][0]))


def operations(expression: Expression) -> Iterator[Operation]:
    if isinstance(expression, Operation):
        yield expression
        for operand in expression.operands if expression.depth > 1 else ():
            yield from operations(operand)


def ends_of(loop: Loop) -> tuple[float | None, float | None]:
    if loop.backward and (loop.previous is not None or loop.position is not None or loop.totals):
        raise Irregular
    if isinstance(loop.start, Variable | Operation) or isinstance(loop.end, Variable | Operation):
        raise Irregular
    return None if loop.start is None else float(loop.start), None if loop.end is None else float(loop.end)
