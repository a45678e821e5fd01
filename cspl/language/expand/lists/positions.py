"""What goes by the positions in a `Listed`: indexes, slices, and lists that are made position by position."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from cspl.language.expand.context import Context
from cspl.language.expand.lists.parts import Group, Whole, count_of, is_plain, only_whole
from cspl.language.expand.lists.unrolling import (
    chosen,
    decoded,
    in_order,
    opened,
    substituted,
    substituted_parts,
)
from cspl.language.expand.lists.walks import MOST_ENDS, Marker, Track, Walk, at_least_zero, is_less, length_of, plus
from cspl.language.expand.operations.choices import either
from cspl.language.expand.values import Listed, SymbolTerm, Value, is_symbolic
from cspl.network import build
from cspl.network.expression import Expression, Operation, Variable, bounds, variables_of
from cspl.network.lists import ListVariable


class Size(NamedTuple):
    """`len(variable) + extra`, but no more than `limit` and no less than 0. Without a variable, it is the limit."""

    variable: ListVariable | None
    extra: int
    limit: Expression | None

    @property
    def term(self) -> Expression:
        terms = [] if self.variable is None else [plus(length_of(self.variable), self.extra)]
        return at_least_zero(build.apply("min", *terms, *([] if self.limit is None else [self.limit])))

    def less(self, count: int) -> Size:
        return Size(self.variable, self.extra - count, None if self.limit is None else plus(self.limit, count, -1))

    def least(self, other: Size) -> Size:
        if self.variable is None and other.variable is not None:
            return other.least(self)
        is_same = other.variable is self.variable
        limits = [each for each in (self.limit, other.limit if is_same else other.term) if each is not None]
        extra = min(self.extra, other.extra) if is_same else self.extra
        size = Size(self.variable, extra, None)
        if self.variable is not None:
            limits = [limit for limit in limits if bounds(limit)[0] < bounds(size.term)[1]]
        return size._replace(limit=build.apply("min", *limits) if limits else None)


def regular(context: Context, listed: Listed) -> Listed:
    """The list with one item for each step of its walks, so that positions can be worked out."""
    parts = [_one_each_step(context, part) if isinstance(part, Group) else part for part in listed.parts]
    return Listed(in_order(context, listed) if any(part is None for part in parts) else tuple(parts))


def _one_each_step(context: Context, group: Group) -> Group | None:
    """Of a filtered walk, the item at a position is that of the step where so many have passed the filter."""
    walk, inner, passes = group.frame, group.parts, list[Expression]()
    while len(inner) == 1 and isinstance(inner[0], Group) and not isinstance(inner[0].frame, Walk):
        passes, inner = [*passes, inner[0].frame], inner[0].parts
    if not isinstance(walk, Walk) or len(inner) != 1 or not is_plain(inner[0]):
        return None
    if not passes:
        return group
    kept, (search, renamed) = Walk(walk.variable, walk.extra, count_of([group])), walk.again({})
    passed = build.rewritten(build.apply("and", *passes), renamed)
    step = search.close("sum", build.apply("<=", search.total(passed), kept.position))
    return Group(kept, (substituted(context, inner[0], walk.moved(step)),))


def size_of_parts(parts: Sequence[Value]) -> Size:
    """Of a regular list."""
    varying = [part for part in parts if not is_plain(part)]
    fixed = len(parts) - len(varying)
    match varying:
        case [Whole(variable=variable)]:
            return Size(variable, fixed, None)
        case [Group(frame=Walk() as walk)]:
            if not fixed or (walk.extra >= 0 and walk.limit is None):
                return Size(walk.variable, walk.extra + fixed, walk.limit)
            return Size(walk.variable, max(0, walk.extra) + fixed, count_of(parts))
    return Size(None, 0, count_of(parts))


def by_position(context: Context, size: Size, item: Callable[[Expression], Value]) -> Value:
    """The list of that size whose item at each position is so."""
    count = size.term
    if isinstance(count, int) and count <= 1:
        return tuple(map(item, range(count)))
    if size.variable is not None and size.extra <= MOST_ENDS:
        walk = Walk(size.variable, size.extra, size.limit)
        return Listed((Group(walk, (item(walk.position),)),))
    least, most = bounds(count)
    context.spend(10 * most)
    items = [item(place) if place < least else Group(is_less(place, count), (item(place),)) for place in range(most)]
    return tuple(items) if least == most else Listed(tuple(items))


def item_within(context: Context, parts: Sequence[Value], position: Expression) -> Value:
    """The item of a regular list at a position that it has."""
    if (found := _on_track(context, parts, position)) is not None:
        return found
    if all(map(is_plain, parts)):
        return chosen(context, position, range(len(parts)), parts)
    if len(parts) == 1:
        group = parts[0]
        assert isinstance(group, Group) and isinstance(group.frame, Walk)
        return substituted(context, group.parts[0], group.frame.moved(position))
    before, after = parts[: len(parts) // 2], parts[len(parts) // 2 :]
    count = count_of(before)
    is_before = is_less(position, count)
    if isinstance(is_before, int):
        return item_within(context, *((before, position) if is_before else (after, plus(position, count, -1))))
    later = item_within(context, after, plus(position, count, -1))
    return either(context, is_before, item_within(context, before, position), later)


def _on_track(context: Context, parts: Sequence[Value], position: Expression) -> Value | None:
    """The item of `[start, *stops, end]`, where either end may be missing and `stops` may be `[f(s) for s in r]`."""
    middle = [place for place, part in enumerate(parts) if not is_plain(part)]
    if len(middle) != 1 or middle[0] > 1 or len(parts) - middle[0] > 2:
        return None
    part, ends = parts[middle[0]], [parts[0] if middle[0] else None, parts[-1] if parts[middle[0] + 1 :] else None]
    if isinstance(part, Whole):
        codes = [None if end is None else _as_item(context, part, end) for end in ends]
        if all(code is not None or end is None for code, end in zip(codes, ends, strict=True)):
            return decoded(context, part, Track(part.variable, codes[0], codes[1], part.backward).read(position))
    group = opened(context, part)
    assert isinstance(group, Group) and isinstance(walk := group.frame, Walk)
    if len(parts) == 1 or len(walk.reads) != 1 or walk.extra or walk.limit is not None or walk.totals:
        return None
    (((track, _), placeholder),) = walk.reads.items()
    if track.extra or substituted(context, group.parts[0], {walk.position: 0}) is not group.parts[0]:
        return None
    # The ends get codes that no item has.
    family = walk.variable.family
    spare = context.placeholders(2) if family.kind == "symbol" else [family.domain.high + 1, family.domain.high + 2]
    codes = [None if end is None else code for end, code in zip(ends, spare, strict=True)]
    code = replace(track, start=codes[0], end=codes[1]).read(position)
    item = substituted(context, group.parts[0], {placeholder: code})
    for end, end_code in zip(ends, spare, strict=True):
        if end is not None:
            item = either(context, build.apply("==", code, end_code), end, item)
    return item


def _as_item(context: Context, whole: Whole, value: Value) -> Expression | None:
    """The value as the network would hold it in that list, if it can."""
    kind = whole.variable.family.kind
    if kind == "numbered":
        return next((number for number, item in enumerate(whole.items) if item == value), None)
    is_held = type(value) in (int, str) or isinstance(value, (Variable, Operation, SymbolTerm))
    return context.encode(value) if is_held and is_symbolic(value) == (kind == "symbol") else None


def item_of(context: Context, listed: Listed, index: Expression) -> Value:
    """`listed[index]`. A negative index counts from the end, and where there is no such item it is undefined."""
    if (whole := only_whole(listed)) and not whole.backward:
        code = Track(whole.variable).read(index)  # `at` sees to both
        return decoded(context, whole, code)
    parts = regular(context, listed).parts
    if isinstance(index, int) and index < 0:
        parts, index = reversed_parts(context, parts), -1 - index
    size = size_of_parts(parts)
    if bounds(index)[0] < 0:
        index = build.apply("if", is_less(index, 0), plus(index, size.term), index)
    item = item_within(context, parts, index)
    is_there = 1 if _stays_within(index, size) else build.apply("and", is_less(-1, index), is_less(index, size.term))
    return item if is_there == 1 else chosen(context, is_there, (1,), [item])


def _stays_within(index: Expression, size: Size) -> bool:
    """Whether it is a walk's position plus so little that the walk cannot take it past the end."""
    match variables_of([index]):
        case (Marker(walk=walk) as marker,) if walk.variable is size.variable and size.limit is None:
            offset = bounds(index)[0]
            is_shifted = index is marker or (isinstance(index, Operation) and index.details == ((1,), offset))
            return is_shifted and 0 <= offset <= size.extra - walk.extra
    return False


