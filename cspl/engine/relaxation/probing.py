"""Tries indicator literals out, and writes what they imply as rows (Savelsbergh, 1994).

That is how the relaxation sees that an unused bin holds nothing, however the model says so.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from cspl.engine import kinds
from cspl.engine.core import views
from cspl.engine.core.solver import Solver
from cspl.engine.flatten.form import Form
from cspl.engine.flatten.primitives import Meaning
from cspl.engine.posting.posting import Posting
from cspl.engine.relaxation import tuning
from cspl.engine.relaxation.encoding import Encoding

Probe = tuple[Meaning, list[Meaning]]  # a statement, and those that follow from it
Narrowed = dict[int, tuple[int, int]]  # the bounds of some columns


def settle(solver: Solver) -> bool:
    """Propagate at the root, and say whether that came to a fixpoint in reasonable time."""
    return solver.propagate(solver.store.work + tuning.PROBING_WORK) == kinds.CONSISTENT


@contextmanager
def tried(posting: Posting, statement: Meaning, until: int) -> Iterator[bool]:
    """Propagate the statement until the given work, and undo that afterwards. Gives False if it fails.

    What propagation has found when it is cut short holds as well.
    """
    posting.budget.check()
    posting.store.open_level()
    yield _impose(posting, statement) and posting.solver.propagate(until) != kinds.FAILED
    posting.solver.backtrack(0)


def deny(posting: Posting, statement: Meaning) -> bool:
    """For good. False if the root then comes to no fixpoint."""
    if not _impose(posting, _opposite(statement)):
        posting.solver.refuted = True
    return settle(posting.solver)


def consequences(posting: Posting) -> list[Meaning]:
    """The statement that is being tried, and what has followed."""
    store, solver = posting.store, posting.solver
    return [solver.event(event)[:3] for event in range(store.event_count) if solver.level_of(event) > 0]


def probe(posting: Posting) -> list[Probe] | None:
    """A statement that fails is denied for good. None if the root then comes to no fixpoint."""
    probes, room, until = [], tuning.MAX_IMPLIED, posting.store.work + tuning.PROBING_WORK
    for statement in _indicators(posting)[: tuning.MAX_PROBES]:
        if room < 0 or posting.store.work > until:
            break
        with tried(posting, statement, until) as holds:
            if holds and len(events := consequences(posting)) > 1:
                probes.append((statement, events))
                room -= len(events)
        if not holds and not deny(posting, statement):
            return None
    return probes


def raise_bound(posting: Posting) -> bool:
    """Find by bisection the least cost that propagation does not refute: a destructive bound (Klein and Scholl, 1999).

    On tasks that finds the load of each machine with its heads and tails. False if the root comes to no fixpoint.
    """
    solver, store, cost = posting.solver, posting.store, posting.flat.cost[0]
    (low, high), until = store.bounds(cost), store.work + tuning.PROBING_WORK
    was_thrifty, solver.is_thrifty, is_settled, step = solver.is_thrifty, False, True, 1
    while low < high and store.work < until and is_settled:
        limit = min(low + step - 1, (low + high) // 2)
        step = min(4 * step, high - low)
        cheap = kinds.AT_LEAST, views.negated(cost), -limit
        with tried(posting, cheap, until) as holds:
            high = limit if holds else high
        if not holds:
            is_settled = deny(posting, cheap)
            low = store.bounds(cost)[0]
    solver.is_thrifty = was_thrifty
    return is_settled


def _impose(posting: Posting, statement: Meaning) -> bool:
    kind, x, value = statement
    store = posting.store
    return {kinds.AT_LEAST: store.set_lower, kinds.EQUAL: store.assign, kinds.DIFFERS: store.remove}[kind](x, value, 0)


def _opposite(statement: Meaning) -> Meaning:
    kind, x, value = statement
    if kind == kinds.AT_LEAST:
        return kind, views.negated(x), 1 - value
    return kinds.EQUAL if kind == kinds.DIFFERS else kinds.DIFFERS, x, value


def _indicators(posting: Posting) -> list[Meaning]:
    """The cheap side of each Boolean in the cost, then literals that mark off part of a domain, then guards."""
    flat, store = posting.flat, posting.store
    named = Counter(views.variable_of(x) for _, x, _ in flat.literals)
    cheap = [views.negated(x) if factor > 0 else x for x, factor in flat.objective.terms.items() if x not in flat.flags]
    statements = [(kinds.AT_LEAST, x, store.bounds(x)[1]) for x in cheap if posting.span(x) == 2]
    marks = [
        each
        for each in flat.literals
        if posting.span(each[1]) > 2 and named[views.variable_of(each[1])] <= tuning.MAX_MARKS
    ]
    marks = [each for each in marks if 2 * named[views.variable_of(each[1])] < posting.span(each[1])]
    statements += [side for mark in marks for side in (mark, _opposite(mark))]
    guards = [flat.meaning(guard) for form, guard in flat.inequalities() if guard > 1 and len(form.terms) > 2]
    return list(dict.fromkeys([*statements, *guards]))


class Strengthening:
    def __init__(self, encoding: Encoding) -> None:
        self.encoding = encoding
        rows = [(Form(dict(terms)), *sides) for terms, sides in encoding.rows.items()]
        self.rows = [row for row in rows if len(row[0].terms) > 2 or row[2] - row[1] > 1]  # no implications
        self.ranges = [encoding.range_of(form) for form, _, _ in self.rows]
        self.uses: dict[int, list[tuple[int, int]]] = defaultdict(list)  # of each column: rows, with its factor
        for place, (form, _, _) in enumerate(self.rows):
            for column, factor in form.terms.items():
                self.uses[column].append((place, factor))
        self.columns_of: dict[int, list[int]] = defaultdict(list)
        for (_, x, _), column in encoding.numbers.items():
            self.columns_of[x].append(column)

    def add(self, statement: Meaning, implied: list[Meaning]) -> None:
        narrowed = self.narrowed(implied)
        if len(narrowed) < 2 or self.encoding.is_full():
            return
        indicator = self.encoding.statement(statement[0], statement[1], statement[2])
        if indicator.terms:
            self._bound_columns(indicator, narrowed)
            self._tighten_rows(indicator, narrowed)

    def narrowed(self, implied: list[Meaning]) -> Narrowed:
        encoding = self.encoding
        narrowed: Narrowed = {}
        for kind, view, value in implied:
            if kind in (kinds.EQUAL, kinds.DIFFERS):
                column = encoding.numbers.get((kinds.EQUAL, view, value))
                if column is not None:
                    narrowed[column] = (int(kind == kinds.EQUAL),) * 2
                continue
            for column in self.columns_of.get(views.variable_of(view), ()):
                own_kind, _, own = encoding.columns[column]
                low, high = before = narrowed.get(column, encoding.bounds[column])
                if own_kind == kinds.NONE:
                    low, high = (low, min(high, -value)) if views.is_negated(view) else (max(low, value), high)
                elif own > -value if views.is_negated(view) else own_kind == kinds.EQUAL and own < value:
                    high = 0
                elif own_kind == kinds.AT_LEAST and not views.is_negated(view) and own <= value:
                    low = 1
                if (low, high) != before:
                    narrowed[column] = low, high
        return narrowed

    def _bound_columns(self, indicator: Form, narrowed: Narrowed) -> None:
        """Not those that stand beside the indicator in a row with the same factor: that row says more."""
        own, sign = next(iter(indicator.terms.items()))
        beside = {(place, abs(factor)) for place, factor in self.uses[own]}
        for column, (low, high) in narrowed.items():
            if column == own or (beside and any((place, abs(factor)) in beside for place, factor in self.uses[column])):
                continue
            least, most = self.encoding.bounds[column]
            for side, end, step in ((1, most, most - high), (-1, least, low - least)):
                if step > 0:
                    constant = step * indicator.constant - side * end
                    self.encoding.at_most_zero(Form({column: side, own: step * sign}, constant))

    def _tighten_rows(self, indicator: Form, narrowed: Narrowed) -> None:
        """Where a row cannot reach its limit under the indicator, the indicator takes up the difference."""
        ranges: dict[int, tuple[int, int]] = {}
        for column, (low, high) in narrowed.items():
            risen, fallen = low - self.encoding.bounds[column][0], high - self.encoding.bounds[column][1]
            for place, factor in self.uses[column]:
                least, most = ranges.get(place, self.ranges[place])
                changes = (risen, fallen) if factor > 0 else (fallen, risen)
                ranges[place] = least + factor * changes[0], most + factor * changes[1]
        for place, (least, most) in ranges.items():
            form, floor, ceiling = self.rows[place]
            if most < ceiling < self.ranges[place][1]:
                self.encoding.at_most_zero(form + indicator * (ceiling - most) - ceiling)
            if least > floor > self.ranges[place][0]:
                self.encoding.at_most_zero(indicator * (least - floor) + floor - form)
