"""Finds a conflict that is a matter of totals, with its numbers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from cspl.budget import Budget
from cspl.engine.relaxation.shortage import Shortage, Weighing
from cspl.network.expression import Expression, conjuncts
from cspl.network.network import Constraint, Network
from cspl.network.numbers import normalized
from cspl.solving.explaining.explanation import Total
from cspl.solving.explaining.rules import by_rule
from cspl.structure.limits import Limit, LimitReader

MOST_NODES = 1_000_000  # of the constraints that are read
MINUTES = 24 * 60  # in a day
MOST_TRIED = 12  # rules that it tries to do without


class Limits:
    """Those that some constraints set."""

    def __init__(self, network: Network, constraints: Sequence[Constraint], budget: Budget) -> None:
        self.network, self.budget = network, budget
        self._reader = LimitReader({variable: variable.domain for variable in network.variables})
        self.domains = self._reader.domains
        self.sources: dict[Limit, tuple[Constraint, Expression]] = {}  # each with the part that sets it
        self._parts = [(each, part) for each in constraints for part in conjuncts(each.expression)]
        if sum(getattr(part, "size", 1) for _, part in self._parts) > MOST_NODES:
            self._parts = []

    def widening(self) -> Iterable[list[Limit]]:
        """First without the clauses, which are many and seldom matter, and then all. Nothing if there is no total."""
        for read in (self._reader.counts, self._reader.clauses):
            known = len(self.sources)
            for source in self._parts:
                self.budget.check()
                self.sources.update(dict.fromkeys(read(source[1]), source))
            if len(self.sources) == known or not any(limit.is_count for limit in self.sources):
                return
            yield list(self.sources)

    def unit(self, limit: Limit) -> Fraction:
        """What one of its units is in the model's own numbers."""
        return Fraction(limit.unit, scale_of(self.sources[limit][1], self.network))


def scale_of(comparison: Expression, network: Network) -> Fraction:
    """What its sides were multiplied by, to make them whole. Times are held in days, but told in minutes."""
    scale = network.argument_scales.get(comparison, (1,))[0]
    return Fraction(scale, MINUTES if comparison in network.time_comparisons else 1)


def find_total(
    network: Network, background: Sequence[Constraint], budget: Budget
) -> tuple[list[Constraint], Total | None] | None:
    """Constraints that conflict, of as few rules as it can find, and the numbers if a reader could add them up."""
    limits = Limits(network, [*network.constraints, *background], budget)
    shortages = (Weighing(some, limits.domains).run(budget) for some in limits.widening())
    if (shortage := next(filter(None, shortages), None)) is None:
        return None
    rules = {each: rule[0] for rule in by_rule(network.constraints) for each in rule}

    def rules_of(limits_used: Iterable[Limit]) -> list[Constraint | None]:
        return [rules.get(limits.sources[limit][0]) for limit in limits_used]

    # Those with the least part in the sum go first. Demands stay, or the total would tell only part of the shortage.
    shares = dict.fromkeys(rules_of(shortage.weights), Fraction(0))
    for rule, (limit, weight) in zip(rules_of(shortage.weights), shortage.weights.items(), strict=True):
        shares[rule] += weight * abs(limit.most)
    demands = set(rules_of(limit for limit in shortage.weights if limit.is_need and limit.is_count))
    for rule in sorted([each for each in shares if each and each not in demands], key=shares.__getitem__)[:MOST_TRIED]:
        if rule in (used := set(rules_of(shortage.weights))):
            kept = used - {rule} | {None}
            others = [limit for limit, own in zip(limits.sources, rules_of(limits.sources), strict=True) if own in kept]
            shortage = Weighing(others, limits.domains).run(budget) or shortage
    named = {limits.sources[limit][0] for limit in shortage.weights}
    return [each for each in network.constraints if each in named], _total(shortage, limits)


def _total(shortage: Shortage, limits: Limits) -> Total | None:
    """It is counted in the unit of the needs, or else of the other limits. Each of those must count once."""
    weights = shortage.weights
    needs, caps = ([limit for limit in weights if limit.is_need == side] for side in (True, False))
    readings = [{weights[limit] / limits.unit(limit) for limit in side} for side in (needs, caps)]
    readings += [{weights[limit] for limit in side} for side in (needs, caps)]
    one = next((reading.pop() for reading in readings if len(reading) == 1), None)
    if one is None or not any(limit.is_count for limit in weights):
        return None
    needed = max(shortage.floor, Fraction(0)) - sum(weights[limit] * limit.most for limit in needs)

    def constraints(side: list[Limit]) -> list[Constraint]:
        return list(dict.fromkeys(limits.sources[limit][0] for limit in side))

    return Total(
        normalized(needed / one), normalized((needed - shortage.least) / one), constraints(needs), constraints(caps)
    )
