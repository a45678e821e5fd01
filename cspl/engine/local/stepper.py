"""The inner loop of the local search: draw a move, keep it or undo it, and adjust the weights of the constraints."""

from __future__ import annotations

from collections.abc import Sequence
from math import log

from cspl.engine import native
from cspl.engine.core.chance import Chance
from cspl.engine.local.evaluation.graph import Graph
from cspl.engine.local.moves.neighborhood import Neighborhood
from cspl.engine.local.moves.schedule import TaskList

DRAWS = 1024  # entries in the tables from which a kind of move and a threshold are drawn
RECORD_WORK = 4000  # what the caller spends on a record, in Python
TRADE = 0.02  # of a gain, in the record of its kind
LIGHTEST = 0.5  # times the temperature
HEAVIEST = 1e7  # a weight stays within this factor of its first


class Stepper:
    """A move is kept if it raises the energy by no more than the temperature allows. A kind is a kind of move of one of
    the neighborhoods; for each it counts the work spent and the moves that got somewhere.

    With `patience`, so many moves without gain make each broken constraint heavier by its first weight, as in the
    breakout method and ViolationLS (Davies, Didier and Perron, 2024). Otherwise, after each `period` of work, broken
    constraints grow by a factor, and all shrink if none is broken: the search stays near the edge of what is feasible.
    """

    def __init__(self, graph: Graph, chance: Chance, neighborhoods: list[Neighborhood]) -> None:
        memory: native.Memory = {}
        self.memory, self.graph, self.chance, self.neighborhoods = memory, graph, chance, neighborhoods
        schedules = [each for each in neighborhoods if isinstance(each, TaskList)]
        self.schedule = schedules[0] if schedules else None
        kinds = [(owner, kind) for owner, each in enumerate(neighborhoods) for kind in range(each.kinds)]
        self.kind_count = len(kinds)
        self.owner = native.longs_from(memory, [owner for owner, _ in kinds])
        self.kind = native.longs_from(memory, [kind for _, kind in kinds])
        self.attempts, self.spent = native.longs(memory, len(kinds)), native.longs(memory, len(kinds))
        self.gains = native.reals(memory, len(kinds))
        self.draws = native.longs_from(memory, [draw % len(kinds) for draw in range(DRAWS)])
        self.slack = native.reals(memory, DRAWS)
        for draw in range(DRAWS):
            self.slack[draw] = -log((draw + 0.5) / DRAWS)
        self.first_weight = native.reals(memory, graph.count)
        self.roots, self.root_count = native.ints(memory, graph.count), 0
        for node in range(graph.count):
            if self.graph.weight[node] > 0:
                self.first_weight[node], self.roots[self.root_count] = self.graph.weight[node], node
                self.root_count += 1
        self.credit = self.temperature = self.growth = self.decay = 0.0
        self.patience = self.failures = self.period = self.period_end = self.constructing = 0
        self.change = 0  # in the cost, by the latest move
        self.shrunk = 1.0
        self.found, self.best_cost = False, 0

    def construct(self, work: int) -> bool:
        """Go on building a first assignment. True once it is complete."""
        limit = self.graph.work + work
        while self.constructing < len(self.neighborhoods):
            if self.graph.work >= limit:
                return False
            neighborhood = self.neighborhoods[self.constructing]
            if not neighborhood.construct():
                self.constructing += 1
            self.graph.commit()
            self.graph.work += 5
        return self._note_solution()

    def run(self, work: int) -> bool:
        """Search for about that much work, or until a solution meets the limit on the cost while it has `patience`."""
        graph = self.graph
        limit = graph.work + work
        while graph.work < limit and (graph.broken_count or not self.patience):
            drawn, started, before = self.draws[self.chance.below(DRAWS)], graph.work, graph.energy()
            tolerance = 1e-12 * abs(before)
            threshold = before + tolerance + self.temperature * self.slack[self.chance.below(DRAWS)]
            self.failures += 1
            if self._attempt(drawn, threshold, True) and graph.energy() < before - tolerance:
                self.gains[drawn] += self.credit
                self.failures = 0
            self.attempts[drawn] += 1
            self.spent[drawn] += graph.work - started
            if self.patience:
                if self.failures >= self.patience:
                    self._break_out()
            elif graph.work >= self.period_end:
                self._oscillate()
        return True

    def sample(self, work: int) -> list[float]:
        """By how much some moves would change the cost."""
        changes: list[float] = []
        limit = self.graph.work + work
        while self.graph.work < limit and len(changes) < 500:
            self._attempt(self.chance.below(self.kind_count), 1e300, False)
            if self.change:
                changes.append(abs(self.change))
        return changes

    def _attempt(self, drawn: int, threshold: float, keep: bool) -> bool:
        graph, schedule = self.graph, self.schedule
        neighborhood = self.neighborhoods[self.owner[drawn]]
        graph.work += 10
        cost = graph.state[graph.cost]
        made = neighborhood.propose(self.kind[drawn], threshold)
        follows = made and schedule is not None and neighborhood is not schedule and schedule.follow()
        self.change = graph.state[graph.cost] - cost if made else 0
        if not made or not keep or graph.energy() > threshold:
            graph.undo(0)
            return False
        # Rising weights favor many moves that only trade one fault for another, and those lead nowhere.
        self.credit = TRADE if self.patience and graph.has_worsened(0) else 1.0
        graph.commit()
        neighborhood.accept()
        if follows and schedule is not None:
            schedule.accept()
        return self._note_solution()

    def _note_solution(self) -> bool:
        graph = self.graph
        if not graph.broken_count and (not self.found or graph.state[graph.cost] < self.best_cost):
            self.found, self.best_cost = True, graph.state[graph.cost]
            graph.keep_as_best()
        return True

    def _break_out(self) -> None:
        graph = self.graph
        self.failures = 0
        for place in range(graph.broken_count):
            node = graph.broken[place]
            graph.weight[node] += self.growth * self.first_weight[node]
        graph.add_up_penalty()

    def _oscillate(self) -> None:
        graph = self.graph
        self.period_end = graph.work + self.period + 4 * graph.broken_count
        least = LIGHTEST * self.temperature / graph.penalty_weight  # any lighter, it would not be felt
        for place in range(graph.broken_count):
            node = graph.broken[place]
            times = max(least, min((1 + self.growth) * graph.weight[node] / self.first_weight[node], HEAVIEST))
            graph.weight[node] = times * self.first_weight[node]
        if not graph.broken_count:
            graph.penalty_weight *= 1 - self.decay
            self.shrunk *= 1 - self.decay
        if self.shrunk < 0.01:  # hand the common factor over to the weights, which would otherwise grow without end
            for place in range(self.root_count):
                node = self.roots[place]
                graph.weight[node] = max(graph.weight[node] * self.shrunk, self.first_weight[node] / HEAVIEST)
            graph.penalty_weight /= self.shrunk
            graph.work += self.root_count
            self.shrunk = 1.0
        graph.add_up_penalty()

    def smooth_weights(self, kept: float) -> None:
        """Keep this part of what each weight has gained."""
        graph = self.graph
        for place in range(self.root_count):
            node = self.roots[place]
            if graph.weight[node] != self.first_weight[node]:
                ratio = graph.weight[node] / self.first_weight[node]
                graph.weight[node] = self.first_weight[node] * (1 + kept * (ratio - 1))
        graph.work += self.root_count
        graph.add_up_penalty()

    def take_record(self) -> list[tuple[int, int, float]]:
        """For each kind, its attempts, their work and their gains since the last call."""
        record = [(self.attempts[kind], self.spent[kind], self.gains[kind]) for kind in range(self.kind_count)]
        self.graph.work += RECORD_WORK
        for kind in range(self.kind_count):
            self.attempts[kind] = self.spent[kind] = 0
            self.gains[kind] = 0.0
        return record

    def set_odds(self, odds: Sequence[float]) -> bool:
        """How often each kind is drawn. A kind with less than one of the draws gets one now and then."""
        draw, total, sofar = 0, sum(odds), 0.0
        dither = self.chance.below(DRAWS) / DRAWS
        for kind in range(self.kind_count):
            sofar += odds[kind]
            end = DRAWS if kind + 1 == self.kind_count else min(DRAWS, int(sofar / total * DRAWS + dither))
            while draw < end:
                self.draws[draw] = kind
                draw += 1
        return True

    def best_values(self, nodes: Sequence[int]) -> list[int]:
        return [self.graph.best[node] for node in nodes]

    def move_to(self, nodes: Sequence[int], values: Sequence[int]) -> bool:
        """Set variables. Those of a neighborhood must be set to a solution, or to a state that it has been in."""
        graph = self.graph
        for node, value in zip(nodes, values, strict=True):
            graph.assign(node, value)
        graph.work += 10 * len(nodes)
        graph.propagate()
        for neighborhood in self.neighborhoods:
            neighborhood.take_over()
        graph.commit()
        return self._note_solution()
