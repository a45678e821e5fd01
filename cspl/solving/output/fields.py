"""Constraints, preferences and errors as the objects that JSON has for them."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from cspl.errors import Diagnostic
from cspl.network.network import Constraint, Network, Preference
from cspl.network.render import constraint_text


def constraint_fields(constraint: Constraint, network: Network) -> dict[str, object]:
    fields: dict[str, object] = {
        **({"file": constraint.span.source.name} if constraint.span and constraint.span.source.is_imported else {}),
        "line": constraint.span.line if constraint.span else None,
        "label": constraint.label,
        "text": constraint_text(constraint, network),
    }
    if constraint.bindings:
        fields["bindings"] = {name: _loop_field(value) for name, value in constraint.bindings}
    return fields


def preference_fields(preference: Preference, network: Network) -> dict[str, object]:
    return {**constraint_fields(preference.constraint, network), "weight": preference.weight}


def error_fields(diagnostics: Sequence[Diagnostic]) -> list[dict[str, object]]:
    """The errors among them, as JSON has them."""
    return [_fields(each) for each in diagnostics if each.severity != "warning"]


def _fields(diagnostic: Diagnostic) -> dict[str, object]:
    span = diagnostic.span
    return {
        "file": span and span.source.name,
        "line": span and span.line,
        "column": span and span.column,
        "message": diagnostic.message,
        **({"notes": diagnostic.notes} if diagnostic.notes else {}),
        **({"hint": diagnostic.hint} if diagnostic.hint else {}),
    }


def _loop_field(value: object) -> object:
    return value if type(value) in (int, Fraction) else str(value)
