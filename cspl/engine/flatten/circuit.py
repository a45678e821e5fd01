"""`circuit` and `subcircuit`."""

from __future__ import annotations

from cspl.engine.flatten import alldiff, choice, membership
from cspl.engine.flatten.form import Form, TooWide
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.primitives import Circuit
from cspl.network.domain import Domain
from cspl.network.expression import Global, Operation


def post(lowering: Lowering, circuit: Operation, truth: bool) -> bool:
    assert isinstance(circuit, Global)
    builder, (items, indexes) = lowering.builder, circuit.arguments
    if not truth or not items:
        return False
    keys = [form.constant for form in lowering.numbers(indexes)]
    nodes, terms = Domain.of(keys), []
    for form in lowering.numbers(items):
        builder.require(membership.within(builder, form, nodes))
        x, first = choice.position(builder, form, keys)
        if not builder.give_holes(x, len(keys)):
            raise TooWide
        terms.append((x, -first))
    alldiff.separate(builder, [Form.of_view(*term) for term in terms])
    builder.add(Circuit(terms, partial=circuit.operator == "subcircuit"))
    return True
