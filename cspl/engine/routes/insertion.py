"""Puts a stop, or a pair, where it costs least.

The tables price each position in constant time. If there are other rules, the best positions then go through those.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from cspl.engine import native
from cspl.engine.core.chance import Chance
from cspl.engine.routes import operators, tuning
from cspl.engine.routes.plan import Plan

if TYPE_CHECKING:
    from cspl.engine.routes.tables import Tables


class Insertion:
    def __init__(self, plan: Plan, neighbors: list[list[int]], tables: Tables, offers: int, chance: Chance) -> None:
        self.memory: native.Memory = {}
        self.plan, self.chance, kinds = plan, chance, tables.kinds
        self.long_route, self.near, self.blink = tuning.LONG_ROUTE, tuning.NEAR, tuning.BLINK
        self.neighbor_count = len(neighbors[0])
        self.neighbors = native.longs_from(self.memory, [other for row in neighbors for other in row])
        self.kind, self.kind_count = native.longs_from(self.memory, kinds), max(kinds) + 1
        self.spare = native.longs(self.memory, self.kind_count)  # an unused vehicle of each kind, or -1
        self.scanned = native.longs(self.memory, len(kinds))  # the serial of the latest insertion that scanned it
        self.serial = 0
        # The best positions so far, in order: the price, and the vehicle, the first stop's position and the second's.
        self.capacity, self.count = offers, 0
        self.prices = native.reals(self.memory, offers + 1)
        self.places = native.longs(self.memory, 3 * offers + 3)
        self.bar = 0.0  # what a position must be below to be among them
        self.stop = self.mate = -1
        # Cheap vehicles would draw all stops, whichever they suit. So some steps count their rates less.
        rates = [1.0] * len(kinds) if self.plan.has_rules else tables.rates
        self.leveling = self.plan.rules.program.reals_from(
            [rate**-power for power in tuning.LEVELING for rate in rates]
        )
        self.level_count, self.level = len(tuning.LEVELING), 0
        # Once a position breaks no rule, so many more are tried. It grows while the later of those often win.
        self.patience, self.late_wins = 4.0, tuning.LATE_WINS
        self.has_rule_costs = False
        for scope in range(self.plan.rules.whole + 1):
            self.has_rule_costs |= self.plan.rules.has(scope, operators.COSTS)

    def find_spares(self) -> None:
        """Vehicles of one kind may differ in their rules, so each has its chance."""
        plan = self.plan
        for kind in range(self.kind_count):
            self.spare[kind] = -1
        vehicle = self.chance.below(plan.vehicle_count) if plan.has_rules else 0
        for _ in range(plan.vehicle_count):
            vehicle = (vehicle or plan.vehicle_count) - 1
            if not plan.length[vehicle]:
                self.spare[self.kind[vehicle]] = vehicle
        plan.work += plan.vehicle_count

    def begin(self) -> None:
        self.level = self.plan.vehicle_count * self.chance.below(self.level_count)
        self.find_spares()

    def place(self, stop: int, mate: int, is_optional: bool) -> None:
        """The mate, unless it is -1, comes later on the same route. An optional stop goes in only if that pays."""
        plan = self.plan
        self.stop, self.mate, self.count = stop, mate, 0
        self.bar = 0.0 if is_optional and not plan.has_rules else 1e300
        self.serial += 1
        self._search()
        best = self._try_rules(is_optional) if plan.has_rules and self.count else self.count - 1
        if best >= 0:
            vehicle = self.places[3 * best]
            plan.save(vehicle)
            self._insert(best)
            plan.refresh(vehicle)
            if plan.length[vehicle] == 1 + (mate >= 0):
                self.find_spares()

    def _search(self) -> None:
        """Near the stop's neighbors and on spare vehicles; and everywhere if that breaks a limit."""
        plan = self.plan
        first, found, is_clean = self.stop * self.neighbor_count, 0, False
        for place in range(first, first + self.neighbor_count):
            neighbor = self.neighbors[place]
            if (vehicle := plan.holder[neighbor]) >= 0:
                if plan.length[vehicle] > self.long_route and self.mate < 0 and not self.has_rule_costs:
                    self._scan(vehicle, plan.position[neighbor] - 1, plan.position[neighbor])
                elif self.scanned[vehicle] != self.serial:
                    self._scan(vehicle, 0, plan.length[vehicle])
                if (found := found + 1) == self.near:
                    break
        plan.work += found + 10
        for kind in range(self.kind_count):
            if self.spare[kind] >= 0:
                self._scan(self.spare[kind], 0, 0)
        if self.count and self.mate < 0:
            detour = plan.detour(self.places[0], self.places[1], self.stop)
            is_clean = self.prices[0] <= self.leveling[self.level + self.places[0]] * detour
        for vehicle in range(plan.vehicle_count):
            if not plan.length[vehicle] or self.scanned[vehicle] == self.serial:
                continue
            if not is_clean or self.has_rule_costs:
                self._scan(vehicle, 0, plan.length[vehicle])
            elif plan.length[vehicle] > self.long_route:
                self._scan(vehicle, 0, 0)
                self._scan(vehicle, plan.length[vehicle], plan.length[vehicle])

    def _scan(self, vehicle: int, low: int, high: int) -> None:
        plan, stop = self.plan, self.stop
        if high - low == plan.length[vehicle]:
            self.scanned[vehicle] = self.serial
        least = plan.flat_change(vehicle, stop, self.mate)
        fixed = min(plan.entering(plan.table(vehicle, -2), self.mate), 0.0) if self.mate >= 0 else 0.0
        plan.work += 6
        if least > 0 and least + fixed + min(plan.entering(plan.table(vehicle, -2), stop), 0.0) >= self.bar:
            return
        plan.work += 2 * (high - low + 1)
        scale = self.leveling[self.level + vehicle] if self.mate < 0 else 1.0
        while (position := plan.next_below(vehicle, stop, low, high, (self.bar - least - fixed) / scale)) <= high:
            low = position + 1
            plan.work += 6 + 4 * plan.quantity_count
            # A few positions are overlooked, so that the same ruin does not always end the same way.
            if self.count and not self.chance.below(self.blink):
                continue
            origin, price = plan.node(vehicle, position), least + scale * plan.detour(vehicle, position, stop)
            plan.walk_from(vehicle, origin)
            if self.mate >= 0:
                self._scan_for_mate(vehicle, position, price, fixed)
            else:
                price += plan.penalty_through(vehicle, origin, stop, plan.node(vehicle, position + 1))
                self._offer(price, vehicle, position, position)

    def _scan_for_mate(self, vehicle: int, position: int, price: float, fixed: float) -> None:
        """With the stop after that position, at that price."""
        plan, mate = self.plan, self.mate
        previous, here = plan.node(vehicle, position), self.stop
        for later in range(position, plan.length[vehicle] + 1):
            plan.work += 8 + 4 * plan.quantity_count
            penalty = plan.walk(vehicle, previous, here)
            if price + fixed + penalty >= self.bar:
                return
            target = plan.node(vehicle, later + 1)
            total = price + plan.price(vehicle, here, mate) + plan.price(vehicle, mate, target)
            total -= plan.price(vehicle, here, target)
            if total + penalty < self.bar:
                self._offer(total + plan.penalty_through(vehicle, here, mate, target), vehicle, position, later)
            previous, here = here, target

    def _offer(self, price: float, vehicle: int, position: int, later: int) -> None:
        if price >= self.bar:
            return
        rank = self.count
        while rank and self.prices[rank - 1] > price:
            self.prices[rank] = self.prices[rank - 1]
            for place in range(3 * rank, 3 * rank + 3):
                self.places[place] = self.places[place - 3]
            rank -= 1
        self.prices[rank] = price
        self.places[3 * rank], self.places[3 * rank + 1], self.places[3 * rank + 2] = vehicle, position, later
        self.count = min(self.count + 1, self.capacity)
        if self.count == self.capacity:
            self.bar = self.prices[self.count - 1]

    def _insert(self, rank: int) -> None:
        if self.mate >= 0:
            self.plan.insert(self.places[3 * rank], self.places[3 * rank + 2], self.mate)
        self.plan.insert(self.places[3 * rank], self.places[3 * rank + 1], self.stop)

    def _try_rules(self, is_optional: bool) -> int:
        """The rank of the position that is best with the rules counted in, or -1 for none."""
        plan, best = self.plan, -1
        least, whole, tried = 0.0 if is_optional else 1e300, self._whole(), -1
        whole_violation, is_settled = plan.rules.violation if plan.has_shared else 0.0, False
        for rank in range(self.count):
            vehicle = self.places[3 * rank]
            violation = plan.excess[(vehicle + 1) * (plan.quantity_count + 1) - 1]
            if is_settled and rank - best > self.patience:
                break
            if not self.has_rule_costs and self.prices[rank] - self._weighed(0.0, violation + whole_violation) >= least:
                continue
            if plan.has_shared and 0 <= tried != vehicle:
                self._evaluate(tried)
            tried = vehicle
            self._insert(rank)
            price = self.prices[rank] + self._evaluate(vehicle) - self._weighed(plan.rule_cost[vehicle], violation)
            is_clean = plan.rules.violation <= violation
            price += self._whole() - whole
            plan.delete(vehicle, self.places[3 * rank + 1] + 1)
            if self.mate >= 0:
                plan.delete(vehicle, self.places[3 * rank + 2] + 1)
            if price < least:
                if is_settled and 2 * (rank - best) > self.patience:
                    self.patience = min(self.patience * (1 + 0.01 / self.late_wins), self.capacity)
                is_settled = is_clean and not (plan.has_shared and plan.rules.violation > whole_violation)
                least, best = price, rank
        self.patience = max(0.99 * self.patience, 1.0)
        if tried >= 0 and (best < 0 or (plan.has_shared and tried != self.places[3 * best])):
            self._evaluate(tried)
        return best

    def _weighed(self, cost: float, violation: float) -> float:
        return cost + self.plan.weight[self.plan.quantity_count] * violation

    def _evaluate(self, vehicle: int) -> float:
        plan = self.plan
        plan.rules.place(vehicle, plan.order, vehicle * plan.width + 1, plan.length[vehicle])
        plan.rules.evaluate(vehicle)
        return self._weighed(plan.rules.cost, plan.rules.violation)

    def _whole(self) -> float:
        if not self.plan.has_shared:
            return 0.0
        self.plan.rules.evaluate_whole()
        return self._weighed(self.plan.rules.cost, self.plan.rules.violation)
