"""All linear constraints together, as a linear program."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core.guide import Guide
from cspl.engine.core.propagator import Propagator, Terms
from cspl.engine.core.simplex import Row, Simplex
from cspl.engine.core.store import Store
from cspl.network import build
from cspl.network.expression import Expression

Column = tuple[int, int, int]  # NONE, a variable and 0; or a literal's kind (not DIFFERS), view and value, as 0 or 1
RUN_WORK = 2_000_000  # the next run goes on from there
ROOT_WORK = 1_000_000_000  # the search waits so long for the first optimum
FRACTION = 1e-4


class LinearProgram(Propagator):
    """Relation: every row's, which others enforce. Strength: bounds, by one weighted sum of the rows.
    Cost: rows × columns for each pivot.

    The simplex method finds the weights. They are rounded and the sum is taken in integers, so that no rounding error
    can cut off a solution. The guide is told the optimum's values, and a fractional column to branch on.
    """

    def __init__(self, store: Store, columns: list[Column], rows: list[Row], objective: int, guide: Guide) -> None:
        """Column `objective` is minimized, unless it is NONE."""
        super().__init__(store, sorted({x & ~1 for _, x, _ in columns}), kinds.DEAR)
        memory = self.memory
        self.guide, self.simplex = guide, Simplex(rows, len(columns), objective)
        self.kind = native.longs_from(memory, [column[0] for column in columns])
        self.view = native.longs_from(memory, [column[1] for column in columns])
        self.value = native.longs_from(memory, [column[2] for column in columns])
        self.least = native.longs_from(memory, [row[1] for row in rows])
        self.most = native.longs_from(memory, [row[2] for row in rows])
        self.entry_column = native.longs_from(memory, [column for row in rows for column in row[0]])
        self.entry_factor = native.longs_from(memory, [factor for row in rows for factor in row[0].values()])
        self.first_entry = native.longs(memory, len(rows) + 1)
        self.reach = native.reals(memory, len(rows))  # above any partial sum of the row
        self.low, self.high = native.longs(memory, len(columns)), native.longs(memory, len(columns))
        self.factor = native.longs(memory, len(columns))  # in the weighted sum
        self.step_kind = self.step_view = self.step_value = 0
        self._read_bounds()
        self.cost_floor = self.low[objective] if objective != kinds.NONE else 0
        for place, (coefficients, least, most) in enumerate(rows):
            self.first_entry[place + 1] = self.first_entry[place] + len(coefficients)
            sizes = [abs(factor) * max(-self.low[each], self.high[each], 1) for each, factor in coefficients.items()]
            self.reach[place] = sum(sizes) + max(-least, most)

    def propagate(self) -> bool:
        store, simplex = self.store, self.simplex
        self._read_bounds()
        if simplex.objective != kinds.NONE:  # resting on a bound that it proved itself, it would see no costs
            simplex.low[simplex.objective] = self.cost_floor
        work = simplex.work
        outcome = simplex.solve(work + RUN_WORK)
        self.unfinished = outcome == kinds.PAUSED and store.level == 0 and simplex.work < ROOT_WORK
        self.guide.advised = kinds.NONE
        if outcome == kinds.CONSISTENT:
            self._advise()
        store.work += simplex.work - work
        return self._filter(self._add_rows())

    def _read_bounds(self) -> None:
        store = self.store
        for column in range(self.simplex.width):
            x, value = self.view[column], self.value[column]
            low, high = store.low[x], store.high[x]
            if self.kind[column] == kinds.AT_LEAST:
                low, high = low >= value, high >= value
            elif self.kind[column] == kinds.EQUAL:
                low, high = low == value and high == value, store.contains(x, value)
            self.simplex.low[column] = self.low[column] = low
            self.simplex.high[column] = self.high[column] = high
        store.work += 10 * self.simplex.width + 4 * self.simplex.height

    def _add_rows(self) -> int:
        """Set `factor`, and give what the sum of factor × column is at most."""
        simplex, reach, limit = self.simplex, 0.0, 0
        for column in range(simplex.width):
            self.factor[column] = 0
        for row in range(simplex.height):
            reach += abs(simplex.multiplier[row]) * self.reach[row]
        for row in range(simplex.height if 1e-200 < reach < 1e200 else 0):
            weight = int(simplex.multiplier[row] / reach * 1e18) if simplex.multiplier[row] != 0 else 0
            if weight != 0:
                limit += weight * (self.most[row] if weight > 0 else self.least[row])
                self.store.work += 20 + self.first_entry[row + 1] - self.first_entry[row]
                for entry in range(self.first_entry[row], self.first_entry[row + 1]):
                    self.factor[self.entry_column[entry]] += weight * self.entry_factor[entry]
        return limit

    def _filter(self, slack: int) -> bool:
        for column in range(self.simplex.width):
            slack -= self.factor[column] * (self.low[column] if self.factor[column] > 0 else self.high[column])
        if slack < 0:
            return self.store.fail(0)
        for column in range(self.simplex.width):
            factor, width = abs(self.factor[column]), self.high[column] - self.low[column]
            # A wide variable is spared small steps, each of which would have the program solved again.
            if factor * width > slack and (slack // factor <= width - (width >> 4) or column == self.simplex.objective):
                rising = self.factor[column] < 0
                bound = self.high[column] - slack // factor if rising else self.low[column] + slack // factor
                self._describe(column, rising, bound)
                if not self.store.impose(self.step_kind, self.step_view, self.step_value, 0):
                    return False
        return True

    def _describe(self, column: int, rising: bool, bound: int) -> None:
        """Set the step by which a column becomes at least, or at most, the bound."""
        kind, x, value = self.kind[column], self.view[column], self.value[column]
        if kind == kinds.EQUAL:
            self.step_kind, self.step_view, self.step_value = kinds.EQUAL if rising else kinds.DIFFERS, x, value
            return
        if kind == kinds.AT_LEAST:
            bound = value if rising else value - 1
        self.step_kind, self.step_view, self.step_value = (
            kinds.AT_LEAST,
            x if rising else x ^ 1,
            bound if rising else -bound,
        )

    def _advise(self) -> bool:
        """Branch where both ways cost most, by a look at the next pivot; and go the cheaper way first."""
        simplex, guide, best = self.simplex, self.guide, 0.0
        for column in range(simplex.width):
            if self.kind[column] == kinds.NONE:
                nearest = self._rounded_down(column, 0.5)
                guide.saved[self.view[column] & ~1] = -nearest if self.view[column] & 1 else nearest
            elif self.kind[column] == kinds.EQUAL and simplex.value[column] > 0.5:
                guide.saved[self.view[column]] = self.value[column]
        for row in range(simplex.height):
            column = simplex.basic[row]
            if column >= simplex.width or column == simplex.objective:
                continue
            below = self._rounded_down(column, 0.0)
            fraction = simplex.value[column] - below
            if FRACTION < fraction < 1 - FRACTION and below < self.high[column]:
                down = fraction * (simplex.price(row, -1.0) + 1e-3)
                up = (1 - fraction) * (simplex.price(row, 1.0) + 1e-3)
                if down * up > best:
                    best, rising = down * up, up <= down or self.kind[column] == kinds.EQUAL
                    self._describe(column, rising, below + rising)
                    guide.advised_kind, guide.advised, guide.advised_value = (
                        self.step_kind,
                        self.step_view,
                        self.step_value,
                    )
        return True

    def _rounded_down(self, column: int, shift: float) -> int:
        excess = self.simplex.value[column] + shift - self.low[column]
        if not 1 <= excess < 1e18:
            return self.low[column]
        whole = 1 if excess < 2 else int(excess)
        return min(self.low[column] + whole, self.high[column])

    def relation(self, term: Terms, note: int) -> Expression:
        columns, conditions = [], []
        for column in range(self.simplex.width):
            own, operator = term(self.view[column]), "==" if self.kind[column] == kinds.EQUAL else ">="
            columns.append(own if self.kind[column] == kinds.NONE else build.apply(operator, own, self.value[column]))
        for coefficients, least, most in self.simplex.rows:
            total = build.linear([(factor, columns[place]) for place, factor in coefficients.items()])
            conditions += [build.apply(">=", total, least), build.apply("<=", total, most)]
        return build.apply("and", *conditions)
