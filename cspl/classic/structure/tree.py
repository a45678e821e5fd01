"""Solves a problem whose constraint graph has no cycle, in O(n·d²) for n variables of d values.

Hang each tree from a root. From the leaves up, keep the values of a parent that its child can follow; then, from the
root down, every choice leads to a solution. `passes` does both.
"""

from __future__ import annotations

from collections.abc import Container

from cspl.classic.structure.components import Component, ComponentSearch
from cspl.classic.structure.decomposition import Bag
from cspl.classic.structure.graph import ConstraintGraph
from cspl.classic.structure.passes import BagTree
from cspl.classic.structure.scores import Factor
from cspl.errors import Error
from cspl.network.network import Constraint

OTHER_SEARCHES = "--search cutset and --search decompose take any graph"
LONGEST_CYCLE_SHOWN = 20


def tree_bags(graph: ConstraintGraph, component: Component, without: Container[int] = ()) -> list[Bag]:
    """A bag for each variable, which it shares with its parent alone."""
    parents = graph.forest(component.variables, without)
    return [Bag(() if parent is None else (parent,), (variable,)) for variable, parent in parents.items()]


class TreeSearch(ComponentSearch):
    def plan(self, component: Component) -> BagTree:
        tree = BagTree(self.assigner, self.question, component, tree_bags(self.graph, component))
        self.refuse_if_hopeless(tree.effort(), component)
        return tree

    def admit(self, constraints: list[Constraint], costs: list[Factor]) -> None:
        for constraint in constraints:
            if len(constraint.scope) > 2:
                subject = f'the constraint "{constraint.label}"' if constraint.label else "this one"
                raise Error(
                    f"the tree search takes binary constraints, and {subject} has {len(constraint.scope)} variables",
                    constraint.span,
                    hint=f"{OTHER_SEARCHES}; `cspl convert --binary` makes every constraint binary",
                )
        if (cycle := self.graph.cycle()) is None:
            return
        names = [self.network.variables[variable].name for variable in [*cycle, cycle[0]]]
        if len(cycle) > LONGEST_CYCLE_SHOWN:
            names[LONGEST_CYCLE_SHOWN // 2 : -2] = [f"({len(cycle) - LONGEST_CYCLE_SHOWN // 2 - 1:,} more)"]
        joining = any(len(factor.scope) > 1 for factor in costs)
        raise Error(
            f"the constraint graph is not a tree: it has the cycle {' - '.join(names)}",
            notes=["a preference, or a term of the objective, joins its variables too"] if joining else [],
            hint=OTHER_SEARCHES,
        )
