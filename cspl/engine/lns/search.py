"""The strategy: one move after another, each searched by clause learning."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from random import Random
from typing import TYPE_CHECKING

from cspl.engine import kinds
from cspl.engine.core.guide import UNSET
from cspl.engine.core.views import negated, variable_of
from cspl.engine.lns import tuning
from cspl.engine.posting.model import PLAIN
from cspl.engine.problem import Assignment, Problem
from cspl.engine.search.clause_learning import ClauseLearning, Hint
from cspl.engine.search.phases import Phases
from cspl.engine.search.strategy import Context, Strategy, Unsuited

if TYPE_CHECKING:
    from cspl.engine.lns.neighborhoods import LargeNeighborhood

REPORT_WORK = 500  # for each node of the problem: a solution takes time to check, so not every one is reported


@dataclass(eq=False)
class Record:
    """How a neighborhood has fared."""

    neighborhood: LargeNeighborhood
    size: float = tuning.FIRST_SIZE
    credit: float = 0.0  # its part of the recent gains
    turn: float = 0.0  # its work, every move divided by its share at the time
    changes: int = 0  # of its size

    def resize(self, grows: bool) -> None:
        """By large steps at first."""
        self.changes += 1
        factor = 1 + max(tuning.LEAST_GROWTH, tuning.GROWTH / self.changes**0.5)
        self.size = max(2.0, min(self.size * (factor if grows else 1 / factor), len(self.neighborhood.held)))


class LargeNeighborhoods(Strategy):
    """Holds most of the current solution, and searches the rest for a cheaper one; or now and then for any other of the
    same cost, to cross plateaus. A neighborhood grows while it can be searched to the end, shrinks while it cannot, and
    gets more of the work the more it gains."""

    name = "neighborhoods"
    proves = False
    needs_solution = True

    def __init__(self, problem: Problem, context: Context) -> None:
        # An easy problem never gets here, and does without these modules.
        from cspl.engine.lns import neighborhoods, routes, schedules
        from cspl.engine.lns.holding import Holding
        from cspl.engine.lns.structure import FlatStructure

        super().__init__(problem, context)
        problem = problem.without_ties()
        self.structure = structure = FlatStructure(problem, problem.facts(context.budget), context.flat(problem))
        if len(structure.decisions) < 2:
            raise Unsuited("there are too few decisions")
        self.model = model = context.lower(problem, PLAIN)
        self.solver, self.store = model.solver, model.solver.store
        self.amounts = [x for x in range(0, 2 * len(model.flat.domains), 2) if not structure.is_choice(x)]
        self.holding = Holding(self.store, model.cost, schedules.times(structure))
        self.last_move = self.store.bounds(self.holding.clock)[1]
        self.solver.add(self.holding)
        order = list(dict.fromkeys([*structure.decisions, *model.declared]))
        self.search = ClauseLearning(self.solver, order, model.guide, Phases(self.solver, [], 0))
        self.search.branching.saves_values = False
        self.random = Random(context.seed)
        sources = routes.of_routes, schedules.of_schedules, neighborhoods.general
        self.records = [Record(each) for source in sources for each in source(structure, self.holding, self.random)]
        self.priced = model.ranked | set(map(variable_of, model.priced))
        self.usual_gain = 0.0
        self.best: Assignment = {}
        self.cost = self.reported_cost = 0
        self.report_work = REPORT_WORK * problem.size
        self.next_report = self.until = self.stalled = 0
        self.steps: Iterator[None] = iter(())

    def advance(self) -> int:
        self.until = self.store.work + self.slice
        next(self.steps, None)
        is_news = self.cost < self.reported_cost and self.store.work >= self.next_report
        return self.account(self.solver, self.search.nodes, kinds.CONSISTENT if is_news else kinds.PAUSED)

    def solution(self) -> tuple[Assignment, int]:
        self.next_report, self.reported_cost = self.work + self.report_work, self.cost
        return self.best, self.cost

    def improve_on(self, solution: Assignment, cost: int) -> None:
        self.reported_cost = cost
        if not self.best or cost < self.cost:
            self.best, self.cost, self.stalled = solution, cost, 0
            self.steps = self._steps()

    def _steps(self) -> Iterator[None]:
        """First find the values that the helper variables have in the given solution."""
        self._release()
        for variable, x in self.model.variables.items():
            self.holding.set_value(x, self.best[variable])
        self.holding.hold(self.model.declared, set())
        if (yield from self._solve(self.cost, 100 * tuning.MOVE_CONFLICTS)) != kinds.CONSISTENT:
            self.retired = True
            return
        while True:
            record = min(self.records, key=lambda each: each.turn)
            work, cost = self.store.work, self.cost
            yield from self._move(record)
            self.stalled += 1
            if gain := min(cost - self.cost, 2**62):
                self.stalled = 0
                self.usual_gain += (gain - self.usual_gain) * (0.2 if self.usual_gain else 1.0)
                weight = (1 - tuning.MEMORY) * min(3.0, gain / self.usual_gain)
                for each in self.records:
                    each.credit *= 1 - weight
                record.credit += weight
            record.turn += (self.store.work - work) / (tuning.FAIR_PART / len(self.records) + record.credit)

    def _move(self, record: Record) -> Iterator[None]:
        neighborhood, cost = record.neighborhood, self.cost
        free = neighborhood.free(min(round(record.size), len(neighborhood.held)), self.best)
        self._release()
        neighborhood.hold(free)
        conflicts = tuning.MOVE_CONFLICTS * (1 + self.stalled // tuning.STALLED_MOVES)
        self._forget_priced(free)
        if self.stalled > len(self.records) and self.random.random() < tuning.DRIFT:
            yield from self._solve(cost, conflicts, self._nudges(free))
        else:
            before = self.search.conflicts
            outcome = yield from self._solve(cost - 1, conflicts)
            if outcome != kinds.CONSISTENT or 4 * (self.search.conflicts - before) < conflicts:
                record.resize(grows=outcome != kinds.PAUSED)
            while outcome == kinds.CONSISTENT:  # try to double the gain
                outcome = yield from self._solve(self.cost - max(cost - self.cost, int(self.usual_gain / 2)), conflicts)
        self._steer_back(free)

    def _nudges(self, free: set[int]) -> list[Hint]:
        """Other values for a few free variables: any for a choice, and a lower one for a time or an amount."""
        hints = []
        for x in self.random.sample(sorted(free), min(len(free), 2 + len(free) // 6)):
            domain, current = self.model.flat.domains[x >> 1], self.holding.current(x)
            value = (
                self.random.randint(domain.low, domain.high) if domain.size > 2 else domain.low + domain.high - current
            )
            hints.append((x, value, value) if self.structure.is_choice(x) else (x, domain.low, current - 1))
        return [(x, least, most) for x, least, most in hints if least <= most]

    def _forget_priced(self, free: set[int]) -> None:
        """Free variables that bear on the cost start from their cheapest values, and not from those that they have."""
        for x in free & self.priced:
            self.model.guide.save(x, UNSET)
        self.store.work += 100 * len(free)

    def _steer_back(self, free: set[int]) -> None:
        for x in free:
            self.model.guide.save(x, self.holding.current(x) if self.structure.is_choice(x) else UNSET)

    def _release(self) -> None:
        self._end_move()
        self.holding.release()

    def _end_move(self) -> None:
        self.search.restart()
        self.solver.add_clause([self.solver.literals.fleeting(self.holding.clock, self.holding.move + 1)])

    def _solve(self, most: int, conflicts: int, hints: Sequence[Hint] = ()) -> Generator[None, None, int]:
        """Seek a solution of at most that cost among those that keep what is held, and make it the current one."""
        search, holding, literals = self.search, self.holding, self.solver.literals
        self._end_move()
        self.store.work += 6000
        holding.move += 1
        holding.cost_limit = max(most - self.model.cost_offset, self.store.bounds(self.model.cost)[0] - 1)
        ended = literals.fleeting(holding.clock, holding.move + 1)
        # This clause says nothing new. It keeps the literal's number from being reused while the move lasts.
        self.solver.add_clause([ended, literals.at_least(negated(holding.clock), 1 - self.last_move)])
        search.restart(hints, [negated(ended)])
        ends = search.conflicts + conflicts
        while (outcome := search.run(self.until, ends)) == kinds.PAUSED and search.conflicts < ends:
            yield
        if outcome == kinds.CONSISTENT:
            self._accept()
        if self.store.work >= self.until:
            yield
        return outcome

    def _accept(self) -> None:
        model = self.model
        self.holding.remember()
        model.guide.save_all()
        for x in self.amounts:
            model.guide.save(x, UNSET)
        self.store.work += 25 * len(self.amounts) + self.store.view_count
        if model.least_cost() < self.cost:
            self.best, self.cost = model.assignment(), model.least_cost()
            self.store.work += 100 * len(self.best)
