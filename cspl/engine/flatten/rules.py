"""Which functions flatten each operator. `OperatorRules` says what they are given, and what they answer.

A global constraint needs no line here: without one it is decomposed, or failing that, left to the evaluator.
"""

from __future__ import annotations

from cspl.engine.flatten import (
    alldiff,
    arithmetic,
    choice,
    circuit,
    comparisons,
    connected,
    cumulative,
    decomposed,
    extremes,
    logic,
    membership,
    no_overlap,
    partial,
    sums,
    table,
    tabulate,
)
from cspl.engine.flatten.lowering import OperatorRules
from cspl.network.decompositions import RULES as DECOMPOSED
from cspl.network.expression import COMPARISONS, CONNECTIVES

RULES = OperatorRules(
    post={
        **{operator: [comparisons.post] for operator in COMPARISONS},
        **{operator: [tabulate.post, logic.post] for operator in CONNECTIVES},
        "member": [tabulate.post, membership.post],
        "table": [table.post],
        **{name: [decomposed.post] for name in DECOMPOSED},
        "alldiff": [alldiff.post],
        "circuit": [circuit.post],
        "connected": [connected.post, decomposed.post],
        "subcircuit": [circuit.post],
        "no_overlap": [no_overlap.post],
        "no_overlap_2d": [no_overlap.post_rectangles],
        "cumulative": [cumulative.post],
    },
    literal={
        **{operator: [comparisons.literal] for operator in COMPARISONS},
        **{operator: [logic.literal] for operator in CONNECTIVES},
        "member": [membership.literal],
        "table": [table.literal],
        **{name: [decomposed.literal] for name in DECOMPOSED},
    },
    number={
        "sum": [sums.total],
        "*": [tabulate.number, arithmetic.product],
        "//": [tabulate.number, arithmetic.division],
        "%": [tabulate.number, arithmetic.division],
        "**": [tabulate.number, arithmetic.power],
        "abs": [tabulate.number, extremes.extreme],
        "min": [extremes.extreme],
        "max": [extremes.extreme],
        "if": [choice.branch],
        "element": [choice.element],
        "lookup": [choice.matrix_entry],
        "count": [comparisons.count],
    },
    defined=partial.defined,
)
