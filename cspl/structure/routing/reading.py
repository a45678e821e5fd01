"""Finds the routes of a model, in whichever of three spellings it has them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from cspl.budget import Budget
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Variable
from cspl.network.lists import ListVariable
from cspl.structure.routing.fact import Routing
from cspl.structure.routing.grid import Irregular
from cspl.structure.routing.lists import ListReader
from cspl.structure.routing.orders import read_order
from cspl.structure.routing.signs import circuits_in, order_in
from cspl.structure.routing.successors import SuccessorReader

FEWEST_STOPS = 3


def read_routing(
    domains: Mapping[Variable, Domain], conditions: Sequence[Expression], cost: Expression | None, budget: Budget
) -> Routing | None:
    """None unless there is one family of lists, one circuit, or one order with nothing but a cost."""
    families = {variable.family for variable in domains if isinstance(variable, ListVariable)}
    try:
        if families:
            family = families.pop()
            if not families and len(family.items) >= FEWEST_STOPS:
                return ListReader(family, domains, budget).read(conditions, cost)
        elif len(circuits := circuits_in(conditions)) == 1:
            if len(circuits[0].arguments[0]) > FEWEST_STOPS:
                return SuccessorReader(circuits[0], domains, budget).read(conditions, cost)
        elif cost is not None and (slots := order_in(conditions, cost)):
            return read_order(slots, domains, cost, budget)
    except (Irregular, OverflowError):  # the latter for a number beyond the floats
        pass
    return None
