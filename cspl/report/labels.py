"""The model's own words for its values, arrays and constraints."""

from __future__ import annotations

from fractions import Fraction
from itertools import islice
from typing import Any

from cspl.network.codings import row_text
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.network import Constraint, Declaration, Network, Record, Value
from cspl.network.numbers import decimal_text
from cspl.network.render import constraint_text, render_domain
from cspl.text import width

LONGEST_CELL = 28  # columns of text in a grid
_LONGEST_CONSTRAINT = 300  # characters
_LISTED_VALUES = 40
_LISTED_FRACTIONS = 6


def value_text(value: Value) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(value_text, value))}]"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, tuple):
        return row_text(value)
    return decimal_text(value) if isinstance(value, Fraction) else str(value)


def domain_text(network: Network, variable: Variable, domain: Domain) -> str:
    if len(domain.written) > _LISTED_VALUES or (variable.scale != 1 and domain.size > _LISTED_FRACTIONS):
        low, high = (value_text(network.shown(variable, value)) for value in (domain.low, domain.high))
        return f"{domain.size:,} values from {low} to {high}"
    if variable.kind == "integer" and variable.scale == 1 and domain.size > 4:
        return render_domain(variable, domain, network)
    texts = [value_text(network.shown(variable, value)) for value in islice(domain, _LISTED_VALUES)]
    return "{" + ", ".join(texts + ["…"] * (domain.size > len(texts))) + "}"


def shortened(text: str, columns: int) -> str:
    """With an ellipsis in the middle if it is too wide, since names often differ only at their end."""
    if width(text) <= columns:
        return text
    keep = min(len(text), columns) - 1
    while width(short := f"{text[: keep - keep // 3].rstrip()}…{text[len(text) - keep // 3 :].lstrip()}") > columns > 1:
        keep -= 1
    return short


def visible_declarations(network: Network) -> list[Declaration]:
    return [each for each in network.declarations if each.variables and not each.variables[0].hidden]


def holds_lists(declaration: Declaration) -> bool:
    return any(variable.kind == "list" for variable in declaration.variables[:1])


def position_heading(lists: Declaration) -> str:
    return "order" if lists.name == "position" else "position"


def key_parts(array: Declaration) -> list[list[tuple[Value, ...]]]:
    """For each axis, each key as a tuple. Tuples of unequal lengths stay in one piece, as texts such as `2,Mon`."""
    axes: list[list[tuple[Value, ...]]] = []
    for keys, labels in zip(array.keys, array.axes, strict=True):
        parts = list(map(_flattened, keys))
        axes.append(parts if len(set(map(len, parts))) == 1 and parts[0] else [(label,) for label in labels])
    return axes


def binding_text(value: object) -> str:
    return value.name if isinstance(value, Record) else str(value)


def bindings_text(constraint: Constraint) -> str:
    """The values of the loop names around it, such as `m = 2`. A record gives its name, and a long list is left out."""
    pairs = [(name, binding_text(value)) for name, value in constraint.bindings]
    brief = [(name, text) for name, text in pairs if len(text) <= 40 or text[0] not in "[({"]
    return ", ".join(f"{name} = {shortened(text, 80)}" for name, text in brief or pairs)


def statement_text(constraint: Constraint, network: Network) -> str:
    """The constraint as its author wrote it, on one line."""
    text = " ".join(line.strip() for line in constraint_text(constraint, network).split("\n"))
    return text if len(text) <= _LONGEST_CONSTRAINT else text[:_LONGEST_CONSTRAINT] + " …"


def rule_text(constraint: Constraint, network: Network) -> str:
    """The same, after its label."""
    return (f"{constraint.label}: " if constraint.label else "") + statement_text(constraint, network)


def _flattened(key: Any) -> tuple[Value, ...]:
    return tuple(part for inner in key for part in _flattened(inner)) if isinstance(key, tuple) else (key,)
