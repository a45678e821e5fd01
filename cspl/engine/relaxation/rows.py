"""The exact side of a linear program: rows of integers, their weighted sums, and the cuts that rounding makes."""

from __future__ import annotations

from cspl.engine import kinds, native

Row = tuple[dict[int, int], int, int]  # factors by column, and the least and the greatest that the terms add up to
RESOLUTION = 720720  # a Gomory cut counts in such parts of 1; every number up to 16 divides it
MAX_FACTOR = 100_000  # of a cut
MAX_CUT_REACH = 1e11
MIN_DEPTH = 1e-3  # the distance by which a cut must miss the point
MAX_DIVISORS = 6  # tried on one row
FRACTION = 1e-4  # a value nearer than this to an integer counts as one


def size_of(value: int) -> int:
    """`abs`, which Cython would take through a Python integer."""
    return -value if value < 0 else value


class Rows:
    """Columns with their bounds at the root, and rows over them.

    Variable j is column j, and variable `width + i` is the total of row i. Each lies between `low` and `high`.
    """

    def __init__(self, bounds: list[tuple[int, int]], capacity: int) -> None:
        memory: native.Memory = {}
        self.memory = memory
        self.width, self.count, self.capacity = len(bounds), 0, capacity
        self.low, self.high = native.longs(memory, self.width + capacity), native.longs(memory, self.width + capacity)
        for column in range(self.width):
            self.low[column], self.high[column] = bounds[column]
        self.first = native.longs(memory, capacity + 1)  # each row's first entry
        self.reach = native.reals(memory, capacity)  # above any partial sum of the row
        self.scale = native.reals(memory, capacity)  # brings its largest factor to 1
        self.entry_capacity = 64
        self.column = native.ints(memory, self.entry_capacity)
        self.factor = native.longs(memory, self.entry_capacity)

    def add(self, factors: dict[int, int], least: int, most: int) -> int:
        row, entry = self.count, self.first[self.count]
        if entry + len(factors) > self.entry_capacity:
            self.entry_capacity = 2 * (entry + len(factors))
            self.column = native.grow_ints(self.memory, self.column, self.entry_capacity)
            self.factor = native.grow_longs(self.memory, self.factor, self.entry_capacity)
        largest, self.reach[row] = 1, max(-least, most, 0)
        for column, factor in factors.items():
            self.column[entry], self.factor[entry] = column, factor
            self.reach[row] += size_of(factor) * self.magnitude(column)
            largest = max(largest, size_of(factor))
            entry += 1
        self.scale[row] = 1 / largest
        self.low[self.width + row], self.high[self.width + row] = least, most
        self.count += 1
        self.first[self.count] = entry
        return row

    def magnitude(self, variable: int) -> float:
        return max(-self.low[variable], self.high[variable], 1)

    def row(self, row: int) -> Row:
        factors = {}
        for entry in range(self.first[row], self.first[row + 1]):
            factors[self.column[entry]] = self.factor[entry]
        return factors, self.low[self.width + row], self.high[self.width + row]


class Sum:
    """An inequality in the making: Σ `factor[variable]` × variable <= `limit`, over the first `count` of `variable`."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        size = rows.width + rows.capacity
        self.count = self.limit = self.work = 0
        self.variable = native.ints(self.rows.memory, size)
        self.listed = native.ints(self.rows.memory, size)
        self.factor = native.longs(self.rows.memory, size)

    def clear(self) -> None:
        for place in range(self.count):
            self.listed[self.variable[place]] = self.factor[self.variable[place]] = 0
        self.count = self.limit = 0

    def add(self, variable: int, factor: int) -> None:
        if not self.listed[variable]:
            self.listed[variable] = 1
            self.variable[self.count] = variable
            self.count += 1
        self.factor[variable] += factor

    def add_terms(self, row: int, weight: int) -> None:
        rows = self.rows
        self.work += 4 + rows.first[row + 1] - rows.first[row]
        for entry in range(rows.first[row], rows.first[row + 1]):
            self.add(rows.column[entry], weight * rows.factor[entry])

    def add_row(self, row: int, weight: int) -> None:
        """Add the side of a row that the weight's sign picks."""
        total = self.rows.width + row
        self.add_terms(row, weight)
        self.limit += weight * (self.rows.high[total] if weight > 0 else self.rows.low[total])

    def add_definition(self, row: int, weight: int) -> None:
        """Add that the terms of a row, less its total, make 0."""
        self.add_terms(row, weight)
        self.add(self.rows.width + row, -weight)


