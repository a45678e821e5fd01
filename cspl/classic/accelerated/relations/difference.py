"""`x + a != y + b`: the edges of a graph, and the pairs of an `alldiff`."""

from cspl.classic.consistency.relation import Relation, Work, part_of
from cspl.classic.narrowing import without
from cspl.classic.state import Draft
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Sum, Variable
from cspl.network.network import Constraint

Side = tuple[Variable, int]  # a variable plus a constant


class Difference(Relation):
    """Every value has a support until the other variable has only one left, so GAC need not revise it before.

    It is revised on its chunk like any relation.
    """

    __slots__ = ("_left", "_right", "_whole")

    def __init__(self, source: Constraint, left: Side, right: Side, whole: bool) -> None:
        super().__init__(source, (left[0].index, right[0].index))
        self._left, self._right = left, right
        self._whole = whole  # the source is this very constraint, and not an alldiff around it

    @property
    def constraint(self) -> Constraint:
        if not self._whole:
            sides = (build.linear([(1, variable)], constant) for variable, constant in (self._left, self._right))
            self._source, self._whole = part_of(self._source, build.apply("!=", *sides)), True
        return self._source

    def opposite(self, variable: int) -> tuple[int, tuple[int, ...]]:
        """As `Gaps.opposite`, with one shift."""
        first, second = self.scope
        shift = self._right[1] - self._left[1]
        return (second, (shift,)) if variable == first else (first, (-shift,))


class LargeDifference(Difference):
    """Over too many values to try each. Full GAC, in constant time."""

    __slots__ = ()

    def revise(self, variable: int, draft: Draft, work: Work) -> Domain:
        work.statistics.constraint_checks += 1
        other, (shift,) = self.opposite(variable)
        values = draft[other]
        return without(draft[variable], values.low + shift) if values.size == 1 else draft[variable]


def as_side(expression: Expression) -> Side | None:
    if isinstance(expression, Variable):
        return expression, 0
    if isinstance(expression, Sum) and expression.coefficients == (1,) and isinstance(expression.operands[0], Variable):
        return expression.operands[0], expression.constant
    return None
