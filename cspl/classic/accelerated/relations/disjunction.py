"""A large `or`, revised part by part."""

from collections.abc import Iterator
from itertools import islice

from cspl.classic.consistency.relation import Relation, Work
from cspl.classic.state import Draft
from cspl.network.domain import Domain
from cspl.network.network import Constraint


class Disjunction(Relation):
    """A value has a support if it has one under some part. It filters as fully as its parts do."""

    __slots__ = ("_parts",)

    def __init__(self, source: Constraint, parts: list[Relation]) -> None:
        super().__init__(source)
        self._parts = parts  # those that could hold at the latest look come first

    def revise(self, variable: int, draft: Draft, work: Work) -> Domain:
        domain = draft[variable]
        if next(self._possible_parts(variable, draft, work), None):
            return domain
        lost = domain
        for part in self._parts:
            if lost and variable in part.scope:
                lost = lost.difference(self._revise_part(part, variable, draft, work))
        return domain.difference(lost) if lost else domain

    def idle(self, draft: Draft, work: Work) -> bool:
        """It is if two parts with no variable in common can hold: each supports the values of the other's variables."""
        possible = list(islice(self._possible_parts(None, draft, work), 2))
        return len(possible) == 2 and set(possible[0].scope).isdisjoint(possible[1].scope)

    def _possible_parts(self, without: int | None, draft: Draft, work: Work) -> Iterator[Relation]:
        """The parts that can still hold, but for those on one variable."""
        for place, part in enumerate(self._parts):
            if without not in part.scope and self._revise_part(part, part.scope[0], draft, work):
                self._parts.insert(0, self._parts.pop(place))
                yield part

    def _revise_part(self, part: Relation, variable: int, draft: Draft, work: Work) -> Domain:
        work.budget.check()
        kept = part.revise(variable, draft, work)
        self.approximate |= part.approximate
        return kept
