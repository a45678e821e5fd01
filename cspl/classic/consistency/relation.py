"""The constraint instance that filtering works with: it points back to a constraint of the network."""

from dataclasses import dataclass
from functools import lru_cache

from cspl.budget import Budget
from cspl.classic.consistency.revise import revise
from cspl.classic.narrowing import keeping
from cspl.classic.state import Draft
from cspl.network.domain import Domain, Interval
from cspl.network.evaluator import Values
from cspl.network.expression import Expression
from cspl.network.network import Constraint
from cspl.network.search import Statistics


@dataclass(frozen=True, slots=True)
class Work:
    """What a revision may spend, and where it counts its checks."""

    budget: Budget
    statistics: Statistics
    effort: int  # roughly, the expression nodes that a shortcut may evaluate before it settles for less than full GAC


class Relation:
    """A constraint, or a part of one, that can be revised. It holds no domains, so all states share it.

    This class runs REVISE* on the chunk. Its subclasses, in `accelerated.relations`, take shortcuts.
    """

    __slots__ = ("_source", "approximate", "scope")

    def __init__(self, source: Constraint, scope: tuple[int, ...] | None = None) -> None:
        self._source = source
        self.scope = scope or tuple(variable.index for variable in source.scope)
        self.approximate = False  # a shortcut sets it for good, once it has kept a value without knowing a support

    @property
    def constraint(self) -> Constraint:
        return self._source

    def revise(self, variable: int, draft: Draft, work: Work) -> Domain:
        """The values of the variable that have a support; its present domain, the same object, if all have.

        An `approximate` relation may keep too many, but never when every variable of the scope has one value.
        """
        chunk, statistics = self.constraint.chunk, work.statistics

        def counted_chunk(values: Values) -> int:
            statistics.constraint_checks += 1
            return chunk(values)

        domains = [_listed(draft[each].intervals) for each in self.scope]
        return keeping(draft[variable], revise(self.scope.index(variable), domains, counted_chunk))

    def idle(self, draft: Draft, work: Work) -> bool:
        """True only if it is known, without revising, that no variable would lose a value."""
        return False


Arc = tuple[int, Relation]


def part_of(whole: Constraint, expression: Expression) -> Constraint:
    """A condition that follows from a constraint, under that constraint's label and place."""
    return Constraint(expression, whole.span, whole.label, whole.bindings)


@lru_cache(maxsize=1024)
def _listed(intervals: tuple[Interval, ...]) -> Values:
    return tuple(value for low, high in intervals for value in range(low, high + 1))