class Rounding:
    """Cuts by mixed-integer rounding (Marchand and Wolsey, 2001), which has Gomory's cuts and the cover inequalities
    of a knapsack as special cases. Fill `source` with an inequality and `point` with the values to cut off.

    Each variable is measured from its nearer bound at the root, so a cut holds in the whole search.
    """

    def __init__(self, rows: Rows) -> None:
        self.rows, self.source, self.cut = rows, Sum(rows), Sum(rows)
        size = rows.width + rows.capacity
        self.point = native.reals(self.rows.memory, size)
        # The source's terms, as Σ amount × distance <= room.
        self.amount = native.longs(self.rows.memory, size)
        self.distance = native.reals(self.rows.memory, size)
        self.room, self.resolution = 0, RESOLUTION

    def of_row(self, row: int, sign: int) -> tuple[float, Row] | None:
        """The deepest cut from one side of a row, and its depth. A divisor is the factor of a fractional column."""
        source = self.source
        source.clear()
        source.add_row(row, sign)
        self._shift()
        best, deepest, tried = kinds.NONE, 0.0, 0
        for place in range(source.count):
            divisor = size_of(self.amount[place])
            if self.distance[place] > FRACTION and divisor > 1 and divisor != best and tried < MAX_DIVISORS:
                tried += 1
                for _ in range(3):
                    depth = self._squared_depth(divisor)
                    if depth > deepest:
                        best, deepest = divisor, depth
                    divisor = (divisor + 1) >> 1
        return None if best == kinds.NONE else self._round(best)

    def of_tableau(self, unit: int) -> tuple[float, Row] | None:
        """Gomory's cut from the source, in which the basic column has the factor `unit × RESOLUTION`."""
        self._shift()
        self._coarsen(unit)
        return self._round(RESOLUTION)

    def _is_near_top(self, variable: int) -> bool:
        return self.rows.high[variable] - self.point[variable] < self.point[variable] - self.rows.low[variable]

    def _shift(self) -> None:
        source, rows = self.source, self.rows
        source.work += 4 * source.count
        self.room = source.limit
        for place in range(source.count):
            variable = source.variable[place]
            factor = source.factor[variable]
            bound = rows.high[variable] if self._is_near_top(variable) else rows.low[variable]
            self.room -= factor * bound
            self.distance[place] = abs(self.point[variable] - bound)
            self.amount[place] = -factor if self._is_near_top(variable) else factor
            if rows.low[variable] == rows.high[variable]:
                self.amount[place] = 0

    def _coarsen(self, unit: int) -> None:
        """Divide by the unit. An amount is rounded down, or up where little room pays for that: it is mostly noise."""
        source, rows = self.source, self.rows
        allowance = unit / (8 * source.count + 8)
        for place in range(source.count):
            variable, lacking = source.variable[place], -self.amount[place] % unit
            if lacking * rows.magnitude(variable) <= allowance:
                self.room += lacking * (rows.high[variable] - rows.low[variable])
                self.amount[place] += lacking
            self.amount[place] //= unit
        self.room = (self.room + (unit >> 2)) // unit

    def _rounded(self, amount: int, divisor: int, remainder: int) -> int:
        """The superadditive function of the rounding, scaled to integers. It never exceeds the amount in size."""
        return amount // divisor * (divisor - remainder) + max(0, amount % divisor - remainder)

    def _squared_depth(self, divisor: int) -> float:
        remainder = self.room % divisor
        excess, norm = 0.0, 1e-9
        excess -= self._rounded(self.room, divisor, remainder)
        self.source.work += 6 * self.source.count
        for place in range(self.source.count):
            factor = self._rounded(self.amount[place], divisor, remainder)
            excess += factor * self.distance[place]
            norm += 1.0 * factor * factor
        return excess * excess / norm if excess > 0 else 0.0

    def _round(self, divisor: int) -> tuple[float, Row] | None:
        source, cut, rows = self.source, self.cut, self.rows
        remainder = self.room % divisor
        source.work += 10 * source.count
        cut.clear()
        cut.limit = self._rounded(self.room, divisor, remainder)
        for place in range(source.count):
            variable = source.variable[place]
            factor = self._rounded(self.amount[place], divisor, remainder)
            if factor == 0:
                continue
            factor = -factor if self._is_near_top(variable) else factor
            cut.limit += factor * (rows.high[variable] if self._is_near_top(variable) else rows.low[variable])
            if variable < rows.width:
                cut.add(variable, factor)
            else:
                cut.add_terms(variable - rows.width, factor)
        self._shrink()
        return self._finish()

    def _shrink(self) -> None:
        """Keep the cut's factors small, at a slight loss, and leave out the columns that are fixed."""
        cut, rows, largest = self.cut, self.rows, 0
        for place in range(cut.count):
            largest = max(largest, size_of(cut.factor[cut.variable[place]]))
        unit = largest // MAX_FACTOR + 1
        if unit > 1 and self._common_divisor() >= unit:
            unit = self._common_divisor()
        kept = 0
        for place in range(cut.count):
            column = cut.variable[place]
            factor = cut.factor[column]
            bound = rows.high[column] if self._is_near_top(column) else rows.low[column]
            smaller = -(-factor // unit) if self._is_near_top(column) else factor // unit
            cut.factor[column] = smaller if rows.low[column] < rows.high[column] else 0
            cut.limit -= factor * bound
            kept += cut.factor[column] * bound
        cut.limit = cut.limit // unit + kept

    def _common_divisor(self) -> int:
        cut, common = self.cut, 0
        for place in range(cut.count):
            other = size_of(cut.factor[cut.variable[place]])
            while other:
                common, other = other, common % other
        return common

    def _finish(self) -> tuple[float, Row] | None:
        cut, rows = self.cut, self.rows
        cut.work += 8 * cut.count
        excess, norm, reach, least = 0.0, 1e-9, 0.0, 0
        excess -= cut.limit
        for place in range(cut.count):
            column = cut.variable[place]
            factor = cut.factor[column]
            excess += factor * self.point[column]
            norm += 1.0 * factor * factor
            reach += size_of(factor) * rows.magnitude(column)
        if excess <= 0 or excess * excess < MIN_DEPTH * MIN_DEPTH * norm or not 0 < reach < MAX_CUT_REACH:
            return None
        factors, common = {}, self._common_divisor()
        for place in range(cut.count):
            column = cut.variable[place]
            if cut.factor[column]:
                factor = cut.factor[column] // common
                factors[column] = factor
                least += factor * (rows.low[column] if factor > 0 else rows.high[column])
        cut.work += 40 * len(factors)
        most = cut.limit // common
        return excess * excess / norm, (factors, min(least, most), most)
