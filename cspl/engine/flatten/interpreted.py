"""Conditions that no rule takes."""

from __future__ import annotations

from cspl.engine.core.propagator import Terms
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.propagators.interpreted import Interpreted
from cspl.network import build
from cspl.network.domain import BOOLEAN
from cspl.network.expression import Expression, Operation, Variable, variables_of


def literal(lowering: Lowering, condition: Operation) -> int:
    builder = lowering.builder
    truth = Variable("truth", -1, BOOLEAN)
    views = {truth: builder.new(0, 1), **{each: lowering.variables[each] for each in variables_of([condition])}}
    whole = build.apply("<->", truth, condition)

    def meaning(term: Terms) -> Expression:
        return build.substitute(whole, {variable: term(x) for variable, x in views.items()})

    builder.propagators.append(Interpreted(builder.store, whole, views, meaning))
    return builder.at_least(views[truth], 1)
