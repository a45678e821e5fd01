"""The counting argument: add up the rows of each kind, and keep only how many variables take each part in the totals.

31 days that each need 20 shifts, and 30 people who each work at most 19, fold into `worked == 620` and `worked <= 570`.
Every solution of a model gives one of the folded problem at the same cost, so that one's optimum is a bound.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator

from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.evaluator import make_chunk
from cspl.network.expression import Expression, Operation, Variable, bounds, only_variable
from cspl.structure.facts import Facts
from cspl.structure.floors import MOST_VALUES, Floors, Quantity
from cspl.structure.normal.form import NormalForm
from cspl.structure.reader import LinearForm, Reader
from cspl.structure.terms import as_test

MOST_FAMILIES = 12  # into which the rows of one kind are split
MOST_COUNTS = 1500  # variables of the folded problem
MOST_TABULATED = 1000  # values times nodes, of a term over one variable
COST = -1  # in the place of a family

Shares = dict[int, int]  # what something adds to the total of each family


def folded(facts: Facts, minds_cost: bool = True) -> NormalForm | None:
    """None if there is nothing to add up, or if it would stay large. A cost that is not minded folds into 0."""
    cost = facts.objective if minds_cost else LinearForm()
    if len(set(cost.terms.values())) > MOST_COUNTS:
        return None
    reader = facts.choosing
    cost = reader.written_out(cost)
    stated = [reader.written_out(row) for row, _ in reader.rows(facts.clauses)]
    floors = Floors(cost, stated, facts.clauses, reader)
    rows = [row for row in (*stated, *_extremes(cost, reader)) if len(row.terms) > 2 or _has_count(row)]
    rows += floors.coverings()
    openers = {row: opener for row in rows if (opener := floors.opener(row))}
    for most_families in (MOST_FAMILIES, 1) if rows else ():
        totals, families = Totals(reader, {term for term, _ in openers.values()}), list(_families(rows, most_families))
        totals.add(COST, cost)
        for family, members in enumerate(families):
            for row in members:
                totals.add(family, row)
                if row in openers:
                    totals.close_below(family, *openers[row], room=row.constant)
        if (form := totals.problem([members[0].equation for members in families])) is not None:
            return form
    return None


def _no_shares() -> Shares:
    return defaultdict(int)


def _has_count(row: LinearForm) -> bool:
    return any(isinstance(term, Operation) and term.operator == "count" for term in row.terms)


def _extremes(cost: LinearForm, reader: Reader) -> Iterator[LinearForm]:
    """That a maximum in the cost is at least each of its operands, and a minimum at most."""
    for term in cost.terms:
        meaning = reader.definitions.get(term, term) if isinstance(term, Variable) else term
        if isinstance(meaning, Operation) and meaning.operator in ("max", "min"):
            sign = 1 if meaning.operator == "max" else -1
            for operand in meaning.operands:
                row = reader.written_out(reader.sum(build.linear([(-sign, operand)])))
                yield LinearForm({**row.terms, term: row.terms.get(term, 0) + sign}, row.constant)


def _families(rows: list[LinearForm], most: int) -> Iterator[list[LinearForm]]:
    """Rows whose terms look alike; apart by their weights and by the values that they test, if that gives few."""
    kinds: dict[Hashable, list[LinearForm]] = defaultdict(list)
    for row in rows:
        shapes = {(factor > 0, isinstance(term, Operation) and term.operator) for term, factor in row.terms.items()}
        kinds[row.equation, frozenset(shapes)].append(row)
    for members in kinds.values():
        weights = [sum(row.terms.values()) for row in members]
        tested = [frozenset(map(_tested, row.terms)) for row in members]
        choices: list[list[Hashable]] = [[*zip(weights, tested, strict=True)], [*weights], [*tested]]
        keys = next((keys for keys in choices if len(set(keys)) <= most), [0] * len(members))
        for key in dict.fromkeys(keys):
            yield [row for row, own in zip(members, keys, strict=True) if own == key]


def _tested(term: Quantity) -> int | None:
    return None if isinstance(term, Variable) else next((each for each in term.operands if isinstance(each, int)), None)


class Totals:
    """What each quantity adds to each total. A term over several variables counts as a quantity of its own, and
    so does one that opens a row."""

    def __init__(self, reader: Reader, openers: set[Quantity]) -> None:
        self.reader, self.openers = reader, openers
        self.constants: Shares = _no_shares()
        self.slopes: dict[Quantity, Shares] = defaultdict(_no_shares)  # for each unit of its value
        self.steps: dict[Quantity, dict[int, Shares]] = defaultdict(lambda: defaultdict(_no_shares))  # at single values

    def add(self, family: int, row: LinearForm) -> None:
        self.reader.budget.check()
        self.constants[family] += row.constant
        for term, factor in row.terms.items():
            self._add_term(family, factor, term)

    def close_below(self, family: int, opener: Quantity, threshold: int, room: int) -> None:
        """A row has no room while its opener is below the threshold."""
        for value in range(self._domain(opener).low, threshold):
            self.steps[opener][value][family] -= room

    def _add_term(self, family: int, factor: int, term: Quantity) -> None:
        meaning = self.reader.definitions.get(term, term) if isinstance(term, Variable) else term
        if term in self.openers or not isinstance(meaning, Operation) or not meaning.total:
            self.slopes[term][family] += factor
        elif test := as_test(meaning):
            self.steps[test[0]][test[1]][family] += factor
        elif meaning.operator == "count" and meaning.depth == 1 and isinstance(value := meaning.operands[0], int):
            for item in meaning.operands[1:]:
                if isinstance(item, int):
                    self.constants[family] += factor * (item == value)
                else:
                    self.steps[item][value][family] += factor
        elif (x := only_variable(meaning)) is not None and self._domain(x).size * meaning.size <= MOST_TABULATED:
            chunk = make_chunk(meaning, [x])
            for value in self._domain(x):
                self.steps[x][value][family] += factor * chunk([value])
        else:
            self.slopes[term][family] += factor

    def _domain(self, quantity: Quantity) -> Domain:
        return self.reader.domains[quantity] if isinstance(quantity, Variable) else Domain.between(*bounds(quantity))

    def problem(self, equations: list[bool]) -> NormalForm | None:
        """Quantities with the same choice of shares are one class, with a count for each choice."""
        classes = Counter(map(self._choices, self.steps))
        if sum(len(choices) for choices in classes if len(choices) > 1) > MOST_COUNTS:
            return None
        form = NormalForm({}, [])
        terms: dict[int, list[tuple[int, Expression]]] = defaultdict(list)

        def count(shares: tuple[tuple[int, int], ...], low: int, high: int) -> Expression:
            variable: Expression = low
            if low < high:
                variable = Variable("count", len(form.domains), domain := Domain.between(low, high))
                form.domains[variable] = domain
            for family, share in shares:
                terms[family].append((share, variable))
            return variable

        for choices, size in classes.items():
            counts = [(1, count(shares, size if len(choices) == 1 else 0, size)) for shares in choices]
            form.conditions.append(build.apply("==", build.linear(counts), size))
        ranges: dict[tuple[tuple[int, int], ...], list[Domain]] = defaultdict(list)
        for quantity, shares in self.slopes.items():
            ranges[tuple(sorted(shares.items()))].append(self._domain(quantity))
        for slope, domains in ranges.items():
            count(slope, sum(each.low for each in domains), sum(each.high for each in domains))
        for family, is_equation in enumerate(equations):
            total = build.linear(terms[family], self.constants[family])
            form.conditions.append(build.apply("==" if is_equation else ">=", total, 0))
        form.cost = build.linear(terms[COST], self.constants[COST])
        return form if len(form.domains) <= 2 * MOST_COUNTS else None

    def _choices(self, quantity: Quantity) -> tuple[tuple[tuple[int, int], ...], ...]:
        """The shares that its values give. The slope of a narrow one is taken in; that of a wide one stays apart."""
        self.reader.budget.check()
        domain, steps = self._domain(quantity), self.steps[quantity]
        slope = self.slopes.pop(quantity, {}) if domain.size <= MOST_VALUES else {}
        for family, factor in slope.items():
            for value in domain:
                steps[value][family] += factor * value
        taken = [shares for value, shares in steps.items() if value in domain]
        choices = {tuple(sorted(pair for pair in shares.items() if pair[1])) for shares in taken}
        return tuple(sorted(choices if len(taken) == domain.size else choices | {()}))
