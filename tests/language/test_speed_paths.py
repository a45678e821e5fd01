"""The quick ways give what the general ways give."""

from itertools import product

import cspl
from cspl.language.expand.operations.shortcuts import compared, shifted
from cspl.network import build
from cspl.network.expression import COMPARISONS, Operation


def fields(term):
    if not isinstance(term, Operation):
        return term
    return (
        type(term),
        term.operator,
        term.operands,
        term.details,
        term.low,
        term.high,
        term.size,
        term.depth,
        term.total,
    )


def test_shortcuts_make_what_build_makes():
    x, y, z = cspl.parse("var x in -1..2\nvar y in [3]\nvar z in []").variables
    terms = [x, y, z, build.apply("//", y, x), build.apply("abs", build.linear([(2, x)], 9))]
    for variable, offset in product([x, y, z], [-2, 0, 5]):
        assert fields(shifted(variable, offset)) == fields(build.linear([(1, variable)], offset))
    for operator, left, right in product(COMPARISONS, terms, [*terms, -5, 3, 20]):
        assert fields(compared(operator, left, right)) == fields(build.apply(operator, left, right))
