"""Where a term is defined."""

from __future__ import annotations

from cspl.engine.core.views import negated
from cspl.engine.flatten import linear, membership
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.primitives import TRUE
from cspl.network.domain import Domain
from cspl.network.expression import Element, Operation
from cspl.network.matrix import Lookup


def defined(lowering: Lowering, term: Operation) -> int:
    builder, operands = lowering.builder, term.operands
    needs = [lowering.defined(operand) for operand in operands]
    if isinstance(term, Element):
        index = lowering.number(operands[0])
        for place, key in enumerate(term.keys, 1):
            if needs[place] != TRUE:
                needs[place] = builder.disjunction([negated(linear.zero(builder, index - key)), needs[place]])
        needs.append(membership.within(builder, index, Domain.of(term.keys)))
    elif isinstance(term, Lookup):
        for operand, keys in zip(operands, (term.matrix.row_keys, term.matrix.column_keys), strict=True):
            needs.append(membership.within(builder, lowering.number(operand), Domain.of(keys)))
    elif term.operator == "if":
        test = lowering.literal(operands[0])
        needs = [builder.disjunction([negated(test), needs[1]]), builder.disjunction([test, needs[2]])]
    elif term.operator in ("//", "%"):
        needs.append(negated(linear.zero(builder, lowering.number(operands[1]))))
    elif term.operator == "**":
        needs.append(linear.at_most(builder, -lowering.number(operands[1])))
    return builder.conjunction(needs)
