"""Backtracking for large problems: it restarts when stuck, and spares wide constraints and domains."""

from collections.abc import Iterator
from random import Random

from cspl.classic.accelerated.relations.wide import may_skip
from cspl.classic.accelerated.restarts import Visit, walk_to_solution
from cspl.classic.accelerated.stack import StackBacktracking
from cspl.classic.accelerated.value_order import MOST_RANKED, AcceleratedValueOrder
from cspl.classic.accelerated.variable_order import AcceleratedVariableOrder
from cspl.classic.search.assigning import Assignment
from cspl.classic.state import Draft
from cspl.network.domain import Domain
from cspl.network.evaluator import Values
from cspl.network.expression import Variable


class AcceleratedBacktracking(StackBacktracking):
    variables: AcceleratedVariableOrder
    values: AcceleratedValueOrder
    _latest: Assignment

    def first(self) -> Values | None:
        found = walk_to_solution(self._visits, self._restart, len(self.network.variables), self.settings)
        return self.solution(self._latest) if found else None

    def _restart(self, random: Random) -> None:
        self.variables.restart(random)
        self.values.random = random

    def _visits(self) -> Iterator[Visit]:
        for state in self.walk(self.root()):
            self._latest = state
            was_open = state.assumption and state.parent_domains.at(state.assumption.variable.index).size > 1
            yield state.depth, state.failure is not None, bool(was_open)

    def candidates(self, variable: Variable, assignment: Assignment) -> Domain:
        draft, index = assignment.draft(), variable.index
        if draft[index].size > MOST_RANKED and not self.settings.textbook:  # too many to fail one by one
            for relation in self.reviser.relations_on[index]:
                if not draft.failure:
                    self.reviser.revise(index, relation, draft)
        return draft[index]

    def infer(self, variable: Variable, draft: Draft) -> None:
        if self.inference == "forward":
            self._check_forward(draft, variable.index)
        else:
            super().infer(variable, draft)

    def _check_forward(self, draft: Draft, variable: int) -> None:
        reviser, assigned = self.reviser, self.variables.assigned
        arcs = [
            (other, relation)
            for relation in reviser.relations_on[variable]
            if len(relation.scope) <= 2 or reviser.literal or not may_skip(relation, draft, reviser.work)
            for other in relation.scope
            # An approximate relation may have left the variable a value that it forbids.
            if other not in assigned or (other == variable and relation.approximate)
        ]
        reviser.revise_each(arcs, draft)
