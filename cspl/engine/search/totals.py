"""A bound, or a refutation, from the totals of a model alone."""

from __future__ import annotations

from cspl.engine import kinds
from cspl.engine.flatten.form import LIMIT
from cspl.engine.job import Job
from cspl.engine.parameters import DEFAULTS
from cspl.engine.problem import Assignment, Problem
from cspl.engine.search.strategy import SLICE, Context, Strategy, Unsuited
from cspl.engine.tuning import SETUP_WORK
from cspl.network.expression import COMPARISONS, Operation, bounds

SMALL = 1000  # nodes; on fewer, the linear program soon sees the same
LONG_ROW = 8  # nodes
PATIENCE = 10 * SLICE  # and two set-ups of the model: a folded problem is small, and its first bound is mostly its last


class Counting(Strategy):
    """Solves the problem that `structure/totals.py` folds the model into."""

    name = "totals"

    def __init__(self, problem: Problem, context: Context) -> None:
        super().__init__(problem, context)
        if problem.size < SMALL and not context.parameters.forces(self.name):
            raise Unsuited("the model is small")
        rows = (each for each in problem.conditions if isinstance(each, Operation) and each.operator in COMPARISONS)
        has_compound_terms = isinstance(problem.cost, Operation) and problem.cost.depth > 1
        if not has_compound_terms and not any(row.size > LONG_ROW for row in rows):
            raise Unsuited("the model adds nothing up")
        self.problem, self.patience = problem, PATIENCE + 2 * SETUP_WORK * problem.size
        self.job: Job | None = None
        self.is_solved = False  # some solution is known, so there is no shortage to find
        self.minds_cost = problem.cost is not None

    def hope(self) -> float:
        return 1.0

    def advance(self) -> int:
        if (job := self.job) is None:
            self.job = self._folded_job()
            self.retired = self.job is None
            return kinds.PAUSED
        job.advance()
        if job.finished and job.solution is None:
            return kinds.FAILED
        self.work, self.retired = job.work, job.finished or job.work > self.patience
        self.bound = job.bound if self.minds_cost else None
        return kinds.PAUSED

    def improve_on(self, solution: Assignment, cost: int) -> None:
        self.is_solved = True

    def _folded_job(self) -> Job | None:
        """A cost that tells too many variables apart is left out."""
        from cspl.structure.totals import folded

        context = self.context
        facts = self.problem.facts(context.budget)
        if (form := folded(facts)) is None and self.minds_cost and not self.is_solved:
            form, self.minds_cost = folded(facts, minds_cost=False), False
        if form is None or any(abs(end) > LIMIT for each in (*form.domains, form.cost or 0) for end in bounds(each)):
            return None
        inner = context.nested()
        inner.parameters = DEFAULTS.only("learning", "linear", "depth-first")
        inner.phases, inner.start, inner.declarations, inner.near = [], {}, [], False
        return context.make_portfolio(Problem(form.domains, form.conditions, form.cost), inner)
