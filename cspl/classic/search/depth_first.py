"""Plain depth-first search: give every variable a value, as declared, and only then look at the constraints."""

from cspl.classic.search.backtrack import Backtracking
from cspl.classic.state import Draft
from cspl.network.expression import Variable


class DepthFirst(Backtracking):
    default_variable = "first"

    def prepare(self, draft: Draft) -> None:
        """Not even a constraint on one variable is applied beforehand."""

    def infer(self, variable: Variable, draft: Draft) -> None:
        if len(self.variables.assigned) == len(self.network.variables):
            self.test(self.reviser.relations, draft)
