"""The size and shape of a problem, as `cspl info` reports them."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from cspl.budget import Budget
from cspl.classic.structure.cycle_cutset import cycle_cutset
from cspl.classic.structure.decomposition import decompose, layered_width, width
from cspl.classic.structure.graph import ConstraintGraph
from cspl.network.network import Network


@dataclass(frozen=True)
class Summary:
    """Plain data, with variables given by name: `dataclasses.asdict` makes it ready for JSON.

    From `arities` on, it describes the hard constraints alone.
    """

    variables: int
    hidden_variables: int  # of those
    lists: int  # list variables, which the sizes of domains leave out
    constraints: int
    preferences: int
    objective: str | None  # the first of `objectives`
    objectives: list[str]  # by rank, "minimize" or "maximize"
    smallest_domain: int
    largest_domain: int
    arities: dict[int, int]  # how many constraints have each number of variables
    degrees: dict[str, int]  # how many constraints each variable appears in
    components: int
    component_sizes: list[int]  # largest first
    is_tree: bool  # every component is one, so the tree search takes it
    cycle: list[str]  # empty for a tree
    cutset: list[str]  # without these it is a tree; a smaller set may exist
    width_bound: int  # the treewidth is no more than this


def summarize(network: Network, budget: Budget | None = None) -> Summary:
    budget = budget or Budget()
    variables = network.variables
    sizes = [variable.domain.size for variable in variables if variable.kind != "list"]
    scopes = [constraint.scope for constraint in network.constraints]
    directions = ["maximize" if objective.maximize else "minimize" for objective in network.objectives]
    degrees = Counter(variable for scope in scopes for variable in scope)

    graph = ConstraintGraph.of(network)
    budget.check()
    components = graph.components()
    cycle = graph.cycle() or []
    budget.check()
    if cycle:
        cutset = cycle_cutset(graph)
        widths = (min(width(decompose(graph, part, budget)), layered_width(graph, part)) for part in components)
        # A forest has width 1, and adding the cutset to each of its bags decomposes the whole graph.
        width_bound = min(len(cutset) + 1, max(widths))
    else:
        cutset, width_bound = [], 1 if graph.scopes else 0

    return Summary(
        variables=len(variables),
        hidden_variables=len(variables) - len(network.visible),
        lists=len(variables) - len(sizes),
        constraints=len(network.constraints),
        preferences=len(network.preferences),
        objective=directions[0] if directions else None,
        objectives=directions,
        smallest_domain=min(sizes, default=0),
        largest_domain=max(sizes, default=0),
        arities=dict(sorted(Counter(map(len, scopes)).items())),
        degrees={variable.name: degrees[variable] for variable in variables},
        components=len(components),
        component_sizes=sorted(map(len, components), reverse=True),
        is_tree=not cycle,
        cycle=[variables[index].name for index in cycle],
        cutset=[variables[index].name for index in cutset],
        width_bound=width_bound,
    )
