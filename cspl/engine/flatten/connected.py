"""`connected`."""

from __future__ import annotations

from cspl.engine.flatten import linear
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.primitives import Piece
from cspl.network import build
from cspl.network.expression import Global, Operation, is_boolean

MOST_NODES = 2**20  # three of them make a note


def post(lowering: Lowering, call: Operation, truth: bool) -> bool:
    assert isinstance(call, Global)
    nodes, edges = call.arguments
    if not truth or len(nodes) > MOST_NODES:
        return False
    flags = lowering.numbers(node if is_boolean(node) else build.apply(">", node, 0) for node in nodes)
    terms = [linear.shifted_view(lowering.builder, flag) for flag in flags]
    lowering.builder.add(Piece(terms, tuple(form.constant for form in lowering.numbers(edges))))
    return True
