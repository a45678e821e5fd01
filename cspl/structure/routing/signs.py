"""Whether a model is worth reading for routes. It imports little, since every hard model is asked."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from cspl.network.expression import Expression, Global, Variable


def circuits_in(conditions: Iterable[Expression]) -> list[Global]:
    return [each for each in conditions if isinstance(each, Global) and each.operator in ("circuit", "subcircuit")]


def order_in(conditions: Sequence[Expression], cost: Expression | None) -> list[Variable]:
    """The variables of an `alldiff` that is the only condition, if the cost has about one term for each."""
    if len(conditions) != 1 or not isinstance(call := conditions[0], Global) or call.operator != "alldiff":
        return []
    slots = [each for each in dict.fromkeys(call.operands) if isinstance(each, Variable)]
    return slots if len(slots) == len(call.operands) and len(getattr(cost, "operands", ())) <= 4 * len(slots) else []


def may_have_routes(variables: Iterable[Variable], conditions: Sequence[Expression], cost: Expression | None) -> bool:
    if len(circuits_in(conditions)) == 1 or (cost is not None and order_in(conditions, cost)):
        return True
    return any(variable.kind == "list" for variable in variables)
