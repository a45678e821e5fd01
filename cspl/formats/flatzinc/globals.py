"""The global constraints that our MiniZinc library hands over whole, with MiniZinc's meaning.

FlatZinc arrays start at 1 and have one axis, so the library adds the first indexes and flattens the tables.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, partial

from cspl.formats.flatzinc.builtins import Terms
from cspl.formats.flatzinc.items import Invalid
from cspl.formats.flatzinc.predicate import (
    BOOLS,
    CONSTANT,
    CONSTANTS,
    INT,
    INTS,
    SET,
    SETS,
    Predicate,
    require_equal_lengths,
)
from cspl.network.build import apply, automaton, global_constraint, linear, member, negation, table
from cspl.network.domain import Domain
from cspl.network.expression import Expression, bounds, domain_of
from cspl.network.globals.alldiff_rows import rows_of


def _indexes(items: Terms, first: int) -> range:
    return range(first, first + len(items))


def _table(items: Terms, rows: Sequence[int]) -> Expression:
    if not items and not rows:  # no columns: the rows, which cannot be counted, all fit
        return 1
    if not items or len(rows) % len(items):
        raise Invalid(f"{len(rows)} numbers do not make rows of {len(items)}")
    return table(items, _shared_rows(tuple(rows), len(items)))


@lru_cache(maxsize=16)
def _shared_rows(numbers: tuple[int, ...], width: int) -> frozenset[tuple[int, ...]]:
    return frozenset(rows_of(numbers, width))


def _regular_nfa(word: Terms, letters: int, targets: Sequence[Domain], start: int, ends: Domain) -> Expression:
    """`targets` has a row for each state, and a column for each letter. Both count from 1."""
    if letters < 1 or len(targets) % letters:
        raise Invalid(f"{len(targets)} moves do not make rows of {letters}")
    states = Domain.between(1, len(targets) // letters)
    moves = [
        (place // letters + 1, place % letters + 1, state)
        for place, following in enumerate(targets)
        for state in following.intersection(states)
    ]
    return automaton(word, start, moves, ends.intersection(states))


def _regular(word: Terms, letters: int, targets: Sequence[int], start: int, ends: Domain) -> Expression:
    sets = {state: Domain.of([state]) for state in set(targets)}
    return _regular_nfa(word, letters, [sets[state] for state in targets], start, ends)


def _circuit(successors: Terms, first: int) -> Expression:
    """In MiniZinc a lone node is no circuit."""
    return global_constraint("circuit", successors, _indexes(successors, first)) if len(successors) != 1 else 0


def _subcircuit(successors: Terms, first: int) -> Expression:
    return global_constraint("subcircuit", successors, _indexes(successors, first))


def _connected(tails: Sequence[int], heads: Sequence[int], nodes: Terms, first: int, edges: Terms) -> Expression:
    """MiniZinc chooses the edges too, so each becomes a node between its ends. There must be a node."""
    require_equal_lengths(tails, heads, edges)
    ends = [(place, end - first) for place, pair in enumerate(zip(tails, heads, strict=True)) for end in pair]
    if any(not 0 <= end < len(nodes) for _, end in ends):
        raise Invalid("an edge has an end that is no node")
    halves = [each for place, end in ends for each in (end, len(nodes) + place)]
    has_ends = (apply("->", edges[place], nodes[end]) for place, end in ends)
    return apply("and", global_constraint("connected", [*nodes, *edges], halves), apply("or", *nodes), *has_ends)


def _inverse(f: Terms, f_first: int, g: Terms, g_first: int) -> Expression:
    return global_constraint("inverse", f, _indexes(f, f_first), g, _indexes(g, g_first))


def _if_present(present: Terms, lengths: Terms) -> Terms:
    return [apply("*", length, is_present) for length, is_present in zip(lengths, present, strict=True)]


def _cumulative_opt(present: Terms, starts: Terms, durations: Terms, demands: Terms, limit: Expression) -> Expression:
    require_equal_lengths(present, starts, durations, demands)
    return global_constraint("cumulative", starts, _if_present(present, durations), demands, [limit]) if starts else 1


def _cumulative(starts: Terms, durations: Terms, demands: Terms, limit: Expression) -> Expression:
    return _cumulative_opt([1] * len(starts), starts, durations, demands, limit)


def _thin_boxes(strict: bool, present: Terms, *axes: tuple[Terms, Terms]) -> list[Expression]:
    """To us a box with a side below 1 may lie anywhere. MiniZinc's strict forms keep it out of the others."""
    boxes = range(len(present))
    thin = {box for box in boxes for _, sizes in axes if bounds(sizes[box])[0] < int(strict)}
    conditions = []
    for pair in [(one, other) for one in sorted(thin) for other in boxes if other not in thin or other < one]:
        excuses = [negation(present[box]) for box in pair]
        for starts, sizes in axes:
            for one, other in pair, pair[::-1]:
                excuses.append(apply("<=", linear([(1, starts[one]), (1, sizes[one])]), starts[other]))
                excuses += [] if strict else [apply("==", sizes[one], 0)]
        conditions.append(apply("or", *excuses))
    return conditions


