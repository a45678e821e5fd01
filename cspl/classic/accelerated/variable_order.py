"""The variable orders, kept up to date so that a choice costs what has changed, and not a pass over all variables."""

from heapq import heapify, heappop, heappush
from random import Random

from cspl.classic.consistency.reviser import Reviser
from cspl.classic.domains import Domains
from cspl.classic.search.variable_order import Rank, VariableOrder
from cspl.classic.state import Cause, Failure
from cspl.network.search import Rule

Entry = tuple[Rank, int, int]  # a rank, the tie-breaker and the variable


class AcceleratedVariableOrder(VariableOrder):
    """Until `restart`, it chooses just as the plain class does."""

    def __init__(self, reviser: Reviser, rule: Rule, *, assigns: bool) -> None:
        super().__init__(reviser, rule, assigns=assigns)
        counted = reviser.relations if self._degrees_change else ()
        self._unassigned_in: dict[Cause, int] = {relation: len(relation.scope) for relation in counted}
        self._degrees = [sum(len(each.scope) > 1 for each in relations) for relations in reviser.relations_on]
        self._ties = list(range(len(reviser.relations_on)))  # at first, ties go to the variable declared first
        self._seen: Domains | None = None
        self._stale: set[int] = set()
        self._ranks: dict[int, Entry] = {}  # of the unassigned variables
        self._heap: list[Entry] = []  # holds outdated ranks too

    def choose(self, domains: Domains) -> int:
        changed = range(len(domains)) if self._seen is None else domains.differences(self._seen)
        self._seen = domains
        self._stale.update(changed)
        if not self._assigns:
            for variable in changed:
                if (domains.at(variable).size == 1) != (variable in self.assigned):
                    (self.unassign if variable in self.assigned else self.assign)(variable)
        for variable in self._stale - self.assigned:
            rank = self._rank(domains.at(variable).size, self._degrees[variable]), self._ties[variable], variable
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

    def assign(self, variable: int) -> None:
        super().assign(variable)
        self._ranks.pop(variable, None)
        if self._degrees_change:
            for relation in self._relations_on[variable]:
                self._unassigned_in[relation] -= 1
                if self._unassigned_in[relation] == 1:
                    self._add_to_degrees(relation, -self._weights.get(relation, 1))

    def unassign(self, variable: int) -> None:
        if self._degrees_change:
            self._degrees[variable] = 0
            for relation in self._relations_on[variable]:
                weight = self._weights.get(relation, 1)
                if self._unassigned_in[relation] == 1:
                    self._add_to_degrees(relation, weight)
                if self._unassigned_in[relation] >= 1:
                    self._degrees[variable] += weight
                self._unassigned_in[relation] += 1
        super().unassign(variable)
        self._stale.add(variable)

    def restart(self, random: Random) -> None:
        """Unassign every variable, and break ties in a new way from now on."""
        for variable in list(self.assigned):
            self.unassign(variable)
        random.shuffle(self._ties)
        self._seen = None

    def blame(self, failure: Failure | None) -> None:
        super().blame(failure)
        if self._rule == "wdeg" and failure and failure.relation and self._unassigned_in.get(failure.relation, 0) > 1:
            self._add_to_degrees(failure.relation, 1)

    def _add_to_degrees(self, relation: Cause, amount: int) -> None:
        for variable in relation.scope:
            if variable not in self.assigned:
                self._degrees[variable] += amount
                self._stale.add(variable)
