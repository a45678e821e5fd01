"""Prepares `place x at (2.5, 70)`, where x is a variable, or a stop of a list variable."""

from __future__ import annotations

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.wording import describe
from cspl.language.expand.expressions import prepare
from cspl.language.expand.operations.sorts import constant_number
from cspl.language.expand.scope import Action, Scope, Thunk
from cspl.language.expand.values import variable_of
from cspl.language.syntax import nodes


def prepare_place(scope: Scope, node: nodes.Place) -> Action:
    context = scope.context
    placed, x, y = prepare(scope, node.variable), prepare(scope, node.x), prepare(scope, node.y)

    def run() -> None:
        value = placed()
        variable = variable_of(value)
        is_stop = bool(context.network.families) and isinstance(value, int | str)
        if variable is None and not is_stop:
            hint = "place each element of an array in a loop: `for i in 1..n: place q[i] at (i, 0)`"
            raise ModelError(f"`place` needs one variable, but this is {describe(value)}", hint, node=node.variable)
        context.approximates = True
        try:
            point = _coordinate(x, node.x), _coordinate(y, node.y)
            if variable is not None:
                context.network.places[variable.index] = point
            elif isinstance(value, int | str):
                context.network.item_places[value] = point
        finally:
            context.approximates = False

    return run


def _coordinate(compute: Thunk, node: nodes.Expression) -> float:
    try:
        return float(constant_number(compute(), "a coordinate"))
    except OverflowError:
        raise ModelError("this coordinate is too large", node=node) from None
    except ModelError as error:
        raise error.at(node) from None
