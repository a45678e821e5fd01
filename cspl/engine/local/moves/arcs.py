"""What the arcs of a circuit cost, as far as the model says so in tables, and which stops are near each other."""

from __future__ import annotations

from heapq import nsmallest

from cspl.budget import Budget
from cspl.engine.local.evaluation import operators
from cspl.engine.local.evaluation.nodes import Node
from cspl.engine.local.model import Model
from cspl.engine.local.reading.structure import SuccessorArray

NEAR = 12  # stops in each list of neighbors


class Arcs:
    """Stops go by position. If the arcs are `priced`, the model's cost is at least theirs plus `least_rest`. Otherwise
    `costs` only tell what is near, from some other table such as the travel times.

    An arc that a domain rules out costs `forbidden` more. A depot is a stop at which a route begins.
    """

    def __init__(self, circuit: SuccessorArray, model: Model, budget: Budget) -> None:
        self.successors = [
            node for each in circuit.successors if isinstance(node := model.translation.value(each), Node)
        ]
        prices, self.least_rest = model.prices(set(self.successors))
        self.tables = {node: prices.get(node) or [0] * (node.high - node.low + 1) for node in self.successors}
        self.priced = bool(prices)
        if not self.priced:
            self._borrow(model)
        offsets = [index - min(circuit.indexes) for index in circuit.indexes]
        self.costs = [[self.tables[node][offset] for offset in offsets] for node in self.successors]
        self.depots = self._depots(circuit, model)
        self.skeleton = self._skeleton(circuit, model)
        self.forbidden = 1000.0 * (1 + max(max(max(row), -min(row)) for row in self.costs))
        self.rows: list[list[float]] = []
        self.near: list[list[int]] = []
        # The copies of a depot would crowd out all else, so one stands for them.
        listed = sorted(set(range(len(offsets))) - set(self.depots[1:]))
        for stop, successor in enumerate(circuit.successors):
            budget.check()
            domain, row = model.structure.reader.domains[successor], list(map(float, self.costs[stop]))
            if not domain.covers(min(circuit.indexes), max(circuit.indexes)):
                for other, index in enumerate(circuit.indexes):
                    if index not in domain and (other != stop or circuit.optional):
                        row[other] += self.forbidden
            self.rows.append(row)
            others = [other for other in listed if other != stop and row[other] < self.forbidden / 2]
            self.near.append(nsmallest(NEAR, others, key=row.__getitem__) if len(set(row)) > 1 else [])

    def _skeleton(self, circuit: SuccessorArray, model: Model) -> list[int]:
        """A first tour: the depots, and the paths whose arcs are fixed."""
        places = {index: stop for stop, index in enumerate(circuit.indexes)}
        domains = [model.structure.reader.domains[successor] for successor in circuit.successors]
        fixed = {stop: places.get(domain.low, stop) for stop, domain in enumerate(domains) if domain.size == 1}
        fixed = {stop: following for stop, following in fixed.items() if following != stop}
        skeleton: dict[int, None] = {}
        for stop in sorted({*self.depots, *fixed} - set(fixed.values())):
            while stop not in skeleton:
                skeleton[stop] = None
                stop = fixed.get(stop, stop)
        return list(skeleton)

    def _borrow(self, model: Model) -> None:
        """For each stop, take the most varied of the tables that are its own."""
        lookups = [each for each in model.layout.number if isinstance(each, Node) and each.kind == operators.LOOKUP]
        owners: dict[int, set[Node]] = {}
        for lookup in lookups:
            owners.setdefault(id(lookup.table), set()).add(lookup.source)
        for lookup in lookups:
            is_own = lookup.source in self.tables and 2 * len(owners[id(lookup.table)]) <= len(self.tables)
            if is_own and len(set(lookup.entries())) > len(set(self.tables[lookup.source])):
                self.tables[lookup.source] = list(lookup.entries())

    def _depots(self, circuit: SuccessorArray, model: Model) -> list[int]:
        """The stops at which no load or time is handed on; failing that, the largest group of copies."""
        places = {index: stop for stop, index in enumerate(circuit.indexes)}
        for writer in model.layout.number:
            if isinstance(writer, Node) and writer.kind == operators.WRITER and writer.operands[0] in self.tables:
                written = {writer.least + place for place, item in enumerate(writer.items) if item}
                depots = [stop for index, stop in places.items() if index not in written]
                if 1 < len(depots) <= len(places) // 2:
                    return depots
        copies: dict[tuple[int, ...], list[int]] = {}
        for stop, row in enumerate(self.costs):
            copies.setdefault(tuple(row), []).append(stop)
        largest = max(copies.values(), key=len)
        return largest if 1 < len(largest) <= len(places) // 2 else []
