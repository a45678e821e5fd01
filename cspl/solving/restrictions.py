"""Constraints that a request adds to a model."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from cspl.network import build
from cspl.network.evaluator import Values
from cspl.network.expression import Variable
from cspl.network.network import Constraint, Network

Key = tuple[int, ...]  # the values of the visible variables, by which users tell solutions apart


def restricted(network: Network, constraints: Iterable[Constraint]) -> Network:
    """The network with more constraints, and the same things to optimize."""
    other = network.with_constraints([*network.constraints, *constraints])
    other.objectives, other.preferences = network.objectives, network.preferences
    return other


def fixed(variable: Variable, value: int) -> Constraint:
    return Constraint(build.apply("==", variable, value))


def key_of(values: Values, visible: Sequence[Variable]) -> Key:
    return tuple([values[variable.index] for variable in visible])


def excluding(keys: Collection[Key], visible: Sequence[Variable]) -> list[Constraint]:
    """What rules these solutions out."""
    return [Constraint(build.table(visible, frozenset(keys), allowed=False))] if keys else []
