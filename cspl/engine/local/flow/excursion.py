"""Iterated greedy search of a flow, as one set of moves among the others."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from math import log
from statistics import fmean

from cspl.engine.core.chance import Chance
from cspl.engine.local.evaluation.graph import Graph
from cspl.engine.local.evaluation.nodes import Unsupported
from cspl.engine.local.flow.insertion import FlowOrder
from cspl.engine.local.model import Model
from cspl.engine.local.moves.neighborhood import Excursion
from cspl.structure.flows import COST

REMOVED = 4  # items in a round
REMOVED_FROM_SUM = 8  # the same where the cost is a sum
HEAT = 0.05  # the temperature, as a part of the mean amount of an arc
ARCS_PER_WORK = 8  # so that a unit of work takes as long as in the strategies that it competes with
MOVE_WORK = 100  # for the Python around an insertion


class IteratedGreedy(Excursion):
    """A round takes a few items out, puts each back at its best place, and then moves single items while that gains.
    A worse order is kept as in annealing at one temperature (Ruiz and Stützle, 2007). Moving single items before the
    others are back helps too (Dubois-Lacoste, Pagnozzi and Stützle, 2017)."""

    needs_solution = False

    def __init__(self, graph: Graph, chance: Chance, model: Model) -> None:
        super().__init__()
        flow = model.structure.facts.flow
        if flow is None:
            raise Unsupported
        self.graph, self.chance, self.model, self.flow = graph, chance, model, flow
        self.order = FlowOrder(flow)
        step, count = flow.steps.middle, len(flow.order.values)
        tables = [table for arc in step.arcs for table in arc.amount if len(set(table)) > 1]
        self.temperature = HEAT * fmean([fmean(map(abs, table)) for table in tables] or [1])
        if step.charges:  # a delay is paid for by all the items behind it
            self.temperature *= count / 4 * max(fmean(weights) for _, weights in step.charges)
        self.removed = min(REMOVED_FROM_SUM if step.charges else REMOVED, count - 3)
        self.best_items: list[int] = []

    def begin(self) -> None:
        """It goes on where it was, if the graph stands at its proposal."""
        graph, order = self.graph, self.flow.order
        if self.best_items and self.best == graph.value(graph.cost):
            return
        values = [graph.value(self.model.number(variable)) for variable in order.variables]
        self.best_items = [0] * len(values)
        for item, place in enumerate(sorted(range(len(values)), key=values.__getitem__)):
            self.best_items[place] = item
        self.order.set_to(self.best_items)
        self.best = self.order.earliest()[-1][COST]
        self.is_whole = self.settings().keys() >= {self.model.layout.number[node] for node in self.model.settable}
        self._rounds = self._search()

    def run(self, work: int) -> bool:
        end = self.graph.work + work
        while self.graph.work < end:
            self.order.work = 0
            next(self._rounds)
            self.graph.work += MOVE_WORK + self.order.work // ARCS_PER_WORK
        return True

    def settings(self) -> dict[int, int]:
        flow, current = self.flow, self.order.listed()
        self.order.set_to(self.best_items)
        values = {
            each: flow.order.values[item] for each, item in zip(flow.order.variables, self.best_items, strict=True)
        }
        for times, earliest in zip(flow.times, self.order.earliest(), strict=True):
            values.update(zip(times, earliest[COST + 1 :], strict=False))
        self.order.set_to(current)
        # Followers are set too: in a grid of them, the graph would give up before all had come to rest.
        model, domains = self.model, self.model.structure.reader.domains
        followers = [each for each in model.structure.rises if each in values and values[each] in domains[each]]
        return model.settings_for(values) | {model.number(each): values[each] for each in followers}

    def _search(self) -> Iterator[None]:
        order, chance = self.order, self.chance
        kept, kept_cost = self.best_items, self.best
        cost = kept_cost
        while True:
            cost = yield from self._descend(cost)
            if cost <= kept_cost - self.temperature * log((1 + chance.below(2**20)) / 2**20):
                kept, kept_cost = order.listed(), cost
            else:
                order.set_to(kept)
            removed = self._shuffled()[: self.removed]
            for item in removed:
                order.remove(item)
            if not order.is_sum:
                yield from self._descend(order.earliest()[-1][COST])
            for item in removed:
                cost = self._put_back(item)

    def _descend(self, cost: int) -> Generator[None, None, int]:
        """Move the items in turn, each to its best place, until none has gained. Returns the cost."""
        order, items = self.order, self._shuffled()
        turn = gained_at = 0
        while turn - gained_at < len(items):
            item = items[turn % len(items)]
            order.remove(item)
            before, cost = cost, self._put_back(item)
            turn += 1
            gained_at = turn if cost < before else gained_at
            yield
        return cost

    def _shuffled(self) -> list[int]:
        return sorted(self.order.listed(), key=lambda _: self.chance.below(2**30))

    def _put_back(self, item: int) -> int:
        order = self.order
        cost = order.best_insertion(item)
        order.insert(item, order.place)
        if cost < self.best and order.size == len(self.best_items):
            self.best, self.best_items = cost, order.listed()
        return cost
