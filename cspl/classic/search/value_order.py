"""In which order to try the values of a variable."""

from collections import defaultdict
from collections.abc import Container, Iterable

from cspl.classic.consistency.reviser import Reviser
from cspl.classic.narrowing import only
from cspl.classic.relations.difference import Difference
from cspl.classic.relations.gaps import Gaps
from cspl.classic.relations.relation import WIDE, Relation
from cspl.classic.state import State
from cspl.errors import Error
from cspl.network.domain import Domain

RULES = ("first", "lcv")
MOST_RANKED = 10_000  # more values than this are tried as written
SHIFTING = Difference, Gaps  # a value rules out those at fixed distances from it, so no trial is needed


class ValueOrder:
    """first: as written. lcv: first the value that rules out the fewest values of unassigned neighbors."""

    def __init__(self, reviser: Reviser, rule: str) -> None:
        if rule not in RULES:
            raise Error(f"there is no value order named {rule!r}", hint=f"choose from {', '.join(RULES)}")
        self._reviser = reviser
        self._rule = rule

    def order(self, variable: int, values: Domain, state: State, assigned: Container[int]) -> Iterable[int]:
        if self._rule == "first" or not 1 < values.size <= MOST_RANKED:
            return values
        relations = self._reviser.relations_on[variable]
        # A neighbor under a narrow general relation is tried under all of them, so that no value counts twice.
        general = [relation for relation in relations if not isinstance(relation, SHIFTING)]
        tried = {other for relation in general if len(relation.scope) <= WIDE for other in relation.scope}
        shifts = set()
        for relation in relations:
            if isinstance(relation, SHIFTING):
                other, its_shifts = relation.opposite(variable)
                if other in tried:
                    general.append(relation)
                elif other not in assigned:
                    for shift in its_shifts:
                        shifts.add((other, shift))
        ruled_out = self._count_overlaps(values, shifts, state)
        if general:
            for value in values:
                ruled_out[value] += self._count_by_trial(variable, value, general, state, assigned)
        return sorted(values, key=ruled_out.__getitem__)

    def _count_overlaps(self, values: Domain, shifts: set[tuple[int, int]], state: State) -> dict[int, int]:
        """Under `!=`, a value rules out one value of each neighbor whose shifted domain holds it. One sweep counts."""
        steps: dict[int, int] = defaultdict(int, dict.fromkeys(values, 0))
        for other, shift in shifts:
            for low, high in state.domains.at(other).intervals:
                steps[low + shift] += 1
                steps[high + shift + 1] -= 1
        overlaps, covering = {}, 0
        for point in sorted(steps):
            covering += steps[point]
            overlaps[point] = covering
        return overlaps

    def _count_by_trial(
        self, variable: int, value: int, relations: list[Relation], state: State, assigned: Container[int]
    ) -> int:
        work = self._reviser.work
        draft = state.draft()
        draft.narrow(variable, only(value))
        before = draft.spare_values
        for relation in relations:
            work.budget.check()
            if len(relation.scope) > WIDE and relation.idle(draft, work):
                continue
            for other in relation.scope:
                if other != variable and other not in assigned:
                    # Relations are never shown an empty domain, so one that an earlier revision emptied ends this one.
                    if draft.failure and not all(draft[each] for each in relation.scope):
                        break
                    if (kept := relation.revise(other, draft, work)) is not draft[other]:
                        draft.narrow(other, kept)
        return before - draft.spare_values
