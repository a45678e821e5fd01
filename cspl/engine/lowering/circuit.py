"""`circuit`."""

from __future__ import annotations

from cspl.engine.lowering import alldiff, choice, membership
from cspl.engine.lowering.form import Form, TooWide
from cspl.engine.lowering.lowering import Lowering
from cspl.engine.propagators.circuit import Circuit
from cspl.network.domain import Domain
from cspl.network.expression import Global


def post(lowering: Lowering, circuit: Global, truth: bool) -> bool:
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
    successors = [Form.of_view(*term) for term in terms]
    alldiff.separate(builder, successors)
    builder.propagators.append(Circuit(builder.store, terms))
    lowering.circuits.append(successors)
    return True
