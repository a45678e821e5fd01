"""What a worker is asked to do. A task is short, and its report stands alone, so a lost one can simply be run again."""

from __future__ import annotations

from dataclasses import dataclass, field
from time import monotonic
from typing import NamedTuple

from cspl.budget import OUT_OF_MEMORY, Budget, Stopped
from cspl.engine.flatten.primitives import FlatModel
from cspl.engine.parameters import Parameters
from cspl.engine.portfolio.portfolio import Portfolio
from cspl.engine.portfolio.table import TABLE
from cspl.engine.problem import Assignment, Problem, ValueRow
from cspl.engine.search.diving import Diving
from cspl.engine.search.strategy import Context, SharedClause
from cspl.network.branching import Phase
from cspl.network.search import Statistics
from cspl.parallel.subproblem import Explorer, Subproblem

Best = tuple[ValueRow, int]  # a solution and its cost

COUNT, LIST, IMPROVE = "count", "list", "improve"  # what a tree is searched for
MAX_LISTED = 100_000  # values in the solutions of one report
PROVERS = [entry.strategy.name for entry in TABLE if entry.strategy.proves]
IMPROVERS = [entry.strategy.name for entry in TABLE if not entry.strategy.proves]
ROLES = [IMPROVERS, ["learning", "walk", "neighborhoods"], ["depth-first", *IMPROVERS], PROVERS]  # workers' favorites
MAX_TOLD = 500  # clauses in one task or report


class Brief(NamedTuple):
    """What a worker is sent, once for each problem."""

    problem: Problem
    flat: FlatModel | None  # none for list variables, or if it has not been made yet
    start: Assignment
    phases: list[Phase]
    parameters: Parameters


@dataclass
class Report:
    """What came of a task."""

    statistics: Statistics
    count: int = 0
    rows: list[ValueRow] = field(default_factory=list)
    rest: list[Subproblem] = field(default_factory=list)  # what is left of its subproblem
    best: Best | None = None  # the worker's, unless the task knew one as good
    bound: int | None = None  # no solution costs less
    clauses: list[SharedClause] = field(default_factory=list)  # which every solution better than the best satisfies
    finished: bool = False  # the bound is the optimum; without one, there is no solution


class OpenPortfolio(Portfolio):
    """A portfolio that also takes solutions and clauses from elsewhere."""

    @property
    def best(self) -> Best | None:
        return (
            None if self.solution is None else (tuple(map(self.solution.__getitem__, self.problem.domains)), self.cost)
        )

    def adopt_row(self, best: Best | None) -> None:
        if best is not None and (self.solution is None or best[1] < self.cost):
            self.adopt(assignment(self.problem, best[0]), best[1])

    def exchange(self, clauses: list[SharedClause]) -> list[SharedClause]:
        """Call it after adopting the best solution of whoever learned them."""
        return [clause for member in self.members for clause in member.strategy.exchange(clauses)]


class Bench:
    """What a worker keeps from one task on a problem to the next: its solvers, and all that they have learned."""

    def __init__(self, brief: Brief) -> None:
        self.problem = brief.problem
        self.context = Context(Budget(), Statistics(), parameters=brief.parameters)
        if brief.flat is not None:
            self.context.flats[brief.problem] = brief.flat
        self.context.start, self.context.phases, self.context.shares_clauses = brief.start, brief.phases, True
        self.heard: set[SharedClause] = set()  # those of the last task, and of the report on it
        self.explorers: dict[str, Explorer] = {}  # by the purpose of their model
        self.explorers_best: Best | None = None  # what their cost limits rest on
        self.portfolio: OpenPortfolio | None = None


