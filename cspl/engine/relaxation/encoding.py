"""Which columns stand for the variables and literals of a flat model, and the rows that tie them together."""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise
from math import gcd

from cspl.engine import kinds
from cspl.engine.core import views
from cspl.engine.flatten.form import Form
from cspl.engine.flatten.primitives import Meaning
from cspl.engine.flatten.root import Root
from cspl.engine.relaxation import tuning
from cspl.engine.relaxation.columns import Column
from cspl.engine.relaxation.rows import Row

Affine = tuple[Column | None, int, int]  # factor × column + offset; a constant has no column
MAX_REACH = 2**44  # of a row; floats are exact well beyond it


class Encoding:
    """Its forms are over the numbers of columns. Literals that are equivalent share one column."""

    def __init__(self, root: Root) -> None:
        self.root, self.store = root, root.store
        self.columns: list[Column] = []
        self.bounds: list[tuple[int, int]] = []
        self.numbers: dict[Column, int] = {}
        self.aliases: dict[Column, Affine] = {}
        self.forms: dict[Column, Form] = {}  # of all that has been asked for
        self.values: dict[int, list[int]] = defaultdict(list)  # those of each variable that are asked for, by `==`
        self.thresholds: dict[int, list[int]] = defaultdict(list)  # and by `>=`
        self.rows: dict[tuple[tuple[int, int], ...], tuple[int, int]] = {}  # the least and the most, by the terms
        self.effort = 0  # spent on writing rows, counted in entries
        self.most_effort = root.store.parameters.max_effort
        self.declared = set(root.flat.variables.values())
        self._literals: dict[int, Form] = {}

    def is_full(self) -> bool:
        return self.effort > self.most_effort

    def equate(self, first: Meaning, second: Meaning) -> None:
        """Let two literals share a column, before either is used. The one that says more to the guide is kept."""
        one, other = [self._resolved(self._statement(kind, view, value)) for kind, view, value in (first, second)]
        sides = (other, one) if self._rank(other) < self._rank(one) else (one, other)
        (lost, sign, offset), (kept, other_sign, other_offset) = sides
        if lost is not None and kept is not None and lost != kept:
            self.aliases[lost] = kept, sign * other_sign, sign * (other_offset - offset)

    def substitute(self, x: int, factor: int, y: int, offset: int) -> None:
        """Write `factor × y + offset` for a variable of more than two values, before it is used."""
        column, other = (kinds.NONE, x, 0), (kinds.NONE, y, 0)
        if column not in self.aliases and self._resolved((other, 1, 0))[0] != column:
            self.aliases[column] = other, factor, offset

    def variable(self, x: int) -> Form:
        low, high = self.store.bounds(x)
        return Form({}, low) if low == high else self._form((kinds.NONE, x, 0))

    def over_columns(self, form: Form) -> Form:
        return Form.total([(factor, self.variable(x)) for x, factor in form.terms.items()], form.constant)

    def literal(self, literal: int) -> Form:
        if literal not in self._literals:
            kind, view, value = self.root.flat.meaning(literal)
            self._literals[literal] = self.statement(kind, view, value)
        return self._literals[literal]

    def equal(self, x: int, value: int) -> Form:
        """x must keep its holes, or have at most two values."""
        return self.statement(kinds.EQUAL, x, value)

    def statement(self, kind: int, view: int, value: int) -> Form:
        column, sign, offset = self._statement(kind, view, value)
        if column is None:
            return Form({}, offset)
        return self._form(column) if (sign, offset) == (1, 0) else self._form(column) * sign + offset

    def can_list(self, x: int) -> bool:
        """Whether each value of the variable may get a column."""
        return self.root.span(x) <= 2 or (self.store.keeps_holes(x) and self.store.count(x) <= tuning.MAX_VALUES)

    def range_of(self, form: Form) -> tuple[int, int]:
        least, most, _ = self._extent(form.terms)
        return least + form.constant, most + form.constant

    def at_most_zero(self, form: Form) -> None:
        self._add_row(form, False)

    def zero(self, form: Form) -> None:
        self._add_row(form, True)

    def row_of(self, form: Form) -> Row | None:
        """`form <= 0` as a row, unless it is too wide."""
        least, most, reach = self._extent(form.terms)
        limit = -form.constant
        return None if reach + abs(limit) > MAX_REACH else (form.terms, min(least, limit), min(most, limit))

    def link(self) -> None:
        """Tie each variable to its literals, by the hull of its domain."""
        for x in sorted({*self.values, *self.thresholds, *[x for _, x, _ in self.columns]}):
            count, is_number = self.store.count(x), (kinds.NONE, x, 0) in self.forms
            if count <= 2 and self.root.span(x) <= 2:
                continue
            if self.can_list(x) and 3 * len(self.values[x]) >= count:
                self._link_values(x, is_number)
            elif is_number or self.thresholds[x]:
                self._link_thresholds(x, is_number)
            else:
                self.at_most_zero(Form.total([(1, self.equal(x, value)) for value in self.values[x]], -1))

    def _link_values(self, x: int, is_number: bool) -> None:
        choices = [(value, self.equal(x, value)) for value in self.root.values(x)]
        self.zero(Form.total([(1, choice) for _, choice in choices], -1))
        if is_number:
            self.zero(Form.total(choices) - self.variable(x))
        for threshold in self.thresholds[x]:
            above = Form.total([(1, choice) for value, choice in choices if value >= threshold])
            self.zero(above - self.statement(kinds.AT_LEAST, x, threshold))

    def _link_thresholds(self, x: int, is_number: bool) -> None:
        for value in self.values[x]:
            reaches, passes = (self.statement(kinds.AT_LEAST, x, value + step) for step in (0, 1))
            self.zero(reaches - passes - self.equal(x, value))
        domain = self.root.domain(x)
        for first, _ in domain.intervals[1:] if len(domain.intervals) <= tuning.MAX_INTERVALS else ():
            self.statement(kinds.AT_LEAST, x, first)
        thresholds = sorted(self.thresholds[x])
        steps = [self.statement(kinds.AT_LEAST, x, threshold) for threshold in thresholds]
        for lower, higher in pairwise(steps):
            self.at_most_zero(higher - lower)
        if is_number and steps:
            before = {first: last for (_, last), (first, _) in pairwise(domain.intervals)}
            least = [domain.low, *thresholds]
            most = [*[before.get(threshold, threshold - 1) for threshold in thresholds], domain.high]
            for ends, sign in ((least, 1), (most, -1)):
                rises = [(after - end, step) for (end, after), step in zip(pairwise(ends), steps, strict=True)]
                self.at_most_zero((Form.total(rises, ends[0]) - self.variable(x)) * sign)

    def _statement(self, kind: int, x: int, value: int) -> Affine:
        if kind == kinds.DIFFERS or views.is_negated(x):
            if kind == kinds.DIFFERS:
                column, sign, offset = self._statement(kinds.EQUAL, x, value)
            else:
                column, sign, offset = self._statement(kind, views.negated(x), 1 - value)
            return column, -sign, 1 - offset
        low, high = self.store.bounds(x)
        if kind == kinds.EQUAL:
            if low == high or not self.store.contains(x, value):
                return None, 0, int(self.store.contains(x, value))
            if high - low == 1:
                return ((kinds.NONE, x, 0), 1, -low) if value == high else ((kinds.NONE, x, 0), -1, high)
            return (kind, x, value), 1, 0
        if not low < value <= high:
            return None, 0, int(value <= low)
        while not self.store.contains(x, value):
            value += 1
        return ((kinds.NONE, x, 0), 1, -low) if high - low == 1 else ((kind, x, value), 1, 0)

    def _rank(self, affine: Affine) -> tuple[bool, bool]:
        column = affine[0]
        return (False, False) if column is None else (column[0] == kinds.EQUAL, column[1] in self.declared)

    def _resolved(self, affine: Affine) -> Affine:
        column, sign, offset = affine
        while column is not None and column in self.aliases:
            column, inner_sign, inner_offset = self.aliases[column]
            sign, offset = sign * inner_sign, offset + sign * inner_offset
        return column, sign, offset

    def _form(self, column: Column) -> Form:
        if column not in self.forms:
            kind, x, value = column
            if kind != kinds.NONE:
                (self.values if kind == kinds.EQUAL else self.thresholds)[x].append(value)
            if column in self.aliases:
                other, sign, offset = self._resolved((column, 1, 0))
                assert other is not None
                self.forms[column] = self._form(other) * sign + offset
            else:
                self.forms[column] = Form({self.add_column(column): 1})
                self.numbers[column] = len(self.columns) - 1
        return self.forms[column]

    def add_column(self, column: Column) -> int:
        self.columns.append(column)
        self.bounds.append(self.store.bounds(column[1]) if column[0] == kinds.NONE else (0, 1))
        return len(self.columns) - 1

    def _extent(self, terms: dict[int, int]) -> tuple[int, int, int]:
        """The least and the most that the terms add up to, and a size that no partial sum exceeds."""
        least = most = reach = 0
        for column, factor in terms.items():
            low, high = self.bounds[column]
            if factor < 0:
                factor, low, high = -factor, -high, -low
            least += factor * low
            most += factor * high
            reach += factor * (high if high > -low else -low)
        return least, most, reach

    def _add_row(self, form: Form, is_equation: bool) -> None:
        self.root.budget.check()
        self.effort += tuning.ROW_EFFORT + len(form.terms)
        (least, most, reach), limit = self._extent(form.terms), -form.constant
        if not form.terms or reach + abs(limit) > MAX_REACH or (most <= limit and not is_equation):
            return
        least, most = limit if is_equation else min(least, limit), limit
        terms = sorted(form.terms.items())
        divisor = gcd(*form.terms.values())
        if divisor > 1:
            terms, least, most = [(at, factor // divisor) for at, factor in terms], least // divisor, most // divisor
        if terms[0][1] < 0:
            terms, least, most = [(column, -factor) for column, factor in terms], -most, -least
        key = tuple(terms)
        known = self.rows.setdefault(key, (least, most))
        if known != (least, most) and max(least, known[0]) <= min(most, known[1]):
            self.rows[key] = max(least, known[0]), min(most, known[1])
