"""Which function lowers each operator. A module of this package is imported when a problem first needs it.

A global constraint needs no line here to be solved: without one, it is interpreted.
"""

from __future__ import annotations

from collections.abc import Callable

from cspl.network.expression import COMPARISONS, CONNECTIVES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# `rule(lowering, condition, truth)` requires the condition to have that truth, or returns False to leave it to LITERAL.
POST = {
    **dict.fromkeys(COMPARISONS, "comparisons.post"),
    **dict.fromkeys(CONNECTIVES, "logic.post"),
    "member": "membership.post",
    "table": "table.post",
    "alldiff": "alldiff.post",
    "circuit": "circuit.post",
    "no_overlap": "no_overlap.post",
    "cumulative": "cumulative.post",
}

# `rule(lowering, condition)` gives the condition's literal, or None to have it interpreted.
LITERAL = {
    **dict.fromkeys(COMPARISONS, "comparisons.literal"),
    **dict.fromkeys(CONNECTIVES, "logic.literal"),
    "member": "membership.literal",
    "table": "table.literal",
    "alldiff": "alldiff.literal",
    "no_overlap": "no_overlap.literal",
    "cumulative": "cumulative.literal",
}

# `rule(lowering, term)` gives the term's form.
NUMBER = {
    "*": "arithmetic.product",
    "//": "arithmetic.division",
    "%": "arithmetic.division",
    "**": "arithmetic.power",
    "abs": "extremes.extreme",
    "min": "extremes.extreme",
    "max": "extremes.extreme",
    "if": "choice.branch",
    "element": "choice.element",
    "count": "comparisons.count",
}

_loaded: dict[str, Callable[..., Any]] = {}


def find(table: dict[str, str], operator: str) -> Callable[..., Any] | None:
    return load(table[operator]) if operator in table else None


def load(name: str) -> Callable[..., Any]:
    if name not in _loaded:
        module, function = name.split(".")
        _loaded[name] = getattr(__import__(f"{__package__}.{module}", fromlist=[function]), function)
    return _loaded[name]
