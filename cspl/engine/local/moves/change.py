"""A change of several variables, which is priced before the graph sees it."""

from __future__ import annotations

from itertools import accumulate

from cspl.engine import native
from cspl.engine.local.evaluation import operators
from cspl.engine.local.evaluation.graph import Graph
from cspl.engine.local.evaluation.nodes import WIDEST_TABLE, Node
from cspl.engine.local.model import Model

LINK = 5  # numbers for each end of a pair term: the other variable, where its table is, two strides and a factor


class Change:
    """Where the cost is a sum of tables of one variable or two, as in a quadratic assignment or a timetable of exams,
    the tables say what a change does to it. Most changes are refused by that alone, many times sooner.

    A variable with a table of its own has `first_price`: its prices lie there, and its values from the cheapest up.
    """

    def __init__(self, graph: Graph, model: Model) -> None:
        self.memory: native.Memory = {}
        self.graph, self.count, self.serial = graph, 0, 0
        self.staged, self.staged_in = native.longs(self.memory, graph.count), native.longs(self.memory, graph.count)
        self.wanted = native.longs(self.memory, graph.count)
        priced = {x for run, _ in model.runs for x in run if x.high - x.low < WIDEST_TABLE}
        self._list_prices(model, priced)
        self.is_exact = self._list_pairs(model, [each for each in model.cost_terms if each[1].source not in priced])

    def _list_prices(self, model: Model, priced: set[Node]) -> bool:
        prices, by_price = [0], [0]
        self.first_price = native.longs(self.memory, self.graph.count)
        for x, table in model.prices(priced)[0].items():
            self.first_price[model.layout.number[x]] = len(prices)
            prices += table
            by_price += [x.low + place for place in sorted(range(len(table)), key=table.__getitem__)]
        self.prices, self.by_price = native.longs_from(self.memory, prices), native.longs_from(self.memory, by_price)
        return True

    def _list_pairs(self, model: Model, terms: list[tuple[int, Node]]) -> bool:
        """False unless each term is a table of two variables."""
        links: list[list[int]] = [[] for _ in range(self.graph.count if terms else 0)]
        entries: list[int] = []
        starts: dict[int, int] = {}
        for factor, term in terms:
            table = model.nodes.tabulated(term)
            pair = [each for each in term.operands if isinstance(each, Node) and each.kind == operators.VARIABLE]
            if table is None or len(pair) != 2 or pair[0] is pair[1]:
                return False
            if id(table) not in starts:
                starts[id(table)] = len(entries)
                entries += table
            x, y, width = model.layout.number[pair[0]], model.layout.number[pair[1]], pair[1].high - pair[1].low + 1
            links[x] += [y, starts[id(table)], width, 1, factor]
            links[y] += [x, starts[id(table)], 1, width, factor]
        self.first_link = native.longs_from(self.memory, [0, *accumulate(map(len, links))])
        self.links = native.longs_from(self.memory, [field for own in links for field in own])
        self.entries, self.has_pairs = native.longs_from(self.memory, entries), bool(terms)
        return True

    def price(self, x: int, value: int) -> int:
        return self.prices[self.first_price[x] + value - self.graph.low[x]] if self.first_price[x] else 0

    def begin(self) -> None:
        self.count = 0
        self.serial += 1

    def has(self, x: int) -> bool:
        return self.staged_in[x] == self.serial

    def stage(self, x: int, value: int) -> None:
        if not self.has(x):
            self.staged_in[x], self.staged[self.count] = self.serial, x
            self.count += 1
        self.wanted[x] = value

    def make(self, threshold: float) -> bool:
        """Put it in the graph, unless it changes nothing or its cost alone is beyond the threshold."""
        graph, mark = self.graph, self.graph.trail_count
        is_priced = self.is_exact and graph.cost_weight > 0
        if is_priced and graph.cost_weight * (graph.state[graph.cost] + self._rise()) > threshold:
            return False
        for place in range(self.count):
            graph.assign(self.staged[place], self.wanted[self.staged[place]])
        graph.propagate()
        return graph.trail_count > mark

    def _rise(self) -> float:
        state, low, rise = self.graph.state, self.graph.low, 0
        for place in range(self.count):
            x = self.staged[place]
            rise += self.price(x, self.wanted[x]) - self.price(x, state[x])
            self.graph.work += 2
            if self.has_pairs:
                old, new = state[x] - low[x], self.wanted[x] - low[x]
                for link in range(self.first_link[x], self.first_link[x + 1], LINK):
                    y, start, stride = self.links[link], self.links[link + 1], self.links[link + 2]
                    before = after = start + (state[y] - low[y]) * self.links[link + 3]
                    if self.has(y):
                        if y < x:  # the term counts once
                            continue
                        after = start + (self.wanted[y] - low[y]) * self.links[link + 3]
                    step = self.entries[after + new * stride] - self.entries[before + old * stride]
                    rise += self.links[link + 4] * step
                self.graph.work += (self.first_link[x + 1] - self.first_link[x]) // LINK
        return float(rise)
