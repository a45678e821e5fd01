"""Finds the values that some solution has.

One solver answers all questions on a model, and keeps what it learns. Each solution shows a value for every variable,
and is steered toward those not yet seen; the solutions serve later questions too.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, reduce
from weakref import WeakKeyDictionary

from cspl.engine.assumptions import AssumptionSearch
from cspl.engine.tuning import SLICE
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.evaluator import Undefined, Values
from cspl.network.expression import Expression, Operation, Variable, only_variable
from cspl.network.intervals import TooLarge
from cspl.network.network import Constraint, Network
from cspl.network.search import Settings
from cspl.solving.explaining.rotation import Uses, uses_of
from cspl.solving.restrictions import restricted
from cspl.solving.searcher import Searcher
from cspl.structure.normal.unary import breaking_values

PATIENCE = 100 * SLICE  # work of the kept solver on one question, before the whole portfolio takes over
WIDE = 256  # unseen values, from which they are found an interval at a time
MOST_REMEMBERED = 200_000  # values, in the solutions that are kept
MOST_SWITCHES = 20_000  # of the kept solver, before it is made anew


class Memory:
    def __init__(self, model: Network) -> None:
        self.constraints = list(model.constraints)
        self.search: AssumptionSearch | None = None  # of the model alone
        self.solutions: deque[Values] = deque(maxlen=1 + MOST_REMEMBERED // (1 + len(model.variables)))


_MEMORIES: WeakKeyDictionary[Network, Memory] = WeakKeyDictionary()


def supported_values(
    model: Network, conditions: Sequence[Constraint], settings: Settings
) -> dict[Variable, Domain] | None:
    """For each visible variable, its values in the solutions that meet the conditions; None if there are none."""
    # It is out of reach while in use, so that neither another thread nor a stop in the middle can spoil it.
    memory = _MEMORIES.pop(model, None)
    if memory is None or memory.constraints != model.constraints:
        memory = Memory(model)
    found = Supports(model, conditions, settings, memory).find()
    _MEMORIES[model] = memory
    return found


class Supports:
    def __init__(self, model: Network, conditions: Sequence[Constraint], settings: Settings, memory: Memory) -> None:
        self.conditions, self.memory, self.budget = conditions, memory, settings.budget
        self.network = restricted(model, conditions).feasible()
        self.searcher = Searcher(self.network, settings=settings)
        self.searcher.base = model
        self.unseen = {variable: variable.domain for variable in model.visible}  # and not ruled out
        self.seen = dict.fromkeys(model.visible, Domain([]))
        others = [each for each in conditions if not self._narrows(each)]
        search = None if others else memory.search
        if search is None or len(search.switches) > MOST_SWITCHES:
            shared = Settings(seed=settings.seed, budget=self.budget, base=model)
            search = AssumptionSearch(restricted(model, others).feasible(), [], shared)
            memory.search = memory.search if others else search
        self.search, search.budget = search, self.budget
        self.assumed = [search.add(each, left) for each, left in self.unseen.items() if left is not each.domain]

    def find(self) -> dict[Variable, Domain] | None:
        known = [each for each in self.memory.solutions if all(condition.holds(each) for condition in self.conditions)]
        if is_possible := bool(known) or self._seek(None):
            for values in known:
                self._note(values)
            for variable in self.unseen:
                self._settle(variable)
        for index in self.assumed:
            self.search.settle(index, False)
        # The values go in the order of their declaration, not in that in which they were found.
        return {each: each.domain.intersection(seen) for each, seen in self.seen.items()} if is_possible else None

    def _narrows(self, condition: Constraint) -> bool:
        """If it is on one variable, take it into that one's values."""
        variable = only_variable(condition.expression)
        if variable is None or variable.hidden or (allowed := _allowed(condition.expression, variable)) is None:
            return False
        self.unseen[variable] = self.unseen[variable].intersection(allowed)
        return True

    def _settle(self, variable: Variable) -> None:
        while wanted := self.unseen[variable]:
            if wanted.size > WIDE:  # or else the solutions might creep up from the lowest value
                low, high = wanted.intervals[-1]
                wanted = Domain.between((low + high + 1) // 2, high)
            if not self._seek((variable, wanted)):
                self.unseen[variable] = self.unseen[variable].difference(wanted)

    def _seek(self, goal: tuple[Variable, Domain] | None) -> bool:
        """Whether there is a solution, in which that variable has one of those values."""
        self.budget.check()
        first = {variable: left.low for variable, left in [*self.unseen.items(), *filter(None, [goal])] if left}
        own = [self.search.add(*goal)] if goal else []
        outcome = self.search.solve([*self.assumed, *own], PATIENCE, first)
        for index in own:
            self.search.settle(index, False)
        values: Values | None = outcome.values
        if values is not None:
            self.searcher.checker.require(values)
        elif outcome.core is None:
            asked = restricted(self.network, [Constraint(build.member(*goal))] if goal else [])
            values = self.searcher.first(asked, start={variable.index: value for variable, value in first.items()})
        if values is not None:
            self.memory.solutions.append(values)
            self._note(values)
        return values is not None

    def _note(self, values: Values) -> None:
        for variable, left in self.unseen.items():
            if (value := values[variable.index]) in left:
                found = self._alike(variable, values) if left.size > WIDE else Domain.between(value, value)
                self.unseen[variable] = left.difference(found)
                self.seen[variable] = Domain([*self.seen[variable].intervals, *found.intervals])

    def _alike(self, variable: Variable, values: Values) -> Domain:
        """Values that could take its place in this solution: all of them, if its constraints are linear in it."""
        fitting = variable.domain
        for constraint in self._uses[variable]:
            others = {each: values[each.index] for each in constraint.scope if each is not variable}
            allowed = None
            with suppress(Undefined, TooLarge):
                allowed = _allowed(build.substitute(constraint.expression, others), variable)
            fitting = fitting.intersection(Domain.of([values[variable.index]]) if allowed is None else allowed)
        return fitting

    @cached_property
    def _uses(self) -> Uses:
        return uses_of(self.network.constraints)


def _allowed(condition: Expression, variable: Variable) -> Domain | None:
    """The values that satisfy a condition on that variable alone; None if finding them would take too long."""
    whole = variable.domain
    if isinstance(condition, int):
        return whole if condition else Domain([])
    if not isinstance(condition, Operation) or condition.operator not in ("not", "and", "or", "->"):
        breaking = breaking_values(condition, variable)
        return None if breaking is None else whole.difference(breaking)
    parts = [part for operand in condition.operands if (part := _allowed(operand, variable)) is not None]
    if len(parts) < len(condition.operands):
        return None
    if condition.operator == "and":
        return reduce(Domain.intersection, parts)
    if condition.operator != "or":
        parts[0] = whole.difference(parts[0])
    return Domain([interval for part in parts for interval in part.intervals])
