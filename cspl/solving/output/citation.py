"""How a constraint is pointed out: its line, label, text and loop values."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction

from cspl.network.network import Constraint, Network, Preference
from cspl.network.numbers import decimal_text
from cspl.network.render import constraint_text
from cspl.solving.wording import listing

FEW_VALUES = 2  # of a loop, that are shown for a rule


def constraint_line(constraint: Constraint, network: Network) -> str:
    """Such as `line 4: C1: q[i] != q[j]  (i = 1, j = 2)`."""
    bindings = ", ".join(f"{name} = {_loop_text(value)}" for name, value in constraint.bindings)
    return _statement(constraint, constraint.label, network) + (f"  ({bindings})" if bindings else "")


def rule_line(rule: Sequence[Constraint], network: Network) -> str:
    """Several that one statement has made, such as `line 4: q[i] != q[j]  (28 of them; i = 1, 2, 3 and 4 more)`."""
    first = rule[0]
    if len(rule) == 1:
        return constraint_line(first, network)
    label = first.label if all(each.label == first.label for each in rule) else None
    loop = ""
    if first.bindings:
        values = dict.fromkeys(_first_field(_loop_text(value)) for each in rule for _, value in each.bindings[:1])
        loop = f"; {first.bindings[0][0]} = {listing(list(values), FEW_VALUES)}"
    return f"{_statement(first, label, network)}{'' if first.quoted else ', ...'}  ({len(rule)} of them{loop})"


def _first_field(text: str) -> str:
    """A record is known by its first field."""
    record = re.match(r'\{(?:"[^"]*"|\w+): ("[^"]*"|[^,}]*)', text)
    return record[1] if record else text


def _statement(constraint: Constraint, label: str | None, network: Network) -> str:
    parts = [constraint.span.where] if constraint.span else []
    parts += [] if label is None else [label]
    parts.append(" ".join(line.strip() for line in constraint_text(constraint, network).split("\n")))
    return ": ".join(parts)


def preference_line(preference: Preference, network: Network) -> str:
    return f"{constraint_line(preference.constraint, network)}  [weight {decimal_text(preference.weight)}]"


def _loop_text(value: object) -> str:
    return decimal_text(value) if isinstance(value, Fraction) else str(value)