class Task:
    def __init__(self, seed: int, best: Best | None = None) -> None:
        self.seed = seed
        self.best = best
        self.seconds = 0.0  # how long to work
        self.time_left = 0.0  # of the whole search

    def run(self, bench: Bench, budget: Budget) -> Report:
        report = Report(Statistics())
        bench.context.budget, bench.context.statistics, bench.context.seed = budget, report.statistics, self.seed
        best = self._work(bench, report)
        # Every report repeats it: the one that told of it first may have been lost, and later work relies on it.
        report.best = best if is_better(best, self.best) else None
        return report

    def _work(self, bench: Bench, report: Report) -> Best | None:
        raise NotImplementedError


class Compete(Task):
    """Go on searching the whole problem. A worker keeps the role and the seed of the first such task that it gets."""

    def __init__(self, seed: int, best: Best | None, role: int, clauses: list[SharedClause]) -> None:
        super().__init__(seed, best)
        self.role, self.clauses = role, clauses

    def _work(self, bench: Bench, report: Report) -> Best | None:
        context = bench.context
        if bench.portfolio is None:
            role = self.role + (not divides_labor(bench.problem, context))
            bench.portfolio = OpenPortfolio(bench.problem, context, ROLES[role % len(ROLES)])
        portfolio, until = bench.portfolio, monotonic() + self.seconds
        portfolio.adopt_row(self.best)
        report.clauses = portfolio.exchange([clause for clause in self.clauses if clause not in bench.heard])
        while not portfolio.finished:
            context.budget.check()
            portfolio.advance()
            if monotonic() >= until:
                break
        report.clauses = sorted(report.clauses + portfolio.exchange([]), key=len)[:MAX_TOLD]
        bench.heard = {*self.clauses, *report.clauses}
        report.finished = portfolio.finished
        report.bound = None if portfolio.finished and portfolio.solution is None else portfolio.bound
        return portfolio.best


class Explore(Task):
    """Search a subproblem for a while."""

    def __init__(self, seed: int, best: Best | None, subproblem: Subproblem, purpose: str, goal: str) -> None:
        super().__init__(seed, best)
        self.subproblem, self.purpose, self.goal = subproblem, purpose, goal

    def _work(self, bench: Bench, report: Report) -> Best | None:
        if self.purpose not in bench.explorers:
            bench.explorers[self.purpose] = Explorer(Diving(bench.problem, bench.context, self.purpose))
        explorer = bench.explorers[self.purpose]
        diving = explorer.diving
        diving.search.counting = self.goal == COUNT
        self._limit_cost(bench, diving, self.best)
        explorer.begin(self.subproblem)
        counted, until, rest = diving.search.count, monotonic() + self.seconds, None
        while rest is None:
            bench.context.budget.check()
            enough = explorer.advance() and self._keep_solution(bench, diving, report)
            if diving.overgrown:
                raise Stopped(OUT_OF_MEMORY)
            if enough or explorer.subproblem is None or monotonic() >= until:
                rest, until = explorer.suspend(), monotonic() + self.seconds
        report.count, report.rest = diving.search.count - counted, rest
        return bench.explorers_best

    def _keep_solution(self, bench: Bench, diving: Diving, report: Report) -> bool:
        """True if it is time to report."""
        row = diving.model.row()
        if self.goal == LIST:
            report.rows.append(row)
            return len(report.rows) * len(row) >= MAX_LISTED
        self._limit_cost(bench, diving, (row, diving.solution()[1]))
        return bench.problem.cost is None

    @staticmethod
    def _limit_cost(bench: Bench, diving: Diving, best: Best | None) -> None:
        if is_better(best, bench.explorers_best):
            bench.explorers_best = best
        if (best := bench.explorers_best) is not None:
            diving.improve_on(assignment(bench.problem, best[0]), best[1])


def divides_labor(problem: Problem, context: Context) -> bool:
    """Whether the first worker improves solutions while the calling process proves, so that neither sets up both."""
    return problem.cost is not None and not context.phases


def is_better(one: Best | None, other: Best | None) -> bool:
    return one is not None and (other is None or one[1] < other[1])


def assignment(problem: Problem, row: ValueRow) -> Assignment:
    return dict(zip(problem.domains, row, strict=True))