def reversed_parts(context: Context, parts: Sequence[Value]) -> tuple[Value, ...]:
    result: list[Value] = []
    for part in reversed(parts):
        if isinstance(part, Whole):
            part = replace(part, backward=not part.backward)
        elif isinstance(part, Group):
            frame, inner = part.frame, part.parts
            if isinstance(frame, Walk):
                other = Walk(frame.variable, frame.extra, frame.limit)
                steps = plus(length_of(frame.variable), frame.extra) if frame.limit is None else frame.steps
                position = build.linear([(1, steps), (-1, other.position)], -1)
                frame, inner = other, substituted_parts(context, inner, frame.moved(position))
            part = Group(frame, reversed_parts(context, inner))
        result.append(part)
    return tuple(result)


def slice_of(context: Context, listed: Listed, lower: Expression | None, upper: Expression | None, step: int) -> Value:
    """`listed[lower:upper:step]`, as in Python."""
    if step < 0:
        listed = Listed(reversed_parts(context, listed.parts))
        lower, upper = (None if end is None else plus(-1, end, -1) for end in (lower, upper))
    if lower in (None, 0) and upper is None and abs(step) == 1:
        return listed
    parts = regular(context, listed).parts
    size, start = size_of_parts(parts), lower or 0
    if isinstance(start, int) and start >= 0 and (upper is None or isinstance(upper, int)):
        size = size.less(start - min(upper or 0, 0))
        size = size if upper is None or upper < 0 else size.least(Size(None, 0, upper - start))
    else:
        start, stop = _from_start(start, size.term), size.term if upper is None else _from_start(upper, size.term)
        size = size.least(Size(None, 0, plus(build.apply("min", stop, size.term), start, -1)))
    if (stride := abs(step)) > 1:
        size = size.least(Size(None, 0, build.apply("//", plus(size.term, stride - 1), stride)))
    return by_position(context, size, lambda at: item_within(context, parts, build.linear([(stride, at), (1, start)])))


def _from_start(end: Expression, length: Expression) -> Expression:
    return build.apply("if", is_less(end, 0), at_least_zero(plus(length, end)), end)


def zipped(context: Context, lists: Sequence[Sequence[Value]], make: Callable[[list[Value]], Value]) -> Value:
    """What `make` gives for the items at each position of some regular lists, up to the end of the shortest."""
    size = size_of_parts(lists[0])
    for parts in lists[1:]:
        size = size.least(size_of_parts(parts))
    return by_position(context, size, lambda at: make([item_within(context, parts, at) for parts in lists]))
