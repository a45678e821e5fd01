"""How high a term of the cost must be once a variable takes a value: an item in a bin makes that bin count."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from cspl.network.expression import Element, Expression, Operation, Sum, Variable, bounds
from cspl.structure.reader import Clauses, LinearForm, Reader, asserted
from cspl.structure.terms import as_test

MOST_VALUES = 1000  # of a variable or a term whose values are gone through
MOST_ENTRIES = 2_000_000
DEEPEST = 6

Quantity = Variable | Operation
Test = tuple[Variable, int]  # that the variable has the value
Raised = dict[Test, int]  # the least value of a term where each test holds


class Floors:
    def __init__(self, cost: LinearForm, rows: list[LinearForm], clauses: Clauses, reader: Reader) -> None:
        self.reader, self.entries = reader, 0
        self.priced = {term for term, factor in cost.terms.items() if factor > 0}
        self.below: dict[Expression, list[tuple[Expression, int]]] = defaultdict(list)  # terms, with a gap above each
        self.implied: dict[Expression, Raised] = defaultdict(dict)
        self._read_links(rows, clauses)
        self.raising: dict[Test, dict[Quantity, int]] = defaultdict(dict)  # the terms of the cost that each raises
        for term in cost.terms:
            low, high = bounds(term)
            if term in self.priced and not (isinstance(term, Variable) and not self._is_linked(term)):
                for test, floor in self._raised(term, DEEPEST).items() if high - low <= MOST_VALUES else ():
                    if floor > low:
                        self.raising[test][term] = min(floor, high)

    def opener(self, row: LinearForm) -> tuple[Quantity, int] | None:
        """For a limit on a load: a term of the cost, and a value that it reaches unless the load is empty."""
        if row.equation or row.constant <= 0 or not self.raising:
            return None
        common: dict[Quantity, int] | None = None
        for term, factor in row.terms.items():
            for test in self._tests(term) if factor < 0 else [None]:
                own = self.raising.get(test, {}) if test else {}
                common = own if common is None else {t: min(own[t], at) for t, at in common.items() if t in own}
                if not common:
                    return None
        return next(iter(common.items())) if common else None

    def coverings(self) -> Iterator[LinearForm]:
        """Where every value of a variable makes some condition in the cost hold, at least one of those does."""
        used: set[Quantity] = set()
        for x in dict.fromkeys(x for x, _ in self.raising):
            terms: dict[Quantity, int] = {}
            for value in self.reader.domains[x]:
                free = [
                    term for term in self.raising.get((x, value), ()) if term not in used and bounds(term) == (0, 1)
                ]
                if not free:
                    break
                terms[free[0]] = 1
            else:
                used.update(terms)
                yield LinearForm(terms, -1)

    def _tests(self, term: Quantity) -> list[Test | None]:
        """The term is 0 unless one of these holds; None stands for anything else."""
        meaning = self._meaning(term)
        if isinstance(meaning, Operation) and meaning.operator == "count":
            value, *items = meaning.operands
            return [(x, value) if isinstance(x, Variable) and isinstance(value, int) else None for x in items]
        return [(meaning, 1) if isinstance(meaning, Variable) and bounds(meaning) == (0, 1) else as_test(meaning)]

    def _meaning(self, term: Expression) -> Expression:
        return self.reader.definitions.get(term, term) if isinstance(term, Variable) else term

    def _is_linked(self, x: Variable) -> bool:
        return x in self.below or x in self.implied or x in self.reader.definitions

    def _read_links(self, rows: list[LinearForm], clauses: Clauses) -> None:
        """`bin[i] < bins`, `bin[i] == b -> used[b]` and `used[bin[i]]`."""
        lookups = [asserted(clause) for clause in clauses]
        for row in rows:
            if len(row.terms) == 2:
                (lower, minus), (upper, plus) = sorted(row.terms.items(), key=lambda item: item[1])
                if (minus, plus) == (-1, 1) and upper in self.priced:
                    self.below[upper].append((lower, -row.constant))
            elif list(row.terms.values()) == [1] and row.constant < 0:
                lookups += [term for term in row.terms if isinstance(term, Element)]
        for clause in (clause for clause in clauses if len(clause) == 2):
            for (guard, holds), (flag, is_raised) in (clause, clause[::-1]):
                test = as_test(self._meaning(guard), "!=" if holds else "==")
                if is_raised and flag in self.priced and test:
                    self.implied[flag][test] = 1
        for lookup in lookups:
            if isinstance(lookup, Element) and isinstance(index := lookup.operands[0], Variable):
                for key, flag in zip(lookup.keys, lookup.operands[1:], strict=True):
                    self.implied[flag][index, key] = 1

    def _raised(self, term: Expression, depth: int) -> Raised:
        if isinstance(term, int) or not depth or self.entries > MOST_ENTRIES:
            return {}
        if test := as_test(term):
            return {test: 1}
        self.reader.budget.check()
        raised = dict(self.implied.get(term, {}))
        for part, factor, offset in self._parts(term):
            for test, floor in self._raised(part, depth - 1).items():
                if test not in raised or factor * floor + offset > raised[test]:
                    raised[test] = factor * floor + offset
        if isinstance(term, Variable) and term not in self.reader.definitions:
            domain = self.reader.domains[term]
            raised |= {(term, value): value for value in domain} if domain.size <= MOST_VALUES else {}
        elif isinstance(term, Operation) and term.operator == "count":
            raised |= dict.fromkeys(filter(None, self._tests(term)), 1)
        elif isinstance(term, Operation) and (passing := _threshold(term)) is not None:
            raised |= {test: 1 for test, floor in self._raised(passing[0], depth - 1).items() if floor >= passing[1]}
        self.entries += len(raised)
        return raised

    def _parts(self, term: Quantity) -> Iterator[tuple[Expression, int, int]]:
        """Parts, each with a positive factor and an offset that take it to no more than the term."""
        yield from ((lower, 1, gap) for lower, gap in self.below.get(term, ()))
        if isinstance(term, Variable):
            yield self.reader.definitions.get(term, 0), 1, 0
        elif isinstance(term, Sum) and term.total:
            pairs = list(zip(term.coefficients, term.operands, strict=True))
            low = term.constant + sum(min(factor * end for end in bounds(part)) for factor, part in pairs)
            yield from ((part, factor, low - factor * bounds(part)[0]) for factor, part in pairs if factor > 0)
        elif term.operator in ("or", "max") and term.total:
            yield from ((part, 1, 0) for part in term.operands)


def _threshold(condition: Operation) -> tuple[Expression, int] | None:
    """A term, and a value from which on it makes the condition hold."""
    if condition.operator not in (">", ">=", "<", "<=", "!=") or not condition.total:
        return None
    term, limit = condition.operands[::-1] if "<" in condition.operator else condition.operands
    return (term, limit + (condition.operator not in (">=", "<="))) if isinstance(limit, int) else None
