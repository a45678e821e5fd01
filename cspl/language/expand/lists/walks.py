"""Turns what is said of each step of a loop over a list variable into one term.

A `Walk` counts a position from 0. Whatever is made meanwhile is in terms of placeholders: the position, the elements
that are read near it, and running totals. `Walk.close` then picks the `Loop` that has the most of those reads as its
item and previous item, so `pairwise(r)`, `zip(r, r[1:])` and `r[i], r[i + 1]` all come to the same legs.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count, product
from typing import NamedTuple

from cspl.network import build
from cspl.network.domain import BOOLEAN, Domain
from cspl.network.expression import Expression, Operation, Sum, Variable, bounds, domain_of, variables_of
from cspl.network.lists import ListVariable, Loop

Replacements = Mapping[Variable, Expression]

MOST_ENDS = 2
_indexes = count(-1, -1)


def length_of(variable: ListVariable) -> Expression:
    return build.apply("len", variable) if variable.family.length is None else variable.family.length


def plus(term: Expression, other: Expression, sign: int = 1) -> Expression:
    return build.linear([(1, term), (sign, other)])


def is_less(left: Expression, right: Expression) -> Expression:
    """The condition, or its truth if the bounds settle it."""
    condition = build.apply("<", left, right)
    low, high = bounds(condition)
    return low if low == high else condition


def at_least_zero(term: Expression) -> Expression:
    return term if bounds(term)[0] >= 0 else build.apply("max", term, 0)


@dataclass(frozen=True, slots=True)
class Track:
    """`[start, *the list, end]`, with the elements as the network holds them."""

    variable: ListVariable
    start: Expression | None = None
    end: Expression | None = None
    backward: bool = False

    @property
    def extra(self) -> int:
        return (self.start is not None) + (self.end is not None)

    def placeholder(self) -> Variable:
        family = self.variable.family
        domains = [family.domain, *(domain_of(end) for end in (self.start, self.end) if end is not None)]
        domain = Domain(sorted(interval for each in domains for interval in each.intervals))
        kind = "symbol" if family.kind == "symbol" else "integer"
        return Variable(f"{self.variable.name}[...]", next(_indexes), domain or Domain.of([0]), kind)

    def read(self, position: Expression) -> Expression:
        """The element at a position that is not negative: a placeholder, if a walk is sure to find it there."""
        factors, offset = in_terms_of_length(self.variable, position)
        length = factors.pop(self.variable, 0)
        if len(factors) == 1 and isinstance(marker := next(iter(factors)), Marker):
            track, walk = self, marker.walk
            if factors[marker] == -1 and self.variable.family.length is not None:
                length, offset = 1, offset - self.variable.family.length
            if (factors[marker], length) == (-1, 1):  # it counts down from the end
                track, offset = Track(self.variable, self.end, self.start, not self.backward), self.extra - 1 - offset
            is_near = (factors[marker], length) in ((1, 0), (-1, 1)) and walk.variable is self.variable
            if is_near and 0 <= offset <= track.extra - walk.extra:
                return walk.read(track, offset)
        return self.at(position)

    def at(self, position: Expression) -> Expression:
        inner = plus(position, self.start is not None, -1)
        element = build.apply("at", self.variable, plus(-1, inner, -1) if self.backward else inner)
        if self.end is not None:
            element = build.apply("if", build.apply("==", inner, length_of(self.variable)), self.end, element)
        return element if self.start is None else build.apply("if", is_less(position, 1), self.start, element)

    def rewritten(self, replacements: Replacements) -> Track:
        start, end = (None if each is None else build.rewritten(each, replacements) for each in (self.start, self.end))
        return replace(self, start=start, end=end)


def in_terms_of_length(variable: ListVariable, term: Expression) -> tuple[dict[Expression, int], int]:
    """The factors and the constant of a sum. The variable stands for its length."""
    if isinstance(term, int):
        return {}, term
    pairs = zip(term.operands, term.coefficients, strict=True) if isinstance(term, Sum) else [(term, 1)]
    factors: Counter[Expression] = Counter()
    for operand, factor in pairs:
        is_length = isinstance(operand, Operation) and operand.operator == "len" and operand.operands[0] is variable
        factors[variable if is_length else operand] += factor
    return {each: factor for each, factor in factors.items() if factor}, term.constant if isinstance(term, Sum) else 0


class Marker(Variable):
    """A placeholder that leads to its walk."""

    __slots__ = ("walk",)

    def __init__(self, name: str, domain: Domain, walk: Walk) -> None:
        super().__init__(name, next(_indexes), domain)
        self.walk = walk


class _Layout(NamedTuple):
    """The steps of a `Loop`. The walk's first step is the loop's step `shift`."""

    track: Track
    has_legs: bool
    shift: int

    @property
    def extra(self) -> int:
        return self.track.extra - self.has_legs

    def place_of(self, track: Track, offset: int) -> int | None:
        """0 if that read is the first element of each step, and 1 if it is the second of a leg."""
        own = self.track
        if track.backward != own.backward or track.start not in (None, own.start) or track.end not in (None, own.end):
            return None
        place = offset + (track.start is None and own.start is not None) - self.shift
        return place if 0 <= place <= self.has_legs else None


class Walk:
    """It takes `len(variable) + extra` steps, but no more than `limit`.

    While its body is expanded, `running` stands among the guards, as the condition of an `if` would.
    """

    def __init__(self, variable: ListVariable, extra: int = 0, limit: Expression | None = None) -> None:
        self.variable, self.extra, self.limit = variable, extra, limit
        self.most_steps = max(0, variable.family.lengths[1] + extra)
        self.position = Marker(f"a position in {variable.name}", Domain.between(0, max(0, self.most_steps - 1)), self)
        self.running = Marker(f"a step through {variable.name}", BOOLEAN, self)
        self.reads: dict[tuple[Track, int], Variable] = {}  # by what is added to the position
        self.totals: dict[Variable, Expression] = {}
        self.name: str | None = None  # of what a comprehension takes at each step, for the pictures

    @property
    def steps(self) -> Expression:
        steps = plus(length_of(self.variable), self.extra)
        return at_least_zero(steps if self.limit is None else build.apply("min", steps, self.limit))

    def read(self, track: Track, offset: int) -> Variable:
        if (track, offset) not in self.reads:
            self.reads[track, offset] = track.placeholder()
        return self.reads[track, offset]

    def total(self, term: Expression) -> Variable:
        """The sum of the term over the steps up to this one."""
        (low, high), most = bounds(term), max(1, self.most_steps)
        domain = Domain.between(min(low, low * most), max(high, high * most))
        total = Variable(f"a total along {self.variable.name}", next(_indexes), domain)
        self.totals[total] = term
        return total

    def again(self, outer: Replacements) -> tuple[Walk, Replacements]:
        """The same steps with placeholders of their own, and what takes the place of this walk's."""
        other = Walk(self.variable, self.extra, None if self.limit is None else build.rewritten(self.limit, outer))
        other.name = self.name
        return other, self._moved(other.position, outer, other)

    def moved(self, position: Expression) -> Replacements:
        """What the placeholders are at that position."""
        other = position.walk if isinstance(position, Marker) else None
        within = other and other.variable is self.variable and other.extra <= self.extra and self.limit is None
        return self._moved(position, {}, other if within else None)

    def _moved(self, position: Expression, outer: Replacements, in_step: Walk | None) -> Replacements:
        found = {**outer, self.position: position}
        for (track, offset), placeholder in list(self.reads.items()):
            found[placeholder] = track.rewritten(outer).read(plus(position, offset))
        for total, term in list(self.totals.items()):
            if in_step:
                found[total] = in_step.total(build.rewritten(term, found))
            else:
                earlier, renamed = self.again(outer)
                earlier.limit = plus(position, 1)
                found[total] = earlier.close("sum", build.rewritten(term, renamed))
        return found

    def close(self, combine: str, body: Expression) -> Expression:
        """The term that combines the body's values at all steps, as `Loop` says."""
        if isinstance(body, int) and combine in ("sum", "and", "or"):
            if combine == "sum":
                return build.linear([(body, self.steps)])
            return (
                is_less(0, self.steps)
                if body and combine == "or"
                else body
                if body or combine == "or"
                else (is_less(self.steps, 1))
            )
        used = set(variables_of([body]))
        for total, term in reversed(self.totals.items()):
            used.update(variables_of([term]) if total in used else ())
        reads = {key: placeholder for key, placeholder in self.reads.items() if placeholder in used}
        layout = max(self._layouts(), key=lambda each: self._worth(each, reads))
        return self._loop(combine, body, layout, reads, [total for total in self.totals if total in used])

    def _layouts(self) -> Iterator[_Layout]:
        """Those that have all of its steps."""
        any_item = self.variable.family.domain.low
        plain = Track(self.variable, any_item if self.extra > 0 else None, any_item if self.extra > 1 else None)
        tracks = [track for track, _ in self.reads]
        tracks += [replace(first, end=second.end) for first, second in product(tracks, repeat=2)]
        for track, has_legs in product(dict.fromkeys([*tracks, plain]), (False, True)):
            shifts = {0} | {offset + more for _, offset in self.reads for more in (-1, 0, 1)}
            room = track.extra - has_legs - self.extra
            yield from (_Layout(track, has_legs, shift) for shift in sorted(shifts) if 0 <= shift <= room)

    def _worth(self, layout: _Layout, reads: Mapping[tuple[Track, int], Variable]) -> tuple[int, ...]:
        covered = sum(layout.place_of(*key) is not None for key in reads)
        return covered, layout.extra == self.extra, -layout.has_legs

    def _loop(
        self,
        combine: str,
        body: Expression,
        layout: _Layout,
        reads: Mapping[tuple[Track, int], Variable],
        totals: Sequence[Variable],
    ) -> Expression:
        track, has_legs, shift = layout
        last = max(0, self.variable.family.lengths[1] + layout.extra - 1)
        step = Variable(self.position.name, next(_indexes), Domain.between(0, last))
        position = plus(step, shift, -1)
        elements = [self.reads.get((track, shift + place)) or track.placeholder() for place in range(1 + has_legs)]
        replacements: dict[Variable, Expression] = {self.position: position}
        for (other, offset), placeholder in reads.items():
            place = layout.place_of(other, offset)
            replacements[placeholder] = other.at(plus(position, offset)) if place is None else elements[place]
        window = [is_less(-1, position)]
        if layout.extra - shift > self.extra:
            window.append(is_less(position, plus(length_of(self.variable), self.extra)))
        if self.limit is not None:
            window.append(is_less(position, self.limit))
        inside = build.apply("and", *window)
        if inside != 1:  # before the walk's first step, a total is 0
            for total in totals:
                replacements[total] = Variable(total.name, next(_indexes), Domain([(0, 0), bounds(total)]))
        terms = [build.only_if(inside, "sum", build.rewritten(self.totals[total], replacements)) for total in totals]
        body = build.only_if(inside, combine, build.rewritten(body, replacements))
        running = variables_of([replacements.get(total, total) for total in totals])
        loop = Loop(
            combine,
            body,
            item=elements[-1],
            previous=elements[0] if has_legs else None,
            position=step if step in variables_of([body, *terms]) else None,
            totals=tuple(zip(running, terms, strict=True)),
            start=track.start,
            end=track.end,
            backward=track.backward,
        )
        term = build.along(self.variable, loop)
        if combine in ("min", "max") and inside != 1 and (any_step := is_less(0, self.steps)) != 1:
            return build.element(any_step, (1,), [term]) if any_step else build.undefined()
        return term


