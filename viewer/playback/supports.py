"""Why each value survives a revision: a combination of the other variables' values that satisfies the constraint."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from cspl.budget import Budget
from cspl.classic import events
from cspl.classic.accelerated.relations.split import relations_of
from cspl.classic.consistency.relation import Work
from cspl.classic.domains import Domains
from cspl.classic.narrowing import only
from cspl.classic.state import Draft
from cspl.network.search import Statistics

MOST_VALUES = 9  # whose supports are looked for
WIDEST = 40  # variables of a constraint
MOST_TRIES = 300  # for one value
EFFORT = 500  # see `Work.effort`


def supports(revision: events.Revised) -> list[tuple[int, Sequence[int] | None]]:
    """The first values that stay, each with values for the constraint's scope; None where none was found in time."""
    if len(revision.constraint.scope) > WIDEST:
        return []
    staying = islice(revision.domains[revision.variable.index], MOST_VALUES)
    finder = _Finder(revision)
    return [(value, finder.support(value)) for value in staying]


class _Finder:
    """Takes the combinations in the order of REVISE*, but leaves out those that filtering rules out early."""

    def __init__(self, revision: events.Revised) -> None:
        self._constraint, self._revised = revision.constraint, revision.variable.index
        self._domains = revision.domains if isinstance(revision.domains, Domains) else Domains.of(revision.domains)
        self._relations = list(relations_of(revision.constraint))
        self._work = Work(Budget(), Statistics(), EFFORT)
        self._tries = 0

    def support(self, value: int) -> Sequence[int] | None:
        self._tries = 0
        others = [variable.index for variable in self._constraint.scope if variable.index != self._revised]
        combinations = self._combinations(self._domains.updated({self._revised: only(value)}), others)
        return next(filter(self._constraint.chunk, combinations), None)

    def _combinations(self, domains: Domains, open_: Sequence[int]) -> Iterator[list[int]]:
        if not open_:
            yield [domains.at(variable.index).low for variable in self._constraint.scope]
            return
        draft, variable = Draft(domains), open_[0]
        for relation in self._relations:
            if variable in relation.scope and not draft.failure:
                draft.narrow(variable, relation.revise(variable, draft, self._work))
        for value in draft[variable]:
            self._tries += 1
            if self._tries > MOST_TRIES:
                return
            yield from self._combinations(domains.updated({variable: only(value)}), open_[1:])
