"""The routes as they stand, with what it takes to price a change from the parts that it joins.

A node is a stop, a vehicle's start (after the stops) or its end (after the starts). A quantity that passes its limit
is set back to it, and the excess is penalized (the "time warp" of Nagata and others, 2010). So each node needs only its
earliest and its latest value, and the excess before and after it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from cspl.engine import native
from cspl.engine.routes.rules import Rules

if TYPE_CHECKING:
    from cspl.engine.routes.tables import Tables


class Plan:
    def __init__(self, tables: Tables, rules: Rules, has_rules: bool) -> None:
        self.memory: native.Memory = {}
        self.rules, self.has_rules = rules, has_rules
        self.has_shared = self.rules.has_any(self.rules.whole)
        self.stop_count = stops = tables.stop_count
        self.vehicle_count = vehicles = len(tables.kinds)
        self.quantity_count = quantities = tables.quantity_count
        self._load(tables)
        self.width = stops + 2
        self.order = native.longs(self.memory, vehicles * self.width)  # each route's nodes, from its start to its end
        self.length = native.longs(self.memory, vehicles)
        self.holder = native.longs_from(self.memory, [-1] * stops)
        self.position = native.longs(self.memory, stops)  # from 1
        nodes = stops + 2 * vehicles
        self.arriving = native.reals(self.memory, nodes)  # the price of the leg to the node
        # By node and quantity.
        self.earliest = native.reals(self.memory, nodes * quantities)
        self.latest = native.reals(self.memory, nodes * quantities)
        self.before = native.reals(self.memory, nodes * quantities)
        self.after = native.reals(self.memory, nodes * quantities)
        # By vehicle, and last for the rules of the whole plan. The last excess of each is the violation of its rules.
        self.cost = native.reals(self.memory, vehicles + 1)
        self.rule_cost = native.reals(self.memory, vehicles + 1)  # the part of the cost that no table has
        self.guided = native.reals(self.memory, vehicles + 1)
        self.excess = native.reals(self.memory, (vehicles + 1) * (quantities + 1))
        self.weight = native.reals(self.memory, quantities + 1)
        self.guidance = 0.0  # the price of a unit of the guide, where the cost says nothing about legs
        # A walk through a changed route: the value of each quantity, and the weighted excess.
        self.walked = native.reals(self.memory, quantities)
        self.walked_penalty = 0.0
        # The routes from before this step of the search.
        self.saved = native.longs(self.memory, vehicles * self.width)
        self.saved_length = native.longs_from(self.memory, [-1] * vehicles)
        self.changed = native.longs(self.memory, vehicles)
        self.changed_count = self.work = 0
        for vehicle in range(vehicles):
            self.order[vehicle * self.width] = stops + vehicle
            self.refresh(vehicle)

    def _load(self, tables: Tables) -> None:
        self.pool = native.reals(self.memory, tables.size)
        place = 0
        for block in tables.blocks:
            for row in block.reshape(len(block) if block.ndim > 1 else 1, -1):
                for value in row.tolist():
                    self.pool[place] = value
                    place += 1
        self.vectors = native.longs_from(self.memory, [entry[0] for entry in tables.entries])
        self.matrix = native.longs_from(self.memory, [entry[1] for entry in tables.entries])
        self.stride = native.longs_from(self.memory, [entry[2] for entry in tables.entries])
        self.factor = self.rules.program.reals_from([entry[3] for entry in tables.entries])
        self.is_flat = native.longs_from(self.memory, tables.is_flat)

    def table(self, vehicle: int, quantity: int) -> int:
        """The cost is quantity -2, and the guide -1."""
        return vehicle * (self.quantity_count + 2) + quantity + 2

    def leg(self, table: int, origin: int, target: int) -> float:
        stops, start = self.stop_count, self.vectors[table]
        if origin >= stops:
            return self.pool[start + (stops + target if target < stops else 5 * stops)]
        if target >= stops:
            return self.pool[start + 2 * stops + origin]
        between = self.pool[self.matrix[table] + self.stride[table] * origin + target]
        return self.pool[start + target] + self.factor[table] * between

    def entering(self, table: int, stop: int) -> float:
        return self.pool[self.vectors[table] + stop]

    def low(self, table: int, stop: int) -> float:
        return self.pool[self.vectors[table] + 3 * self.stop_count + stop]

    def high(self, table: int, stop: int) -> float:
        return self.pool[self.vectors[table] + 4 * self.stop_count + stop]

    def price(self, vehicle: int, origin: int, target: int) -> float:
        table = self.table(vehicle, -2)
        price = self.leg(table, origin, target)
        return price + self.guidance * self.leg(table + 1, origin, target) if self.guidance else price

    def node(self, vehicle: int, position: int) -> int:
        return self.order[vehicle * self.width + position]

    def refresh(self, vehicle: int) -> None:
        """Brings all up to date with the stops in `order`."""
        base, length, table = vehicle * self.width, self.length[vehicle], self.table(vehicle, -2)
        self.order[base + length + 1] = self.stop_count + self.vehicle_count + vehicle
        cost = guided = 0.0
        for position in range(1, length + 2):
            previous, node = self.order[base + position - 1], self.order[base + position]
            if position <= length:
                self.holder[node], self.position[node] = vehicle, position
            price = self.leg(table, previous, node)
            guide = self.leg(table + 1, previous, node) if self.guidance else 0.0
            self.arriving[node] = price + self.guidance * guide
            cost += price
            guided += guide
        self.cost[vehicle], self.guided[vehicle] = cost, guided
        for quantity in range(self.quantity_count):
            self.excess[vehicle * (self.quantity_count + 1) + quantity] = self._sweep(vehicle, quantity)
        self.work += (length + 4) * (2 + 2 * self.quantity_count)
        if self.has_rules:
            self.rules.place(vehicle, self.order, base + 1, length)
            self.rules.evaluate(vehicle)
            self._note_rules(vehicle)

    def refresh_whole(self) -> None:
        if self.has_rules:
            self.rules.evaluate_whole()
            self._note_rules(self.vehicle_count)

    def _note_rules(self, vehicle: int) -> None:
        self.rule_cost[vehicle] = self.rules.cost
        self.excess[vehicle * (self.quantity_count + 1) + self.quantity_count] = self.rules.violation

    def _sweep(self, vehicle: int, quantity: int) -> float:
        """Forward, then backward. Returns the route's excess."""
        base, length, table = vehicle * self.width, self.length[vehicle], self.table(vehicle, quantity)
        count, end = self.quantity_count, self.order[base + length + 1]
        value = excess = 0.0
        if self.is_flat[table]:  # only the value at the end is kept, as if the route had a stop
            value = self.leg(table, end, 0) - self.entering(table, 0) + self.leg(table, 0, end)
            for position in range(1, length + 1):
                value += self.entering(table, self.order[base + position])
            self.earliest[end * count + quantity] = value
            return max(value if length else self.leg(table, end, end), 0.0)
        for position in range(1, length + 1):
            node = self.order[base + position]
            value = max(value + self.leg(table, self.order[base + position - 1], node), self.low(table, node))
            if value > self.high(table, node):
                excess += value - self.high(table, node)
                value = self.high(table, node)
            self.earliest[node * count + quantity], self.before[node * count + quantity] = value, excess
        total = excess + max(value + self.leg(table, self.order[base + length], end), 0.0)
        value = excess = 0.0
        for position in range(length, 0, -1):
            node = self.order[base + position]
            value = min(value - self.leg(table, node, self.order[base + position + 1]), self.high(table, node))
            shortfall = self.low(table, node) - value
            if shortfall > 0:
                excess += shortfall
                value = self.low(table, node)
            self.latest[node * count + quantity], self.after[node * count + quantity] = value, excess
        return total

    def flat_change(self, vehicle: int, stop: int, mate: int) -> float:
        """The least change of penalty that a stop and its mate bring: as if only the flat quantities had any after."""
        change, count = 0.0, self.quantity_count
        end = self.stop_count + self.vehicle_count + vehicle
        for quantity in range(count):
            table, excess = self.table(vehicle, quantity), 0.0
            if self.is_flat[table]:
                excess = self.earliest[end * count + quantity] + self.entering(table, stop)
                excess = max(excess + (self.entering(table, mate) if mate >= 0 else 0.0), 0.0)
            change += self.weight[quantity] * (excess - self.excess[vehicle * (count + 1) + quantity])
        return change

    def walk_from(self, vehicle: int, node: int) -> None:
        self.walked_penalty = 0.0
        for quantity in range(self.quantity_count):
            if not self.is_flat[self.table(vehicle, quantity)]:
                self.walked[quantity] = self.earliest[node * self.quantity_count + quantity]
                self.walked_penalty += self.weight[quantity] * self.before[node * self.quantity_count + quantity]

    def walk(self, vehicle: int, origin: int, stop: int) -> float:
        """Goes on to a stop, and returns the penalty so far."""
        for quantity in range(self.quantity_count):
            table = self.table(vehicle, quantity)
            if not self.is_flat[table]:
                value = max(self.walked[quantity] + self.leg(table, origin, stop), self.low(table, stop))
                self.walked_penalty += self.weight[quantity] * max(value - self.high(table, stop), 0.0)
                self.walked[quantity] = min(value, self.high(table, stop))
        return self.walked_penalty

    def penalty_through(self, vehicle: int, origin: int, stop: int, target: int) -> float:
        """Of the whole route, if the walk goes on through the stop and joins the route again at the target."""
        penalty = self.walked_penalty
        for quantity in range(self.quantity_count):
            table = self.table(vehicle, quantity)
            if not self.is_flat[table]:
                value = max(self.walked[quantity] + self.leg(table, origin, stop), self.low(table, stop))
                excess = max(value - self.high(table, stop), 0.0)
                value = min(value, self.high(table, stop)) + self.leg(table, stop, target)
                place = target * self.quantity_count + quantity
                penalty += self.weight[quantity] * (excess + max(value - self.latest[place], 0.0) + self.after[place])
        return penalty

    def detour(self, vehicle: int, position: int, stop: int) -> float:
        """The price of the stop after the node at that position."""
        origin, target = self.node(vehicle, position), self.node(vehicle, position + 1)
        return self.price(vehicle, origin, stop) + self.price(vehicle, stop, target) - self.arriving[target]

    def next_below(self, vehicle: int, stop: int, low: int, high: int, bar: float) -> int:
        """The first position from `low` to `high` with a detour below the bar, or one more than `high`."""
        table, base, length = self.table(vehicle, -2), vehicle * self.width, self.length[vehicle]
        vectors, matrix, stride, factor = (
            self.vectors[table],
            self.matrix[table],
            self.stride[table],
            self.factor[table],
        )
        while low <= high:
            if 0 < low < length and not self.guidance:  # `detour` between two stops, written out for speed
                origin, target = self.order[base + low], self.order[base + low + 1]
                price = factor * (
                    self.pool[matrix + stride * origin + stop] + self.pool[matrix + stride * stop + target]
                )
                price += self.pool[vectors + stop] + self.pool[vectors + target] - self.arriving[target]
            else:
                price = self.detour(vehicle, low, stop)
            if price < bar:
                break
            low += 1
        return low

    def save(self, vehicle: int) -> None:
        """Call it before a route is changed."""
        if self.saved_length[vehicle] < 0:
            self.saved_length[vehicle], self.changed[self.changed_count] = self.length[vehicle], vehicle
            self.changed_count += 1
            for place in range(vehicle * self.width + 1, vehicle * self.width + self.length[vehicle] + 1):
                self.saved[place] = self.order[place]

    def insert(self, vehicle: int, position: int, stop: int) -> None:
        """After the node at that position. Nothing is refreshed."""
        base = vehicle * self.width
        self.length[vehicle] += 1
        for place in range(base + self.length[vehicle] + 1, base + position + 1, -1):
            self.order[place] = self.order[place - 1]
        self.order[base + position + 1] = stop

    def delete(self, vehicle: int, position: int) -> None:
        base = vehicle * self.width
        for place in range(base + position, base + self.length[vehicle] + 1):
            self.order[place] = self.order[place + 1]
        self.length[vehicle] -= 1

    def settle(self, keeps: bool) -> None:
        """Ends a step of the search, and keeps or undoes its changes."""
        self.rules.settle_choices(keeps)
        for count in range(0 if keeps else self.changed_count):
            vehicle = self.changed[count]
            for position in range(1, self.length[vehicle] + 1):
                self.holder[self.node(vehicle, position)] = -1
        for count in range(self.changed_count):
            vehicle = self.changed[count]
            if not keeps:
                self.length[vehicle] = self.saved_length[vehicle]
                for place in range(vehicle * self.width + 1, vehicle * self.width + self.length[vehicle] + 1):
                    self.order[place] = self.saved[place]
                self.refresh(vehicle)
            self.saved_length[vehicle] = -1
        self.changed_count = 0

    def is_broken(self, vehicle: int) -> bool:
        for quantity in range(self.quantity_count):
            if self.excess[vehicle * (self.quantity_count + 1) + quantity] > 0:
                return True
        return False

    def total_cost(self) -> float:
        total = 0.0
        for vehicle in range(self.vehicle_count + 1):
            total += self.cost[vehicle] + self.rule_cost[vehicle]
        return total

    def total_guide(self) -> float:
        total = 0.0
        for vehicle in range(self.vehicle_count if self.guidance else 0):
            total += self.guided[vehicle]
        return total

    def total_excess(self, quantity: int) -> float:
        total = 0.0
        for vehicle in range(self.vehicle_count + 1):
            total += self.excess[vehicle * (self.quantity_count + 1) + quantity]
        return total

    def routes(self) -> list[list[int]]:
        found = []
        for vehicle in range(self.vehicle_count):
            found.append([self.node(vehicle, position + 1) for position in range(self.length[vehicle])])
        return found

    def assign(self, routes: list[list[int]]) -> None:
        for stop in range(self.stop_count):
            self.holder[stop] = -1
        for vehicle in range(self.vehicle_count):
            self.length[vehicle] = len(routes[vehicle])
            for position in range(self.length[vehicle]):
                self.order[vehicle * self.width + position + 1] = routes[vehicle][position]
            self.refresh(vehicle)
        self.refresh_whole()

    def finish(self) -> list[float]:
        """The values of all variables for these routes, with the rules' cost and violation in `rules`."""
        for vehicle in range(self.vehicle_count):
            self.rules.place(vehicle, self.order, vehicle * self.width + 1, self.length[vehicle])
        return self.rules.finish()

    def tabulated_cost(self) -> float:
        return sum([self.cost[vehicle] for vehicle in range(self.vehicle_count)])
