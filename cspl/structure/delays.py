"""Terms and conditions as delays: a time, plus an amount that the items at some positions of an order decide."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from cspl.network import build
from cspl.network.evaluator import Undefined, make_chunk
from cspl.network.expression import Expression, Operation, Sum, Variable, bounds, variables_of
from cspl.structure.assignments import Permutation
from cspl.structure.reader import LONGEST, Reader

MOST_OPTIONS = 100_000  # of a maximum, once the maxima within it are multiplied out
MOST_ENTRIES = 3_000_000  # of all tables together

DelayTerm = tuple[
    int, int, int
]  # a factor, the number of a function of one item or two neighbors, and the last position
Form = tuple[tuple[tuple[Variable, int], ...], tuple[DelayTerm, ...], int]  # times with factors, terms, and a constant


class NotAFlow(Exception):  # noqa: N818
    """The model does not have the shape that is being read."""


class Amount(NamedTuple):
    """The sum of three tables, of which the last two may be empty. An item is a place in the order's values."""

    own: tuple[int, ...]  # by the item at this position
    previous: tuple[int, ...]  # by the one before it
    pair: tuple[int, ...]  # by both, with a row for each previous item


class Delay(NamedTuple):
    source: Variable | None
    terms: tuple[DelayTerm, ...]
    constant: int

    @property
    def latest(self) -> int:
        return max([position for _, _, position in self.terms], default=0)


class DelayRule(NamedTuple):
    """The target is at least the delay. It `leads_back` as the half of an equation that bounds the earlier time."""

    target: Variable
    delay: Delay
    leads_back: bool
    condition: Expression


