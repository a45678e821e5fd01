"""What a portfolio asks of a way to search."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from typing import ClassVar

from cspl.budget import Budget
from cspl.engine.checking import Checker
from cspl.engine.core.solver import Solver
from cspl.engine.flatten.pipeline import flatten
from cspl.engine.flatten.primitives import FlatModel, Meaning
from cspl.engine.incremental import Base
from cspl.engine.portfolio.job import Job
from cspl.engine.posting.model import DIVING, Model
from cspl.engine.problem import Assignment, Problem
from cspl.engine.search.steering import steer
from cspl.engine.tuning import MAX_EVENTS, SLICE
from cspl.network.branching import Phase
from cspl.network.network import Declaration
from cspl.network.search import Statistics

__all__ = ["FOREVER", "SLICE", "Arrival", "Clause", "Context", "Strategy", "Unsuited"]

FOREVER = 2**62  # as a limit on conflicts or work
Clause = tuple[Meaning, ...]  # it means the same in every solver of one flat model


class Unsuited(Exception):
    """Raised by a strategy that finds, while it is set up, that it has nothing to offer."""


@dataclass(frozen=True)
class Arrival:
    """When a strategy joins the others."""

    rank: float  # the lowest joins first
    patience: float = 1.0  # it waits until the others have done this many times the work of setting a strategy up
    needs_solution: bool = False


class Context:
    """What all parts of one search share."""

    def __init__(self, budget: Budget, statistics: Statistics, seed: int = 0, presolve: bool = True) -> None:
        self.budget = budget
        self.statistics = statistics
        self.seed = seed
        self.presolve = presolve
        self.strategies: tuple[str, ...] = ()  # the names of those that may be used; none for all
        self.phases: list[Phase] = []  # the order of search that the model asks for
        self.follows_phases = False  # and no other
        self.start: Assignment = {}  # values to try first; they may be partial, or break conditions and domains
        self.declarations: list[Declaration] = []  # their axes suggest which variables may be interchangeable
        self.base: Base | None = None  # what earlier searches have flattened
        self.shares_clauses = False  # with other processes
        self.checks_explanations = False
        self.make_portfolio: Callable[[Problem, Context], Job] | None = None  # to search presolved parts another way

    def reseeded(self, seed: int) -> Context:
        other = copy(self)
        other.seed = seed
        return other

    def without_start(self) -> Context:
        other = copy(self)
        other.start = {}
        return other

    def allows(self, strategy: type[Strategy]) -> bool:
        if self.follows_phases:
            return strategy.name == "learning"
        return not self.strategies or strategy.name in self.strategies

    def flat(self, problem: Problem) -> FlatModel:
        if problem.flat is None:
            problem.flat = (self.base.flatten if self.base else flatten)(problem, self.budget, self.phases)
        return problem.flat

    def lower(self, problem: Problem, purpose: str = DIVING) -> Model:
        model = Model(self.flat(problem), self.budget, purpose)
        if problem.wants_all:
            model.declared = list(dict.fromkeys(x for variable, x in model.variables.items() if not variable.hidden))
        if self.start:
            steer(model, self.start)
        if self.checks_explanations:
            model.solver.checker = Checker()
        return model


class Strategy:
    """Searches a problem a slice at a time. Work stands in for time, so that one seed gives one answer."""

    name: ClassVar[str]
    proves: ClassVar[bool] = True  # if not, it only finds solutions, and gets little work once it stops finding them
    wants_ties: ClassVar[bool] = False  # it is worth starting again once tie breakers have been found

    @classmethod
    def suits(cls, problem: Problem, context: Context, solved: bool) -> bool:
        """Whether it is worth setting up, asked when its time has come. `solved`: some solution is known by then."""
        return True

    @classmethod
    def arrival(cls, problem: Problem, context: Context) -> Arrival:
        raise NotImplementedError

    def __init__(self, problem: Problem, context: Context) -> None:
        self.context = context
        self.work = 0
        self.bound: int | None = None  # proved: no solution below the cost limit costs less
        self.overgrown = False  # it has stopped for want of memory
        self.retired = False  # it has nothing more to give
        self._reported = (0, 0, 0)

    def share(self) -> float:
        """How much of the work it deserves. The portfolio raises that while it pays, or its end is in sight."""
        return 1.0

    def remaining(self) -> float:
        """An estimate of the work that it still needs, if it can make one."""
        return float("inf")

    def advance(self) -> int:
        """Search on: CONSISTENT at a solution, FAILED when there is no further one, or PAUSED."""
        raise NotImplementedError

    def solution(self) -> tuple[Assignment, int]:
        """The one that `advance` has just found, and its cost."""
        raise NotImplementedError

    def improve_on(self, solution: Assignment, cost: int) -> None:
        """From now on, seek only cheaper solutions."""
        raise NotImplementedError

    def exchange(self, clauses: list[Clause]) -> list[Clause]:
        """Take clauses that every cheaper solution satisfies, and give the short ones learned since the last call."""
        return []

    def account(self, solver: Solver, nodes: int, outcome: int) -> int:
        """Bring the statistics up to date after a slice, and pass its outcome on."""
        statistics, before = self.context.statistics, self._reported
        self._reported = nodes, solver.conflicts, solver.runs
        statistics.nodes_expanded += nodes - before[0]
        statistics.nodes_generated += nodes - before[0] + solver.conflicts - before[1]
        statistics.conflicts += solver.conflicts - before[1]
        statistics.constraint_checks += solver.runs - before[2]
        self.work = solver.store.work
        self.overgrown = solver.store.event_count > MAX_EVENTS
        return outcome
