"""Takes steps at a given temperature, keeps the best plan that breaks nothing, and adapts the penalties."""

from __future__ import annotations

from collections.abc import Sequence
from math import log

from cspl.engine import native
from cspl.engine.routes import tuning
from cspl.engine.routes.moves import Moves


class RouteAnnealing:
    def __init__(self, moves: Moves, price: float, units: Sequence[float]) -> None:
        """`units` has a typical step of each quantity, and `price` is the first penalty for passing a limit by one."""
        weights = [price / unit for unit in units]
        self.memory: native.Memory = {}
        self.moves = moves
        self.plan, self.chance = self.moves.plan, self.moves.chance
        self.limit_count = len(weights)  # the quantities, and the rules as one
        for limit, weight in enumerate(weights):
            self.plan.weight[limit] = 1e4 * weight  # the first plan breaks a limit only where it must
        self.natural = self.plan.rules.program.reals_from(weights)
        self.excess = native.reals(self.memory, self.limit_count)  # of the plan that it stands on
        self.tried = native.reals(self.memory, self.limit_count)  # of the latest step
        self.broken = native.longs(self.memory, self.limit_count)  # steps since the penalties were changed
        self.tolerances = self.plan.rules.program.reals_from([-log((rank + 0.5) / 256) for rank in range(256)])
        self.adjusting, self.broken_share = tuning.ADJUSTING // (4 if self.plan.has_rules else 1), tuning.BROKEN_SHARE
        self.price = self.tried_price = self.tried_cost = 0.0  # the cost with the guide, and without
        self.steps = 0
        self.losses = native.reals(self.memory, 1024)  # of the latest steps that were worse
        self.loss_count = 0
        self.best_cost = self.round_cost = float("inf")  # the lowest of all, and since the latest start
        self.best: tuple[list[list[int]], list[float]] | None = None  # routes, and the values of the choices

    @property
    def work(self) -> int:
        return self.plan.work + self.plan.rules.program.work

    def typical_loss(self) -> float:
        losses = sorted([self.losses[place] for place in range(min(self.loss_count, 1024))])
        return losses[len(losses) // 3] if losses else 1.0

    def add_work(self, work: int) -> None:
        self.plan.work += work

    def start(self, routes: list[list[int]], choices: list[float]) -> None:
        """From these routes; the stops that they lack are put in."""
        self.round_cost = float("inf")
        self.plan.rules.choose(choices)
        self.plan.assign(routes)
        self.moves.complete()
        self._measure()
        self._accept()

    def calibrate(self, leg_price: float) -> None:
        """Prices the guide and the limits by the first plan's cost. `leg_price` is what the weights assumed."""
        plan = self.plan
        if plan.guidance:
            plan.guidance = max(tuning.GUIDANCE * abs(plan.total_cost()), 1e-3) / max(abs(plan.total_guide()), 1.0)
        for limit in range(self.limit_count):
            self.natural[limit] *= max(
                1.0, abs(plan.total_cost() - plan.tabulated_cost()) / plan.stop_count / leg_price
            )
            plan.weight[limit] = self.natural[limit]
        self.start(plan.routes(), plan.rules.choices())

    def run(self, work: int, temperature: float) -> None:
        plan = self.plan
        end = plan.work + plan.rules.program.work + work
        while plan.work + plan.rules.program.work < end:
            self.moves.step()
            self._measure()
            loss = self.tried_price - self.price
            if loss > 0:
                self.losses[self.loss_count & 1023] = loss
                self.loss_count += 1
            for limit in range(self.limit_count):
                loss += plan.weight[limit] * (self.tried[limit] - self.excess[limit])
            if loss <= temperature * self.tolerances[self.chance.below(256)]:
                self._accept()
            else:
                plan.settle(False)
            for limit in range(self.limit_count):
                self.broken[limit] += self.excess[limit] > 0
            self.steps += 1
            if self.steps % self.adjusting == 0:
                self._adjust()

    def _measure(self) -> None:
        plan, is_feasible = self.plan, True
        self.tried_cost = plan.total_cost()
        self.tried_price = self.tried_cost + plan.guidance * plan.total_guide()
        for limit in range(self.limit_count):
            self.tried[limit] = plan.total_excess(limit)
            is_feasible = is_feasible and self.tried[limit] == 0
        plan.work += 20 + plan.vehicle_count * (1 + self.limit_count) // 2
        self.round_cost = min(self.round_cost, self.tried_cost) if is_feasible else self.round_cost
        if is_feasible and self.tried_cost < self.best_cost:
            self.best_cost, self.best = self.tried_cost, (plan.routes(), plan.rules.choices())
            plan.work += 10 * (plan.stop_count + plan.rules.slot_count)

    def _accept(self) -> None:
        self.plan.settle(True)
        self.price = self.tried_price
        for limit in range(self.limit_count):
            self.excess[limit] = self.tried[limit]

    def _adjust(self) -> None:
        for limit in range(self.limit_count):
            weight = self.plan.weight[limit] * (
                1.15 if self.broken[limit] > self.broken_share * self.adjusting else 0.95
            )
            self.plan.weight[limit] = min(max(weight, 1e-3 * self.natural[limit]), 1e6 * self.natural[limit])
            self.broken[limit] = 0
