"""What it takes to define a global constraint."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

# The kinds of parameter. Each reaches `holds` as a sequence of integers.
VALUES = "values"  # numbers, or symbols
NUMBERS = "numbers"  # all such parameters of one call are equally long
NUMBER = "number"  # a sequence of one
INDEXED = "indexed"  # an array whose items name indexes; arrives as two sequences, its items and its constant indexes
ROWS = "rows"  # equally long lists; arrives as two sequences, the lists end to end and their constant length
STATE = "state"  # a constant, as a sequence of one
STATES = "states"  # constants
PRESENT = "present"  # a condition for each node of a graph
EDGES = "edges"  # constant pairs of places among those nodes, end to end
MOVES = "moves"  # constant triples (state, value, next state), end to end


class GlobalConstraint(NamedTuple):
    """A named condition over many values.

    `holds` is its meaning. `possible` takes intervals in place of the integers, and may say False only when no values
    within them satisfy `holds`; it lets REVISE* abandon a combination early.
    """

    name: str
    parameters: Mapping[str, str]
    holds: Callable[..., bool]
    possible: Callable[..., bool] = lambda *arguments: True
    aliases: tuple[str, ...] = ()
