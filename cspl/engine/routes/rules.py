"""Runs the rules of a changed route, and those of the whole plan.

A scope is a stop's number, a vehicle's after those, or the last for the whole plan.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from cspl.engine import native
from cspl.engine.core.chance import Chance
from cspl.engine.routes import operators
from cspl.engine.routes.program import Program

if TYPE_CHECKING:
    from array import array

    from cspl.engine.routes.layout import RuleLayout


class Rules:
    def __init__(self, layout: RuleLayout, stop_count: int, vehicle_count: int) -> None:
        self.memory: native.Memory = {}
        program = Program(layout.translation, layout.items, stop_count, vehicle_count)
        self.program = program
        self.stop_count, self.vehicle_count, self.whole = stop_count, vehicle_count, stop_count + vehicle_count
        self.sections = native.longs_from(self.memory, layout.sections)
        self.entries = native.longs_from(self.memory, layout.entries)
        self.weights = program.reals_from(layout.weights)
        ranges = layout.ranges()
        self.slot_count = len(ranges)
        self.origin = program.reals_from([start for start, _, _ in ranges])
        self.chosen = program.reals_from([start for start, _, _ in ranges])  # where each starts, by the search's choice
        self.earlier = native.reals(self.memory, len(ranges))  # the choices before this step of the search
        self.varied = native.longs(self.memory, len(ranges))
        self.is_varied = native.chars(self.memory, len(ranges))
        self.varied_count = 0
        for slot, (start, limit, moves) in enumerate(ranges):
            program.values[slot], program.limit[slot], program.moves[slot] = start, limit, moves
            program.direction[slot] = 1 if limit >= start else -1
        self.is_circuit, self.label_count = len(layout.keys) > 0, len(layout.labels)
        self.keys = program.reals_from(layout.keys)
        self.links = native.longs_from(self.memory, [part for link in layout.links for part in link])
        self.label_slots = native.longs_from(self.memory, [slot for slots, _ in layout.labels for slot in slots])
        self.label_values = program.reals_from([value for _, values in layout.labels for value in values])
        self.runs_backward = False  # the direction of the pass that last settled a route
        self.cost = self.violation = 0.0  # of the latest evaluation
        self.idle_cost = native.reals(self.memory, stop_count)  # of a stop's rules while it is left out
        self.base_cost = 0.0
        for stop in range(stop_count):
            self._release(stop)
            self.idle_cost[stop] = self._cost(stop)
            self.base_cost += self.idle_cost[stop]

    def _start(self, scope: int, section: int) -> int:
        return self.sections[operators.SECTIONS * scope + section]

    def has(self, scope: int, section: int) -> bool:
        return self._start(scope, section) < self._start(scope, section + 1)

    def has_any(self, scope: int) -> bool:
        return self.has(scope, operators.CONDITIONS) or self.has(scope, operators.COSTS)

    def _reset(self, scope: int) -> None:
        for place in range(self._start(scope, operators.VARIABLES), self._start(scope, operators.VARIABLES + 1)):
            self.program.values[self.entries[place]] = self.chosen[self.entries[place]]

    def _enforce(self, scope: int, section: int) -> float:
        violation = 0.0
        for place in range(self._start(scope, section), self._start(scope, section + 1)):
            violation += self.program.enforce(self.entries[place])
        return violation

    def _cost(self, scope: int) -> float:
        cost = 0.0
        for place in range(self._start(scope, operators.COSTS), self._start(scope, operators.COSTS + 1)):
            value = self.program.value(self.entries[place])
            if value == value:
                cost += self.weights[place] * value
            else:
                self.violation += 1.0
        return cost

    def _link(self, origin: int, target: int) -> None:
        if self.is_circuit and (slot := self.links[3 * origin]) >= 0:
            self.program.values[slot] = (self.keys[target] - self.links[3 * origin + 2]) / self.links[3 * origin + 1]

    def _release(self, stop: int) -> None:
        self.program.holder[stop] = -1
        self._reset(stop)
        self._link(stop, stop)
        for label in range(self.label_count):
            self.program.values[self.label_slots[label * self.stop_count + stop]] = self.program.undefined

    def place(self, vehicle: int, order: array[int], first: int, length: int) -> None:
        """Gives the vehicle `length` stops, from `order[first]` on."""
        program, base = self.program, vehicle * self.stop_count
        for position in range(program.length[vehicle]):
            if program.holder[program.routes[base + position]] == vehicle:
                self._release(program.routes[base + position])
        previous = self.stop_count + vehicle
        self._reset(previous)
        for position in range(length):
            stop = program.routes[base + position] = order[first + position]
            if program.holder[stop] >= 0:
                self._reset(stop)
            program.holder[stop], program.position[stop] = vehicle, position
            self._link(previous, stop)
            for label in range(self.label_count):
                value = self.label_values[label * self.vehicle_count + vehicle]
                program.values[self.label_slots[label * self.stop_count + stop]] = value
            previous = stop
        self._link(previous, self.whole + vehicle)
        program.length[vehicle] = length
        program.version[vehicle] += 1
        program.work += 6 * length + 10

    def _pass(self, vehicle: int, section: int) -> float:
        program, violation = self.program, 0.0
        length, base = program.length[vehicle], vehicle * self.stop_count
        if not program.is_reversed:
            violation += self._enforce(self.stop_count + vehicle, section)
        for count in range(length):
            position = length - 1 - count if program.is_reversed else count
            violation += self._enforce(program.routes[base + position], section)
        if program.is_reversed:
            violation += self._enforce(self.stop_count + vehicle, section)
        return violation

    def evaluate(self, vehicle: int) -> None:
        """Sets `cost` and `violation` for a route that has just been placed."""
        program = self.program
        program.phase = operators.WITH_ROUTE
        for count in range(operators.PASSES):
            program.begin_pass(self.runs_backward != (count & 1 == 1))
            self.violation = self._pass(vehicle, operators.CONDITIONS)
            if not program.is_stale:
                self.runs_backward = program.is_reversed
                break
        self.violation += program.is_stale
        self.cost = self._cost(self.stop_count + vehicle)
        for position in range(program.length[vehicle]):
            stop = program.routes[vehicle * self.stop_count + position]
            self.cost += self._cost(stop) - self.idle_cost[stop]

    def evaluate_whole(self) -> None:
        program = self.program
        program.phase = operators.WITH_PLAN
        self._reset(self.whole)
        for _ in range(operators.PASSES):
            program.begin_pass(False)
            self.violation = self._enforce(self.whole, operators.CONDITIONS)
            if not program.is_stale:
                break
        self.violation += program.is_stale
        self.cost = self.base_cost + self._cost(self.whole)

    def finish(self) -> list[float]:
        """Once all routes are placed, goes through every rule. Returns all values, and sets `cost` and `violation`."""
        program = self.program
        program.phase = operators.AT_LAST
        for slot in range(self.slot_count):
            if program.moves[slot] != operators.NEVER:
                program.values[slot] = self.chosen[slot]
        for count in range(operators.PASSES + self.stop_count):
            program.begin_pass(count & 1 == 1)
            self.violation = 0.0
            for section in (operators.CLOSING, operators.CONDITIONS):
                for vehicle in range(self.vehicle_count):
                    self.violation += self._pass(vehicle, section)
                for stop in range(self.stop_count):
                    self.violation += self._enforce(stop, section) if program.holder[stop] < 0 else 0.0
                self.violation += self._enforce(self.whole, section)
            if not program.is_stale:
                break
        self.violation += program.is_stale
        self.cost = 0.0
        for scope in range(self.whole + 1):
            self.cost += self._cost(scope)
        return [program.values[slot] for slot in range(self.slot_count)]

    def vary(self, scope: int, chance: Chance) -> None:
        """Draws a new value for one of the scope's choices. It counts from the next evaluation."""
        first = self._start(scope, operators.CHOICES)
        slot = self.entries[first + chance.below(self._start(scope, operators.CHOICES + 1) - first)]
        if not self.is_varied[slot]:
            self.is_varied[slot], self.earlier[slot], self.varied[self.varied_count] = 1, self.chosen[slot], slot
            self.varied_count += 1
        others = int(min(abs(self.program.limit[slot] - self.origin[slot]), 1e9))
        drawn = chance.below(others)
        drawn += drawn >= abs(self.chosen[slot] - self.origin[slot])
        self.chosen[slot] = self.origin[slot] + self.program.direction[slot] * drawn

    def settle_choices(self, keeps: bool) -> None:
        for place in range(self.varied_count):
            slot = self.varied[place]
            self.is_varied[slot] = 0
            if not keeps:
                self.chosen[slot] = self.earlier[slot]
        self.varied_count = 0

    def choices(self) -> list[float]:
        return [self.chosen[slot] for slot in range(self.slot_count)]

    def choose(self, choices: list[float]) -> None:
        for slot in range(self.slot_count):
            self.chosen[slot] = choices[slot]
