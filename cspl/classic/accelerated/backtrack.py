"""Backtracking for large problems: it restarts when stuck, and spares wide constraints and domains."""

from collections.abc import Iterable, Iterator
from random import Random

from cspl.classic.accelerated.relations.wide import may_skip
from cspl.classic.accelerated.stack import StackBacktracking
from cspl.classic.accelerated.value_order import MOST_RANKED
from cspl.classic.accelerated.variable_order import AcceleratedVariableOrder
from cspl.classic.search.assigning import Assignment
from cspl.classic.state import Draft
from cspl.network.domain import Domain
from cspl.network.evaluator import Values
from cspl.network.expression import Variable
from cspl.network.search import Settings

# Under this many choices, backtracking would never get back to a bad early one; only starting again can mend it.
TOO_DEEP = 40
PATIENCE = 200  # dead ends without getting any deeper, before the first restart


class AcceleratedBacktracking(StackBacktracking):
    variables: AcceleratedVariableOrder

    def first(self) -> Values | None:
        """A heuristic order that is stuck deep in the tree starts again with other tie-breaks, and more patience."""
        random = Random(self.settings.seed)
        patience = PATIENCE if may_restart(self.settings) else float("inf")
        while True:
            deepest = dead_ends = 0
            for state, choices in _with_choices(self.walk(self.root())):
                if state.is_complete and not state.failure:
                    return self.solution(state)
                if state.depth > deepest:
                    deepest, dead_ends = state.depth, 0
                dead_ends += state.failure is not None
                if dead_ends > patience and choices > TOO_DEEP:
                    break
            else:
                return None
            self.variables.restart(random)
            patience *= 1.25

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


def may_restart(settings: Settings) -> bool:
    """Only an order that has ties to break gains by it."""
    return settings.variable != "first" and not callable(settings.variable) and not settings.textbook


def _with_choices(walk: Iterable[Assignment]) -> Iterator[tuple[Assignment, int]]:
    """Each state, with the number of assumptions on its path whose variable had several values."""
    choices = [0]  # by depth
    for state in walk:
        if state.assumption:
            was_open = state.parent_domains.at(state.assumption.variable.index).size > 1
            choices[state.depth :] = [choices[state.depth - 1] + was_open]
        yield state, choices[state.depth]
