"""Finds by how little some rules must give for the others to hold."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, lcm

from cspl.engine.relaxation.shortage import Price, Weighing
from cspl.network import build
from cspl.network.evaluator import Values, value_of
from cspl.network.expression import Expression, Global, Operation, are_total, conjuncts
from cspl.network.lists import Along, list_of
from cspl.network.network import Constraint, Network, Objective
from cspl.network.numbers import Number, normalized, unscaled
from cspl.network.open_domains import assumed_ends
from cspl.network.search import Settings
from cspl.solving.explaining.conflict import Explainer
from cspl.solving.explaining.explanation import Relaxation
from cspl.solving.explaining.totals import Limits, scale_of
from cspl.solving.goals import Goals
from cspl.solving.interruption import until_stopped
from cspl.solving.optimization import Optimizer
from cspl.solving.result import SATISFIABLE, UNKNOWN, UNSATISFIABLE, Result
from cspl.solving.scenario import Scenario
from cspl.solving.searcher import Searcher
from cspl.structure.limits import compares_amounts


class Relaxer:
    """A comparison of numbers gives by the distance between its sides, and any other condition by 1 if it is broken.

    Near a plan, the fewest changes come next. `shortfall` is the least so far, and may be read meanwhile.
    """

    def __init__(self, model: Network, soft: Sequence[Constraint], scenario: Scenario, settings: Settings) -> None:
        self.model, self.scenario, self.settings = model, scenario, settings
        self.amounts = {each: list(_amounts(each.expression, model)) for each in soft}
        self.whole = model.feasible().with_constraints([*model.feasible().constraints, *scenario.conditions])
        self.firm = model.with_constraints(each for each in self.whole.constraints if each not in self.amounts)
        terms = [term for amounts in self.amounts.values() for term in amounts]
        self.scale = lcm(*(scale for _, scale in terms))
        self.cost = build.linear([(self.scale // scale, term) for term, scale in terms])
        self.shortfall: Number | None = None
        self._values: Values | None = None
        self._least = 0  # proved, of the cost

    def relax(self) -> Relaxation:
        model = self.model
        reason = until_stopped(self._search) if all(variable.domain for variable in model.variables) else None
        if (values := self._values) is None and reason is None:
            found = Explainer(self.firm, self.settings).explain()
            return Relaxation(**vars(found))
        better = [] if values is None else [Constraint(build.apply("<", self.cost, value_of(self.cost, values)))]
        if self._least and (assumption := assumed_ends(self.firm, better)):
            reason, self._least = reason or assumption, 0
        status = UNSATISFIABLE if self._least else SATISFIABLE if self.shortfall == 0 else UNKNOWN
        relaxation = Relaxation(status, reason=reason, network=model, bound=unscaled(self._least, self.scale))
        if values is None:
            return relaxation
        given = {
            each: sum(Fraction(value_of(term, values), scale) for term, scale in own)
            for each, own in self.amounts.items()
        }
        relaxed = {each: normalized(Fraction(amount)) for each, amount in given.items() if amount}
        rest = model.with_constraints(each for each in model.constraints if each not in relaxed)
        result = Result.of(rest, values, self.settings.budget.elapsed, self.scenario)
        return replace(relaxation, result=result, shortfall=self.shortfall, relaxed=relaxed)

    def _search(self) -> None:
        near, self._least = self.scenario.near, self._bound_by_totals()
        searcher = Searcher(self.firm, settings=self.scenario.settings_for(self.firm, self.settings))
        searcher.settings.near = False  # the changes come second
        network = self.firm.with_constraints(self.firm.constraints)
        network.objectives = [Objective(self.cost, scale=self.scale), *([Objective(near.distance())] if near else [])]
        optimizer = Optimizer(network, searcher, Goals(network), least=self._least)
        try:
            for candidate in optimizer.improvements():
                self._values, self.shortfall = candidate.values, candidate.objectives[0]
        finally:
            self._least = optimizer.cost_bound() or 0

    def _bound_by_totals(self) -> int:
        """Adding up proves at once what a search may never."""
        limits = Limits(self.model, self.whole.constraints, self.settings.budget)
        least = 0
        for some in limits.widening():
            prices, used = {}, []
            for limit in some:
                constraint, part = limits.sources[limit]
                if constraint in self.amounts:
                    if not _has_distance(part) and not _is_clause(part):
                        continue  # it gives by another measure than its limits do
                    unit = limits.unit(limit)
                    prices[limit] = Price(unit - unit * limit.room / limit.unit, unit)
                used.append(limit)
            if prices and (shortage := Weighing(used, limits.domains, prices).run(self.settings.budget)):
                least = max(least, ceil(shortage.least * self.scale))
        return least


def _has_distance(condition: Expression) -> bool:
    return isinstance(condition, Operation) and compares_amounts(condition) and are_total(condition.operands)


def _is_clause(condition: Expression) -> bool:
    if not isinstance(condition, Operation):
        return True
    return not (isinstance(condition, Global | Along) or compares_amounts(condition) or condition.operator == "->")


def _amounts(condition: Expression, network: Network) -> Iterator[tuple[Expression, int]]:
    """Terms, each with its scale, that add up to how far the condition is from holding."""
    for part in conjuncts(condition):
        if (
            isinstance(part, Operation)
            and part.operator == "->"
            and any(map(_has_distance, conjuncts(part.operands[1])))
        ):
            guard, inner = part.operands
            yield from ((build.apply("if", guard, term, 0), scale) for term, scale in _amounts(inner, network))
        elif isinstance(part, Operation) and _has_distance(part):
            sign = -1 if part.operator[0] == ">" else 1
            excess = build.linear(zip((sign, -sign), part.operands, strict=True), int(part.operator in ("<", ">")))
            distance = build.apply("abs", excess) if part.operator == "==" else build.apply("max", excess, 0)
            scale = scale_of(part, network)
            yield build.linear([(scale.denominator, distance)]), scale.numerator
        else:
            yield from _along(part, network) or [(build.negation(part), 1)]


def _along(condition: Expression, network: Network) -> list[tuple[Expression, int]]:
    """A rule in a loop over a list gives at each step. One on positions has been rewritten, and has lost its unit."""
    if not isinstance(condition, Along) or (loop := condition.loop).combine != "and" or loop.position is not None:
        return []
    sums = [
        (build.along(list_of(condition), replace(loop, combine="sum", body=term)), scale)
        for term, scale in _amounts(loop.body, network)
    ]
    return sums if are_total(tuple(term for term, _ in sums)) else []
