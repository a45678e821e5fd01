"""What the pairs of an `alldiff` cannot see: with no value to spare, every value must be taken."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain

from cspl.classic.consistency.relation import Relation, Work
from cspl.classic.narrowing import EMPTY, only
from cspl.classic.state import Draft
from cspl.network.domain import Domain
from cspl.network.expression import Operation
from cspl.network.network import Constraint, Network


class Pigeonhole(Relation):
    """Fails when a value has no variable left to take it, and gives a value to the only variable that can take it.

    It goes with the pairs and does not replace them. It costs one pass over the domains for each change.
    """

    __slots__ = ("_seen", "_takers")

    def __init__(self, alldiff: Constraint) -> None:
        super().__init__(alldiff)
        self.approximate = True
        self._seen: tuple[Draft, int] | None = None
        self._takers: Counter[int] = Counter()  # for each value, the variables that have it left

    def revise(self, variable: int, draft: Draft, work: Work) -> Domain:
        work.statistics.constraint_checks += 1
        if self._seen is None or self._seen[0] is not draft or self._seen[1] != len(draft.log):
            self._seen = draft, len(draft.log)
            self._takers = Counter(chain.from_iterable(draft[each] for each in self.scope))
        domain = draft[variable]
        needed = [value for value in domain if self._takers[value] == 1]
        if len(self._takers) < len(self.scope) or len(needed) > 1:
            return EMPTY
        return only(needed[0]) if needed and domain.size > 1 else domain


def pigeonholes(network: Network) -> Iterator[Pigeonhole]:
    """One for each `alldiff` of variables that have, between them, no more values than there are variables."""
    for constraint in network.constraints:
        alldiff = constraint.expression
        if isinstance(alldiff, Operation) and alldiff.operator == "alldiff" and alldiff.operands == constraint.scope:
            values = Domain(chain.from_iterable(variable.domain.intervals for variable in constraint.scope))
            if values.size <= len(constraint.scope):
                yield Pigeonhole(constraint)
