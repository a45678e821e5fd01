"""Conditions as limits on totals, which can be added up to show that not all of them can hold."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import gcd

from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.evaluator import make_chunk
from cspl.network.expression import Expression, Global, Operation, Sum, Variable, conjuncts, only_variable, variables_of
from cspl.network.lists import Along, ListFamily, ListVariable
from cspl.network.render import kind_of
from cspl.structure.terms import as_test

MOST_TABULATED = 64  # values of a variable
MOST_PLACEMENTS = 20_000  # the items of a family times its lists
COUNTED_FROM = 3  # variables or terms; a comparison of fewer is no total to a reader

# A variable with one of its values stands for 1 where it has that value, and any term with None for the term itself.
Item = tuple[Variable | Operation, int | None]


@dataclass(eq=False)
class Limit:
    """`Σ amount × item <= most`, in lowest terms. `15 * (x != off) + 15 * (y != off) <= 20` has a `most` of 1, a `unit`
    of 15, and a `room` of 5, by which the first unit too many is let off."""

    amounts: dict[Item, int]
    most: int
    unit: int = 1
    room: int = 0
    is_count: bool = False

    @property
    def is_need(self) -> bool:
        """Whether it reads as "at least"."""
        return self.most < 0 or (self.most == 0 and max(self.amounts.values(), default=0) < 0)


def compares_amounts(condition: Expression) -> bool:
    """Whether it can be broken by more or by less."""
    if not isinstance(condition, Operation) or condition.operator not in ("<=", "<", ">=", ">", "=="):
        return False
    return kind_of(condition.operands) != "symbol"


class LimitReader:
    def __init__(self, domains: Mapping[Variable, Domain]) -> None:
        self.domains = dict(domains)
        self._holders: dict[ListFamily, list[Variable]] = {}

    def counts(self, condition: Expression) -> Iterator[Limit]:
        """The limits that it sets on totals, and on single variables."""
        for part in conjuncts(condition):
            if isinstance(part, Operation) and compares_amounts(part):
                yield from self._compared(part)
            elif isinstance(part, Global) and part.operator == "alldiff":
                yield from self._distinct(part.operands)
            elif only_variable(part) is not None:
                yield self._limit([(1, build.negation(part))], 0)

    def clauses(self, condition: Expression) -> Iterator[Limit]:
        """The others: at least one of some alternatives holds."""
        for part in conjuncts(condition):
            if isinstance(part, Operation) and part.operator in ("or", "->", "not") and only_variable(part) is None:
                yield self._limit([(-1, each) for each in _alternatives(part)], -1)

    def _compared(self, comparison: Operation) -> Iterator[Limit]:
        left, right = comparison.operands
        for sign in {"<": [1], ">": [-1], "=": [1, -1]}[comparison.operator[0]]:
            limit = self._limit([(sign, left), (-sign, right)], -(comparison.operator in ("<", ">")))
            limit.is_count = len({term for term, _ in limit.amounts}) >= COUNTED_FROM
            yield limit

    def _distinct(self, terms: tuple[Expression, ...]) -> Iterator[Limit]:
        takers: dict[int, dict[Item, int]] = defaultdict(dict)
        for term in terms:
            if isinstance(term, Variable) and self.domains[term].size <= MOST_TABULATED:
                for value in self.domains[term]:
                    takers[value][term, value] = 1
        return (Limit(amounts, 1, is_count=True) for amounts in takers.values())

    def _limit(self, terms: list[tuple[int, Expression]], most: int) -> Limit:
        amounts: dict[Item, int] = defaultdict(int)
        while terms:
            factor, term = terms.pop()
            if isinstance(term, int):
                most -= factor * term
            elif isinstance(term, Sum):
                most -= factor * term.constant
                terms += zip([factor * each for each in term.coefficients], term.operands, strict=True)
            elif isinstance(term, Operation) and term.operator == "count" and term.total:
                terms += [(factor, build.apply("==", item, term.operands[0])) for item in term.operands[1:]]
            else:
                for item, amount in self._items(term):
                    amounts[item] += factor * amount
        unit = gcd(*amounts.values()) or 1
        return Limit(
            {item: amount // unit for item, amount in amounts.items() if amount}, most // unit, unit, most % unit
        )

    def _items(self, term: Variable | Operation) -> list[tuple[Item, int]]:
        """A term on one variable is a table of that one's values. Of any other, only the bounds are known."""
        if test := as_test(term):
            return [(test, 1)] if test[1] in self.domains[test[0]] else []
        variable = only_variable(term)
        if isinstance(variable, ListVariable) and _adds_up_items(term, variable):
            return self._placements(term, variable)
        if variable is None or variable is term or not term.total or self.domains[variable].size > MOST_TABULATED:
            return [((term, None), 1)]
        chunk = make_chunk(term, [variable])
        return [((variable, value), int(chunk([value]))) for value in self.domains[variable]]

    def _placements(self, term: Expression, variable: ListVariable) -> list[tuple[Item, int]]:
        """What each item adds if that list holds it. A new variable for each item says which list does, if any."""
        family, chunk = variable.family, make_chunk(term, [variable])
        if family not in self._holders:
            choices = (len(family.lists) + (number in family.optional) for number in range(len(family.items)))
            self._holders[family] = [Variable("holder", -1, Domain.between(0, size - 1)) for size in choices]
            self.domains.update((each, each.domain) for each in self._holders[family])
        place, holders = family.lists.index(variable), enumerate(self._holders[family])
        return [((holder, place), int(chunk([variable.encode([number])]))) for number, holder in holders]


def _adds_up_items(term: Variable | Operation, variable: ListVariable) -> bool:
    """Whether a term on that list alone is a sum with a constant for each item in it, whatever their order."""
    family = variable.family
    if isinstance(term, Variable) or not term.total or len(family.items) * len(family.lists) > MOST_PLACEMENTS:
        return False
    if isinstance(term, Along):
        loop = term.loop
        is_plain = loop.placeholders == [loop.item] and not loop.ends
        return loop.combine == "sum" and is_plain and variable not in variables_of([loop.body])
    return term.operator == "len" or (term.operator == "in" and isinstance(term.operands[1], int))


def _alternatives(condition: Expression, truth: bool = True) -> Iterator[Expression]:
    operator = condition.operator if isinstance(condition, Operation) else None
    if isinstance(condition, Operation) and operator in (("not", "or", "->") if truth else ("not", "and")):
        for place, operand in enumerate(condition.operands):
            yield from _alternatives(operand, truth != (place == 0 and operator in ("not", "->")))
    else:
        yield condition if truth else build.negation(condition)
