"""Weighs limits so that their sum shows by how much they must be exceeded.

Each limit may be exceeded at a price, and a linear program finds the least that must be paid. Its dual values are the
weights. They are only advice: the weighted sum is then taken in exact numbers.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from cspl.budget import Budget
from cspl.engine import kinds
from cspl.engine.relaxation.duals import DualProgram
from cspl.engine.relaxation.rows import Row
from cspl.engine.tuning import SLICE
from cspl.network.domain import Domain
from cspl.network.expression import Operation, Variable
from cspl.structure.limits import MOST_TABULATED, Item, Limit

MOST_WORK = 2000 * SLICE
MOST_ENTRIES = 400_000
MAX_REACH = 2**44  # of a row; floats are exact well beyond it
FIRM = 1000  # the price of a limit that must hold, as a multiple of the highest other
DENOMINATORS = 1, 12, 10**6  # of the weights; the simplest that show as much are taken


class Price(NamedTuple):
    """Of exceeding a limit."""

    first: Fraction  # for the first unit
    further: Fraction  # for each one after it; never less


class Shortage(NamedTuple):
    """Any values exceed the limits by at least `least`, at their prices. With none, it shows that they cannot hold."""

    weights: dict[Limit, Fraction]
    floor: Fraction  # the least that the weighted items add up to
    least: Fraction


class Weighing:
    """With `prices`, only the limits that have one may be exceeded. Without, each costs 1 a unit."""

    def __init__(
        self, limits: Sequence[Limit], domains: Mapping[Variable, Domain], prices: Mapping[Limit, Price] | None = None
    ) -> None:
        self.domains, self.prices = domains, prices or {}
        self.limits: list[Limit] = []
        self._tabled = {term for limit in limits for term, value in limit.amounts if value is not None}
        self._highest = max((price.further for price in self.prices.values()), default=Fraction(1))
        self._columns: dict[Item, int] = {}
        self._bounds: list[tuple[int, int]] = []
        self._costs: list[float] = []
        rows, room = [], MOST_ENTRIES
        for limit in limits:
            if (room := room - len(limit.amounts)) >= 0 and (row := self._row(limit)):
                self.limits.append(limit)
                rows.append(row)
        self._program = DualProgram(self._bounds, self._costs, rows + self._choices())
        self.finished = False
        self.shortage: Shortage | None = None

    @property
    def work(self) -> int:
        return self._program.simplex.basis.work

    def advance(self, work: int = SLICE) -> None:
        outcome = self._program.advance(self.work + work)
        self.finished = outcome != kinds.PAUSED or self.work > MOST_WORK
        if self.finished and outcome != kinds.FAILED:
            duals = list(zip(self.limits, self._program.duals(), strict=False))
            tried = [self._added_up(duals, denominator) for denominator in DENOMINATORS]
            if (most := max(each.least for each in tried)) > 0:
                self.shortage = next(each for each in tried if each.least >= most * Fraction(999, 1000))

    def run(self, budget: Budget) -> Shortage | None:
        while not self.finished:
            budget.check()
            self.advance()
        return self.shortage

    def _amounts(self, limit: Limit) -> Mapping[Item, int]:
        """A variable that is named by its values elsewhere is so here too."""
        amounts: dict[Item, int] = defaultdict(int)
        for (term, value), amount in limit.amounts.items():
            if value is None and term in self._tabled and self._domain(term).size <= MOST_TABULATED:
                for each in self._domain(term):
                    amounts[term, each] += amount * each
            else:
                amounts[term, value] += amount
        return amounts

    def _domain(self, term: Variable | Operation) -> Domain:
        return self.domains[term] if isinstance(term, Variable) else Domain.between(term.low, term.high)

    def _ends(self, item: Item) -> tuple[int, int]:
        return (0, 1) if item[1] is not None else (self._domain(item[0]).low, self._domain(item[0]).high)

    def _row(self, limit: Limit) -> Row | None:
        amounts = {item: amount for item, amount in self._amounts(limit).items() if amount}
        ends = [[amount * end for end in self._ends(item)] for item, amount in amounts.items()]
        least, excess = sum(map(min, ends)), sum(map(max, ends)) - limit.most
        reach = abs(limit.most) + sum(max(map(abs, each)) for each in ends) + sum(map(abs, amounts.values()))
        if excess <= 0 or reach > MAX_REACH:
            return None
        for item in amounts:
            if item not in self._columns:
                self._columns[item] = self._column(self._ends(item), 0)
        factors = {self._columns[item]: amount for item, amount in amounts.items()}
        price = self.prices.get(limit)
        if price and price.first < price.further:
            factors[self._column((0, 1), price.first / self._highest)] = -1
        factors[self._column((0, excess), price.further / self._highest if price else FIRM if self.prices else 1)] = -1
        return factors, min(least, limit.most) - excess - 1, limit.most

    def _column(self, ends: tuple[int, int], cost: Fraction | int) -> int:
        self._bounds.append(ends)
        self._costs.append(float(cost))
        return len(self._bounds) - 1

    def _choices(self) -> list[Row]:
        """A variable has one value."""
        columns: dict[Variable | Operation, dict[int, int]] = defaultdict(dict)
        for (term, value), column in self._columns.items():
            if value is not None:
                columns[term][column] = 1
        return [(own, int(len(own) == self._domain(term).size), 1) for term, own in columns.items()]

    def _added_up(self, duals: list[tuple[Limit, float]], denominator: int) -> Shortage:
        weights = {}
        for limit, dual in duals:
            if 1e-7 < dual < 1e100 and (weight := Fraction(round(dual * denominator), denominator) * self._highest):
                weights[limit] = min(weight, self.prices[limit].further) if limit in self.prices else weight
        scale = lcm(*(weight.denominator for weight in weights.values()))
        totals: dict[Variable | Operation, dict[int | None, int]] = defaultdict(lambda: defaultdict(int))
        for limit, weight in weights.items():
            whole = int(weight * scale)
            for (term, value), amount in self._amounts(limit).items():
                totals[term][value] += whole * amount
        lowest = 0
        for term, total in totals.items():
            slope, domain = total.pop(None, 0), self._domain(term)
            lowest += min(slope * domain.low, slope * domain.high)
            lowest += min([*total.values(), *[0] * (len(total) < domain.size)])
        floor = Fraction(lowest, scale)
        least = floor - sum(weight * limit.most for limit, weight in weights.items())
        least -= sum(
            max(Fraction(0), weights[limit] - price.first) for limit, price in self.prices.items() if limit in weights
        )
        return Shortage(weights, floor, least)
