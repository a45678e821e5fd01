"""The constraint instance that filtering works with."""

from dataclasses import dataclass

from cspl.budget import Budget
from cspl.classic.state import Draft
from cspl.network.domain import Domain
from cspl.network.network import Constraint
from cspl.network.search import Statistics

WIDE = 16  # a relation over more variables is asked whether it is idle before all its arcs are revised


@dataclass(frozen=True, slots=True)
class Work:
    """What a revision may spend, and where it counts its checks."""

    budget: Budget
    statistics: Statistics
    effort: int  # roughly, how many expression nodes it may evaluate before it settles for less than full GAC


class Relation:
    """A constraint, or a part of one, that can be revised. It holds no domains, so all states share it."""

    __slots__ = ("_source", "approximate", "scope")

    def __init__(self, source: Constraint, scope: tuple[int, ...] | None = None) -> None:
        self._source = source
        self.scope = scope or tuple(variable.index for variable in source.scope)
        self.approximate = False  # set for good once `revise` has kept a value without knowing a support for it

    @property
    def constraint(self) -> Constraint:
        return self._source

    def revise(self, variable: int, draft: Draft, work: Work) -> Domain:
        """The values of the variable that have a support; its present domain, the same object, if all have.

        It may keep too many if it sets `approximate`, but never when every variable of the scope has one value.
        """
        raise NotImplementedError

    def idle(self, draft: Draft, work: Work) -> bool:
        """True only if `revise` would remove nothing from any variable."""
        return False


Arc = tuple[int, Relation]
