"""The dual simplex method, on a dense tableau of floats. What it finds is advice until it is redone in integers."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core.chance import Chance

Row = tuple[dict[int, int], int, int]  # coefficients by column, and the least and the greatest that they add up to
TOLERANCE = 1e-7
TINY = 1e-9
PERTURBATION = 1e-7  # of the costs, against cycling


class Simplex:
    """Minimizes one column. The variables are the columns, and then the sum of each row, scaled; all lie between `low`
    and `high`. So any basis will do to start from, and the last one is kept when the bounds change.

    Row i of the tableau gives variable `basic[i]` in terms of the nonbasic ones; one more row gives the objective.
    """

    def __init__(self, rows: list[Row], width: int, objective: int) -> None:
        memory: native.Memory = {}
        self.memory = memory
        self.rows, self.height, self.width, self.objective = rows, len(rows), width, objective
        self.tableau = native.reals(memory, (self.height + 1) * width)
        self.basic, self.nonbasic = native.longs(memory, self.height), native.longs(memory, width)
        self.low, self.high = native.reals(memory, width + self.height), native.reals(memory, width + self.height)
        self.value = native.reals(memory, width + self.height)
        self.scale = native.reals(memory, self.height)
        self.norm = native.reals(memory, self.height + 1)  # squared, of each row of the tableau
        self.multiplier = native.reals(memory, self.height)
        self.nonzero = native.longs(memory, width)
        self.work = self.pivots = 0
        self.chance = Chance(0)
        self._reset()

    def solve(self, until: int) -> int:
        """CONSISTENT at the optimum, FAILED if there is no point, or PAUSED. Then the rows, each times its
        `multiplier`, add up to an inequality that bounds the objective, or that cannot hold."""
        if self.pivots > 50 * self.height + 1000:  # rounding errors have piled up
            self._reset()
        self._place_nonbasic()
        outcome = kinds.PAUSED
        while outcome == kinds.PAUSED and self.work < until:
            row = self._most_violated()
            if row == kinds.NONE:
                outcome = kinds.CONSISTENT
            elif not self._repair(row):
                self._read_multipliers(row, 1.0 if self._shortfall(self.basic[row]) > 0 else -1.0)
                return kinds.FAILED
        self._read_multipliers(self.height, -1.0)
        return outcome

    def price(self, row: int, direction: float) -> float:
        """What it costs at least to move the basic variable of a row by 1, up or down."""
        column = self._entering(row, direction)
        if column == kinds.NONE:
            return 1 / TINY
        return abs(self.tableau[self.height * self.width + column] / self.tableau[row * self.width + column])

    def _reset(self) -> bool:
        width = self.width
        self.pivots = 0
        for place in range((self.height + 1) * width):
            self.tableau[place] = 0
        for column in range(width):
            self.nonbasic[column], self.value[column] = column, 0
            slight = PERTURBATION * (1 + self.chance.below(1000) / 1000)
            self.tableau[self.height * width + column] = 1 if column == self.objective else slight
        for row in range(self.height):
            coefficients, least, most = self.rows[row]
            self.scale[row] = scale = 1 / max(map(abs, coefficients.values()))
            self.basic[row], self.value[width + row], self.norm[row] = width + row, 0, 1
            self.low[width + row], self.high[width + row] = scale * least, scale * most
            for column, coefficient in coefficients.items():
                self.tableau[row * width + column] = scale * coefficient
                self.norm[row] += (scale * coefficient) ** 2
        self.work += self.height * (width // 4 + 400)
        return True

    def _place_nonbasic(self) -> None:
        """Put each at the bound where it costs least."""
        for column in range(self.width):
            variable, cost = self.nonbasic[column], self.tableau[self.height * self.width + column]
            at_top = cost < 0 or (cost == 0 and self.value[variable] >= self.high[variable])
            self._move(column, self.high[variable] if at_top else self.low[variable])
        self.work += 2 * self.width

    def _move(self, column: int, value: float) -> None:
        change = value - self.value[self.nonbasic[column]]
        if change != 0:
            self.value[self.nonbasic[column]] = value
            for row in range(self.height):
                self.value[self.basic[row]] += change * self.tableau[row * self.width + column]
            self.work += self.height

    def _shortfall(self, variable: int) -> float:
        """How far it has to move to get within its bounds."""
        value = self.value[variable]
        distance = max(self.low[variable], min(value, self.high[variable])) - value
        return distance if abs(distance) > TOLERANCE + 1e-13 * abs(value) else 0

    def _most_violated(self) -> int:
        worst, score = kinds.NONE, 0.0
        for row in range(self.height):
            shortfall = self._shortfall(self.basic[row])
            if shortfall * shortfall > score * max(self.norm[row], 1.0):
                worst, score = row, shortfall * shortfall / max(self.norm[row], 1.0)
        self.work += 2 * self.height + 10
        return worst

    def _entering(self, row: int, direction: float) -> int:
        """The column that moves the row's variable that way for the least cost."""
        best, least = kinds.NONE, 0.0
        for column in range(self.width):
            rate = direction * self.tableau[row * self.width + column]
            if abs(rate) > TINY:
                variable = self.nonbasic[column]
                if (
                    self.value[variable] < self.high[variable]
                    if rate > 0
                    else self.value[variable] > self.low[variable]
                ):
                    ratio = (abs(self.tableau[self.height * self.width + column]) + 1e-12) / abs(rate)
                    if best == kinds.NONE or ratio < least:
                        best, least = column, ratio
        self.work += self.width
        return best

    def _repair(self, row: int) -> bool:
        """Bring a basic variable to its bound. Columns that fall short of that just move to their other bound."""
        while (shortfall := self._shortfall(self.basic[row])) != 0:
            column = self._entering(row, 1.0 if shortfall > 0 else -1.0)
            if column == kinds.NONE:
                return False
            variable, rate = self.nonbasic[column], self.tableau[row * self.width + column]
            self._move(column, self.high[variable] if shortfall * rate > 0 else self.low[variable])
            if self._shortfall(self.basic[row]) * shortfall <= 0:
                leaving = self.basic[row]
                bound = self.low[leaving] if shortfall > 0 else self.high[leaving]
                self._move(column, self.value[variable] + (bound - self.value[leaving]) / rate)
                self.value[leaving] = bound
                self._pivot(row, column)
                break
        return True

    def _pivot(self, row: int, column: int) -> None:
        tableau, start, count = self.tableau, row * self.width, 0
        self.basic[row], self.nonbasic[column] = self.nonbasic[column], self.basic[row]
        self.pivots += 1
        inverse = 1 / tableau[start + column]
        tableau[start + column], self.norm[row] = -1, 1
        for other in range(self.width):
            entry = -inverse * tableau[start + other]
            tableau[start + other] = entry = entry if abs(entry) > 1e-13 else 0
            self.norm[row] += entry * entry
            self.nonzero[count] = other
            count += entry != 0
        self.work += self.width + self.height
        for target in range(self.height + 1):
            first = target * self.width
            factor = tableau[first + column]
            if target != row and abs(factor) > 1e-13:
                tableau[first + column], growth = 0, -factor * factor
                for place in range(count):
                    old = tableau[first + self.nonzero[place]]
                    tableau[first + self.nonzero[place]] = fresh = old + factor * tableau[start + self.nonzero[place]]
                    growth += fresh * fresh - old * old
                self.norm[target] += growth
                self.work += 2 + count // 2

    def _read_multipliers(self, row: int, sign: float) -> None:
        for place in range(self.height):
            self.multiplier[place] = 0
        if row < self.height and self.basic[row] >= self.width:
            self.multiplier[self.basic[row] - self.width] = -sign * self.scale[self.basic[row] - self.width]
        for column in range(self.width):
            place = self.nonbasic[column] - self.width
            if place >= 0:
                self.multiplier[place] = sign * self.tableau[row * self.width + column] * self.scale[place]
