"""Facts about which value goes where: cliques, permutations, assignments with their loads, and covers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from cspl.network.domain import Domain
from cspl.network.expression import Expression, Global, Operation, Variable, bounds
from cspl.structure.normal.arithmetic import row_codes
from cspl.structure.reader import Clauses, LinearForm, Reader, asserted_global
from cspl.structure.terms import as_test

MOST_PERMUTED = 1_000_000
Test = tuple[Variable, int, int]  # an item, a value, and a weight that counts where the item has that value


@dataclass(frozen=True, slots=True, eq=False)
class Clique:
    """Its terms all differ. For `alldiff_rows`, each is a number that stands for a row."""

    terms: tuple[Expression, ...]
    sources: tuple[Expression, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Permutation:
    """The variables take these values in some order. The values rise, and may repeat."""

    variables: tuple[Variable, ...]
    values: tuple[int, ...]
    sources: tuple[Expression, ...]
    is_all_said: bool = False  # by the sources: each of them holds in any order


@dataclass(frozen=True, slots=True, eq=False)
class Load:
    """The items that take the value weigh at least `least` together, and at most `most`; None sets no limit.

    A limit that other variables decide, as `capacity * open[b]`, is given at its loosest.
    """

    value: int
    weights: Mapping[Variable, int]
    least: int | None
    most: int | None
    sources: tuple[Expression, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Assignment:
    """Items that each choose a bin, a day or an agent, whose loads are limited."""

    items: tuple[Variable, ...]
    loads: tuple[Load, ...]

    @property
    def sources(self) -> tuple[Expression, ...]:
        return tuple(dict.fromkeys(source for load in self.loads for source in load.sources))


@dataclass(frozen=True, slots=True, eq=False)
class Cover:
    """Of the booleans in each row, at least one holds. Each costs something, and its price is in `prices`."""

    rows: tuple[tuple[Variable, ...], ...]
    prices: Mapping[Variable, int]
    sources: tuple[Expression, ...]


def cliques(clauses: Clauses) -> Iterator[Clique]:
    for clause, source in clauses.items():
        if call := asserted_global(clause, "alldiff", "alldiff_rows"):
            terms = call.operands if call.operator == "alldiff" else row_codes(call)
            if terms is not None:
                yield Clique(tuple(terms), (source,))


def tight(clique: Clique, reader: Reader) -> Permutation | None:
    """The free variables of a clique that has as many values as terms, with the values that are left to them."""
    free = [term for term in clique.terms if reader.is_free(term)]
    others = [reader.sum(term) for term in clique.terms if not reader.is_free(term)]
    if not free or len(set(free)) < len(free) or any(form.terms for form in others):
        return None
    values = Domain([each for domain in {reader.domains[x] for x in free} for each in domain.intervals])
    values = values.difference(Domain.of(form.constant for form in others))
    is_all_said = len({form.constant for form in others}) == len(others) and all(map(_is_global, clique.sources))
    return (
        Permutation(_in_order(free), tuple(sorted(values)), clique.sources, is_all_said)
        if values.size == len(free)
        else None
    )


def _is_global(condition: Expression) -> bool:
    return isinstance(condition, Global)


def counted(assignment: Assignment, reader: Reader) -> Permutation | None:
    """The items as a permutation, if the loads say how many take each value: so many cars of each model."""
    items, values, loads = set(assignment.items), list[int](), list[Load]()
    for load in assignment.loads:
        if load.least is None or not 0 < load.least <= MOST_PERMUTED or set(load.weights.values()) != {1}:
            continue
        others = items - load.weights.keys()
        if load.value not in values and not any(load.value in reader.domains.get(x, x.domain) for x in others):
            values += [load.value] * load.least
            loads.append(load)
    if len(values) != len(items):
        return None
    is_all_said = all(_is_exact(load) for load in loads)
    sources = tuple([source for load in loads for source in load.sources])
    return Permutation(assignment.items, tuple(sorted(values)), sources, is_all_said)


def _is_exact(load: Load) -> bool:
    source, *more = load.sources
    return load.least == load.most and not more and isinstance(source, Operation) and source.operator == "=="


def assignments(clauses: Clauses, reader: Reader, parts: Mapping[Variable, Test]) -> list[Assignment]:
    """Loads that share an item belong to one assignment. It takes loads of two values or more.

    `parts` says what the parts of choices stand for.
    """
    merged: dict[tuple[int, frozenset[tuple[Variable, int]]], Load] = {}
    for row, source in reader.rows(clauses):
        if load := _load(reader.written_out(row), source, parts):
            key = load.value, frozenset(load.weights.items())
            merged[key] = _both(merged[key], load) if key in merged else load
    loads_of: dict[Variable, list[Load]] = defaultdict(list)
    for load in merged.values():
        for item in load.weights:
            loads_of[item].append(load)
    found, seen = [], set[Variable]()
    for first in loads_of:
        items, loads = [] if first in seen else [first], dict[Load, None]()
        seen.add(first)
        for item in items:
            for load in loads_of[item]:
                if load not in loads:
                    loads[load] = None
                    items += [other for other in load.weights if other not in seen]
                    seen.update(load.weights)
        if len({load.value for load in loads}) > 1:
            found.append(Assignment(_in_order(items), tuple(sorted(loads, key=lambda load: load.value))))
    return found


def _load(row: LinearForm, source: Expression, parts: Mapping[Variable, Test]) -> Load | None:
    weights: dict[Variable, int] = defaultdict(int)
    values = set()
    low = high = row.constant  # of all that is no weight
    for term, factor in row.terms.items():
        tests = _tests(term, parts)
        for item, value, weight in tests:
            weights[item] += factor * weight
            values.add(value)
        if len(values) > 1:
            return None
        if not tests:
            low, high = (
                low + min(factor * end for end in bounds(term)),
                high + max(factor * end for end in bounds(term)),
            )
    if len(weights) < 2:
        return None
    if min(weights.values()) > 0:
        return Load(values.pop(), dict(weights), -high, -low if row.equation else None, (source,))
    if max(weights.values()) < 0:
        positive = {item: -weight for item, weight in weights.items()}
        return Load(values.pop(), positive, low if row.equation else None, high, (source,))
    return None


def _tests(term: Variable | Operation, parts: Mapping[Variable, Test]) -> list[Test]:
    """The term as a sum of these; nothing if it is no such sum."""
    if isinstance(term, Variable):
        return [parts[term]] if term in parts else []
    if test := as_test(term):
        return [(*test, 1)]
    if term.operator == "count" and isinstance(value := term.operands[0], int):
        items = [item for item in term.operands[1:] if isinstance(item, Variable)]
        return [(item, value, 1) for item in items] if len(items) == len(term.operands) - 1 else []
    return []


def _both(one: Load, other: Load) -> Load:
    least = max([each for each in (one.least, other.least) if each is not None], default=None)
    most = min([each for each in (one.most, other.most) if each is not None], default=None)
    return Load(one.value, one.weights, least, most, tuple(dict.fromkeys([*one.sources, *other.sources])))


def cover(clauses: Clauses, cost: LinearForm, reader: Reader) -> Cover | None:
    """The rows `any(...)` and `sum(...) >= 1` over booleans that all have a price."""
    prices = {x: price for x, price in cost.terms.items() if price > 0 and reader.is_free(x) and bounds(x) == (0, 1)}
    rows: dict[tuple[Variable, ...], Expression] = {}
    for clause, source in clauses.items() if prices else ():
        terms: Sequence[Expression] = [condition if truth else 0 for condition, truth in clause]
        if len(clause) == 1 and (row := reader.form(clause[0])) is not None:
            row = reader.written_out(row)
            is_any = not row.equation and row.constant < 0 and all(c >= -row.constant for c in row.terms.values())
            terms = list(row.terms) if is_any else []
        priced = [term for term in terms if isinstance(term, Variable) and term in prices]
        if priced and len(priced) == len(terms):
            rows[_in_order(list(set(priced)))] = source
    used = {x for row in rows for x in row}
    return Cover(tuple(rows), {x: prices[x] for x in _in_order(list(used))}, tuple(rows.values())) if rows else None


def _in_order(variables: Sequence[Variable]) -> tuple[Variable, ...]:
    return tuple(sorted(variables, key=lambda variable: abs(variable.index)))