def walk_of(guard: Expression) -> Walk | None:
    return guard.walk if isinstance(guard, Marker) and guard is guard.walk.running else None


def is_walking(guards: Sequence[Expression]) -> bool:
    return Marker in map(type, guards) and any(map(walk_of, guards))


def at_every_step(guards: Sequence[Expression], condition: Expression) -> Expression:
    """That the condition holds wherever the guards do, at each step of the walks among them."""
    pending: list[Expression] = []
    for guard in reversed(guards):
        if walk := walk_of(guard):
            condition = walk.close("and", build.only_if(build.apply("and", *pending), "and", condition))
            pending = []
        else:
            pending.insert(0, guard)
    return build.only_if(build.apply("and", *pending), "and", condition)


def step_by_step(guards: Sequence[Expression], condition: Expression) -> list[Expression]:
    """As `at_every_step`, but with a condition of its own for each step that there may be."""
    conditions = [condition]
    for guard in reversed(guards):
        if walk := walk_of(guard):
            steps = [(is_less(place, walk.steps), walk.moved(place)) for place in range(walk.most_steps)]
            pairs = product(steps, conditions)
            conditions = [build.only_if(there, "and", build.rewritten(each, moved)) for (there, moved), each in pairs]
        else:
            conditions = [build.only_if(guard, "and", each) for each in conditions]
    return conditions
