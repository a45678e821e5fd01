"""A linear program on its own, outside any search, for the sake of its dual values."""

from __future__ import annotations

from cspl.engine import kinds
from cspl.engine.core.chance import Chance
from cspl.engine.relaxation.rows import Row, Rows
from cspl.engine.relaxation.simplex import Simplex

NOISE = 1e-5  # the greatest of the random costs that break ties


class DualProgram:
    """Minimizes Σ cost × column. An equation is active from the start, and any other row once it is broken."""

    def __init__(self, bounds: list[tuple[int, int]], costs: list[float], rows: list[Row]) -> None:
        self.rows = Rows(bounds, len(rows) + 1)
        self.rows.add({}, 0, 0)  # the simplex method leaves row 0 out
        for factors, least, most in rows:
            self.rows.add(factors, least, most)
        self.simplex = simplex = Simplex(self.rows)
        chance = Chance(0)
        for column in range(len(bounds)):
            noise = NOISE * (1000 + chance.below(1000)) / 2000 / self.rows.magnitude(column)
            simplex.cost[column] = costs[column] + noise
            simplex.low[column], simplex.high[column] = bounds[column]
        for row in range(len(rows)):
            if rows[row][1] == rows[row][2]:
                simplex.activate(row + 1)

    def advance(self, until: int) -> int:
        """CONSISTENT at the optimum, FAILED if there is no point, or PAUSED at that much work."""
        while (outcome := self.simplex.solve(1e99, until, until)) == kinds.CONSISTENT:
            if not self.simplex.activate_violated():
                break
        return outcome

    def duals(self) -> list[float]:
        """For each row, by how much the optimum falls as its upper side rises."""
        simplex, basis, rows = self.simplex, self.simplex.basis, self.rows
        duals = [0.0] * (rows.count - 1)
        for slot in range(basis.height):
            row = basis.active[slot]
            duals[row - 1] = simplex.reduced[rows.width + row] * rows.scale[row]
        return duals
