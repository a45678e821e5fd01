"""One step: take out strings of stops near each other, and put them back (Christiaens and Vanden Berghe, 2020)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from cspl.engine import native
from cspl.engine.routes import operators, tuning
from cspl.engine.routes.insertion import Insertion

if TYPE_CHECKING:
    from cspl.structure.routing.fact import Routing


class Moves:
    def __init__(self, routing: Routing, insertion: Insertion, rankings: Sequence[Sequence[int]]) -> None:
        self.memory: native.Memory = {}
        self.insertion = insertion
        self.plan, self.chance = self.insertion.plan, self.insertion.chance
        stops = self.plan.stop_count
        self.is_optional = native.longs_from(self.memory, [stop in routing.optional for stop in range(stops)])
        self.has_optional, self.has_pairs = len(routing.optional) > 0, len(routing.pairs) > 0
        self.mate = native.longs_from(self.memory, [-1] * stops)
        self.follows = native.chars(self.memory, stops)  # it must come after its mate
        for pair in routing.pairs:
            self.mate[pair.first], self.mate[pair.second] = pair.second, pair.first
            self.follows[pair.second] = pair.is_ordered
        self.ranking_count = len(rankings)  # orders in which to put stops back
        self.rank = native.longs_from(self.memory, [rank for ranking in rankings for rank in ranking])
        self.waiting = native.longs(self.memory, stops)  # the stops to put back
        self.keys = native.longs(self.memory, stops)
        self.is_waiting = native.chars(self.memory, stops)
        self.waiting_count = 0
        self.buffer = native.longs(self.memory, stops)
        self.removed = tuning.REMOVED_WITH_RULES if self.plan.has_rules else tuning.REMOVED
        self.string = min(tuning.STRING, self.removed)
        self.reshaping, self.emptying = tuning.RESHAPING, tuning.EMPTYING

    def complete(self) -> None:
        """Puts in the stops that are in no route."""
        for stop in range(self.plan.stop_count):
            if self.plan.holder[stop] < 0:
                self._wait(stop)
        self._recreate()

    def step(self) -> None:
        plan, chance = self.plan, self.chance
        seed, drawn = chance.below(plan.stop_count), chance.below(100)
        vehicle = plan.holder[seed]
        if vehicle >= 0 and drawn < self.reshaping:
            self._reshape(seed)
            self._relieve()
        elif vehicle >= 0 and drawn < self.reshaping + self.emptying and plan.length[vehicle] < 5 * self.string:
            self._remove(vehicle, 1, plan.length[vehicle], 0, 0)
        if drawn >= self.reshaping or drawn & 1:
            self._ruin(seed)
        if plan.has_rules:
            self._vary()
        self._recreate()

    def _wait(self, stop: int) -> None:
        if not self.is_waiting[stop]:
            self.is_waiting[stop], self.waiting[self.waiting_count] = 1, stop
            self.waiting_count += 1
            if self.mate[stop] >= 0:
                self._wait(self.mate[stop])

    def _ruin(self, seed: int) -> None:
        plan, chance, insertion = self.plan, self.chance, self.insertion
        used = placed = 0
        for vehicle in range(plan.vehicle_count):
            used += plan.length[vehicle] > 0
            placed += plan.length[vehicle]
        longest = max(min(self.string, placed // max(used, 1)), 1)
        strings = 1 + chance.below(max(400 * self.removed // (1 + longest) - 100, 100)) // 100
        absent = 1 + chance.below(2 * self.removed) if self.has_optional else 0
        first, ruined = seed * insertion.neighbor_count, plan.changed_count
        for place in range(first - 1, first + insertion.neighbor_count):
            stop = seed if place < first else insertion.neighbors[place]
            if (vehicle := plan.holder[stop]) < 0:
                if absent and not self.is_waiting[stop]:
                    absent -= 1
                    self._wait(stop)
            elif strings and (plan.length[vehicle] > 3 * self.string or not self._is_changed(vehicle, ruined)):
                strings -= 1
                self._remove_string(vehicle, plan.position[stop], longest)
            if not strings and not absent:
                break
        plan.work += 30 + plan.vehicle_count

    def _is_changed(self, vehicle: int, since: int) -> bool:
        for count in range(since, self.plan.changed_count):  # noqa: SIM110
            if self.plan.changed[count] == vehicle:
                return True
        return False

    def _remove_string(self, vehicle: int, position: int, longest: int) -> None:
        """A string that has the position in it. Half of them keep a part in their middle."""
        chance, length = self.chance, self.plan.length[vehicle]
        size, kept = 1 + chance.below(min(length, longest)), 0
        if 1 < size < length and chance.below(2):
            kept = 1 + chance.below(min(length - size, 3 * self.string))
        low = max(1, position - size - kept + 1)
        low += chance.below(min(position, length - size - kept + 1) - low + 1)
        self._remove(vehicle, low, low + size + kept - 1, low + 1 + chance.below(max(size - 1, 1)), kept)

    def _remove(self, vehicle: int, low: int, high: int, first_kept: int, kept: int) -> None:
        plan, length = self.plan, 0
        plan.save(vehicle)
        for position in range(low, high + 1):
            if not first_kept <= position < first_kept + kept:
                self._wait(plan.node(vehicle, position))
        for position in range(1, plan.length[vehicle] + 1):
            stop = plan.node(vehicle, position)
            if self.is_waiting[stop]:
                plan.holder[stop] = -1
            else:
                length += 1
                plan.order[vehicle * plan.width + length] = stop
        plan.length[vehicle] = length
        plan.refresh(vehicle)

    def _reshape(self, seed: int) -> None:
        """A change that no insertion makes: another vehicle, a reversed part, or the tail of another route."""
        plan, chance, insertion = self.plan, self.chance, self.insertion
        vehicle, position = plan.holder[seed], plan.position[seed]
        if (insertion.kind_count > 1 or plan.has_rules) and chance.below(2):
            other = chance.below(plan.vehicle_count)
            is_unlike = insertion.kind[other] != insertion.kind[vehicle] or (plan.has_rules and other != vehicle)
            if is_unlike:
                self._trade_tails(vehicle, 0, other, 0)
                return
        neighbor = insertion.neighbors[
            seed * insertion.neighbor_count + chance.below(min(insertion.neighbor_count, 10))
        ]
        if (other := plan.holder[neighbor]) < 0 or self.has_pairs:
            return
        if other == vehicle:
            shift = chance.below(2)
            low, high = min(position, plan.position[neighbor]), max(position, plan.position[neighbor])
            self._reverse(vehicle, low + shift, high - 1 + shift)
        else:
            if not chance.below(3):
                self._reverse(other, 1, plan.length[other])
            if chance.below(2):
                self._trade_tails(vehicle, position, other, plan.position[neighbor] - 1)
            else:
                self._trade_tails(vehicle, position - 1, other, plan.position[neighbor])

    def _relieve(self) -> None:
        """Takes stops off the reshaped routes until they keep their limits, or too many are waiting."""
        plan = self.plan
        for count in range(plan.changed_count):
            vehicle = plan.changed[count]
            while plan.is_broken(vehicle) and plan.length[vehicle] and self.waiting_count < 2 * self.removed:
                self._remove_string(vehicle, 1 + self.chance.below(plan.length[vehicle]), self.string // 2)

    def _reverse(self, vehicle: int, low: int, high: int) -> None:
        plan = self.plan
        plan.save(vehicle)
        low, high = vehicle * plan.width + low, vehicle * plan.width + high
        while low < high:
            plan.order[low], plan.order[high] = plan.order[high], plan.order[low]
            low, high = low + 1, high - 1
        plan.refresh(vehicle)

    def _trade_tails(self, vehicle: int, kept: int, other: int, other_kept: int) -> None:
        """Each keeps so many of its first stops."""
        plan = self.plan
        plan.save(vehicle)
        plan.save(other)
        tail, other_tail = plan.length[vehicle] - kept, plan.length[other] - other_kept
        for count in range(tail):
            self.buffer[count] = plan.node(vehicle, kept + 1 + count)
        for count in range(other_tail):
            plan.order[vehicle * plan.width + kept + 1 + count] = plan.node(other, other_kept + 1 + count)
        for count in range(tail):
            plan.order[other * plan.width + other_kept + 1 + count] = self.buffer[count]
        plan.length[vehicle], plan.length[other] = kept + other_tail, other_kept + tail
        plan.refresh(vehicle)
        plan.refresh(other)

    def _vary(self) -> None:
        """Tries other values for some choices of the waiting stops, of the changed routes and of the whole plan."""
        plan, chance, rules = self.plan, self.chance, self.plan.rules
        for count in range(self.waiting_count):
            if rules.has(self.waiting[count], operators.CHOICES) and not chance.below(self.waiting_count + 1):
                rules.vary(self.waiting[count], chance)
        for count in range(plan.changed_count):
            vehicle = plan.changed[count]
            if rules.has(plan.stop_count + vehicle, operators.CHOICES) and not chance.below(6):
                rules.vary(plan.stop_count + vehicle, chance)
                plan.refresh(vehicle)
        if rules.has(rules.whole, operators.CHOICES) and not chance.below(4):
            rules.vary(rules.whole, chance)

    def _recreate(self) -> None:
        chance = self.chance
        ranking = chance.below(self.ranking_count + 2)
        for count in range(self.waiting_count):
            stop = self.waiting[count]
            key = (
                self.rank[ranking * self.plan.stop_count + stop]
                if ranking < self.ranking_count
                else chance.below(1 << 30)
            )
            place = count
            while place and self.keys[place - 1] > key:
                self.keys[place], self.waiting[place] = self.keys[place - 1], self.waiting[place - 1]
                place -= 1
            self.keys[place], self.waiting[place] = key, stop
        self.insertion.begin()
        # Stops that pay only together get in when some are forced in.
        forced = chance.below(4) if self.has_optional and not chance.below(4) else 0
        for count in range(self.waiting_count):
            stop = self.waiting[count]
            mate = self.mate[stop]
            if self.is_waiting[stop]:
                self.is_waiting[stop] = self.is_waiting[stop if mate < 0 else mate] = 0
                is_optional = self.is_optional[stop] > 0 and count >= forced
                if self.follows[stop]:
                    self.insertion.place(mate, stop, is_optional)
                else:
                    self.insertion.place(stop, mate, is_optional)
        self.waiting_count = 0
        self.plan.refresh_whole()
