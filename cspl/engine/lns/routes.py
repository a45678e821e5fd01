"""Neighborhoods of a circuit. Only successors are held: loads, times and vehicles follow them."""

from __future__ import annotations

from random import Random

from cspl.engine.core.views import variable_of
from cspl.engine.flatten.primitives import Circuit
from cspl.engine.lns.holding import Holding
from cspl.engine.lns.neighborhoods import LargeNeighborhood
from cspl.engine.lns.structure import FlatStructure
from cspl.engine.problem import Assignment


class Stretches(LargeNeighborhood):
    """A few stretches of the circuits, anywhere."""

    def __init__(self, structure: FlatStructure, holding: Holding, random: Random, held: list[int]) -> None:
        super().__init__(structure, holding, random, held)
        self.circuits = [circuit.successors for circuit in structure.flat.of(Circuit)]

    def free(self, size: int, best: Assignment) -> set[int]:
        random, current = self.random, self.holding.current
        free: set[int] = set()
        length = random.randint(2, max(2, size))
        for circuit in random.sample(self.circuits, min(3, len(self.circuits))):
            predecessors = {current(view) + offset: node for node, (view, offset) in enumerate(circuit)}
            self.charge(len(circuit) // 6 + size)
            wanted = len(free) + size // min(3, len(self.circuits)) + 1
            for node in self.centers(circuit):
                for _ in range(random.randint(1, (length + 1) // 2)):
                    node = predecessors[node]
                for _ in range(min(length, wanted - len(free))):
                    view, offset = circuit[node]
                    free.add(variable_of(view))
                    node = current(view) + offset
                if len(free) >= wanted:
                    break
        return free

    def centers(self, circuit: list[tuple[int, int]]) -> list[int]:
        """The nodes around which stretches lie, the first as far as they are needed."""
        return self.random.sample(range(len(circuit)), min(len(circuit), 100))


class NearStretches(Stretches):
    """Stretches through the nodes that are cheapest to reach from one."""

    def __init__(self, structure: FlatStructure, holding: Holding, random: Random, held: list[int]) -> None:
        super().__init__(structure, holding, random, held)
        flat = structure.flat
        self.prices = {index: prices for x, (index, prices) in flat.lookups.items() if x in flat.objective.terms}

    def centers(self, circuit: list[tuple[int, int]]) -> list[int]:
        node = self.random.randrange(len(circuit))
        x, offset = circuit[node]
        prices = self.prices.get(x, {})
        self.charge(len(prices) // 10)
        near = [value + offset for value in sorted(prices, key=prices.__getitem__)]
        return [node, *[each for each in near if 0 <= each < len(circuit)]] if near else super().centers(circuit)


def of_routes(structure: FlatStructure, holding: Holding, random: Random) -> list[LargeNeighborhood]:
    views = [view for circuit in structure.flat.of(Circuit) for view, _ in circuit.successors]
    held = list(dict.fromkeys(map(variable_of, views)))
    return [kind(structure, holding, random, held) for kind in (Stretches, NearStretches)] if len(held) > 2 else []
