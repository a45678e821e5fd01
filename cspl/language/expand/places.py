"""`place x at (2.5, 70)`: the one statement that computes with decimals."""

from __future__ import annotations

import operator
from collections.abc import Callable
from math import isfinite, pow

from cspl.language.diagnostics.errors import Fault
from cspl.language.diagnostics.wording import describe
from cspl.language.expand.expressions import prepare
from cspl.language.expand.scope import Action, Scope
from cspl.language.expand.sorts import integer
from cspl.language.syntax.tree import Node
from cspl.network.expression import Variable

_OPERATORS: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "//": operator.floordiv,
    "%": operator.mod,
}


def prepare_place(scope: Scope, node: Node) -> Action:
    target, across, up = node.children
    placed, x, y = prepare(scope, target), _coordinate(scope, across), _coordinate(scope, up)

    def run() -> None:
        variable = placed()
        if not isinstance(variable, Variable):
            hint = "place each element of an array in a loop: `for i in 1..n: place q[i] at (i, 0)`"
            raise Fault(f"`place` needs one variable, but this is {describe(variable)}", hint, node=target)
        scope.context.network.places[variable.index] = _finite(x, across), _finite(y, up)

    return run


def _finite(coordinate: Callable[[], float], node: Node) -> float:
    try:
        if isfinite(value := float(coordinate())):
            return value
    except ZeroDivisionError:
        raise Fault("division by zero", node=node) from None
    except (OverflowError, ValueError):
        pass
    raise Fault("this coordinate is not a finite number", node=node)


def _coordinate(scope: Scope, node: Node) -> Callable[[], float]:
    """Prepare arithmetic as Python does it on floats, down to the operands that are plain integer expressions."""
    if node.kind == "DECIMAL":
        value = float(node.text)
        return lambda: value
    if node.kind not in ("signed", "sum", "product", "power", "conditional") or not _has_decimals(node):
        whole = prepare(scope, node)

        def run() -> float:
            try:
                return integer(whole(), "a coordinate")
            except Fault as fault:
                raise fault.at(node) from None

        return run
    scope.steps += 1
    scope.descend(node)
    parts = [_coordinate(scope, child) for child in node.children if child.kind not in _OPERATORS]
    scope.depth -= 1
    if node.kind == "signed":
        return (lambda: -parts[0]()) if node.children[0].kind == "-" else parts[0]
    if node.kind == "power":
        return lambda: pow(parts[0](), parts[1]())
    if node.kind == "conditional":
        return lambda: parts[0]() if parts[1]() else parts[2]()
    functions = [_OPERATORS[sign.kind] for sign in node.children[1::2]]

    def fold() -> float:
        result = float(parts[0]())
        for function, part in zip(functions, parts[1:], strict=True):
            result = function(result, part())
        return result

    return fold


def _has_decimals(node: Node) -> bool:
    return any(part.kind in ("DECIMAL", "/") for part in node.walk())
