"""What a search is told of solutions from elsewhere: values to try first, and a cost to beat."""

from __future__ import annotations

from cspl.engine import kinds
from cspl.engine.core.views import negated, oriented, variable_of
from cspl.engine.posting.model import PostedModel
from cspl.engine.problem import Assignment


def steer(model: PostedModel, values: Assignment) -> None:
    """Have the guide prefer these values, for the variables that have one, and the order of tasks that they imply."""
    flat, guide = model.flat, model.guide
    for variable, x in flat.variables.items():
        if variable in values:
            guide.save(x, values[variable])
    for variable, definition in flat.derived.items():
        if isinstance(definition, int) and variable in values:
            kind, view, value = flat.meaning(definition)
            if kind == kinds.AT_LEAST and flat.domains[view >> 1].size == 2:
                guide.save(variable_of(view), oriented(view, value - 1 + values[variable]))
    for order, first, second in flat.orderings:
        guide.save(order, guide.saved_value(first) < guide.saved_value(second))


def demand_less(model: PostedModel, cost: int) -> None:
    """At the root: rule out all solutions of this cost or more."""
    model.solver.add_clause([model.solver.literals.at_least(negated(model.cost), model.cost_offset + 1 - cost)])
