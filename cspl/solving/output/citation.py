"""How a constraint is pointed out: its line, label, text and loop values."""

from __future__ import annotations

from fractions import Fraction

from cspl.network.network import Constraint, Network, Preference
from cspl.network.numbers import decimal_text
from cspl.network.render import constraint_text


def constraint_line(constraint: Constraint, network: Network) -> str:
    """Such as `line 4: C1: q[i] != q[j]  (i = 1, j = 2)`."""
    parts = [f"line {constraint.span.line}"] if constraint.span else []
    parts += [] if constraint.label is None else [constraint.label]
    parts.append(" ".join(line.strip() for line in constraint_text(constraint, network).split("\n")))
    bindings = ", ".join(f"{name} = {_loop_text(value)}" for name, value in constraint.bindings)
    return ": ".join(parts) + (f"  ({bindings})" if bindings else "")


def preference_line(preference: Preference, network: Network) -> str:
    return f"{constraint_line(preference.constraint, network)}  [weight {decimal_text(preference.weight)}]"


def _loop_text(value: object) -> str:
    return decimal_text(value) if isinstance(value, Fraction) else str(value)
