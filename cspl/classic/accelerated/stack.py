"""Backtracking with a stack in the place of the recursion, which Python cuts short at a thousand variables."""

from collections.abc import Iterator

from cspl.classic.accelerated.parts import ACCELERATED
from cspl.classic.search.assigning import Assignment
from cspl.classic.search.backtrack import Backtracking
from cspl.classic.search.depth_first import DepthFirst
from cspl.network.evaluator import Values


class StackBacktracking(Backtracking):
    parts = ACCELERATED

    def backtrack(self, assignment: Assignment) -> Iterator[Values]:
        return (self.solution(each) for each in self.walk(assignment) if each.is_complete and not each.failure)

    def walk(self, root: Assignment) -> Iterator[Assignment]:
        """Every node, depth first."""
        stack = [iter([root])]  # for each assigned variable, the children still to be tried
        while stack:
            assignment = next(stack[-1], None)
            if assignment is None:
                stack.pop()
                continue
            yield assignment
            if not assignment.failure and not assignment.is_complete:
                stack.append(self._children(assignment))

    def _children(self, assignment: Assignment) -> Iterator[Assignment]:
        variable = self.select_unassigned_variable(assignment)
        for value in self.order_domain_values(variable, assignment):
            draft = self.assign(variable, value, assignment)
            self.infer(variable, draft)
            yield self.child(assignment, variable, value, draft)
        self.unassign(variable, assignment)


class StackDepthFirst(DepthFirst, StackBacktracking):
    pass
