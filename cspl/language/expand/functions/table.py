"""Every function and method that a model can call, by name."""

from __future__ import annotations

import math

from cspl.language.expand.functions import (
    aggregates,
    calendar,
    collections,
    constraints,
    mathematics,
    methods,
    numbers,
    strings,
)
from cspl.language.expand.lists import functions as lists
from cspl.language.expand.operations.constants import shortest_decimal
from cspl.language.expand.values import NUMBERS

FUNCTIONS = {
    function.name: lists.with_lists(function)
    for function in (
        *aggregates.FUNCTIONS,
        *numbers.FUNCTIONS,
        *mathematics.FUNCTIONS,
        *calendar.FUNCTIONS,
        *collections.FUNCTIONS,
        *lists.FUNCTIONS,
        *strings.FUNCTIONS,
        *constraints.FUNCTIONS,
    )
}
METHODS = {method.name: lists.with_lists(method) for method in (*methods.METHODS, *strings.METHODS, *calendar.METHODS)}
CLASS_METHODS = {method.usage.partition("(")[0]: method for method in calendar.CLASS_METHODS}

# `math.sqrt(x)` is `sqrt(x)`, unless the model has a `math` of its own.
MODULES = frozenset(["math", "itertools", "statistics", "datetime"])

# To these, `start=1` is a comparison if the model has a single value called `start`. Stored models may rely on that.
COMPARING = frozenset(
    ["abs", "min", "max", "sum", "any", "all", "count", "len", "range", "zip", "enumerate"]
    + ["alldiff", "all_different", "circuit", "no_overlap", "cumulative"]
)

# These are written with their module or class, as `math.inf` is.
QUALIFIED: dict[str, object] = {f"math.{name}": number for name, number in NUMBERS.items()} | calendar.LIMITS
QUALIFIED["math.tau"] = shortest_decimal(math.tau)
