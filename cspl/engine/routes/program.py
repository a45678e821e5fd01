"""Evaluates the rules that no table holds, and gives their variables values.

A variable starts at its least value, and is raised as far as a condition asks: `begin[b] >= begin[a] + 5` sets
`begin[b]`. One that the cost wants high starts there, and is lowered. An undefined value is NaN.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from cspl.engine import native
from cspl.engine.routes import operators

if TYPE_CHECKING:
    from array import array

    from cspl.engine.routes.translation import RuleTranslation


class Program:
    def __init__(self, translation: RuleTranslation, items: Sequence[int], stop_count: int, vehicle_count: int) -> None:
        self.memory: native.Memory = {}
        nodes, slots = translation.nodes, len(translation.slots)
        self.operator = native.longs_from(self.memory, [node[0] for node in nodes])
        self.first = native.longs_from(self.memory, [node[1] for node in nodes])
        self.count = native.longs_from(self.memory, [node[2] for node in nodes])
        self.subject = native.longs_from(self.memory, [node[3] for node in nodes])
        self.datum = self.reals_from([node[4] for node in nodes])
        self.operands = native.longs_from(self.memory, translation.operands)
        self.factors = self.reals_from(translation.factors)
        self.constants = self.reals_from(translation.constants)
        self.items = self.reals_from(items)  # the value of each stop
        self.undefined = float("nan")
        # By slot.
        self.values = native.reals(self.memory, slots)
        self.limit = native.reals(self.memory, slots)  # how far it can be moved
        self.direction = native.reals(self.memory, slots)
        self.moves = native.longs(self.memory, slots)  # `operators.NEVER` or another of those
        self.read_at = native.longs(self.memory, slots)  # the tick of its first reading in this pass
        # The routes that the rules see.
        self.stop_count = stop_count
        self.routes = native.longs(self.memory, vehicle_count * stop_count)
        self.length = native.longs(self.memory, vehicle_count)
        self.version = native.longs_from(self.memory, [1] * vehicle_count)
        self.holder = native.longs_from(self.memory, [-1] * stop_count)
        self.position = native.longs(self.memory, stop_count)
        self.saved = native.reals(self.memory, len(nodes))  # a loop's value
        self.saved_version = native.longs(self.memory, len(nodes))
        self.phase = operators.WITH_ROUTE
        self.tick = self.pass_began = 1  # a tick for each comparison that is enforced
        self.is_stale = False  # whether this pass has moved a variable that an earlier rule had read
        self.is_reversed = False
        self.work = 0

    def reals_from(self, values: Sequence[float]) -> array[float]:
        block = native.reals(self.memory, len(values))
        for place, value in enumerate(values):
            block[place] = value
        return block

    def begin_pass(self, is_reversed: bool) -> None:
        """A reversed pass takes the legs from the last, which settles a quantity that is fixed at the end."""
        self.tick += 1
        self.pass_began, self.is_stale, self.is_reversed = self.tick, False, is_reversed

    def value(self, node: int) -> float:
        operator = self.operator[node]
        if operator == operators.VARIABLE:
            slot = self.subject[node]
            if self.read_at[slot] < self.pass_began:
                self.read_at[slot] = self.tick
            return self.values[slot]
        return self.datum[node] if operator == operators.CONSTANT else self._compute(node, operator)

    def _compute(self, node: int, operator: int) -> float:
        first, subject = self.first[node], self.subject[node]
        self.work += 3
        if operator == operators.SUM:
            result = self.datum[node]
            for place in range(first, first + self.count[node]):
                result += self.factors[place] * self.value(self.operands[place])
            return result
        if operator <= operators.ELEMENT:
            if (place := self._chosen(node)) < 0:
                return self.undefined
            return self.constants[place] if operator == operators.PICK else self.value(self.operands[place])
        if operator == operators.BRANCH:
            return self.value(self.operands[self._chosen(node)])
        if operator <= operators.NOT_ZERO:
            result = self.value(subject)
            if operator == operators.RANK:
                return self._rank(result, first, self.count[node]) if result == result else result
            if operator == operators.NOT_ZERO:
                return result < 0 or result > 0
            return result == 0 if operator == operators.ZERO else result >= 0
        if operator >= operators.LENGTH:
            return self._on_route(node, operator, subject)
        result = self.value(self.operands[first])
        if operator == operators.IMPLIES:
            return self.value(self.operands[first + 1]) if result else 1.0
        for place in range(first + 1, first + self.count[node]):
            if operator <= operators.OR and result == (operator == operators.OR):
                break
            result = self._combine(operator, result, self.value(self.operands[place]))
        return result

    def _combine(self, operator: int, left: float, right: float) -> float:
        if operator == operators.SUM or left != left or right != right:
            return left + right
        if operator == operators.PRODUCT:
            return left * right
        if operator == operators.QUOTIENT:
            return left // right if right else self.undefined
        if operator == operators.POWER:
            return left**right if right >= 0 else self.undefined
        return min(left, right) if operator in (operators.AND, operators.MINIMUM) else max(left, right)

    def _chosen(self, node: int) -> int:
        """The place of the operand or the constant that the node stands for, or -1."""
        if self.operator[node] == operators.BRANCH:
            return self.first[node] + (1 if self.value(self.operands[self.first[node]]) else 2)
        position = self.value(self.subject[node]) - self.datum[node]
        if not 0 <= position < self.count[node]:
            return -1
        place = int(position)
        return self.first[node] + place

    def _rank(self, value: float, first: int, count: int) -> int:
        low, high = first, first + count
        while low < high:
            middle = (low + high) >> 1
            if self.constants[middle] <= value:
                low = middle + 1
            else:
                high = middle
        return low - first

    def _on_route(self, node: int, operator: int, vehicle: int) -> float:
        length = self.length[vehicle]
        if operator == operators.LENGTH:
            return length
        if operator >= operators.LOOP:
            if self.phase != operators.WITH_PLAN or not self.datum[node]:
                return self._loop(node, False)
            if self.saved_version[node] != self.version[vehicle]:
                self.saved_version[node], self.saved[node] = self.version[vehicle], self._loop(node, False)
            return self.saved[node]
        operand = self.value(self.operands[self.first[node]])
        if operator == operators.AT and -length <= operand < length:
            position = int(operand + length if operand < 0 else operand)
            return self.items[self.routes[vehicle * self.stop_count + position]]
        if operator == operators.INDEX and 0 <= operand < self.stop_count:
            stop = int(operand)
            return self.position[stop] if self.holder[stop] == vehicle else self.undefined
        return self.undefined

    def _total(self, node: int) -> float:
        first, stops, length = self.first[node], self.stop_count, self.length[self.subject[node]]
        vectors, base = self.operands[first], self.subject[node] * stops
        if not length:
            return self.constants[vectors + 3 * stops]
        total = self.constants[vectors + self.routes[base]]
        for place in range(base + 1, base + length):
            total += self.constants[vectors + stops + self.routes[place]]
            for part in range(first + 1, first + self.count[node]):
                entry = self.operands[part] + stops * self.routes[place - 1] + self.routes[place]
                total += self.factors[part] * self.constants[entry]
        self.work += length + 2
        return total + self.constants[vectors + 2 * stops + self.routes[base + length - 1]]

    def _loop(self, node: int, enforces: bool) -> float:
        """Its value, or if it `enforces` its body at each step, the violation."""
        if self.operator[node] == operators.TOTAL:
            return self._total(node)
        first = self.first[node]
        end, body = first + self.count[node], self.operands[first + operators.BODY]
        item, previous = self.operands[first + operators.ITEM], self.operands[first + operators.PREVIOUS]
        counter, combine = self.operands[first + operators.POSITION], self.operands[first + operators.COMBINE]
        low = (0 if self.operands[first + operators.START] < 0 else -1) + (previous >= 0)
        steps = self.length[self.subject[node]] + (self.operands[first + operators.END] >= 0) - low
        is_reversed = enforces and self.is_reversed and end == first + operators.TOTALS
        for place in range(first + operators.TOTALS, end, 2):
            self.values[self.operands[place]] = 0.0
        result = self.undefined if combine >= operators.MINIMUM else 1.0 * (combine == operators.AND and not enforces)
        for count in range(steps):
            step = steps - 1 - count if is_reversed else count
            self.values[item] = self._element(node, low + step)
            if previous >= 0:
                self.values[previous] = self._element(node, low + step - 1)
            if counter >= 0:
                self.values[counter] = step
            for place in range(first + operators.TOTALS, end, 2):
                self.values[self.operands[place]] += self.value(self.operands[place + 1])
            if enforces:
                result += self.enforce(body)
            else:
                result = self._combine(combine, result, self.value(body)) if count else self.value(body)
        self.work += 4 * steps + 8
        return result

    def _element(self, loop: int, position: int) -> float:
        """Of the list that a loop goes through; its start stands at -1."""
        first, vehicle = self.first[loop], self.subject[loop]
        if position < 0 or position == self.length[vehicle]:
            return self.value(self.operands[first + (operators.START if position < 0 else operators.END)])
        if self.operands[first + operators.BACKWARD]:
            position = self.length[vehicle] - 1 - position
        return self.items[self.routes[vehicle * self.stop_count + position]]

    def enforce(self, node: int) -> float:
        """Moves variables to meet a condition, and returns by how much it is still broken."""
        operator, first, violation = self.operator[node], self.first[node], 0.0
        if operator in (operators.NOT_NEGATIVE, operators.ZERO):
            self.tick += 1
            self.work += 4
            gap = self.value(self.subject[node])
            if gap != gap:
                return 1.0
            if gap < 0 or (gap > 0 and operator == operators.ZERO):
                gap += self._shift(self.subject[node], -gap)
            return abs(gap) if gap < 0 or operator == operators.ZERO else 0.0
        if operator == operators.IMPLIES:
            return self.enforce(self.operands[first + 1]) if self.value(self.operands[first]) else 0.0
        if operator == operators.LOOP and self.operands[first + operators.COMBINE] == operators.AND:
            return self._loop(node, True)
        if operator == operators.AND:
            for place in range(first, first + self.count[node]):
                violation += self.enforce(self.operands[place])
            return violation
        if self.value(node):
            return 0.0
        if operator != operators.OR:
            return 0.0 if operator == operators.VARIABLE and self._shift(node, 1.0) else 1.0
        for place in range(first, first + self.count[node]):
            if (broken := self.enforce(self.operands[place])) == 0:
                return 0.0
            violation = max(violation, broken)
        return violation

    def _shift(self, node: int, amount: float) -> float:
        """Tries to change the node's value by the amount, and returns the change."""
        operator, change = self.operator[node], 0.0
        if operator == operators.VARIABLE:
            slot = self.subject[node]
            may_move = self.moves[slot] == self.phase or (self.phase == operators.AT_LAST and self.moves[slot] > 0)
            if may_move and amount * self.direction[slot] > 0:
                room = self.limit[slot] - self.values[slot]
                change = min(amount, room) if amount > 0 else max(amount, room)
                self.values[slot] += change
                if change and self.pass_began <= self.read_at[slot] < self.tick:
                    self.is_stale = True
        elif operator == operators.SUM:
            for place in range(self.first[node], self.first[node] + self.count[node]):
                factor, rest = self.factors[place], amount - change
                if factor and rest * amount > 0:
                    steps = rest * factor if abs(factor) == 1 else self._away_from_zero(rest, factor)
                    change += factor * self._shift(self.operands[place], steps)
        elif operator in (operators.ELEMENT, operators.BRANCH):
            if (place := self._chosen(node)) >= 0:
                change = self._shift(self.operands[place], amount)
        elif operators.NOT_NEGATIVE <= operator <= operators.OR and amount > 0 and not self.value(node):
            change = 1.0 * (self.enforce(node) == 0)
        return change

    def _away_from_zero(self, dividend: float, divisor: float) -> float:
        return -(-dividend // divisor) if dividend * divisor > 0 else dividend // divisor
