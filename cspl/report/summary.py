"""What every report says beside the variables: the tables and values of `show`, and where the objective comes from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple, cast

from cspl.errors import Error
from cspl.network.evaluator import Values
from cspl.network.network import Constraint, Network, Preference, Value
from cspl.network.numbers import Number, decimal_text, normalized
from cspl.report.labels import value_text

Shown = Mapping[str, object]  # of one solution, by title
_FLOAT_DIGITS = 17


class ShownTable(NamedTuple):
    title: str
    header: list[Value]
    rows: list[list[Value]]
    is_grid: bool = False  # its first column has the keys of a map of maps


class RuleTotal(NamedTuple):
    """The preferences that one `prefer` has made, as far as a solution breaks them."""

    rule: Constraint  # without loop values, and with a label only if all have the same
    broken: int
    made: int
    weight: Number


def shown_tables(shown: Shown) -> list[ShownTable]:
    return [table for title, value in shown.items() if (table := as_table(title, value))]


def shown_lines(shown: Shown) -> list[tuple[str, Value]]:
    """What is no table."""
    return [
        (title, "none" if value in (None, [], {}) else cell(value))
        for title, value in shown.items()
        if not as_table(title, value)
    ]


def as_table(title: str, value: object) -> ShownTable | None:
    """A list of records or of rows, or a map. Any other value takes just a line."""
    if not isinstance(value, (list, dict)) or not value:
        return None
    keys, items = (list(value), list(value.values())) if isinstance(value, dict) else (None, value)
    if all(isinstance(item, dict) for item in items):
        columns = list(dict.fromkeys(column for item in items for column in item))
        header, rows = list(map(cell, columns)), [[cell(item.get(column)) for column in columns] for item in items]
    elif keys is not None:
        header, rows = [title], [[cell(item)] for item in items]
    elif all(isinstance(item, (list, tuple)) for item in items):
        header = list(range(1, max(map(len, items)) + 1))
        rows = [[*map(cell, item), *[""] * (len(header) - len(item))] for item in items]
    else:
        return None
    if keys is not None:
        return ShownTable(title, ["", *header], [[cell(key), *row] for key, row in zip(keys, rows, strict=True)], True)
    return ShownTable(title, header, rows) if header else None


def cell(value: object) -> Value:
    """A single value stays as it is, and a collection becomes its text."""
    if value is None or isinstance(value, float):
        return "" if value is None else str(value)
    if isinstance(value, dict):
        return ", ".join(f"{value_text(cell(key))}: {_inner_text(item)}" for key, item in value.items())
    if isinstance(value, (list, tuple)):
        text = ", ".join(map(_inner_text, value))
        return f"({text})" if isinstance(value, tuple) else text
    if isinstance(value, Fraction) and abs(value) < 10**15 and len(decimal_text(value)) > _FLOAT_DIGITS + 2:
        return normalized(
            Fraction(repr(float(value)))
        )  # products of floats are exact, but their last digits say nothing
    return cast(Value, value)


def _inner_text(value: object) -> str:
    text = value_text(cell(value))
    return f"({text})" if isinstance(value, (dict, list)) else text


def objective_parts(network: Network, values: Values) -> list[dict[str, object]]:
    """For each objective, the terms that add up to it by their text; none unless it is a sum of named parts."""
    found: list[dict[str, object]] = [{} for _ in network.objectives]
    for rank, objective in enumerate(network.objectives if network.outputs else ()):
        assert network.outputs
        with suppress(Error):  # such as a term that takes too long to compute again
            found[rank] = network.outputs.parts(values, rank)
        if found[rank] and network.preferences and objective is network.objectives[-1]:
            weight = sum(each.weight for each in network.preferences if not each.constraint.holds(values))
            found[rank]["broken preferences"] = normalized(-weight if objective.maximize else weight)
    return found


def titled_parts(network: Network, values: Values) -> Iterator[tuple[str, list[tuple[str, Value]]]]:
    for rank, parts in enumerate(objective_parts(network, values), 1):
        if parts:
            title = f"parts of objective {rank}" if len(network.objectives) > 1 else "parts of the objective"
            yield title, [(name, cell(value)) for name, value in parts.items()]


def rule_totals(network: Network, broken: Sequence[Preference]) -> list[RuleTotal]:
    """The costliest first."""
    made = Counter(map(_rule_of, network.preferences))
    by_rule: dict[Hashable, list[Preference]] = {}
    for preference in broken:
        by_rule.setdefault(_rule_of(preference), []).append(preference)
    totals = []
    for rule, each in by_rule.items():
        first, labels = each[0].constraint, {preference.constraint.label for preference in each}
        cited = Constraint(first.expression, first.span, first.label if len(labels) == 1 else None, (), first.quoted)
        totals.append(
            RuleTotal(cited, len(each), made[rule], normalized(sum(preference.weight for preference in each)))
        )
    return sorted(totals, key=lambda total: -total.weight)


def telling_totals(network: Network, broken: Sequence[Preference]) -> list[RuleTotal]:
    """None if they would only repeat the list of broken preferences."""
    totals = rule_totals(network, broken)
    return totals if len(totals) < len(broken) else []


def _rule_of(preference: Preference) -> Hashable:
    span = preference.constraint.span
    return (span.source, span.start) if span else preference
