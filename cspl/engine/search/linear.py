"""Clause learning under a linear relaxation."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cspl.engine import kinds
from cspl.engine.core.views import oriented, variable_of
from cspl.engine.posting.model import LINEAR, PostedModel
from cspl.engine.problem import Assignment, Problem
from cspl.engine.relaxation import tuning
from cspl.engine.relaxation.estimates import building_work, is_promising, promise
from cspl.engine.search.clause_learning import ClauseLearning
from cspl.engine.search.phases import Phases
from cspl.engine.search.steering import demand_less
from cspl.engine.search.strategy import FOREVER, Context, Strategy, Unsuited
from cspl.engine.tuning import SETUP_WORK, SLICE
from cspl.network.expression import Sum

if TYPE_CHECKING:
    from cspl.engine.relaxation.program import LinearProgram


class Relaxed(Strategy):
    """The program bounds the cost, prunes, and gives each decision its value. Activity picks the variable: that proved
    optima sooner than branching on fractional columns by pseudo-costs did."""

    name = "linear"

    @classmethod
    def delay(cls, problem: Problem, context: Context) -> int:
        """A program takes long to build, and in one piece, so a problem that the others soon finish goes without. The
        wait is short where the cost is a sum with a term for every variable, as that of an assignment is."""
        if not is_promising(flat := context.flat(problem)):
            return 0
        terms = len(problem.cost.operands) if isinstance(problem.cost, Sum) else 0
        setups = 0 if terms >= max(tuning.MANY_TERMS, len(problem.domains)) else 3
        building = building_work(flat, context.parameters) // _haste(problem, context)
        return setups * (SLICE + SETUP_WORK * problem.size) + building

    def __init__(self, problem: Problem, context: Context) -> None:
        super().__init__(problem, context)
        if not is_promising(flat := context.flat(problem)):
            raise Unsuited("the model adds nothing up, or too much for a linear program")
        self.model: PostedModel = context.lower(problem, LINEAR)
        self.search: ClauseLearning | None = None
        self.program: LinearProgram | None = None
        self.promise = promise(flat)
        self.trial = tuning.TRIAL_WORK * _haste(problem, context)  # the work at which its trial ends
        self.best: int | None = None
        self.target: int | None = None  # of this episode, as a value of the cost's view
        self.boldness = 0.1  # how much of the gap lies below it
        self.episodes, self.aimed_at, self.episode_ends = 0, 0, FOREVER
        self.propagated_bound = 0  # of the cost, without the program

    def hope(self) -> float:
        """High while the root is solved, and while it is cut with the bound near the best cost. After that, by how many
        of the dead ends the program finds."""
        if self.search is None or self.program is None:
            return 1.0
        if self.search.nodes == 0 and self.work < self.trial:
            return max(0.35, self.promise) if self.program.cutting.rounds == 0 or self._is_near() else 0.35
        found = self.program.failures / (self.model.solver.conflicts + 1)
        return 0.06 * found**2 + 0.025 / (1 + self.work / self.trial)

    def _is_near(self) -> bool:
        if self.best is None or self.bound is None:
            return False
        return self.bound - self.propagated_bound > tuning.NEAR * (self.best - self.propagated_bound)

    def advance(self) -> int:
        model, search = self.model, self.search
        if model.solver.refuted:
            return kinds.FAILED
        if search is None:
            self._build()
            return kinds.PAUSED
        is_refuted = self.target is not None and model.solver.why.root_low(model.cost) > self.target
        if search.conflicts >= self.episode_ends or is_refuted:
            self._begin_episode(search)
        outcome = search.run(model.solver.store.work + self.slice, self.episode_ends)
        if not model.solver.refuted:
            self.bound = model.solver.why.root_low(model.cost) + model.cost_offset
        return self.account(model.solver, search.nodes, outcome)

    def solution(self) -> tuple[Assignment, int]:
        return self.model.assignment(), self.model.least_cost()

    def improve_on(self, solution: Assignment, cost: int) -> None:
        self.best = cost
        if self.search is not None:
            self.search.restart()
            self.episode_ends, self.target = self.search.conflicts, None
        demand_less(self.model, cost)

    def _build(self) -> None:
        """This waits for its first turn, and so for the limit on the cost: narrower domains give tighter rows."""
        from cspl.engine.relaxation.attachment import attach  # a whole part, which an easy problem never needs

        model = self.model
        self.program = attach(model.posting)
        self.work = model.solver.store.work
        self.trial += self.work + self.work // 4
        self.search = ClauseLearning(model.solver, model.declared, model.guide, Phases(model.solver, [], 0))
        self.search.branching.saves_values = False
        self.retired = self.program is None and not model.solver.refuted
        if not model.solver.refuted:
            self.bound = self.propagated_bound = model.least_cost()
        self.episode_ends = FOREVER if self.best is None else 0

    def _begin_episode(self, search: ClauseLearning) -> None:
        """Every other episode aims at a cost just above the bound, where reduced costs fix much. If that is refuted
        the bound rises, and the next aim is bolder. The plain episode between two aims is the longer."""
        assert self.best is not None
        model = self.model
        least = model.solver.why.root_low(model.cost)
        if self.target is None:
            self.episodes, self.aimed_at = self.episodes + 1, search.conflicts
            self.episode_ends = search.conflicts + tuning.EPISODE + tuning.EPISODE * self.episodes // 4
            self.target = least + int(self.boldness * (self.best - model.cost_offset - 1 - least))
            low, high = sorted([oriented(model.cost, least), oriented(model.cost, self.target)])
            search.restart([(variable_of(model.cost), low, high)])
        else:
            self.boldness = min(0.5, 2 * self.boldness) if self.target < least else max(0.02, self.boldness / 2)
            self.episode_ends = search.conflicts + 1 + tuning.PLAIN_RATIO * (search.conflicts - self.aimed_at)
            self.target = None
            search.restart()


def _haste(problem: Problem, context: Context) -> int:
    return 1 + int((tuning.GUIDED_HASTE if context.phases else tuning.HASTE) * promise(context.flat(problem)))
