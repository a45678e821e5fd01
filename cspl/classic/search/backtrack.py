"""Backtracking: assign one variable at a time, depth first, and take back the latest choice at a dead end."""

from collections.abc import Iterator

from cspl.classic.consistency.forward_checking import forward_check
from cspl.classic.search.assigning import Assigning, Assignment
from cspl.classic.state import Draft
from cspl.network.evaluator import Values
from cspl.network.expression import Variable


class Backtracking(Assigning):
    def solutions(self) -> Iterator[Values]:
        return self.backtrack(self.root())

    def backtrack(self, assignment: Assignment) -> Iterator[Values]:
        if assignment.failure:
            return
        if assignment.is_complete:
            yield self.solution(assignment)
            return
        variable = self.select_unassigned_variable(assignment)
        for value in self.order_domain_values(variable, assignment):
            draft = self.assign(variable, value, assignment)
            self.infer(variable, draft)
            yield from self.backtrack(self.child(assignment, variable, value, draft))
        self.unassign(variable, assignment)

    def infer(self, variable: Variable, draft: Draft) -> None:
        """Narrow the draft's domains, or mark it as failed."""
        if self.inference == "gac":
            self.gac.rerun(draft, variable.index)
        elif self.inference == "forward":
            forward_check(self.reviser, draft, variable.index, self.variables.assigned)
        else:
            self.test(self.relations_to_test(variable), draft)