def _disjunctive_opt(strict: bool, present: Terms, starts: Terms, durations: Terms) -> Expression:
    require_equal_lengths(present, starts, durations)
    apart = global_constraint("no_overlap", starts, _if_present(present, durations))
    return apply("and", apart, *_thin_boxes(strict, present, (starts, durations)))


def _disjunctive(strict: bool, starts: Terms, durations: Terms) -> Expression:
    signs = [apply(">=", duration, 0) for duration in durations if bounds(duration)[0] < 0]
    return apply("and", _disjunctive_opt(strict, [1] * len(starts), starts, durations), *signs)


def _diffn(strict: bool, xs: Terms, ys: Terms, widths: Terms, heights: Terms) -> Expression:
    require_equal_lengths(xs, ys, widths, heights)
    thin = _thin_boxes(strict, [1] * len(xs), (xs, widths), (ys, heights))
    return apply("and", global_constraint("no_overlap_2d", xs, ys, widths, heights), *thin)


def _count(items: Terms, value: Expression) -> Expression:
    if isinstance(value, int):
        items = [item for item in items if value in domain_of(item)]
    return apply("count", value, *items) if items else 0


def _cardinality(items: Terms, values: Sequence[int], counts: Terms) -> Expression:
    require_equal_lengths(values, counts)
    each = [apply("==", count, _count(items, value)) for value, count in zip(values, counts, strict=True)]
    covered = Domain.of(values)
    closed = covered.size == len(values) and not any(domain_of(item).difference(covered) for item in items)
    return apply("and", *each, apply("==" if closed else "<=", linear((1, count) for count in counts), len(items)))


def _cardinality_between(items: Terms, values: Sequence[int], least: Sequence[int], most: Sequence[int]) -> Expression:
    require_equal_lengths(values, least, most)
    conditions = []
    for value, low, high in zip(values, least, most, strict=True):
        count = _count(items, value)
        conditions += [apply("==", count, low)] if low == high else [apply(">=", count, low), apply("<=", count, high)]
    return apply("and", *conditions)


def _bin_packing(comparison: str, loads: Terms, first: int, bins: Terms, weights: Sequence[int]) -> Expression:
    """The weight in each bin compares so with its load."""
    require_equal_lengths(bins, weights)
    indexes = Domain.between(first, first + len(loads) - 1)
    conditions = [member(chosen, indexes) for chosen in bins]
    for index, load in zip(indexes, loads, strict=True):
        inside = [(weight, chosen) for weight, chosen in zip(weights, bins, strict=True) if index in domain_of(chosen)]
        packed = linear((weight, apply("==", chosen, index)) for weight, chosen in inside)
        conditions.append(apply(comparison, packed, load))
    return apply("and", *conditions, apply(comparison, sum(weights), linear((1, load) for load in loads)))


GLOBALS = {
    **dict.fromkeys(["all_different", "all_different_int"], Predicate((INTS,), partial(global_constraint, "alldiff"))),
    **dict.fromkeys(["table_int", "cspl_table"], Predicate((INTS, CONSTANTS), _table)),
    "cspl_table_bool": Predicate((BOOLS, CONSTANTS), _table),
    "cspl_regular": Predicate((INTS, CONSTANT, CONSTANTS, CONSTANT, SET), _regular),
    "cspl_regular_nfa": Predicate((INTS, CONSTANT, SETS, CONSTANT, SET), _regular_nfa),
    "cspl_circuit": Predicate((INTS, CONSTANT), _circuit),
    "cspl_subcircuit": Predicate((INTS, CONSTANT), _subcircuit),
    "cspl_connected": Predicate((CONSTANTS, CONSTANTS, BOOLS, CONSTANT, BOOLS), _connected),
    "cspl_inverse": Predicate((INTS, CONSTANT, INTS, CONSTANT), _inverse),
    "cumulative": Predicate((INTS, INTS, INTS, INT), _cumulative),
    "cspl_cumulative_opt": Predicate((BOOLS, INTS, INTS, INTS, INT), _cumulative_opt),
    "disjunctive": Predicate((INTS, INTS), partial(_disjunctive, False)),
    "disjunctive_strict": Predicate((INTS, INTS), partial(_disjunctive, True)),
    "cspl_disjunctive_opt": Predicate((BOOLS, INTS, INTS), partial(_disjunctive_opt, False)),
    "cspl_disjunctive_strict_opt": Predicate((BOOLS, INTS, INTS), partial(_disjunctive_opt, True)),
    "diffn": Predicate((INTS, INTS, INTS, INTS), partial(_diffn, True)),
    "diffn_nonstrict": Predicate((INTS, INTS, INTS, INTS), partial(_diffn, False)),
    "count_eq": Predicate((INTS, INT), _count, 2),
    "global_cardinality": Predicate((INTS, CONSTANTS, INTS), _cardinality),
    "global_cardinality_low_up": Predicate((INTS, CONSTANTS, CONSTANTS, CONSTANTS), _cardinality_between),
    "cspl_bin_packing_load": Predicate((INTS, CONSTANT, INTS, CONSTANTS), partial(_bin_packing, "==")),
    "cspl_bin_packing_capa": Predicate((CONSTANTS, CONSTANT, INTS, CONSTANTS), partial(_bin_packing, "<=")),
}
