"""Variables that follow from others: by an equation, as a flag that a rule implies, or as one of a choice."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Element, Expression, Operation, Table, Variable, bounds, is_total, variables_of
from cspl.structure.reader import Clause, Clauses, LinearForm, Reader, asserted, asserted_global, disjunction

MOST_ROWS = 5000  # of a table that is read as a function
Candidate = tuple[int, Variable, Expression]  # how doubtful it is, the variable, and what it would equal


@dataclass(frozen=True, slots=True, eq=False)
class Definition:
    """The variable equals its meaning in every solution. If it is not `exact`, it only can: giving it that value
    turns any solution into one of the same cost."""

    variable: Variable
    meaning: Expression
    sources: tuple[Expression, ...]
    exact: bool = True


@dataclass(frozen=True, slots=True, eq=False)
class Choice:
    """The parts add up to the amount, or to at most that if it is `optional`. Booleans have the amount 1,
    and so one part takes the whole. A greater amount may be split, though few are in a good solution."""

    parts: tuple[Variable, ...]
    amount: int
    optional: bool
    sources: tuple[Expression, ...]


def define(
    clauses: Clauses, cost: Expression, reader: Reader, indexes: Container[Variable] = ()
) -> tuple[list[Definition], Clauses]:
    """The definitions, each after those that it uses, and the clauses that are left to hold. The reader learns them.

    `indexes` are the variables that make up a sequence.
    """
    reserved = decided_by_globals(clauses)
    goal = next(iter(terms)) if len(terms := reader.sum(cost).terms) == 1 else 0
    sides = [side for clause in clauses if (condition := asserted(clause)) for side in condition.operands[:2]]
    lookups = [side for side in sides if isinstance(side, Element) and side.operands[0] in indexes]
    linked = {item for lookup in lookups for item in reader.free_items(lookup)}
    candidates = [
        (doubt + 2 * (doubt > 0 and variable in linked), clause, variable, meaning)
        for clause in clauses
        for doubt, variable, meaning in _candidates(asserted(clause), goal, reader, indexes)
        if variable not in reserved
    ]
    chosen: dict[Variable, tuple[Clause, Expression]] = {}
    used: set[Clause] = set()
    for _, clause, variable, meaning in sorted(candidates, key=lambda each: each[0]):
        if variable not in chosen and clause not in used:
            chosen[variable] = clause, meaning
            used.add(clause)
    needs = {variable: variables_of([meaning]) for variable, (_, meaning) in chosen.items()}
    # Loads and times along a sequence define each other in circles, and none of them is a definition.
    ordered = set(_ordered(needs))
    needs = {variable: needs[variable] for variable in needs if variable in ordered or variable not in linked}
    _break_circles(needs)
    definitions, left = [], dict(clauses)
    for variable in _ordered(needs):
        clause, meaning = chosen[variable]
        definitions.append(Definition(variable, meaning, (clauses[clause],)))
        if not isinstance(clause[0][0], Table):  # a table is only completed to a function, and so must still hold
            del left[clause]
        left |= {((limit, True),): clauses[clause] for limit in _within(meaning, reader.domains[variable])}
    reader.define({each.variable: each.meaning for each in definitions})
    return definitions, left


def decided_by_globals(clauses: Clauses) -> set[Expression]:
    """Successors and starts: other variables follow them, and not the other way round."""
    calls = [asserted_global(clause, "circuit", "subcircuit", "no_overlap", "cumulative") for clause in clauses]
    return {each for call in calls if call for each in call.arguments[0] if isinstance(each, Variable)}


def define_flags(clauses: Clauses, cost: Expression, reader: Reader) -> tuple[list[Definition], Clauses]:
    """A boolean that only stands in clauses, and has a price in just one (`first -> a + 2 <= b`), can be what it
    implies. The result is like that of `define`."""
    places: dict[tuple[Variable, bool], list[Clause]] = defaultdict(list)
    nested = [condition for clause in clauses for condition, _ in clause if isinstance(condition, Operation)]
    for clause in clauses if nested else ():
        for condition, truth in clause:
            if isinstance(condition, Variable):
                places[condition, truth].append(clause)
    if not places:
        return [], clauses
    entangled = set(reader.support([cost, *nested, *reader.definitions.values()]))
    flags: dict[Variable, Definition] = {}
    left = dict(clauses)
    for (flag, truth), (clause, *more) in places.items():
        if more or flag in entangled or flag in flags or not reader.is_free(flag):
            continue
        rest = [literal for literal in clause if literal[0] is not flag]
        if rest and len(rest) == len(clause) - 1 and all(isinstance(each, Operation) for each, _ in rest):
            meaning = build.apply("not", disjunction(rest)) if truth else disjunction(rest)
            flags[flag] = Definition(flag, meaning, (left.pop(clause),), exact=False)
    reader.define(reader.definitions | {flag: each.meaning for flag, each in flags.items()})
    return list(flags.values()), left


def choices(clauses: Clauses, reader: Reader) -> list[Choice]:
    """They share no variable. In a matrix, its rows are taken before its columns: neighbors in an array, such as the
    shifts of one person on one day, are most likely the ways to decide one thing."""
    rows, reserved = list(reader.rows(clauses)), decided_by_globals(clauses)
    found = [choice for row, source in rows if (choice := _choice(row, source, reader))]
    result: list[Choice] = []
    for choice in sorted(found, key=lambda each: (each.optional, abs(each.parts[1].index - each.parts[0].index))):
        if reserved.isdisjoint(choice.parts):
            result.append(choice)
            reserved.update(choice.parts)
    splits = [choice for choice in result if choice.amount > 1]
    if splits and not _are_seldom_split(splits, clauses, reader):
        return [choice for choice in result if choice.amount == 1]
    return result


def _choice(row: LinearForm, source: Expression, reader: Reader) -> Choice | None:
    amount, factors = abs(row.constant), set(row.terms.values())
    if len(row.terms) < 3 - row.equation or factors != {-1 if row.constant > 0 else 1} or not amount:
        return None
    if not row.equation and row.constant != 1:
        return None
    parts = [term for term in row.terms if reader.is_free(term)]
    domains = {reader.domains[part] for part in parts}
    if len(parts) < len(row.terms) or not all(domain.low == 0 and amount in domain for domain in domains):
        return None
    return Choice(tuple(sorted(parts, key=lambda part: part.index)), amount, not row.equation, (source,))


def _are_seldom_split(splits: Sequence[Choice], clauses: Clauses, reader: Reader) -> bool:
    """Whether it is a transport from few depots to many customers. In a vertex of its linear program, no more customers
    are served by several depots than there are depots."""
    if len(splits) < 4 * max(len(split.parts) for split in splits):
        return False
    split_of: dict[Expression, Choice] = {part: split for split in splits for part in split.parts}
    own = {split.sources[0] for split in splits}
    for clause, source in clauses.items():
        scope = () if source in own else reader.support(condition for condition, _ in clause)
        shared = Counter([split_of[variable] for variable in scope if variable in split_of])
        if max(shared.values(), default=0) > 1:
            return False
    return True


def _candidates(
    condition: Operation | None, goal: Expression, reader: Reader, indexes: Container[Variable]
) -> Iterator[Candidate]:
    if isinstance(condition, Table):
        last = condition.operands[-1]
        if reader.is_free(last) and last.hidden and (function := _function(condition)) is not None:
            yield 1, last, function
    if condition is None or condition.operator not in ("==", "<->"):
        return
    for side, other in (condition.operands, condition.operands[::-1]):
        if reader.is_free(side) and isinstance(other, Operation):
            yield (
                2 if isinstance(other, Element) and other.operands[0] in indexes and not side.hidden else 0,
                side,
                other,
            )
    form = reader.form((condition, True))
    if form is None or not all(term.total for term in form.terms):
        return
    if not all(map(is_total, condition.operands)):  # a term may have cancelled out
        return
    if reader.is_free(goal) and abs(form.terms.get(goal, 0)) == 1:
        yield 2, goal, form.without(goal, sign=-form.terms[goal])
    spans = {term: abs(factor) * (term.high - term.low) for term, factor in form.terms.items()}
    widest, whole = max(spans.values(), default=0), sum(spans.values())
    wide = [
        term
        for term, factor in form.terms.items()
        if abs(factor) == 1 and reader.is_free(term) and (2 * spans[term] >= widest or term in form.alone)
    ]
    # Many of one width, such as the parts of a total, are peers: none of them can take up what the others do.
    for term in sorted(wide, key=lambda term: -term.index):
        if len(spans) < 3 or 3 * spans[term] > whole or len(wide) == 1:
            yield 3 if term.hidden else 4, term, form.without(term, sign=-form.terms[term])


def _function(table: Table) -> Expression | None:
    """The last column of a table of three as a function of the others, as in a step of an automaton. Where there is no
    row, it goes on as after the same value elsewhere, so that each fault of a sequence counts once."""
    if len(table.operands) != 3 or not table.allowed or not table.rows:
        return None
    (low, high), (first, last) = map(bounds, table.operands[:2])
    following = {(state, value): result for state, value, result in sorted(table.rows)}
    if len(following) < len(table.rows) or (high - low + 1) * (last - first + 1) > MOST_ROWS:
        return None
    otherwise = {value: result for (_, value), result in reversed(following.items())}
    anything, values = min(following.values()), range(first, last + 1)
    items = [
        following.get((state, value), otherwise.get(value, anything))
        for state in range(low, high + 1)
        for value in values
    ]
    index = build.linear([(len(values), table.operands[0]), (1, table.operands[1])], -len(values) * low - first)
    return build.element(index, range(len(items)), items)


def _within(meaning: Expression, domain: Domain) -> Iterator[Expression]:
    """The conditions that it is defined and in the domain."""
    low, high = bounds(meaning)
    if len(domain.intervals) > 1:
        yield build.member(meaning, domain)
        return
    if low < domain.low or not is_total(meaning):
        yield build.apply(">=", meaning, domain.low)
    if high > domain.high:
        yield build.apply("<=", meaning, domain.high)


def _ordered(needs: Mapping[Variable, Sequence[Variable]]) -> list[Variable]:
    """Each variable after those that it needs; without those that need a circle."""
    sorter = TopologicalSorter({variable: [each for each in needs[variable] if each in needs] for variable in needs})
    with suppress(CycleError):  # the sorter still gives all that no circle blocks
        sorter.prepare()
    ordered: list[Variable] = []
    while ready := sorter.get_ready():
        ordered += ready
        sorter.done(*ready)
    return ordered


def _break_circles(needs: dict[Variable, tuple[Variable, ...]]) -> None:
    """Search depth-first, and drop each variable that needs one on the path to itself."""
    on_path: dict[Variable, bool] = {}
    for root in list(needs):
        path = [] if root in on_path else [(root, iter(needs[root]))]
        while path:
            variable, others = path[-1]
            on_path[variable] = True
            other = next((each for each in others if each in needs and on_path.get(each, True)), None)
            if other is not None and other not in on_path:
                path.append((other, iter(needs[other])))
                continue
            if other is not None:
                del needs[variable]
            on_path[variable] = False
            path.pop()
