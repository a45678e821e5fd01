"""Moves that keep a circuit whole: or-opt, 2-opt, exchanges of segments and of tails, and ruin and recreate."""

from __future__ import annotations

from cspl.budget import Budget
from cspl.engine import native
from cspl.engine.core.chance import Chance
from cspl.engine.local.evaluation.graph import Graph
from cspl.engine.local.model import Model
from cspl.engine.local.moves.arcs import Arcs
from cspl.engine.local.moves.neighborhood import Neighborhood
from cspl.engine.local.reading.structure import SuccessorArray

OR_OPT, TWO_OPT, EXCHANGE, TAILS, RUIN, VISIT = range(6)
MOST_REMOVED = 16
LONGEST_STRING = 8
MOST_TRIALS = 24  # places for one stop
UNUSABLE = 1e300


class Tour(Neighborhood):
    """The committed tour is `order[:size]`. Most moves are refused by the cost of their arcs alone, and the graph sees
    only the others. A stop that is off the tour is its own successor; so is the only stop of a tour of one."""

    def __init__(self, graph: Graph, chance: Chance, model: Model, circuit: SuccessorArray, budget: Budget) -> None:
        super().__init__(graph, chance, VISIT + circuit.optional)
        memory: native.Memory = {}
        arcs, count = Arcs(circuit, model, budget), len(circuit.indexes)
        self.memory, self.count, self.optional = memory, count, circuit.optional
        self.node = native.longs_from(memory, [model.number(successor) for successor in circuit.successors])
        self.index, self.first_index = native.longs_from(memory, circuit.indexes), min(circuit.indexes)
        self.stop_of = native.ints(memory, max(circuit.indexes) - self.first_index + 1)
        self.priced, self.least_rest, self.forbidden = arcs.priced, float(arcs.least_rest), arcs.forbidden
        self.costs = native.reals(memory, count * count)
        self.near = native.longs_from(memory, [other for others in arcs.near for other in others])
        self.first_near = native.ints(memory, count + 1)
        for stop in range(count):
            self.stop_of[self.index[stop] - self.first_index] = stop
            self.first_near[stop + 1] = self.first_near[stop] + len(arcs.near[stop])
            row = arcs.rows[stop]
            for other in range(count):
                self.costs[stop * count + other] = row[other]
        self.depots, self.depot_count = native.longs_from(memory, arcs.depots), len(arcs.depots)
        self.is_depot = native.ints(memory, count)
        for depot in arcs.depots:
            self.is_depot[depot] = 1
        self.order, self.place = native.ints(memory, count), native.ints(memory, count)  # place -1: off the tour
        self.forward = native.reals(memory, count + 1)  # the cost of the tour up to each place
        self.backward = native.reals(memory, count + 1)  # the same, were each arc reversed
        self.after, self.before = native.ints(memory, count), native.ints(memory, count)  # in a tour under repair
        self.present, self.pool = native.ints(memory, count), native.ints(memory, count)
        self.detour = native.reals(memory, count)
        self.size = self.pooled = 0
        self.length = 0.0
        self._start(arcs.skeleton)

    def _start(self, skeleton: list[int]) -> bool:
        """Begin with a tour of these stops, or of the first one."""
        for stop in range(self.count):
            self.graph.assign(self.node[stop], self.index[stop])
        for place in range(len(skeleton)):
            self._link(skeleton[place], skeleton[(place + 1) % len(skeleton)])
        self.graph.propagate()
        self.graph.commit()
        self.accept()
        self._open()
        for stop in range(self.count):
            if not self.present[stop]:
                self._pool(stop)
        return True

    def construct(self) -> bool:
        """Insert the stops in a random order, each where it costs least."""
        if not self.pooled:
            self.accept()
            return False
        self.pooled -= 1
        return self._insert(self.pool[self.pooled])

    def take_over(self) -> bool:
        return self.accept()

    def accept(self) -> bool:
        stop = self.order[0]
        self.length = 0.0
        for other in range(self.count):
            following = self._successor(other)
            self.place[other] = -1
            self.length += self._real(self._arc(other, following))
            if following != other:
                stop = other
        self.size = 0
        while self.place[stop] < 0:
            following = self._successor(stop)
            self.order[self.size], self.place[stop] = stop, self.size
            self.forward[self.size + 1] = self.forward[self.size] + self._arc(stop, following)
            self.backward[self.size + 1] = self.backward[self.size] + self._arc(following, stop)
            self.size += 1
            stop = following
        self.graph.work += 4 * self.count
        return True

    def propose(self, kind: int, threshold: float) -> bool:
        chance = self.chance
        stop = self.suspect() - self.node[0] if self.graph.broken_count else -1
        if not 0 <= stop < self.count:
            stop = chance.below(self.count)
        if kind >= RUIN:
            return self._ruin_and_recreate(stop, 1 + chance.below(MOST_REMOVED if kind == RUIN else 2))
        other = self._neighbor(stop)
        if self.place[stop] < 0 or self.place[other] < 0 or stop == other:
            return False
        # The move makes the two neighbors: the other comes after the stop, or before it.
        leads = chance.below(2)
        origin = self.place[stop] - leads if self.place[stop] >= leads else self.size - 1
        distance = self.place[other] - origin if self.place[other] >= origin else self.place[other] - origin + self.size
        if kind == TWO_OPT:
            distance -= leads
            if 2 * distance > self.size:
                origin, distance = self.place[self._at(origin, distance)], self.size - distance
            return distance > 1 and self._rearrange(origin, 0, 1, distance, True, threshold)
        if kind == TAILS:
            moved = self._tail(origin, distance)
            return self._rearrange(
                origin, moved, distance, 1 + self._tail(self.place[other], self.size - distance), False, threshold
            )
        length = 1 + chance.below(3 if chance.below(4) else self.size >> 1)
        flipped = length > 1 and chance.below(2) == 0
        first = distance - length + 1 if flipped != (leads != 0) else distance
        if kind == OR_OPT:
            return self._rearrange(origin, 0, first, length, flipped, threshold)
        moved = 1 + chance.below(3)
        if leads:
            origin, first = self.place[self._at(origin, self.size - moved % self.size)], first + moved
        return self._rearrange(origin, moved, first, length, flipped, threshold)

    def _arc(self, stop: int, other: int) -> float:
        return self.costs[stop * self.count + other]

    def _real(self, cost: float) -> float:
        return cost - self.forbidden if cost > self.forbidden / 2 else cost

    def _successor(self, stop: int) -> int:
        return self.stop_of[self.graph.state[self.node[stop]] - self.first_index]

    def _at(self, origin: int, offset: int) -> int:
        return self.order[origin + offset if origin + offset < self.size else origin + offset - self.size]

    def _neighbor(self, stop: int) -> int:
        first, count = self.first_near[stop], self.first_near[stop + 1] - self.first_near[stop]
        self.graph.work += 12
        if not count or self.chance.below(16) == 0:
            return self.chance.below(self.count)
        other = self.near[first + min(self.chance.below(count), self.chance.below(count))]
        return self.depots[self.chance.below(self.depot_count)] if self.is_depot[other] else other

    def _tail(self, origin: int, reach: int) -> int:
        """How many stops follow before the next depot; fewer than `reach`."""
        length = 0
        while length + 1 < reach and not self.is_depot[self._at(origin, length + 1)]:
            length += 1
        self.graph.work += length
        return length

    def _rearrange(self, origin: int, moved: int, first: int, length: int, flipped: bool, threshold: float) -> bool:
        """Counting places from the origin, exchange 1..moved with the `length` stops from `first`, perhaps reversed."""
        last = first + length - 1
        if first <= moved or last >= self.size or (first == 1 and not flipped):
            return False
        start, end = self._at(origin, 0), self._at(origin, last + 1)
        head, tail = self._at(origin, last if flipped else first), self._at(origin, first if flipped else last)
        change = self._arc(start, head) - self._arc(self._at(origin, first - 1), self._at(origin, first))
        change -= self._arc(self._at(origin, last), end)
        if flipped:
            change += self._reversal(origin + last) - self._reversal(origin + first)
        here = tail
        if first > moved + 1:
            middle = self._at(origin, moved + 1)
            change += self._arc(here, middle) - self._arc(self._at(origin, moved), middle)
            here = self._at(origin, first - 1)
        if moved:
            change += self._arc(here, self._at(origin, 1)) - self._arc(start, self._at(origin, 1))
            here = self._at(origin, moved)
        change += self._arc(here, end)
        self.graph.work += 10
        if change > self.forbidden / 2:
            return False
        if self.priced and self.graph.cost_weight * (self.length + change + self.least_rest) > threshold:
            return False
        self._link(start, head)
        for offset in range(first, last if flipped else first):
            self._link(self._at(origin, offset + 1), self._at(origin, offset))
        if first > moved + 1:
            self._link(tail, self._at(origin, moved + 1))
            tail = self._at(origin, first - 1)
        if moved:
            self._link(tail, self._at(origin, 1))
        self._link(here, end)
        return self.graph.propagate()

    def _reversal(self, place: int) -> float:
        """What the arcs up to this place, perhaps of the next lap, would cost more if they were reversed."""
        if place <= self.size:
            return self.backward[place] - self.forward[place]
        return self._reversal(self.size) + self._reversal(place - self.size)

    def _link(self, stop: int, following: int) -> bool:
        return self.graph.assign(self.node[stop], self.index[following])

    def _open(self) -> None:
        for stop in range(self.count):
            self.after[stop], self.present[stop] = self._successor(stop), self.place[stop] >= 0
            self.before[self.after[stop]] = stop
        self.graph.work += 2 * self.count

    def _pool(self, stop: int) -> None:
        """Add a stop to those that await a place, which are kept shuffled."""
        place = self.chance.below(self.pooled + 1)
        self.pool[self.pooled] = self.pool[place]
        self.pool[place], self.present[stop] = stop, -1
        self.pooled += 1

    def _ruin_and_recreate(self, center: int, wanted: int) -> bool:
        """Take out strings of stops around a center, and insert them again (Christiaens and Vanden Berghe, 2020)."""
        self._open()
        stop = center
        for _ in range(2 * wanted):
            for _ in range(1 + self.chance.below(min(LONGEST_STRING, wanted - self.pooled))):
                following = self.after[stop]
                if self.present[stop] > 0 and following != stop and not self.is_depot[stop]:
                    self.after[self.before[stop]], self.before[following] = following, self.before[stop]
                    self._link(self.before[stop], following)
                    self._link(stop, stop)
                    self._pool(stop)
                elif not self.present[stop]:
                    self._pool(stop)
                stop = following
            if self.pooled >= wanted:
                break
            stop = self._neighbor(center)
        self.graph.propagate()
        while self.pooled:
            self.pooled -= 1
            if not self.optional or self.chance.below(8):
                self._insert(self.pool[self.pooled])
        return self.graph.trail_count > 0

    def _insert(self, stop: int) -> bool:
        """Try the places in the order of their detours, until no later one can be better."""
        graph, detour = self.graph, self.detour
        for other in range(self.count):
            detour[other] = UNUSABLE
            if self.present[other] > 0:
                following = self.after[other]
                detour[other] = self._arc(other, stop) + self._arc(stop, following) - self._arc(other, following)
        graph.work += 2 * self.count
        mark, base = graph.trail_count, graph.energy()
        chosen, lowest = -1, base if self.optional else UNUSABLE
        for trial in range(MOST_TRIALS):
            other = self._shortest_detour()
            bound = base + graph.cost_weight * (detour[other] - self._arc(stop, stop)) if self.priced else base
            if detour[other] == UNUSABLE or (chosen >= 0 and lowest <= bound and detour[other] > -self.forbidden / 2):
                break
            detour[other] = UNUSABLE
            if trial and self.chance.below(50) == 0:  # a "blink", so that the same ruin need not be rebuilt alike
                continue
            self._link(other, stop)
            self._link(stop, self.after[other])
            graph.propagate()
            if graph.energy() < lowest or (chosen < 0 and not self.optional):
                chosen, lowest = other, graph.energy()
            graph.undo(mark)
        if chosen >= 0:
            following = self.after[chosen]
            self.after[chosen], self.after[stop], self.present[stop] = stop, following, 1
            self._link(chosen, stop)
            self._link(stop, following)
        return graph.propagate()

    def _shortest_detour(self) -> int:
        detour, best = self.detour, self.chance.below(self.count)
        for other in range(self.count):
            if detour[other] < detour[best]:
                best = other
        self.graph.work += self.count >> 1
        return best
