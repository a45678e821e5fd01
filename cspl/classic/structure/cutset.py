"""Cutset conditioning: try each assignment to the c variables that break all cycles, and solve the forest that is left.

That takes O(d^c · n·d²) for n variables of d values.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from cspl.classic.structure.assignments import Level
from cspl.classic.structure.components import Component, ComponentSearch
from cspl.classic.structure.cycle_cutset import cycle_cutset
from cspl.classic.structure.passes import BagTree
from cspl.classic.structure.tree import tree_bags
from cspl.classic.structure.watch import Watch
from cspl.text import counted


class CutsetSearch(ComponentSearch):
    @cached_property
    def cutset(self) -> set[int]:
        return set(cycle_cutset(self.graph))

    def plan(self, component: Component) -> Conditioning:
        cutset = [variable for variable in component.variables if variable in self.cutset]
        figure = f"the cutset has {counted(len(cutset), 'variable')}"
        levels = self.assigner.levels(cutset, component.constraints)
        effort = self.assigner.effort(levels)
        self.refuse_if_hopeless(effort.tries, component, figure)

        forest = BagTree(self.assigner, self.question, component, tree_bags(self.graph, component, self.cutset), cutset)
        self.refuse_if_hopeless(max(1, effort.assignments) * forest.effort(), component, figure)
        return Conditioning(levels, forest)


class Conditioning:
    """The plan for one component: the levels of its cutset, and the forest that is left."""

    def __init__(self, cutset: list[Level], forest: BagTree) -> None:
        self.cutset = cutset
        self.forest = forest
        self.best: int | None = None

    def score(self) -> int | None:
        self.best = self.forest.question.either(self._scores(self.forest.assigner.watch))
        return self.best

    def solutions(self) -> Iterator[None]:
        for score in self._scores(None):  # an observer has seen these passes already
            if score == self.best:
                self._announce(self.forest.assigner.watch)
                yield from self.forest.solutions()

    def _scores(self, watch: Watch | None) -> Iterator[int]:
        for _ in self.forest.assigner.assignments(self.cutset):
            self._announce(watch)
            if (score := self.forest.score(is_watched=watch is not None)) is not None:
                yield score

    def _announce(self, watch: Watch | None) -> None:
        if watch and self.cutset:
            watch.conditioned([level.variable for level in self.cutset], self.forest.assigner.values)
