"""What it takes to define a global constraint."""

from __future__ import annotations

from collections.abc import Callable, Mapping

# The kinds of parameter. Each reaches `holds` as a sequence of integers.
VALUES = "values"  # numbers, or symbols
NUMBERS = "numbers"  # all such parameters of one call are equally long
NUMBER = "number"  # a sequence of one
INDEXED = "indexed"  # an array whose items name its own indexes; arrives as two sequences, items and constant indexes


class GlobalConstraint:
    """A named condition over many values.

    `holds` is its meaning. `possible` takes intervals in place of the integers, and may say False only when no values
    within them satisfy `holds`; it lets REVISE* abandon a combination early.
    """

    __slots__ = ("aliases", "holds", "name", "parameters", "possible")

    def __init__(
        self,
        name: str,
        parameters: Mapping[str, str],
        holds: Callable[..., bool],
        possible: Callable[..., bool] = lambda *arguments: True,
        aliases: tuple[str, ...] = (),
    ) -> None:
        self.name = name
        self.parameters = parameters
        self.holds = holds
        self.possible = possible
        self.aliases = aliases
