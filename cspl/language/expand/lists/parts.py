"""The parts of a `Listed`: plain items, whole list variables, and groups of parts under a condition or a walk."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from cspl.language.expand.lists.walks import Track, Walk, is_less, length_of, walk_of
from cspl.language.expand.values import Choice, Filtered, Listed, SymbolTerm, Value
from cspl.network import build
from cspl.network.expression import Expression, Operation, Variable, conjuncts
from cspl.network.lists import ListVariable, list_of


@dataclass(frozen=True, slots=True, eq=False)
class Whole:
    """All that a list variable holds. `items` has its family's items as values, by their numbers."""

    variable: ListVariable
    items: tuple[Value, ...]
    backward: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Group:
    """Parts that are there if a condition holds, or once for each step of a walk."""

    frame: Expression | Walk
    parts: tuple[Value, ...]


def is_plain(part: Value) -> bool:
    return not isinstance(part, (Whole, Group))


def only_whole(value: Value) -> Whole | None:
    """The list variable that the value is, perhaps reversed."""
    if isinstance(value, Listed) and len(value.parts) == 1 and isinstance(value.parts[0], Whole):
        return value.parts[0]
    return None


def any_item(value: Value) -> Variable | None:
    """A variable over all that a list variable of symbols may hold, if the value is that list or an item of it."""
    if whole := only_whole(value):
        return Track(whole.variable).placeholder()
    match value:
        case SymbolTerm(expression=Operation(operator="at") as item):
            return Track(list_of(item)).placeholder()
        case SymbolTerm(expression=Variable() as item) if item.index < 0:
            return item
    return None


def as_listed(value: Value) -> Listed | None:
    """The value if it is a `Listed`, or a choice among such, as `route[v]` is for a variable `v`."""
    if not isinstance(value, Choice):
        return value if isinstance(value, Listed) else None
    groups = []
    for key, option in zip(value.keys, value.options, strict=True):
        if (listed := as_listed(option)) is None:
            return None
        groups.append(Group(build.apply("==", value.selector, key), listed.parts))
    return Listed(tuple(groups)) if groups else None


def grouped(items: Sequence[Value], conditions: Sequence[Expression] | None) -> tuple[Value, ...]:
    """The parts for items that are each there under a conjunction of guards."""
    if conditions is None:
        return tuple(items)
    return _grouped(
        [(() if each == 1 else conjuncts(each), item) for each, item in zip(conditions, items, strict=True)]
    )


def _grouped(entries: Iterable[tuple[Sequence[Expression], Value]]) -> tuple[Value, ...]:
    parts: list[Value] = []
    for first, run in groupby(entries, lambda entry: entry[0][0] if entry[0] else None):
        if first is None:
            parts += (item for _, item in run)
        else:
            parts.append(Group(walk_of(first) or first, _grouped((guards[1:], item) for guards, item in run)))
    return tuple(parts)


def comprehended(items: tuple[Value, ...], conditions: tuple[Expression, ...]) -> Listed | Filtered:
    """The list that a comprehension has gathered."""
    if any(walk_of(guard) for condition in conditions for guard in conjuncts(condition)):
        return Listed(grouped(items, conditions))
    return Filtered(items, conditions)


def name_walks(value: Value | Group, name: str) -> None:
    """Tell the walks of a comprehension the text of its item."""
    for part in value.parts if isinstance(value, Listed | Group) else ():
        if isinstance(part, Group):
            if isinstance(part.frame, Walk):
                part.frame.name = name
            name_walks(part, name)


def count_of(parts: Sequence[Value]) -> Expression:
    return build.linear(
        (1, length_of(part.variable) if isinstance(part, Whole) else _combined(part, "sum", count_of)) for part in parts
    )


def has_any(parts: Sequence[Value]) -> Expression:
    """The condition that there is an item."""
    each = (
        is_less(0, length_of(part.variable)) if isinstance(part, Whole) else _combined(part, "or", has_any)
        for part in parts
    )
    return build.apply("or", *each)


def _combined(part: Value, combine: str, inner: Callable[[Sequence[Value]], Expression]) -> Expression:
    return over_frame(part.frame, combine, inner(part.parts)) if isinstance(part, Group) else 1


def over_frame(frame: Expression | Walk, combine: str, term: Expression) -> Expression:
    """What a group comes to, if its parts come to the term each time that they are there."""
    return frame.close(combine, term) if isinstance(frame, Walk) else build.only_if(frame, combine, term)
