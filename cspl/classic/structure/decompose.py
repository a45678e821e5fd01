"""Solves by tree decomposition: gather the variables into bags that form a tree, and solve that as any tree.

That takes O(n·d^(w+1)) for n variables of d values and width w.
"""

from __future__ import annotations

from cspl.classic.structure.assignments import CERTAINLY_TOO_MANY
from cspl.classic.structure.components import Component, ComponentSearch
from cspl.classic.structure.decomposition import decompose, width
from cspl.classic.structure.passes import BagTree


class DecomposeSearch(ComponentSearch):
    def plan(self, component: Component) -> BagTree:
        bags = decompose(self.graph, component.variables, self.settings.budget)
        figure = f"the tree decomposition has width {width(bags):,}"
        # The plainly hopeless is refused before any constraint is prepared.
        largest = max((bag.separator + bag.own for bag in bags), key=len)
        if self.assigner.combinations(largest) == CERTAINLY_TOO_MANY:
            self.refuse_if_hopeless(CERTAINLY_TOO_MANY, component, figure)
        tree = BagTree(self.assigner, self.question, component, bags)
        self.refuse_if_hopeless(tree.effort(), component, figure)
        return tree
