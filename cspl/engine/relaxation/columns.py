"""The columns of a linear program in the store: what a sum of rows says of them, and why."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core import views
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Propagator, Terms
from cspl.engine.core.store import Store
from cspl.engine.core.vector import Vector
from cspl.engine.relaxation import tuning
from cspl.engine.relaxation.rows import Row, Rows, Sum
from cspl.network import build
from cspl.network.expression import Expression

Column = tuple[int, int, int]  # NONE, a variable and 0; or a literal as 0 or 1: AT_LEAST or EQUAL, variable and value


class OverColumns(Propagator):
    """The columns of a linear program, their bounds, and what one weighted sum of its rows says of them.

    A sum that prunes is kept on a stack until the search backs out of it, as its slack, the number of its terms that
    have moved since the root, and for each the column, the factor and the bound. A note is the place of a further
    record: where the sum is, and the column, factor and bound of the term that was pruned, or NONE for a failure.
    """

    def __init__(self, store: Store, columns: list[Column], rows: list[Row]) -> None:
        super().__init__(store, sorted({x for _, x, _ in columns}), kinds.DEAR)
        self.columns = columns
        self.premises = list(range(len(rows)))  # the rows that do not follow from others by rounding
        self.width, self.given = len(columns), len(rows)
        self.kind = native.longs_from(self.memory, [column[0] for column in columns])
        self.variable = native.longs_from(self.memory, [column[1] for column in columns])
        self.value = native.longs_from(self.memory, [column[2] for column in columns])
        self.low, self.high = native.longs(self.memory, self.width), native.longs(self.memory, self.width)
        self.is_needed = native.ints(self.memory, self.width)
        for column in range(self.width):
            self._read(column)
        bounds = [(self.low[column], self.high[column]) for column in range(self.width)]
        self.rows = Rows(bounds, len(rows) + tuning.MAX_CUTS)
        for factors, least, most in rows:
            self.rows.add(factors, least, most)
        self.sum = Sum(self.rows)
        self.records, self.top_slot = Vector(), self.store.new_state(1)
        self.step_kind = self.step_view = self.step_value = 0

    def _read(self, column: int) -> None:
        x, value = self.variable[column], self.value[column]
        low, high = self.store.low[x], self.store.high[x]
        if self.kind[column] == kinds.AT_LEAST:
            low, high = low >= value, high >= value
        elif self.kind[column] == kinds.EQUAL:
            low, high = low == value and high == value, self.store.contains(x, value)
        self.low[column], self.high[column] = low, high

    def _size_of(self, value: int) -> int:
        return -value if value < 0 else value

    def _best_bound(self, column: int) -> int:
        """The bound at which the column adds least to the sum."""
        return self.low[column] if self.sum.factor[column] > 0 else self.high[column]

    def _filter(self, cost_column: int) -> bool:
        """Fail if the sum cannot hold, and else bound each column by its slack: that is reduced-cost fixing."""
        total, slack, start = self.sum, self.sum.limit, kinds.NONE
        self.store.work += 3 * total.count
        for place in range(total.count):
            slack -= total.factor[total.variable[place]] * self._best_bound(total.variable[place])
        if slack < 0:
            return self.store.fail(self._note(self._keep_sum(slack), kinds.NONE))
        for place in range(total.count):
            column = total.variable[place]
            factor, span = self._size_of(total.factor[column]), self.high[column] - self.low[column]
            # A wide variable is spared small steps, each of which would have the program solved again.
            if factor * span > slack and (slack // factor <= span - (span >> 4) or column == cost_column):
                start = self._keep_sum(slack) if start == kinds.NONE else start
                rising = total.factor[column] < 0
                self._describe(column, rising, self._best_bound(column) + slack // factor * (-1 if rising else 1))
                if not self.store.impose(self.step_kind, self.step_view, self.step_value, self._note(start, column)):
                    return False
        return start == kinds.NONE or self.store.level == 0 or self.store.write(self.top_slot, self.records.count)

    def _describe(self, column: int, rising: bool, bound: int) -> None:
        """Set the step by which a column becomes at least, or at most, the bound."""
        kind, x, value = self.kind[column], self.variable[column], self.value[column]
        if kind == kinds.EQUAL:
            self.step_kind, self.step_view, self.step_value = kinds.EQUAL if rising else kinds.DIFFERS, x, value
            return
        if kind == kinds.AT_LEAST:
            bound = value if rising else value - 1
        self.step_kind, self.step_view = kinds.AT_LEAST, x if rising else views.negated(x)
        self.step_value = bound if rising else -bound

    def _keep_sum(self, slack: int) -> int:
        total, records = self.sum, self.records
        records.count = start = self.store.state[self.top_slot]
        records.push(slack)
        records.push(0)
        for place in range(total.count):
            column = total.variable[place]
            if total.factor[column] and self._moved(column, total.factor[column], self._best_bound(column)):
                self._keep_term(column)
                records.items[start + 1] += 1
        self.store.work += 2 * total.count
        return start

    def _keep_term(self, column: int) -> bool:
        self.records.push(column)
        self.records.push(self.sum.factor[column])
        return self.records.push(self._best_bound(column))

    def _note(self, start: int, column: int) -> int:
        note = self.records.count
        self.records.push(start)
        if column == kinds.NONE:
            self.records.push(column)
        else:
            self._keep_term(column)
        return note

    def _moved(self, column: int, factor: int, bound: int) -> int:
        """How far a bound is from that at the root."""
        return bound - self.rows.low[column] if factor > 0 else self.rows.high[column] - bound

    def explain(self, why: Explanation, note: int) -> bool:
        """The sum would be broken with something to spare. That pays for leaving out terms, the slightest first."""
        items = self.records.items
        start, pruned = items[note], items[note + 1]
        spare, count = -items[start] - 1, items[start + 1]
        if pruned != kinds.NONE:
            factor, steps = items[note + 2], 1
            if self.kind[pruned] == kinds.NONE:
                steps += -why.value - items[note + 3] if factor > 0 else items[note + 3] - why.value
            spare += self._size_of(factor) * steps
        self.store.work += 6 * count
        for term in range(count):
            self.is_needed[term] = items[start + 2 + 3 * term] != pruned
        for shift in range(6, -1, -3):
            slight = spare >> shift
            for term in range(count):
                place = start + 2 + 3 * term
                loss = self._size_of(items[place + 1]) * self._moved(items[place], items[place + 1], items[place + 2])
                if self.is_needed[term] and loss <= min(slight, spare):
                    spare, self.is_needed[term] = spare - max(loss, 0), 0
        for term in range(count):
            place = start + 2 + 3 * term
            if self.is_needed[term]:
                factor, given = items[place + 1], spare // self._size_of(items[place + 1])
                spare -= self._size_of(factor) * given
                self._describe(items[place], factor > 0, items[place + 2] + (-given if factor > 0 else given))
                self._state(why)
        return True

    def _state(self, why: Explanation) -> bool:
        if self.step_kind == kinds.AT_LEAST:
            return why.at_least(self.step_view, self.step_value)
        if self.step_kind == kinds.EQUAL:
            return why.equal(self.step_view, self.step_value)
        return why.differs(self.step_view, self.step_value)

    def relation(self, term: Terms, note: int) -> Expression:
        columns, conditions = [], []
        for column in range(self.width):
            own, operator = term(self.variable[column]), "==" if self.kind[column] == kinds.EQUAL else ">="
            columns.append(own if self.kind[column] == kinds.NONE else build.apply(operator, own, self.value[column]))
        for row in self.premises:
            factors, least, most = self.rows.row(row)
            total = build.linear([(factor, columns[place]) for place, factor in factors.items()])
            conditions += [build.apply(">=", total, least), build.apply("<=", total, most)]
        return build.apply("and", *conditions)
