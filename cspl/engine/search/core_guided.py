"""The fewest changes to a plan: a bound on a sum, from sets of its terms that cannot all be at their least.

This is OLL on integer variables, with stratification, weight-aware core extraction and hardening: Gange, Berg,
Demirović and Stuckey, "Core-guided and core-boosted search for CP", 2020.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator

from cspl.engine import kinds
from cspl.engine.core.views import negated, variable_of
from cspl.engine.flatten.form import LIMIT, Form
from cspl.engine.flatten.primitives import TRUE, FlatModel, Inequality
from cspl.engine.posting.model import PLAIN
from cspl.engine.problem import Assignment, Problem
from cspl.engine.propagators.linear import Linear
from cspl.engine.search.clause_learning import ClauseLearning
from cspl.engine.search.phases import Phases
from cspl.engine.search.steering import demand_less, steer
from cspl.engine.search.strategy import FOREVER, Context, Strategy, Unsuited
from cspl.engine.tuning import CALL_WORK, ITEM_WORK

PROBE = 30  # conflicts, for shrinking a core or raising the least value of a sum
WIDE_TERM = 8  # values; the least value of a sum with such a term is sought by doubling

Limits = dict[int, int]  # the greatest value that is assumed for each of some views
Steps = Generator[int, None, int]  # yields the outcome of each slice that it ends, and returns its own


class CoreGuided(Strategy):
    """The sum is always `constant + Σ weight × view`. The search assumes that each heavy view is at its least. Where
    some cannot all be, part of their weight moves to a new variable for their sum, whose least value is one higher.

    Once the changes are held to their fewest, it works on their sum first. That fixes all that no core has touched, and
    leaves so little that it then just asks for an ever lower cost.
    """

    name = "cores"

    def __init__(self, problem: Problem, context: Context) -> None:
        super().__init__(problem, context)
        if problem.cost is None or not (context.near or context.parameters.forces(self.name)):
            raise Unsuited("there is no plan to stay near")
        flat = context.flat(problem)
        # The cores that a limit on the whole sum gives are long and useless, so that row is left out.
        self.held = _held_row(flat, context) if problem.admits(context.start) else None
        self.model = model = context.lower(problem, PLAIN, flat.without(self.held) if self.held else flat)
        self.solver, self.store = model.solver, model.solver.store
        self.search = ClauseLearning(model.solver, model.declared, model.guide, Phases(model.solver, [], 0))
        self.constant, self.weights = 0, dict[int, int]()
        self.best: int | None = None
        self.until = 0  # the work at which this slice ends
        self.steps = self._steps()

    def hope(self) -> float:
        return 1.0

    def advance(self) -> int:
        self.until = self.store.work + self.slice
        outcome = next(self.steps, kinds.PAUSED)
        return self.account(self.solver, self.search.nodes, kinds.FAILED if self.solver.refuted else outcome)

    def solution(self) -> tuple[Assignment, int]:
        return self.model.assignment(), self.model.least_cost()

    def improve_on(self, solution: Assignment, cost: int) -> None:
        self.best = cost
        steer(self.model, solution)

    def _steps(self) -> Iterator[int]:
        is_tight = False
        if self.held is not None:
            form = self.held.form
            if not (is_tight := (yield from self._minimize(form, is_cost=False))):
                yield from self._propagate()
                self.solver.add(Linear(self.store, _weights(form), -form.constant, []))
            self.held = None
        if not is_tight:
            yield from self._minimize(self.model.flat.objective, is_cost=True)
        self.search.branching.saves_values = False  # it stays near the best solution
        while not self.retired:
            self.search.restart()
            if self.best is not None:
                demand_less(self.model, self.best)
            yield from self._solve({}, FOREVER)

    def _minimize(self, form: Form, is_cost: bool) -> Generator[int, None, bool]:
        """Either the cost, or a form that is at most 0. True if the bound on the form has reached its limit."""
        self.constant = form.constant
        self.weights = _weights(form)
        stratum = max(self.weights.values(), default=1)
        resting: set[int] = set()  # new sums, which are assumed only once the older terms give no more cores
        while not self.retired:
            if (yield from self._settle(is_cost)) == 0 and not is_cost:
                return True
            terms = [view for view, weight in self.weights.items() if weight >= stratum and view not in resting]
            terms.sort(key=self.weights.__getitem__, reverse=True)
            limits = {view: self._low(view) for view in terms}
            if (yield from self._solve(limits, FOREVER)) == kinds.FAILED:
                core = yield from self._shrunk(self._core(limits))
                if (total := self._relax(core)) is not None:
                    if len(core) > 1:
                        resting.add(total)
                    if any(self.store.count(variable_of(view)) > WIDE_TERM for view in core):
                        yield from self._raise_least(total)
            elif resting:
                resting.clear()
            elif stratum == 1:
                break
            else:
                lighter = [weight for weight in self.weights.values() if weight < stratum]
                stratum = min(max(lighter, default=1), (stratum + 1) // 2)
        return False

    def _solve(self, limits: Limits, conflicts: int) -> Steps:
        """Under the assumptions. A solution that is better than the best is reported on the way."""
        search, literals = self.search, self.solver.literals
        search.restart()
        search.restart((), [literals.at_least(negated(view), -most) for view, most in limits.items()])
        self.store.work += 2 * CALL_WORK + ITEM_WORK * len(limits)
        ends = min(FOREVER, search.conflicts + conflicts)
        while (outcome := search.run(self.until, ends)) == kinds.PAUSED and search.conflicts < ends:
            yield kinds.PAUSED
        while self.solver.refuted:
            yield kinds.FAILED
        is_solution = outcome == kinds.CONSISTENT and self.held is None
        if is_solution and (self.best is None or self.model.least_cost() < self.best):
            self.best = self.model.least_cost()
            yield kinds.CONSISTENT
        return outcome

    def _core(self, limits: Limits) -> Limits:
        views = [negated(self.solver.literals.meaning(literal)[1]) for literal in self.search.core]
        return {view: limits[view] for view in views}

    def _shrunk(self, core: Limits) -> Generator[int, None, Limits]:
        """Assumed in another order, fewer of them often clash."""
        while len(core) > 2 and (yield from self._solve(core, PROBE)) == kinds.FAILED:
            size, core = len(core), self._core(core)
            if len(core) == size:
                break
        return core

    def _relax(self, core: Limits) -> int | None:
        """Give a view for the sum of the core's terms, which now exceeds that of their limits."""
        self.search.restart()
        least = sum(core.values()) + 1
        if len(core) == 1:
            (total,) = core
        elif sum(abs(end) for view in core for end in self.store.bounds(view)) > LIMIT // 4:
            self.retired = True
            return None
        else:
            total = self.store.new_variable(least, max(least, sum(self.store.bounds(view)[1] for view in core)))
            self.solver.add(Linear(self.store, {**dict.fromkeys(core, 1), negated(total): 1}, 0, []))
            self.weights[total] = weight = min(map(self.weights.__getitem__, core))
            for view in core:
                self.weights[view] -= weight
                if not self.weights[view]:
                    del self.weights[view]
        self._require_at_least(total, least)
        return total

    def _raise_least(self, view: int) -> Iterator[int]:
        step, growing = 1, True
        while step:
            most = self._low(view) + step - 1
            if (yield from self._solve({view: most}, PROBE)) == kinds.FAILED:
                self.search.restart()
                self._require_at_least(view, most + 1)
                step = min(2 * step, LIMIT // 4) if growing else step // 2
            else:
                step, growing = step // 2, False

    def _settle(self, is_cost: bool) -> Generator[int, None, int]:
        """At the root, work out the bound on the sum, and cap each term by what its limit leaves it."""
        yield from self._propagate()
        ranges = [(view, weight, *self.store.bounds(view)) for view, weight in self.weights.items()]
        self.store.work += ITEM_WORK * len(ranges)
        least = self.constant + sum(weight * low for _, weight, low, _ in ranges)
        limit = 0 if not is_cost else None if self.best is None else self.best - 1
        if is_cost:
            self.bound = max(least, self.model.least_cost())
        if limit is not None and least > limit:
            self.solver.add_clause([])
        elif limit is not None:
            for view, weight, low, high in ranges:
                if (most := low + (limit - least) // weight) < high:
                    self._require_at_least(negated(view), -most)
        return least

    def _propagate(self) -> Iterator[int]:
        self.search.restart()
        while (outcome := self.solver.propagate(self.until)) != kinds.CONSISTENT:
            yield outcome

    def _low(self, view: int) -> int:
        return self.solver.why.root_low(view)

    def _require_at_least(self, view: int, value: int) -> None:
        low, high = self.store.bounds(view)
        if value > low:
            self.solver.add_clause([self.solver.literals.fleeting(view, value)] if value <= high else [])


def _held_row(flat: FlatModel, context: Context) -> Inequality | None:
    """The longest sum that the question limits, and not the model."""
    base = context.base
    rows = [row for row in flat.of(Inequality) if row.guard == TRUE and not (base and base.has(row.source))]
    return max(rows, key=lambda row: len(row.form.terms), default=None)


def _weights(form: Form) -> dict[int, int]:
    """By view, so that each is positive."""
    return {x if factor > 0 else negated(x): abs(factor) for x, factor in form.terms.items()}