class Delays:
    """Any variable outside the order is a time, unless its whole array only names amounts."""

    def __init__(self, order: Permutation, reader: Reader) -> None:
        self.order, self.reader = order, reader
        self.positions = {variable: position for position, variable in enumerate(order.variables)}
        self.offset = 0
        pinned = [each for each in variables_of(order.sources) if reader.domains[each].size == 1]
        self._pinned = {each: reader.domains[each].low for each in pinned}  # such as an item that must go first
        self._numbers: dict[Hashable, int] = {}
        self._functions: list[tuple[Expression, list[Variable]]] = []
        self._tables: dict[int, list[int]] = {}
        self._amounts: dict[Hashable, Amount] = {}
        named = {each for each, meaning in reader.definitions.items() if self._scope(meaning)}
        times = {each.name.partition("[")[0] for each in reader.domains if each not in named}
        self._named = {each for each in named if each.name.partition("[")[0] not in times}

    def rules(self, condition: Expression) -> Iterator[DelayRule]:
        """The lower bounds on times that follow from it."""
        if not isinstance(condition, Operation) or condition.operator not in ("==", "<=", ">=", "<", ">"):
            return
        self.reader.budget.check()
        operator, (left, right) = condition.operator, condition.operands
        for sign in (1, -1) if operator == "==" else (1,) if "<" in operator else (-1,):
            with suppress(NotAFlow):
                for times, terms, constant in self._sum([(sign, left), (-sign, right)], int(operator in "<>")):
                    factors = dict(times)
                    if len(factors) == len(times) and sorted(factors.values()) in ([-1], [-1, 1]):
                        target, source, *_ = *sorted(factors, key=factors.__getitem__), None
                        delay = Delay(source, terms, constant)
                        is_back = operator == "==" and source is not None and self._is_negative(delay)
                        yield DelayRule(target, delay, is_back, condition)

    def options(self, term: Expression) -> list[Delay]:
        """Delays of which the term is the greatest."""
        forms = self._forms(term, 1)
        if any([factor for _, factor in times] not in ([], [1]) for times, _, _ in forms):
            raise NotAFlow
        return [Delay(times[0][0] if times else None, terms, constant) for times, terms, constant in forms]

    def parts(self, term: Expression, factor: int = 1) -> Iterator[tuple[Delay, list[Delay]]]:
        """Weights and options whose products add up to the term. A constant is left in `offset`."""
        term = self._meaning(term)
        if isinstance(term, Sum):
            self.offset += factor * term.constant
            for inner, operand in zip(term.coefficients, term.operands, strict=True):
                yield from self.parts(operand, factor * inner)
            return
        factors = term.operands if isinstance(term, Operation) and term.operator == "*" else (term,)
        weights = [each for each in map(self._meaning, factors) if self._scope(each)]
        rest = [each for each in map(self._meaning, factors) if not self._scope(each)]
        if not rest:
            yield Delay(None, (), 1), self.options(build.linear([(factor, term)]))
        else:
            (weight,) = self.options(build.linear([(factor, build.apply("*", 1, *weights))]))
            yield weight, self.options(build.apply("*", 1, *rest))

    def amount(self, delay: Delay, position: int) -> Amount:
        key = tuple([(factor, number, position - last) for factor, number, last in delay.terms]), delay.constant
        if key not in self._amounts:
            tables: list[list[int]] = [[delay.constant] * len(self.positions), [], []]
            for factor, number, behind in key[0]:
                kind = 2 if len(self._functions[number][1]) == 2 else behind
                if behind > (kind == 1):
                    raise NotAFlow
                table = self._table(number)
                sofar = tables[kind] or [0] * len(table)
                tables[kind] = [before + factor * each for before, each in zip(sofar, table, strict=True)]
            self._amounts[key] = Amount(*map(tuple, tables))
        return self._amounts[key]

    def _meaning(self, term: Expression) -> Expression:
        """Of a named amount or total, or of a term about a pinned position."""
        if not isinstance(term, Variable):
            return build.substitute(term, self._pinned) if self._pinned else term
        meaning = self.reader.definitions.get(term, term)
        is_total = isinstance(meaning, Sum) and len(meaning.operands) >= len(self.positions) - 1
        return meaning if is_total or term in self._named else term

    def _is_negative(self, delay: Delay) -> bool:
        middles = [factor * sum(bounds(self._functions[number][0])) for factor, number, _ in delay.terms]
        return sum(middles) + 2 * delay.constant < 0

    def _forms(self, term: Expression, factor: int) -> list[Form]:
        """Linear forms of which `factor × term` is the greatest."""
        term = self._meaning(term)
        if isinstance(term, int):
            return [((), (), factor * term)]
        if isinstance(term, Sum):
            inner = zip([factor * each for each in term.coefficients], term.operands, strict=True)
            return self._sum(list(inner), factor * term.constant)
        if scope := self._scope(term):
            last = self.positions[scope[-1]]
            number = self._numbers.setdefault(self._shape(term, last), len(self._numbers))
            if number == len(self._functions):
                self._functions.append((term, scope))
            return [((), ((factor, number, last),), 0)]
        if isinstance(term, Variable):
            return [(((term, factor),), (), 0)]
        if term.operator != ("max" if factor > 0 else "min"):
            raise NotAFlow
        return [form for operand in term.operands for form in self._forms(operand, factor)]

    def _sum(self, terms: list[tuple[int, Expression]], constant: int) -> list[Form]:
        if len(terms) > LONGEST:
            raise NotAFlow
        forms: list[Form] = [((), (), constant)]
        for factor, term in terms:
            own = self._forms(term, factor)
            if len(forms) * len(own) > MOST_OPTIONS:
                raise NotAFlow
            forms = [(one[0] + other[0], one[1] + other[1], one[2] + other[2]) for one in forms for other in own]
        return forms

    def _scope(self, term: Expression) -> list[Variable]:
        """Its variables, if they are one of the order's or two neighbors in it."""
        places = sorted([self.positions.get(each, -2) for each in variables_of([term])])
        is_local = places and places[0] >= max(0, places[-1] - 1)
        return [self.order.variables[place] for place in places] if is_local else []

    def _shape(self, term: Expression, last: int) -> Hashable:
        """Equal for terms that are the same function of the items up to their last position."""
        if not isinstance(term, Operation):
            return term if isinstance(term, int) else (last - self.positions[term],)
        operands = [each if isinstance(each, int) else self._shape(each, last) for each in term.operands]
        return term.operator, term.details, tuple(operands)

    def _table(self, number: int) -> list[int]:
        if number not in self._tables:
            term, scope = self._functions[number]
            self.reader.budget.check()
            if sum(map(len, self._tables.values())) + len(self.positions) ** len(scope) > MOST_ENTRIES:
                raise NotAFlow
            try:
                self._tables[number] = list(map(make_chunk(term, scope), product(self.order.values, repeat=len(scope))))
            except Undefined:
                raise NotAFlow from None
        return self._tables[number]
