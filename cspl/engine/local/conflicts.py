"""The weighted conflicts of a partial assignment, kept current as variables are placed and lifted."""

from __future__ import annotations

from itertools import product

from cspl.engine import native
from cspl.engine.core.lists import Lists
from cspl.engine.local.shapes import Shapes

LIFTED = 2**50  # the value of a variable that has none


class Conflicts:
    """Constraints are numbered: the differences, the clauses, and the slots (one for each value of each group).

    A cell is a variable with a value. `cost[cell]` is the weight of the differences and clauses that it would break.
    A slot is broken when it holds two terms. Its cost is worked out when asked for, so groups need no cells.
    """

    def __init__(self, shapes: Shapes) -> None:
        self.memory: native.Memory = {}
        self.work = 0
        self._add_variables(shapes)
        self._add_differences(shapes)
        self._add_clauses(shapes)
        self._add_groups(shapes)
        self.weight = native.ints(self.memory, self.constraint_count)
        for constraint in range(self.constraint_count):
            self.weight[constraint] = 1
        self.broken_count = 0
        self.broken = native.ints(self.memory, self.constraint_count)
        self.broken_place = native.ints(self.memory, self.constraint_count)
        self.culprits = native.ints(self.memory, max(self.count, self.first_term[self.count]) + 2)

    def _add_variables(self, shapes: Shapes) -> bool:
        self.count = len(shapes.domains)
        self.low, self.high = native.longs(self.memory, self.count), native.longs(self.memory, self.count)
        self.value = native.longs(self.memory, self.count)
        for x, domain in enumerate(shapes.domains):
            self.low[x], self.high[x], self.value[x] = domain.low, domain.high, LIFTED
        self.tabled = native.ints(self.memory, self.count)
        self.origin = native.longs(self.memory, self.count)  # plus a value gives the cell
        self.cell_count = 0
        for x in sorted(shapes.tabled):
            self.tabled[x], self.origin[x] = 1, self.cell_count - self.low[x]
            self.cell_count += self.high[x] - self.low[x] + 1
        self.cost = native.longs(self.memory, self.cell_count)
        return True

    def _add_differences(self, shapes: Shapes) -> bool:
        """Difference d has the two ends 2d and 2d + 1. One rules out its own value plus `offset` for the other."""
        self.first_clause = len(shapes.differences)
        self.end = native.ints(self.memory, 2 * self.first_clause)
        self.offset = native.longs(self.memory, 2 * self.first_clause)
        self.ends_of = Lists()
        self.ends_of.reserve(self.count)
        end = 0
        for x, y, offset in shapes.differences:
            self.end[end], self.end[end + 1] = x, y
            self.offset[end], self.offset[end + 1] = offset, -offset
            self.ends_of.append_pair(x, end, y)
            self.ends_of.append_pair(y, end + 1, x)
            end += 2
        return True

    def _add_clauses(self, shapes: Shapes) -> bool:
        """A literal is a variable, and the cells that make it false. Each row that a table forbids is a clause."""
        tables = []
        for scope, rows, allowed in shapes.tables:
            forbidden = frozenset(product(*[shapes.domains[x] for x in scope])) - rows if allowed else rows
            tables.append((scope, forbidden))
        literal_count = sum(map(len, shapes.clauses)) + sum([len(scope) * len(rows) for scope, rows in tables])
        most = self.first_clause + len(shapes.clauses) + sum([len(rows) for _, rows in tables]) + 1
        self.first_literal = native.ints(self.memory, most)
        self.open_count = native.ints(self.memory, most)  # of literals that are not false
        self.open_literals = native.ints(self.memory, most)  # their exclusive or, which names the last one
        self.literal_variable = native.ints(self.memory, literal_count)
        self.first_false = native.ints(self.memory, literal_count + 1)
        cells = sum([breaking.size for clause in shapes.clauses for breaking in clause.values()])
        self.false_cell = native.ints(self.memory, literal_count + cells)
        self.falsified_by = Lists()
        self.falsified_by.reserve(self.cell_count if literal_count else 0)
        self.first_slot, self.literal_count = self.first_clause, 0
        for clause in shapes.clauses:
            for x, breaking in clause.items():
                self._add_literal(x)
                for low, high in breaking.intervals:
                    for value in range(max(low, self.low[x]), min(high, self.high[x]) + 1):
                        self._add_false_value(x, value)
            self._close_clause()
        for scope, rows in tables:
            for row in rows:
                for column in range(len(scope)):
                    x, entry = scope[column], row[column]
                    self._add_literal(x)
                    if self.low[x] <= entry <= self.high[x]:
                        self._add_false_value(x, entry)
                self._close_clause()
        return True

    def _add_literal(self, x: int) -> None:
        literal = self.literal_count
        self.literal_count += 1
        self.literal_variable[literal] = x
        self.first_false[literal + 1] = self.first_false[literal]
        self.open_count[self.first_slot] += 1
        self.open_literals[self.first_slot] ^= literal

    def _add_false_value(self, x: int, value: int) -> bool:
        self.false_cell[self.first_false[self.literal_count]] = self.origin[x] + value
        self.first_false[self.literal_count] += 1
        return self.falsified_by.append_pair(self.origin[x] + value, self.first_slot, self.literal_count - 1)

    def _close_clause(self) -> None:
        self.first_slot += 1
        self.first_literal[self.first_slot] = self.literal_count

    def _add_groups(self, shapes: Shapes) -> bool:
        """A term lies in the slot `sign × value + shift`. Group g's empty slots are listed from `empty[start[g]]`."""
        self.first_term = native.ints(self.memory, self.count + 1)
        for each in shapes.groups:
            for place in range(each.size):
                self.first_term[each.variables[place]] += 1
        for x in range(self.count):
            self.first_term[x + 1] += self.first_term[x]
        term_count = self.first_term[self.count]
        self.term_variable = native.ints(self.memory, term_count)
        self.group = native.ints(self.memory, term_count)
        self.sign = native.ints(self.memory, term_count)
        self.shift = native.longs(self.memory, term_count)
        self.start = native.ints(self.memory, len(shapes.groups))
        self.empty_count = native.ints(self.memory, len(shapes.groups))
        slots = self.first_slot
        for group, each in enumerate(shapes.groups):
            low, high = each.low, each.high
            for place in range(each.size):
                x, sign, constant = each.variables[place], each.signs[place], each.constants[place]
                self.first_term[x] -= 1
                term = self.first_term[x]
                self.term_variable[term], self.group[term] = x, group
                self.sign[term], self.shift[term] = sign, slots - low + constant
            self.start[group], self.empty_count[group] = slots, high - low + 1
            slots += high - low + 1
        self.constraint_count = slots
        self.load = native.ints(self.memory, slots)
        self.occupants = native.ints(self.memory, slots)  # the first term in the slot; `beside` leads to the next
        self.beside = native.ints(self.memory, term_count)
        self.empty = native.ints(self.memory, slots)
        self.empty_place = native.ints(self.memory, slots)
        for slot in range(self.first_slot, slots):
            self.empty[slot] = self.empty_place[slot] = slot
        return True

    def cost_of(self, x: int, value: int) -> int:
        """The weight of the conflicts that x has, or would have, with this value."""
        total = self.cost[self.origin[x] + value] if self.tabled[x] else 0
        own = value == self.value[x]
        for term in range(self.first_term[x], self.first_term[x + 1]):
            slot = self.sign[term] * value + self.shift[term]
            if self.load[slot] != own:  # in a large group, each look at a weight would miss the cache
                total += (self.load[slot] - own) * self.weight[slot]
        return total

    def place(self, x: int, value: int) -> None:
        self.value[x] = value
        self._update_differences(x, value, 1)
        if self.literal_count and self.tabled[x]:
            self._update_clauses(self.origin[x] + value, 1)
        for term in range(self.first_term[x], self.first_term[x + 1]):
            self._occupy(term, self.sign[term] * value + self.shift[term])

    def lift(self, x: int) -> None:
        value, self.value[x] = self.value[x], LIFTED
        self._update_differences(x, value, -1)
        if self.literal_count and self.tabled[x]:
            self._update_clauses(self.origin[x] + value, -1)
        for term in range(self.first_term[x], self.first_term[x + 1]):
            self._vacate(term, self.sign[term] * value + self.shift[term])

    def reweigh(self, constraint: int, change: int) -> None:
        self.weight[constraint] += change
        self.work += 4
        if constraint < self.first_clause:
            for end in range(2 * constraint, 2 * constraint + 2):
                y, ruled_out = self.end[end ^ 1], self.value[self.end[end]] + self.offset[end]
                if self.low[y] <= ruled_out <= self.high[y]:
                    self.cost[self.origin[y] + ruled_out] += change
        elif constraint < self.first_slot and self.open_count[constraint] == 1:
            self._charge(self.open_literals[constraint], change)
        elif constraint < self.first_slot and self.open_count[constraint] == 0:
            for literal in range(self.first_literal[constraint], self.first_literal[constraint + 1]):
                self._charge(literal, change)

    def find_culprits(self, constraint: int) -> int:
        """Put the variables of a broken constraint in `culprits`, and say how many they are."""
        if constraint < self.first_clause:
            self.culprits[0], self.culprits[1] = self.end[2 * constraint], self.end[2 * constraint + 1]
            return 2
        if constraint < self.first_slot:
            size = self.first_literal[constraint + 1] - self.first_literal[constraint]
            for place in range(size):
                self.culprits[place] = self.literal_variable[self.first_literal[constraint] + place]
            return size
        term = self.occupants[constraint]
        for place in range(self.load[constraint]):
            self.culprits[place], term = self.term_variable[term], self.beside[term]
        return self.load[constraint]

    def _update_differences(self, x: int, value: int, change: int) -> None:
        ends, first = self.ends_of.items, self.ends_of.start[x]
        self.work += 10 + self.ends_of.length[x] // 2
        for place in range(first, first + self.ends_of.length[x], 2):
            end, y = ends[place], ends[place + 1]
            ruled_out = value + self.offset[end]
            if self.low[y] <= ruled_out <= self.high[y]:
                self.cost[self.origin[y] + ruled_out] += change * self.weight[end >> 1]
                if ruled_out == self.value[y]:
                    self._mark(end >> 1, change)

    def _update_clauses(self, cell: int, change: int) -> None:
        """Make the cell's literals false (1), or open again (-1). One is charged while all the others are false."""
        pairs, first = self.falsified_by.items, self.falsified_by.start[cell]
        self.work += 2 * self.falsified_by.length[cell]
        for place in range(first, first + self.falsified_by.length[cell], 2):
            clause, literal = pairs[place], pairs[place + 1]
            others = self.open_count[clause] - (change > 0)
            self.open_count[clause] -= change
            self.open_literals[clause] ^= literal
            if others == 1:
                last = self.open_literals[clause] ^ (literal if change < 0 else 0)
                self._charge(last, change * self.weight[clause])
            elif others == 0:
                for other in range(self.first_literal[clause], self.first_literal[clause + 1]):
                    if other != literal:
                        self._charge(other, change * self.weight[clause])
                self._mark(clause, change)

    def _charge(self, literal: int, amount: int) -> None:
        self.work += self.first_false[literal + 1] - self.first_false[literal]
        for place in range(self.first_false[literal], self.first_false[literal + 1]):
            self.cost[self.false_cell[place]] += amount

    def _occupy(self, term: int, slot: int) -> None:
        self.work += 5
        self.beside[term], self.occupants[slot] = self.occupants[slot], term
        self.load[slot] += 1
        if self.load[slot] == 1:
            group = self.group[term]
            self.empty_count[group] -= 1
            last = self.empty[self.start[group] + self.empty_count[group]]
            self.empty[self.empty_place[slot]] = last
            self.empty_place[last] = self.empty_place[slot]
        elif self.load[slot] == 2:
            self._mark(slot, 1)

    def _vacate(self, term: int, slot: int) -> None:
        self.work += 5 + self.load[slot]
        before = self.occupants[slot]
        if before == term:
            self.occupants[slot] = self.beside[term]
        else:
            while self.beside[before] != term:
                before = self.beside[before]
            self.beside[before] = self.beside[term]
        self.load[slot] -= 1
        if self.load[slot] == 0:
            group = self.group[term]
            self.empty_place[slot] = self.start[group] + self.empty_count[group]
            self.empty[self.empty_place[slot]] = slot
            self.empty_count[group] += 1
        elif self.load[slot] == 1:
            self._mark(slot, -1)

    def _mark(self, constraint: int, change: int) -> None:
        """Note that the constraint is now broken (1), or mended (-1)."""
        if change > 0:
            self.broken[self.broken_count], self.broken_place[constraint] = constraint, self.broken_count
        else:
            last = self.broken[self.broken_count - 1]
            self.broken[self.broken_place[constraint]] = last
            self.broken_place[last] = self.broken_place[constraint]
        self.broken_count += change
