"""`circuit` and `subcircuit`."""

from __future__ import annotations

from cspl.engine.flatten import alldiff, choice, linear, membership
from cspl.engine.flatten.builder import Builder
from cspl.engine.flatten.form import Form, TooWide
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.primitives import Circuit, Term, TourLength
from cspl.engine.propagators.tour_bound import MAX_DISTANCE
from cspl.network.domain import Domain
from cspl.network.expression import Global, Operation

BOUNDED_NODES = range(4, 251)  # the bound on a tour's length is quadratic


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


def bound_length(builder: Builder, successors: list[Term], cost: Form) -> None:
    """Bound the part of the cost that is the tour's length: the terms that each depend on one successor."""
    count = len(successors)
    nodes = {x: node for node, (x, _) in enumerate(successors)}
    if len(nodes) < count or count not in BOUNDED_NODES:
        return
    distances, length = [[0] * count for _ in successors], {}
    for result, coefficient in cost.terms.items():
        x, values = builder.flat.lookups.get(result, (result, None))
        if x in nodes:
            length[result] = coefficient
            for value in builder.values(x):
                distance = coefficient * (value if values is None else values[value])
                distances[nodes[x]][value + successors[nodes[x]][1]] += distance
    if 2 * len(length) > count and all(abs(each) <= MAX_DISTANCE for row in distances for each in row):
        total = linear.shifted_view(builder, Form(length))
        if max(map(abs, builder.bounds(Form(length)))) <= count * MAX_DISTANCE:
            builder.add(TourLength(successors, distances, total))
