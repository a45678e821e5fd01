"""What a portfolio asks of a way to search."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from functools import partial
from typing import TYPE_CHECKING, ClassVar
from weakref import WeakKeyDictionary

from cspl.budget import Budget
from cspl.engine.checking.witnesses import Witnesses
from cspl.engine.core.solver import Solver
from cspl.engine.flatten.pipeline import flatten
from cspl.engine.flatten.primitives import FlatModel, Meaning
from cspl.engine.incremental import Base
from cspl.engine.job import Job
from cspl.engine.parameters import DEFAULTS, Parameters
from cspl.engine.posting.model import DIVING, PostedModel
from cspl.engine.problem import Assignment, Problem
from cspl.engine.search.steering import steer
from cspl.engine.tuning import FLATTEN_WORK, FOREVER, MAX_EVENTS, SLICE
from cspl.network.branching import Phase
from cspl.network.network import Declaration
from cspl.network.search import Statistics

if TYPE_CHECKING:
    from cspl.network.lowering.lowered import Lowered

__all__ = ["FOREVER", "SLICE", "SharedClause", "Context", "Strategy", "Unsuited"]

SharedClause = tuple[Meaning, ...]  # it means the same in every solver of one flat model


class Unsuited(Exception):
    """Raised by a strategy's constructor if it has nothing to offer. `--stats` shows the message."""


class Context:
    """What all parts of one search share."""

    def __init__(
        self, budget: Budget, statistics: Statistics, seed: int = 0, parameters: Parameters = DEFAULTS
    ) -> None:
        self.budget = budget
        self.statistics = statistics
        self.seed = seed
        self.parameters = parameters
        self.witnesses = Witnesses()
        self.phases: list[Phase] = []  # the order of search that the model asks for
        self.follows_phases = False  # and no other
        self.start: Assignment = {}  # values to try first; they may be partial, or break conditions and domains
        self.near = False  # the start is a plan, of which a good solution changes little
        self.declarations: list[Declaration] = []  # their axes suggest which variables may be interchangeable
        self.base: Base | None = None  # what earlier searches have flattened
        self.shares_clauses = False  # with other processes
        self.make_portfolio: Callable[[Problem, Context], Job] = _no_portfolio  # how a presolved part is searched
        # For a network with lists: about how many terms it has without them, and what makes that problem.
        self.lowered_size = 0
        self.lower_lists: Callable[[], tuple[Lowered, Context, Problem | None]] | None = None
        self.flats: WeakKeyDictionary[Problem, FlatModel] = WeakKeyDictionary()
        self.flattened = 0  # the work of making those, until a strategy is charged with it

    def nested(self) -> Context:
        """For a search within a strategy, all of whose work counts as that one's."""
        other = copy(self)
        other.statistics = Statistics()
        return other

    def without_start(self) -> Context:
        other = copy(self)
        other.start = {}
        return other

    def flat(self, problem: Problem) -> FlatModel:
        if problem not in self.flats:
            make = self.base.flatten if self.base else flatten
            self.flats[problem] = make(problem, self.budget, self.phases, self.parameters)
            self.flattened += FLATTEN_WORK * problem.size
        return self.flats[problem]

    def lower(self, problem: Problem, purpose: str = DIVING, flat: FlatModel | None = None) -> PostedModel:
        flat, parameters = flat or self.flat(problem), self.parameters
        model = PostedModel(flat, self.budget, purpose, parameters)
        if problem.wants_all:
            model.declared = list(dict.fromkeys(x for variable, x in model.variables.items() if not variable.hidden))
        if self.start:
            steer(model, self.start)
        if parameters.checks_explanations or parameters.planted:
            from cspl.engine.checking.planted import SolverChecker

            spare = partial(PostedModel, flat, self.budget, DIVING, parameters.without("redundant-propagators"))
            model.solver.checker = SolverChecker(problem, self.witnesses, spare, parameters.checks_explanations)
        return model


def _no_portfolio(problem: Problem, context: Context) -> Job:
    raise Unsuited("a worker leaves it to the calling process")


class Strategy:
    """Searches a problem a slice at a time. Work stands in for time, so that one seed gives one answer.

    It needs an entry in `portfolio/table.py`, and its name in `parameters.py`. The constructor may raise `Unsuited`.
    """

    name: ClassVar[str]
    proves: ClassVar[bool] = True  # if not, it only finds solutions
    wants_ties: ClassVar[bool] = False  # it is worth starting again once tie breakers have been found
    needs_solution: ClassVar[bool] = False  # it joins only once there is one
    first_only: ClassVar[bool] = False  # it joins only while there is none

    @classmethod
    def delay(cls, problem: Problem, context: Context) -> int:
        """The search that the others must have done in all before it is worth its price. Asked once, in its turn."""
        return 0

    def __init__(self, problem: Problem, context: Context) -> None:
        self.context = context
        self.slice = context.parameters.slice  # the work in one turn
        self.work = 0
        self.bound: int | None = None  # proved: no solution below the cost limit costs less
        self.overgrown = False  # it has stopped for want of memory
        self.retired = False  # it has nothing more to give
        self._reported = (0, 0, 0)

    def hope(self) -> float:
        """From 0 to 1: how likely it is to gain soon, by signs that only it can see. Its gains speak for themselves."""
        return 0.0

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

    def exchange(self, clauses: list[SharedClause]) -> list[SharedClause]:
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
