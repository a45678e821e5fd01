"""How a constraint is pointed out: its line, label, text and loop values."""

from __future__ import annotations

from cspl.network.network import Constraint, Network, Preference
from cspl.network.render import constraint_text


def constraint_line(constraint: Constraint, network: Network) -> str:
    """Such as `line 4: C1: q[i] != q[j]  (i = 1, j = 2)`."""
    parts = [f"line {constraint.span.line}"] if constraint.span else []
    parts += [] if constraint.label is None else [constraint.label]
    parts.append(" ".join(line.strip() for line in constraint_text(constraint, network).split("\n")))
    bindings = ", ".join(f"{name} = {value}" for name, value in constraint.bindings)
    return ": ".join(parts) + (f"  ({bindings})" if bindings else "")


def constraint_fields(constraint: Constraint, network: Network) -> dict[str, object]:
    fields: dict[str, object] = {
        "line": constraint.span.line if constraint.span else None,
        "label": constraint.label,
        "text": constraint_text(constraint, network),
    }
    if constraint.bindings:
        fields["bindings"] = {name: value if type(value) is int else str(value) for name, value in constraint.bindings}
    return fields


def preference_line(preference: Preference, network: Network) -> str:
    return f"{constraint_line(preference.constraint, network)}  [weight {preference.weight}]"


def preference_fields(preference: Preference, network: Network) -> dict[str, object]:
    return {**constraint_fields(preference.constraint, network), "weight": preference.weight}
