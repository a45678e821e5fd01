"""`circuit` and `subcircuit`, by the paths that the decided successors form (Caseau and Laburthe, 1997)."""

from collections.abc import Sequence

from cspl.classic.consistency.relation import Relation, Work
from cspl.classic.narrowing import EMPTY, without
from cspl.classic.state import Draft
from cspl.network.domain import Domain
from cspl.network.expression import Global
from cspl.network.network import Constraint


class CircuitRelation(Relation):
    """No stop is entered twice, and no path is closed while a stop that must be visited lies outside it.

    It also fails if such a stop cannot be reached. Full GAC would be as hard as the search itself.
    """

    __slots__ = ("_kept", "_may_stay_out", "_seen", "_stops")

    def __init__(self, source: Constraint, stops: Sequence[int], may_stay_out: bool) -> None:
        super().__init__(source)
        self.approximate = True
        self._stops = dict(zip(stops, self.scope, strict=True))  # each with the variable of its successor
        self._may_stay_out = may_stay_out
        self._seen: tuple[Draft, int] | None = None
        self._kept: dict[int, Domain] = {}  # as of the draft last seen, by variable

    def revise(self, variable: int, draft: Draft, work: Work) -> Domain:
        if self._seen is None or self._seen[0] is not draft or self._has_lost_more(draft, self._seen[1]):
            work.statistics.constraint_checks += 1
            self._kept = dict(zip(self.scope, self._successors(draft) or [EMPTY] * len(self.scope), strict=True))
        self._seen = draft, len(draft.log)
        kept = self._kept[variable]
        return draft[variable] if kept.size == draft[variable].size else kept

    def _has_lost_more(self, draft: Draft, changes: int) -> bool:
        """Whether a successor has since been decided, or has lost values to another constraint."""
        changed = (each for each in draft.log[changes:] if each in self._kept)
        return any(draft[each] is not self._kept[each] or draft[each].size == 1 for each in changed)

    def _successors(self, draft: Draft) -> list[Domain] | None:
        """What each stop may still lead to, or None if there is no circuit."""
        every = Domain.of(self._stops)
        options = {stop: draft[variable].intersection(every) for stop, variable in self._stops.items()}
        if not self._may_stay_out and len(options) > 1:
            options = {stop: without(domain, stop) for stop, domain in options.items()}
        decided = {stop: domain.low for stop, domain in options.items() if domain.size == 1}
        before = {following: stop for stop, following in decided.items()}
        required = {stop for stop, domain in options.items() if stop not in domain}
        required.update(following for stop, following in decided.items() if following != stop)
        if len(before) < len(decided) or not all(options.values()):
            return None

        entered = Domain.of(before)
        reached = _reachable(min(required), options) if required else set(options)
        if not required <= reached:
            return None
        for stop in options.keys() - decided.keys():
            options[stop] = options[stop].difference(entered)
            path = [stop]
            while path[-1] in before:
                path.append(before[path[-1]])
            if len(path) > 1 and not required.issubset(path):
                options[stop] = without(options[stop], path[-1])
            if stop not in reached:
                options[stop] = options[stop].intersection(Domain.of([stop]))
        if len(decided) == len(options) and not self.constraint.chunk(list(decided.values())):
            return None
        return list(options.values())


def _reachable(start: int, options: dict[int, Domain]) -> set[int]:
    reached, waiting = {start}, [start]
    while waiting and len(reached) < len(options):
        new = set(options[waiting.pop()]) - reached
        reached |= new
        waiting += new
    return reached


def as_circuit(constraint: Constraint) -> CircuitRelation | None:
    call = constraint.expression
    if not isinstance(call, Global) or call.operator not in ("circuit", "subcircuit"):
        return None
    successors, indexes = call.arguments
    if tuple(successors) != constraint.scope:
        return None
    stops = [index for index in indexes if isinstance(index, int)]
    return CircuitRelation(constraint, stops, may_stay_out=call.operator == "subcircuit")
