"""Strong k-consistency: any consistent values for fewer than k variables can be extended to any one more.

Values that cannot be extended are recorded as a nogood, and are no longer consistent. A nogood of one value removes
it. Values are consistent if they contain no nogood and satisfy every constraint that lies wholly among them.
"""

from collections.abc import Iterator
from itertools import combinations, product

from cspl.classic.consistency.node_consistency import node_consistency
from cspl.classic.consistency.relation import Relation
from cspl.classic.consistency.reviser import Reviser
from cspl.classic.events import Extended, Learned
from cspl.classic.memory import MemoryWatch
from cspl.classic.state import Draft
from cspl.errors import Error
from cspl.network.domain import Domain

MOST_STEPS = 20_000_000

Group = tuple[int, ...]  # of variables, rising


class StrongConsistency:
    def __init__(self, reviser: Reviser, draft: Draft, k: int) -> None:
        self.reviser = reviser
        self.draft = draft
        self.k = min(k, len(reviser.network.variables))
        self.nogoods: dict[Group, set[tuple[int, ...]]] = {}
        self.relations: dict[Group, list[Relation]] = {}
        # Only those that share a constraint or a nogood with a variable can stand in its way.
        self.neighbors: list[set[int]] = [set() for _ in reviser.network.variables]
        self.memory = MemoryWatch()
        for relation in reviser.relations:
            if len(relation.scope) <= self.k:
                self.relations.setdefault(tuple(sorted(relation.scope)), []).append(relation)
                self._link(relation.scope)

    def run(self) -> None:
        node_consistency(self.reviser, self.draft)
        # Reaching each lower level first leaves fewer values for the costly ones.
        for level in range(2, self.k + 1):
            self.reviser.begin(f"{level}-consistency")
            changed = True
            while changed and not self.draft.failure:
                self._refuse_if_hopeless(level)
                changed = False
                for group, through in self._steps(level):
                    changed |= self._extend(group, through)
                    if self.draft.failure:
                        return

    def learned(self) -> Iterator[Learned]:
        for group, nogoods in sorted(self.nogoods.items()):
            yield Learned(tuple(self.reviser.network.variables[each] for each in group), tuple(sorted(nogoods)))

    def _steps(self, level: int) -> Iterator[tuple[Group, int]]:
        for size in range(1, level):
            for through, neighbors in enumerate(self.neighbors):
                for group in combinations(sorted(neighbors), size):
                    yield group, through

    def _extend(self, group: Group, through: int) -> bool:
        """Record the consistent values of the group that leave one more variable no value. Says if there were any."""
        self.reviser.revisions += 1
        within, onward = self._parts(group), self._parts(tuple(sorted((*group, through))), through)
        removed = []
        for values in product(*(self.draft[variable] for variable in group)):
            assignment = dict(zip(group, values, strict=True))
            if self._consistent(assignment, within) and not any(
                self._consistent(assignment | {through: value}, onward) for value in self.draft[through]
            ):
                self.memory.check()
                removed.append(values)
        if removed and len(group) == 1:
            self.draft.narrow(group[0], self.draft[group[0]].difference(Domain.of(value for (value,) in removed)))
        elif removed:
            self.nogoods.setdefault(group, set()).update(removed)
            self._link(group)
        if self.reviser.observer:
            variables = self.reviser.network.variables
            self.reviser.observer(
                Extended(
                    tuple(variables[each] for each in group), variables[through], tuple(removed), self.draft.snapshot()
                )
            )
        return bool(removed)

    def _parts(self, group: Group, including: int | None = None) -> list[Group]:
        """The parts of a group that have a constraint or a nogood."""
        parts = (part for size in range(1, len(group) + 1) for part in combinations(group, size))
        restricted = (part for part in parts if part in self.relations or part in self.nogoods)
        return [part for part in restricted if including is None or including in part]

    def _consistent(self, assignment: dict[int, int], parts: list[Group]) -> bool:
        self.reviser.work.budget.check()
        for part in parts:
            if tuple([assignment[variable] for variable in part]) in self.nogoods.get(part, ()):
                return False
            for relation in self.relations.get(part, ()):
                if not relation.constraint.chunk([assignment[variable] for variable in relation.scope]):
                    return False
        return True

    def _link(self, group: Group) -> None:
        for variable in group:
            self.neighbors[variable].update(other for other in group if other != variable)

    def _refuse_if_hopeless(self, level: int) -> None:
        steps = 0
        for through, neighbors in enumerate(self.neighbors):
            ways = [1] + [0] * (level - 1)  # to give values to 0, 1, 2, ... of the neighbors
            for neighbor in neighbors:
                for size in range(level - 1, 0, -1):
                    ways[size] += ways[size - 1] * self.draft[neighbor].size
            steps += sum(count * (self.draft[through].size + 2**size) for size, count in enumerate(ways) if size)
        if steps > MOST_STEPS:
            raise Error(
                f"{level}-consistency would take about {steps:,} steps for one pass, and the limit is {MOST_STEPS:,}",
                hint="try a smaller K, or --algorithm gac",
            )
