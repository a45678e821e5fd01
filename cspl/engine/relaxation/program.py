"""A linear program as a propagator."""

from __future__ import annotations

from cspl.engine import kinds
from cspl.engine.core.chance import Chance
from cspl.engine.core.guide import Guide
from cspl.engine.core.store import Store
from cspl.engine.relaxation import tuning
from cspl.engine.relaxation.columns import Column, OverColumns
from cspl.engine.relaxation.cutting import Cut, Cutting
from cspl.engine.relaxation.rows import Rounding, Row
from cspl.engine.relaxation.simplex import Simplex

MAX_REACH = 1e18  # of a weighted sum of rows, so that a few such sums add up within 64 bits


class LinearProgram(OverColumns):
    """Relation: every row's, which others enforce. Strength: bounds, by one weighted sum of the rows.
    Cost: the columns, and the entries of the factored basis for each pivot.

    The simplex method finds the weights. They are rounded and the sum is taken in integers, so that no rounding error
    can cut off a solution (Neumaier and Shcherbina, 2004). Row 0 is the goal, whose upper side the program strains:
    `objective - cost <= 0` with the cost in `cost_column`, or else any row. A row is active only once it is broken.
    The guide is told the values of the last basis.
    """

    def __init__(
        self,
        store: Store,
        columns: list[Column],
        rows: list[Row],
        cost_column: int,
        guide: Guide,
        cutting: Cutting,
    ) -> None:
        super().__init__(store, columns, rows)
        self.guide, self.cutting, self.cost_column = guide, cutting, cost_column
        self.simplex, self.rounding = Simplex(self.rows), Rounding(self.rows)
        self.is_cutting, self.scanned_at, self.runs, self.cost_bound = True, 0, 0, 0
        self.run_slot = self.store.new_state(1)  # the last run on the way to this node
        self.failures = 0
        # Another column for the cost's variable keeps its first bounds: resting on one that the program itself has
        # proved, it would show no reduced costs.
        self.shadow = kinds.NONE
        for column in range(self.width if cost_column != kinds.NONE else 0):
            if column != cost_column and columns[column] == columns[cost_column]:
                self.shadow = column
        self._set_costs(rows[0][0])
        equations = [row for row in range(1, len(rows)) if rows[row][1] == rows[row][2]]
        for row in equations if len(equations) <= tuning.MAX_EQUATIONS else []:
            self.simplex.activate(row)

    def _set_costs(self, goal: dict[int, int]) -> None:
        """Slight random costs break ties, against cycling. Together they stay below `margin`."""
        chance, largest = Chance(0), 1
        for column, factor in goal.items():
            largest = max(largest, abs(factor) if column != self.cost_column else 1)
        self.unit = min(1.0, 1000 / largest)
        self.margin = max(0.01 * self.unit, 1e-7 * self.width)
        for column in range(self.width):
            cost = self.unit * goal.get(column, 0) if column != self.cost_column else 0.0
            slight = self.margin / self.width / self.rows.magnitude(column) * (1000 + chance.below(1000)) / 2000
            self.simplex.cost[column] = cost + (slight if cost >= 0 else -slight)
            self.simplex.low[column], self.simplex.high[column] = self.low[column], self.high[column]
        self.cost_factor = goal.get(self.cost_column, 0)

    def propagate(self) -> bool:
        store, simplex = self.store, self.simplex
        work, moves, cost_bound = simplex.basis.work, simplex.moves, self.cost_bound
        self._read_bounds()
        if self.runs & 63 == 63:
            simplex.retire_idle_rows()
        cutoff = self.unit * (self.rows.high[self.width] - self.cost_factor * self.cost_bound) + 2 * self.margin
        outcome = self._solve(cutoff, work + tuning.RUN_WORK)
        is_cut_off = outcome == kinds.FAILED or simplex.objective > cutoff
        self.unfinished = outcome == kinds.PAUSED and not is_cut_off and store.level == 0 and work < tuning.ROOT_WORK
        last_run = store.state[self.run_slot]
        is_same = outcome == kinds.CONSISTENT and simplex.moves == moves and last_run == self.runs
        consistent = True
        if not is_same or cost_bound != self.cost_bound:
            self.runs += 1
            store.write(self.run_slot, self.runs)
            self._add_rows(outcome == kinds.FAILED)
            if not is_cut_off:
                self._point_guide()
            consistent = self._filter(self.cost_column)
            self.failures += not consistent
        if consistent and outcome == kinds.CONSISTENT and store.level == 0 and self.is_cutting:
            self.unfinished = self.is_cutting = self._cut()
        store.work += simplex.basis.work - work + self.sum.work
        self.sum.work = 0
        return consistent

    def _read_bounds(self) -> None:
        simplex, rows, is_root = self.simplex, self.rows, self.store.level == 0
        for column in range(self.width):
            if column != self.shadow:
                self._read(column)
                simplex.low[column], simplex.high[column] = self.low[column], self.high[column]
                if is_root:
                    rows.low[column], rows.high[column] = self.low[column], self.high[column]
        if self.cost_column != kinds.NONE:
            self.cost_bound = self.low[self.cost_column] if self.cost_factor > 0 else self.high[self.cost_column]
        self.store.work += 2 * self.width

    def _solve(self, cutoff: float, until: int) -> int:
        """Below the root, the inactive rows are looked through for no more work than the pivots take."""
        simplex, entries = self.simplex, self.rows.first[self.rows.count]
        patience = tuning.PATIENCE if self.store.level > 0 else until
        while (outcome := simplex.solve(cutoff, until, patience)) == kinds.CONSISTENT:
            if self.store.level > 0 and simplex.basis.work < self.scanned_at + (entries >> 1):
                break
            is_broken = simplex.activate_violated()
            self.scanned_at = simplex.basis.work
            if not is_broken:
                break
        return outcome

    def _add_rows(self, infeasible: bool) -> None:
        """Take the sum that shows that there is no point, or else the one that bounds the goal."""
        simplex, basis, rows = self.simplex, self.simplex.basis, self.rows
        reach = 0.0 if infeasible else self.unit * rows.reach[0]
        for slot in range(basis.height):
            row = basis.active[slot]
            weight = simplex.inverse_row[slot] if infeasible else simplex.reduced[self.width + row]
            simplex.other[slot] = weight * rows.scale[row] if abs(weight) > 1e-12 else 0
            reach += abs(simplex.other[slot]) * rows.reach[row]
        self.sum.clear()
        if not 1e-100 < reach < 1e100:
            return
        if not infeasible:
            whole = int(self.unit * MAX_REACH / reach)
            self.sum.add_row(0, whole)
        for slot in range(basis.height):
            if simplex.other[slot] != 0:
                whole = int(simplex.other[slot] * MAX_REACH / reach)
                self.sum.add_row(basis.active[slot], whole)

    def _cut(self) -> bool:
        """Add a round of cuts, and say whether there were any. In the end only those that pay are kept."""
        simplex, rounding = self.simplex, self.rounding
        if self.cutting.goes_on(simplex.objective / self.unit, simplex.basis.work):
            point = [simplex.value[column] for column in range(self.width)]
            for factors, least, most in self.cutting.choose(self._rounded_rows(), point):
                simplex.activate(self.rows.add(factors, least, most))
                if self.cutting.has_separated:
                    self.premises.append(self.rows.count - 1)
            simplex.basis.work += rounding.source.work + rounding.cut.work + 40 * self.width + self.cutting.work
            rounding.source.work = rounding.cut.work = 0
        if simplex.is_stale:
            return True
        if not self.cutting.is_special:
            simplex.discard_rows(self.given, not self.cutting.has_paid())
        return False

    def _rounded_rows(self) -> list[Cut]:
        """Round each given row that is tight, and the rows of the tableau whose values are most fractional."""
        simplex, basis, rounding = self.simplex, self.simplex.basis, self.rounding
        for column in range(self.width):
            rounding.point[column] = simplex.value[column]
        cuts, fractional, allows = [], [], self.store.parameters.allows
        rounded = self.given if allows("rounding-cuts") else 0
        for slot in range(basis.height):
            row, column = basis.active[slot], basis.basic[slot]
            rounding.point[self.width + row] = total = simplex.total(row)
            if row < rounded and self.rows.scale[row] < 1:
                if total > self.rows.high[self.width + row] - 0.1 / self.rows.scale[row]:
                    cuts.append(rounding.of_row(row, 1))
                if total < self.rows.low[self.width + row] + 0.1 / self.rows.scale[row]:
                    cuts.append(rounding.of_row(row, -1))
            if column < self.width and 0.01 < self._fraction(column) < 0.99:
                fractional.append((abs(self._fraction(column) - 0.5), slot))
        for _, slot in sorted(fractional)[: tuning.MAX_TABLEAU_ROWS if allows("gomory-cuts") else 0]:
            cuts.append(self._gomory(slot))
        return [cut for cut in cuts if cut is not None]

    def _gomory(self, slot: int) -> Cut | None:
        simplex, basis, rows, reach = self.simplex, self.simplex.basis, self.rows, 1.0
        simplex.invert_row(slot, 1.0)
        for other in range(basis.height):
            simplex.inverse_row[other] *= rows.scale[basis.active[other]]
            reach += abs(simplex.inverse_row[other]) * rows.reach[basis.active[other]]
        if not reach * self.rounding.resolution < MAX_REACH / 16:
            return None
        unit = int(MAX_REACH / 2 / self.rounding.resolution / reach)
        self.rounding.source.clear()
        for other in range(basis.height):
            if abs(simplex.inverse_row[other]) > 1e-12:
                weight = int(simplex.inverse_row[other] * self.rounding.resolution * unit)
                self.rounding.source.add_definition(basis.active[other], weight)
        return self.rounding.of_tableau(unit)

    def _rounded_down(self, column: int, shift: float) -> int:
        excess = self.simplex.value[column] + shift - self.low[column]
        if not 1 <= excess < 1e18:
            return self.low[column]
        whole = int(excess)
        return min(self.low[column] + whole, self.high[column])

    def _fraction(self, column: int) -> float:
        return self.simplex.value[column] - self._rounded_down(column, 0.0)

    def _point_guide(self) -> None:
        for column in range(self.width):
            if self.kind[column] == kinds.NONE and column != self.cost_column:
                self.guide.saved[self.variable[column]] = self._rounded_down(column, 0.5)
            elif self.kind[column] == kinds.EQUAL and self.simplex.value[column] > 0.5:
                self.guide.saved[self.variable[column]] = self.value[column]
        self.store.work += self.width
