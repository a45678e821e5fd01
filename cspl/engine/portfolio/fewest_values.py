"""The least greatest value, where values are interchangeable: the fewest colors of a graph."""

from __future__ import annotations

from cspl.engine.job import Job
from cspl.engine.portfolio.divided import Divided
from cspl.engine.problem import Assignment, Problem
from cspl.engine.search.strategy import Context
from cspl.engine.symmetry import values
from cspl.network.domain import Domain
from cspl.network.expression import Operation
from cspl.structure.cliques import DifferenceGraph


class FewestValues(Job):
    """Asks, in turns, for a solution with one value fewer than the best, and for one with as few as might do.

    Each question is a problem without a cost, in which presolve and local search can do far more.
    """

    def __init__(self, problem: Problem, context: Context) -> None:
        super().__init__()
        self.problem, self.context = problem, context
        domain = next(iter(problem.domains.values()))
        self.first, self.last = domain.low, domain.high
        clique = DifferenceGraph(problem.domains, problem.conditions, context.budget).largest
        self.least = self.bound = self.first + max(1, len(clique)) - 1
        self.questions: dict[int, Job] = {}  # by the greatest value allowed
        self.spent = [0, 0]  # from above, from below
        if problem.cost_of(context.start) is not None:
            self._take({variable: context.start[variable] for variable in problem.domains})

    @staticmethod
    def suits(problem: Problem, context: Context) -> bool:
        cost, domains = problem.cost, problem.domains
        if not isinstance(cost, Operation) or cost.operator != "max" or set(cost.operands) != domains.keys():
            return False
        if not context.parameters.allows("fewest-values"):
            return False
        domain, *others = set(domains.values())
        if others or len(domain.intervals) > 1:
            return False
        return values.treats_values_alike(Problem(domains, problem.conditions), context.budget)

    def advance(self) -> None:
        """The wider the gap, the less hope there is from below."""
        side = int(self.solution is not None and self.spent[1] * max(1, self.last - self.least) < self.spent[0])
        greatest = self.least if side else self.last
        if self.least <= self.last:
            self._ask(greatest, side)
        self.questions = {value: job for value, job in self.questions.items() if self.least <= value <= self.last}
        self.bound = self.least  # above the cost only if a proof is false
        if self.least > self.last:
            self.finish()

    def _ask(self, greatest: int, side: int) -> None:
        if greatest not in self.questions:
            domains = dict.fromkeys(self.problem.domains, Domain.between(self.first, greatest))
            self.questions[greatest] = Divided(Problem(domains, self.problem.conditions), self.context)
            self.spent[side] += self.questions[greatest].work
        job = self.questions[greatest]
        work = job.work
        job.advance()
        self.spent[side] += job.work - work
        if job.solution is not None:
            self._take(job.solution)
        elif job.finished:
            self.least = greatest + 1

    def _take(self, solution: Assignment) -> None:
        """Close the gaps between the values that it uses."""
        renamed = {value: self.first + rank for rank, value in enumerate(sorted(set(solution.values())))}
        self.solution = {variable: renamed[value] for variable, value in solution.items()}
        self.cost = self.first + len(renamed) - 1
        self.last, self.context = self.cost - 1, self.context.without_start()
