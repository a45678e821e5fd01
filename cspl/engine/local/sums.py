"""The totals of bounded sums, kept current as variables move, and what it costs to be out of bounds."""

from __future__ import annotations

from cspl.engine import native
from cspl.engine.core.lists import Lists
from cspl.engine.local import terms
from cspl.engine.local.shapes import Shapes

LINEAR, EQUALITY = terms.LINEAR, terms.EQUALITY  # copied, to be numbers in C
UNIT = 2**16  # the penalty that is worth one broken constraint of another shape
FLAT = UNIT // 16  # more would hide the slope
STEPS = 4  # a term's step is its coefficient, or this part of its range if that is more
MOST_CULPRITS = 16


class Sums:
    """A broken sum's penalty is a flat part, and a part that grows with the distance to its bounds, measured in the
    mean step of its terms. Here a variable always has a value: until it first moves, the end of its domain nearer zero.

    A term `x == v` that is x's only one in its sum is a spike. It is listed under the cell of x and v, so that a move
    looks at the sums of two values, and not at those of every value. It counts for nothing until x first moves.

    A sum may define a variable, which is then its last term. It has no cost as long as that variable follows each move.
    """

    def __init__(self, shapes: Shapes) -> None:
        self.memory: native.Memory = {}
        self.work, self.unit = 0, UNIT
        self.count = len(shapes.sums)
        self.entries = native.longs_from(self.memory, shapes.entries)
        self._add_variables(shapes)
        self._add_terms(shapes)
        self.least = native.longs_from(self.memory, [least for least, _ in shapes.sums.values()])
        self.most = native.longs_from(self.memory, [most for _, most in shapes.sums.values()])
        self.total = native.longs(self.memory, self.count)
        self.slope = native.reals(self.memory, self.count)
        self.penalty = native.longs(self.memory, self.count)
        self.weight = native.ints(self.memory, self.count)
        self.flipped = native.ints(self.memory, self.count)
        self.flipped_count = 0
        self.culprits = native.ints(self.memory, MOST_CULPRITS + 1)
        self.follower = native.ints(self.memory, self.count)  # the variable that a sum defines, or 0
        self.definition = native.ints(self.memory, self.zero)  # of such a variable
        for x, index in shapes.definitions.items():
            self.follower[index], self.definition[x] = x, index
        self.followers = native.ints(self.memory, len(shapes.definitions))
        self.followed_values = native.longs(self.memory, len(shapes.definitions))
        self.follower_count = 0
        self.uses = native.ints(self.memory, self.zero + 1)  # of each variable, in the sum being set up
        for index in range(self.count):
            self._set_up(index)

    def _add_variables(self, shapes: Shapes) -> bool:
        domains = shapes.domains if self.count else []
        self.zero = len(domains)  # a further variable, which is y in the terms of x alone
        self.value = native.longs_from(self.memory, [*[min(each.low, each.high, key=abs) for each in domains], 0])
        self.low = native.longs_from(self.memory, [domain.low for domain in domains])
        self.high = native.longs_from(self.memory, [domain.high for domain in domains])
        self.terms_of = Lists()  # but for the spikes; the terms of one sum lie together
        self.terms_of.reserve(self.zero)
        self.origin = native.longs(self.memory, self.zero)  # plus a value gives the cell
        self.has_cells = native.ints(self.memory, self.zero)
        self.cell = native.longs(self.memory, self.zero)  # where the variable stands; cell 0 has no spikes
        cells = 1
        for x in shapes.tabled if self.count else ():
            self.has_cells[x], self.origin[x] = 1, cells - domains[x].low
            cells += domains[x].high - domains[x].low + 1
        self.spikes = Lists()
        self.spikes.reserve(cells)
        return True

    def _add_terms(self, shapes: Shapes) -> bool:
        """See `terms` for what the parts mean. A term's amount is what it adds to its sum."""
        count = sum(map(len, shapes.sums))
        self.first_term = native.ints(self.memory, self.count + 1)
        self.sum_of = native.ints(self.memory, count)
        self.kind = native.ints(self.memory, count)
        self.x = native.ints(self.memory, count)
        self.y = native.ints(self.memory, count)
        self.coefficient = native.longs(self.memory, count)
        self.offset = native.longs(self.memory, count)
        self.stride = native.ints(self.memory, count)
        self.amount = native.longs(self.memory, count)
        self.lowest = native.longs(self.memory, count)
        self.highest = native.longs(self.memory, count)
        term = 0
        for index, given in enumerate(shapes.sums):
            for kind, coefficient, x, y, offset, stride, low, high in given:
                self.sum_of[term], self.kind[term], self.coefficient[term] = index, kind, coefficient
                self.x[term], self.y[term] = x, y if y >= 0 else self.zero
                self.offset[term], self.stride[term] = offset, stride
                self.lowest[term] = min(coefficient * low, coefficient * high)
                self.highest[term] = max(coefficient * low, coefficient * high)
                term += 1
            self.first_term[index + 1] = term
        return True

    def _set_up(self, index: int) -> bool:
        first, last = self.first_term[index], self.first_term[index + 1]
        steps, total = 0.0, 0
        for term in range(first, last):
            self.uses[self.x[term]] += 1
            self.uses[self.y[term]] += 1
            span = self.highest[term] - self.lowest[term]
            steps += max(min(span, abs(self.coefficient[term])), span // STEPS)
        for term in range(first, last):
            x, y = self.x[term], self.y[term]
            if self.kind[term] == EQUALITY and y == self.zero and self.uses[x] == 1:
                if self.low[x] <= self.offset[term] <= self.high[x]:
                    self.spikes.append(self.origin[x] + self.offset[term], term)
                continue
            self.terms_of.append(x, term)
            if y != self.zero:
                self.terms_of.append(y, term)
            self.amount[term] = self._amount_with(term, x, self.value[x])
            total += self.amount[term]
        for term in range(first, last):
            self.uses[self.x[term]] = self.uses[self.y[term]] = 0
        self.slope[index] = (last - first) / max(steps, 1.0) * (UNIT - FLAT)
        self.weight[index] = 1
        self._add(index, total)
        return True

    def change_of(self, x: int, value: int) -> int:
        """How much the weighted penalties would rise, were x to move to this value. The variables that are defined by
        x, and would have to follow, are listed in `followers`."""
        self.follower_count = 0
        listed, place = self.terms_of.items, self.terms_of.start[x]
        last, change, shift = place + self.terms_of.length[x], 0, 0
        self.work += 2 + 2 * self.terms_of.length[x]
        while place < last:
            term = listed[place]
            place += 1
            shift += self._amount_with(term, x, value) - self.amount[term]
            if shift and (place == last or self.sum_of[listed[place]] != self.sum_of[term]):
                change += self._change(self.sum_of[term], shift)
                shift = 0
        if self.has_cells[x] and self.origin[x] + value != self.cell[x]:
            change += self._spikes_change(self.cell[x], -1) + self._spikes_change(self.origin[x] + value, 1)
        return change

    def move(self, x: int, value: int) -> None:
        """Give x the value, and list in `flipped` the sums that this breaks or mends."""
        self.flipped_count = 0
        self.value[x] = value
        listed, place = self.terms_of.items, self.terms_of.start[x]
        last, shift = place + self.terms_of.length[x], 0
        self.work += 5 + 3 * self.terms_of.length[x]
        while place < last:
            term = listed[place]
            place += 1
            shift -= self.amount[term]
            self.amount[term] = self._amount_with(term, x, value)
            shift += self.amount[term]
            if shift and (place == last or self.sum_of[listed[place]] != self.sum_of[term]):
                self._add(self.sum_of[term], shift)
                shift = 0
        if self.has_cells[x] and self.origin[x] + value != self.cell[x]:
            self._switch_spikes(self.cell[x], -1)
            self.cell[x] = self.origin[x] + value
            self._switch_spikes(self.cell[x], 1)

    def find_culprits(self, index: int, drawn: int) -> int:
        """Put in `culprits` the variables of the terms that could bring a broken sum nearer to its bounds, and say how
        many they are. A long sum gives only some, from a place that the `drawn` number picks."""
        first, last = self.first_term[index], self.first_term[index + 1]
        stuck = self.lowest if self.total[index] > self.most[index] else self.highest
        term, found = first + drawn % (last - first), 0
        for _ in range(last - first):
            self.work += 1
            if self.amount[term] != stuck[term]:
                self.culprits[found], self.culprits[found + 1] = self.x[term], self.y[term]
                found += 1 if self.y[term] == self.zero else 2
                if found >= MOST_CULPRITS:
                    break
            term = term + 1 if term + 1 < last else first
        return found

    def jump(self, x: int, place: int, upper: int) -> int:
        """The value of x that brings the sum of its term at this place just within the upper bound, or the lower."""
        term = self.terms_of.items[self.terms_of.start[x] + place]
        index, coefficient = self.sum_of[term], self.coefficient[term]
        if coefficient == 0:
            return self.value[x]
        room = self.most[index] - self.total[index] if upper else self.total[index] - self.least[index]
        steps = room // abs(coefficient)
        return self.value[x] + (steps if (coefficient > 0) == (upper > 0) else -steps)

    def is_defined(self, x: int) -> bool:
        return self.count > 0 and x > 0 and self.follower[self.definition[x]] == x

    def defined_value(self, x: int) -> int:
        return self.value[x] + self.total[self.definition[x]] - self.least[self.definition[x]]

    def neighbor(self, x: int, drawn: int) -> int:
        """A variable from one of the sums that x is now in, picked by the `drawn` number; x if there are none."""
        dense = self.terms_of.length[x]
        count = dense + self.spikes.length[self.cell[x]]
        if count == 0:
            return x
        place = drawn % count
        if place < dense:
            index = self.sum_of[self.terms_of.items[self.terms_of.start[x] + place]]
        else:
            index = self.sum_of[self.spikes.items[self.spikes.start[self.cell[x]] + place - dense]]
        first = self.first_term[index]
        return self.x[first + drawn // count % (self.first_term[index + 1] - first)]

    def _amount_with(self, term: int, x: int, value: int) -> int:
        if self.kind[term] == LINEAR:
            return self.coefficient[term] * value
        first = value if self.x[term] == x else self.value[self.x[term]]
        second = value if self.y[term] == x else self.value[self.y[term]]
        if self.kind[term] == EQUALITY:
            return self.coefficient[term] if first == second + self.offset[term] else 0
        return self.coefficient[term] * self.entries[self.offset[term] + self.stride[term] * first + second]

    def _penalty_at(self, index: int, total: int) -> int:
        distance = max(total - self.most[index], self.least[index] - total)
        if distance <= 0:
            return 0
        sloping = int(distance * self.slope[index])
        return FLAT + sloping

    def _change(self, index: int, shift: int) -> int:
        """What it would cost to shift the total. If the sum defines a variable, that is noted instead."""
        x = self.follower[index]
        if x:
            self.followers[self.follower_count] = x
            self.followed_values[self.follower_count] = self.defined_value(x) + shift
            self.follower_count += 1
            return 0
        return self.weight[index] * (self._penalty_at(index, self.total[index] + shift) - self.penalty[index])

    def _add(self, index: int, shift: int) -> None:
        self.total[index] += shift
        penalty = self._penalty_at(index, self.total[index])
        if (penalty == 0) != (self.penalty[index] == 0):
            self.flipped[self.flipped_count] = index
            self.flipped_count += 1
        self.penalty[index] = penalty

    def _spikes_change(self, cell: int, sign: int) -> int:
        first, change = self.spikes.start[cell], 0
        self.work += 1 + 2 * self.spikes.length[cell]
        for place in range(first, first + self.spikes.length[cell]):
            term = self.spikes.items[place]
            change += self._change(self.sum_of[term], sign * self.coefficient[term])
        return change

    def _switch_spikes(self, cell: int, sign: int) -> None:
        first = self.spikes.start[cell]
        self.work += 3 * self.spikes.length[cell]
        for place in range(first, first + self.spikes.length[cell]):
            term = self.spikes.items[place]
            self.amount[term] += sign * self.coefficient[term]
            self._add(self.sum_of[term], sign * self.coefficient[term])
