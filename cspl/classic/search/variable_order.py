"""Which variable to branch on. A choice costs what has changed since the last one, and not a pass over all."""

from heapq import heapify, heappop, heappush
from random import Random

from cspl.classic.consistency.reviser import Reviser
from cspl.classic.domains import Domains
from cspl.classic.relations.relation import Relation
from cspl.classic.state import Failure
from cspl.errors import Error

RULES = ("first", "mrv", "mrv-degree", "wdeg")
Rank = tuple[float, float, int, int]  # the least is chosen; it ends with the tie-breaker and the variable


class VariableOrder:
    """first: as declared. mrv: fewest values. mrv-degree: fewest values, then highest degree. wdeg: least ratio of
    values to weighted degree, where a constraint weighs 1 more for each dead end that it has caused.

    Backtracking `assigns` each variable itself, and a degree then counts only the constraints with another unassigned
    variable. In A*, a variable is assigned when it has one value left, and only wdeg counts that way.
    """

    def __init__(self, reviser: Reviser, rule: str, *, assigns: bool) -> None:
        if rule not in RULES:
            raise Error(f"there is no variable order named {rule!r}", hint=f"choose from {', '.join(RULES)}")
        self.assigned: set[int] = set()
        self._rule = rule
        self._assigns = assigns
        self._relations_on = reviser.relations_on
        self._dynamic = rule == "wdeg" or (rule == "mrv-degree" and assigns)
        self._unassigned_in = {relation: len(relation.scope) for relation in reviser.relations if self._dynamic}
        self._weights: dict[Relation, int] = {}
        self._degrees = [sum(len(each.scope) > 1 for each in relations) for relations in reviser.relations_on]
        self._ties = list(range(len(reviser.relations_on)))  # at first, ties go to the variable declared first
        self._seen: Domains | None = None
        self._stale: set[int] = set()
        self._ranks: dict[int, Rank] = {}  # of the unassigned variables
        self._heap: list[Rank] = []  # holds outdated ranks too

    def choose(self, domains: Domains) -> int:
        changed = range(len(domains)) if self._seen is None else domains.differences(self._seen)
        self._seen = domains
        self._stale.update(changed)
        if not self._assigns:
            for variable in changed:
                if (domains.at(variable).size == 1) != (variable in self.assigned):
                    (self.unassign if variable in self.assigned else self.assign)(variable)
        for variable in self._stale - self.assigned:
            rank = self._rank(variable, domains.at(variable).size)
            if rank != self._ranks.get(variable):
                self._ranks[variable] = rank
                heappush(self._heap, rank)
        self._stale = set()
        if len(self._heap) > 4 * len(self._ranks) + 64:
            self._heap = list(self._ranks.values())
            heapify(self._heap)
        while self._heap[0] is not self._ranks.get(self._heap[0][-1]):
            heappop(self._heap)
        return self._heap[0][-1]

    def _rank(self, variable: int, size: int) -> Rank:
        degree, tie = self._degrees[variable], self._ties[variable]
        if self._rule == "wdeg":
            return (min(size, 1 << 1000) / degree if degree else float("inf")), size, tie, variable
        return (0 if self._rule == "first" else size), (-degree if self._rule == "mrv-degree" else 0), tie, variable

    def assign(self, variable: int) -> None:
        self.assigned.add(variable)
        self._ranks.pop(variable, None)
        if self._dynamic:
            for relation in self._relations_on[variable]:
                self._unassigned_in[relation] -= 1
                if self._unassigned_in[relation] == 1:
                    self._add_to_degrees(relation, -self._weights.get(relation, 1))

    def unassign(self, variable: int) -> None:
        if self._dynamic:
            self._degrees[variable] = 0
            for relation in self._relations_on[variable]:
                weight = self._weights.get(relation, 1)
                if self._unassigned_in[relation] == 1:
                    self._add_to_degrees(relation, weight)
                if self._unassigned_in[relation] >= 1:
                    self._degrees[variable] += weight
                self._unassigned_in[relation] += 1
        self.assigned.remove(variable)
        self._stale.add(variable)

    def restart(self, random: Random) -> None:
        """Unassign every variable, and break ties in a new way from now on."""
        for variable in list(self.assigned):
            self.unassign(variable)
        random.shuffle(self._ties)
        self._seen = None

    def blame(self, failure: Failure | None) -> None:
        if self._rule == "wdeg" and failure and (relation := failure.relation):
            self._weights[relation] = self._weights.get(relation, 1) + 1
            if self._unassigned_in[relation] > 1:
                self._add_to_degrees(relation, 1)

    def _add_to_degrees(self, relation: Relation, amount: int) -> None:
        for variable in relation.scope:
            if variable not in self.assigned:
                self._degrees[variable] += amount
                self._stale.add(variable)
