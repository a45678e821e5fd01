"""Gives the placeholders in a value other terms: those of another walk, or of each step in turn."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, is_dataclass, replace
from fractions import Fraction
from operator import is_

from cspl.language.diagnostics.value_errors import unknown_length
from cspl.language.expand.context import Context, check_size
from cspl.language.expand.lists.parts import Group, Whole
from cspl.language.expand.lists.walks import Replacements, Track, Walk, is_less, walk_of
from cspl.language.expand.operations import infinity
from cspl.language.expand.operations.choices import choose
from cspl.language.expand.operations.moments import settled
from cspl.language.expand.operations.ratios import ratio
from cspl.language.expand.values import Choice, Listed, Picked, Ratio, SymbolTerm, Timed, Tuple, Unbounded, Value
from cspl.network import build
from cspl.network.expression import Expression, Operation, Variable

_CONSTANTS = frozenset([int, bool, float, str, Fraction, range])
_STEP_STEPS = 10


def decoded(context: Context, whole: Whole, code: Expression) -> Value:
    """The item that the network holds as that term."""
    kind = whole.variable.family.kind
    if kind == "numbered":
        return chosen(context, code, range(len(whole.items)), whole.items)
    return _symbol(context, code) if kind == "symbol" else code


def chosen(context: Context, code: Expression, keys: range | tuple[int, ...], options: Sequence[Value]) -> Value:
    """As `choose`, for a code that may be a constant, and perhaps no key."""
    if isinstance(code, int) and code in keys:
        return options[keys.index(code)]
    if not options:
        return build.undefined()
    return choose(context, build.undefined() if isinstance(code, int) else code, keys, options)


def _symbol(context: Context, code: Expression) -> Value:
    return context.network.symbols[code] if isinstance(code, int) else SymbolTerm(code)


def opened(context: Context, part: Value) -> Value:
    """The part with a walk that nothing else uses, so that loops over one list can be nested."""
    if isinstance(part, Whole):
        walk = Walk(part.variable)
        return Group(walk, (decoded(context, part, walk.read(Track(part.variable, backward=part.backward), 0)),))
    return substituted(context, part, {}) if isinstance(part, Group) and isinstance(part.frame, Walk) else part


def substituted(context: Context, value: Value, replacements: Replacements) -> Value:
    """The value with other terms in the place of placeholders. What does not change is shared."""
    if type(value) in _CONSTANTS or isinstance(value, Whole):
        return value
    if isinstance(value, (Variable, Operation)):
        context.spend(check_size(context, value) // 8)
        term = build.rewritten(value, replacements)
        return bool(term) if isinstance(term, int) and isinstance(value, Operation) and value.is_condition else term
    if isinstance(value, (tuple, list)):
        if _CONSTANTS.issuperset(map(type, value)) or id(value) in context.matrices and context.matrices[id(value)][1]:
            return value
        items = [substituted(context, item, replacements) for item in value]
        return value if all(map(is_, items, value)) else (Tuple if isinstance(value, Picked) else type(value))(items)
    if isinstance(value, Group):
        return _group(context, value, replacements)
    if isinstance(value, SymbolTerm):
        code = build.rewritten(value.expression, replacements)
        return value if code is value.expression else _symbol(context, code)
    if isinstance(value, Ratio):
        top, bottom = (build.rewritten(each, replacements) for each in (value.numerator, value.denominator))
        if top is value.numerator and bottom is value.denominator:
            return value
        return ratio(top, bottom) if bottom != 0 else build.undefined()
    if not is_dataclass(value) or isinstance(value, type):
        return value
    before = {field.name: getattr(value, field.name) for field in fields(value) if field.init}
    after = {name: substituted(context, each, replacements) for name, each in before.items()}
    if all(map(is_, before.values(), after.values())):
        return value
    result = replace(value, **after)
    if isinstance(result, Choice) and isinstance(result.selector, int):
        return chosen(context, int(result.selector), result.keys, result.options)
    if isinstance(result, Unbounded):
        return infinity.joined(result.finite, result.above, result.below)
    return settled(result.sort, result.days) if isinstance(result, Timed) else result


def varies_along(context: Context, value: Value) -> bool:
    """Whether it depends on the step of a walk that is going on."""
    walks = [walk for walk in map(walk_of, context.guards) if walk]
    placeholders = (each for walk in walks for each in (walk.position, *walk.reads.values(), *walk.totals))
    others = {each: Variable(each.name, each.index, each.domain) for each in placeholders}
    return not isinstance(value, Listed) and substituted(context, value, others) is not value


def _group(context: Context, group: Group, replacements: Replacements) -> Group:
    frame: Expression | Walk
    if isinstance(group.frame, Walk):
        frame, replacements = group.frame.again(replacements)
    else:
        frame = build.rewritten(group.frame, replacements)
    return Group(frame, substituted_parts(context, group.parts, replacements))


def substituted_parts(context: Context, parts: Sequence[Value], replacements: Replacements) -> tuple[Value, ...]:
    return tuple(substituted(context, part, replacements) for part in parts)


def unrolled(context: Context, listed: Listed) -> tuple[tuple[Value, ...], tuple[Expression, ...] | None]:
    """The items that it may have, and when it has each. They are in order only if it always has them all."""
    entries = list(_entries(context, listed.parts, 1))
    conditions = tuple(condition for _, condition in entries)
    return tuple(item for item, _ in entries), None if set(conditions) <= {1} else conditions


def in_order(context: Context, listed: Listed) -> tuple[Value, ...]:
    """Its items, if their number is known."""
    items, conditions = unrolled(context, listed)
    if conditions:
        raise unknown_length(listed)
    return items


def _entries(context: Context, parts: Sequence[Value], outer: Expression) -> Iterator[tuple[Value, Expression]]:
    for part in parts:
        group = opened(context, part) if isinstance(part, Whole) else part
        if not isinstance(group, Group):
            yield part, outer
            continue
        cases = _cases(group.frame) if isinstance(group.frame, Walk) else [(group.frame, {})]
        for condition, replacements in cases:
            context.spend(_STEP_STEPS)
            if condition != 0:
                inner = substituted_parts(context, group.parts, replacements) if replacements else group.parts
                yield from _entries(context, inner, build.apply("and", outer, condition))


def _cases(walk: Walk) -> Iterator[tuple[Expression, Replacements]]:
    """When each step is there, and its placeholders. A step goes by its item if it can, which filters better."""
    variable, steps = walk.variable, walk.steps
    is_by_item = walk.extra == 0 and walk.limit is None and not walk.totals and len(walk.reads) == 1
    if is_by_item and not isinstance(steps, int) and next(iter(walk.reads)) == (Track(variable), 0):
        for item in variable.family.items:
            known = dict.fromkeys(walk.reads.values(), item)
            yield build.apply("in", variable, item), {**known, walk.position: build.apply("index", variable, item)}
    else:
        yield from ((is_less(place, steps), walk.moved(place)) for place in range(walk.most_steps))


def solved_items(context: Context, parts: Sequence[Value], integer: Callable[[Expression], int]) -> Iterator[Value]:
    """The items that are there in a solution, in order. `integer` gives the value of a term."""
    for part in parts:
        if isinstance(part, Whole):
            numbers = part.variable.decode(integer(part.variable))
            yield from (part.items[number] for number in (numbers[::-1] if part.backward else numbers))
        elif not isinstance(part, Group):
            yield part
        elif isinstance(walk := part.frame, Walk):
            for place in range(integer(walk.steps)):
                known = walk.moved(place)
                yield from solved_items(context, substituted_parts(context, part.parts, known), integer)
        elif integer(walk):
            yield from solved_items(context, part.parts, integer)
