"""An order along which times are passed on by `max` and `+`, as in a flow shop."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from cspl.network.expression import Expression, Variable
from cspl.structure.assignments import Permutation
from cspl.structure.delays import Amount, Delay, DelayRule, Delays, NotAFlow
from cspl.structure.normal.form import NormalForm
from cspl.structure.reader import Reader

ZERO, COST = 0, 1  # the first two stages at every position: the time 0, and the cost so far
FEWEST, MOST = 5, 2000  # items


class Arc(NamedTuple):
    """The target stage is at least the source plus the amount. A carried source is at the previous position."""

    is_carried: bool
    source: int
    target: int
    amount: Amount


class Step(NamedTuple):
    """How the stages at a position follow. Then each charged one, times the item's weight, is added to the cost."""

    least: tuple[int | None, ...]
    arcs: tuple[Arc, ...]
    charges: tuple[tuple[int, tuple[int, ...]], ...]


class Steps(NamedTuple):
    """Models have special cases at both ends, but all other positions must be alike."""

    first: Step
    second: Step
    middle: Step
    last: Step


@dataclass(frozen=True, slots=True, eq=False)
class Flow:
    """No solution with a given order costs less than its steps say. `times` has each position's stages after `COST`."""

    order: Permutation
    times: tuple[tuple[Variable, ...], ...]
    steps: Steps
    sources: tuple[Expression, ...]


def read_flow(orders: Iterable[Permutation], form: NormalForm, reader: Reader) -> Flow | None:
    """An equation bounds both of its times, so that an item which may not wait starts late enough. Where equations
    join all positions, that would make one position of them all, and they are read forward only."""
    for order in orders:
        if form.cost is not None and FEWEST <= len(order.variables) <= MOST:
            delays = Delays(order, reader)
            rules = [rule for condition in form.conditions for rule in delays.rules(condition)]
            forward = [rule for rule in rules if not rule.leads_back]
            if sum(rule.delay.source is not None for rule in forward) < len(order.variables) - 2:
                continue  # a tour, say, whose table of distances need not be read
            for chosen in (forward, rules) if _only_name(rules) else (rules, forward):
                with suppress(NotAFlow):
                    return _Positions(delays, chosen, form.cost).flow()
    return None


def _only_name(rules: Sequence[DelayRule]) -> bool:
    """Whether no time that has a rule leading back can be pushed: it is only a name, as `end` for `start + minutes`."""
    pushes = Counter(rule.target for rule in rules if not rule.leads_back)
    return all(pushes[rule.delay.source] == 1 for rule in rules if rule.leads_back and rule.delay.source)


class _Positions:
    """Gives each time that the cost depends on the latest position that it depends on itself."""

    def __init__(self, delays: Delays, rules: Sequence[DelayRule], cost: Expression) -> None:
        self.delays, self.rules, self.count = delays, rules, len(delays.order.variables)
        self.entering: dict[Variable, list[Delay]] = defaultdict(list)
        leaving: dict[Variable | None, list[Variable]] = defaultdict(list)
        for rule in rules:
            self.entering[rule.target].append(rule.delay)
            leaving[rule.delay.source].append(rule.target)
        self.position: dict[Variable | None, int] = {}
        for rule in sorted(rules, key=lambda rule: -rule.delay.latest):
            pending = [rule.target]
            for time in pending:
                if time not in self.position:
                    self.position[time] = rule.delay.latest
                    pending += leaving[time]
        self.maxima: list[list[Delay]] = [[] for _ in range(self.count)]  # that the cost is at least
        self.charges: list[list[tuple[Delay, list[Delay]]]] = [[] for _ in range(self.count)]
        try:
            ends = list(self._spread(delays.options(cost)))
            for option in ends:
                self.maxima[self._position_of(option)].append(option)
        except NotAFlow:
            ends, delays.offset = [], 0
            for weight, options in delays.parts(cost):
                self.charges[max(map(self._position_of, [weight, *options]))].append((weight, options))
                ends += options
        self.times = self._times_before(ends)
        self.stage = {time: stage for own in self.times for stage, time in enumerate(own, COST + 1)}

    def flow(self) -> Flow:
        first, second, middle, *others, last = map(self._step, range(self.count))
        is_passed_on = any(arc.is_carried and arc.source != COST for arc in middle.arcs)
        if not is_passed_on or len(self.times[1]) != len(self.times[2]) or any(each != middle for each in others):
            raise NotAFlow
        order = self.delays.order
        sources = [*order.sources, *(rule.condition for rule in self.rules if rule.target in self.stage)]
        return Flow(order, self.times, Steps(first, second, middle, last), tuple(dict.fromkeys(sources)))

    def _position_of(self, delay: Delay) -> int:
        return max(delay.latest, self.position.get(delay.source, 0))

    def _spread(self, options: Iterable[Delay]) -> Iterator[Delay]:
        """With what bounds a named maximum over all positions in the place of its name."""
        for option in options:
            time = option.source
            bounds = self.entering[time] if time else []
            if time and any(each.source and self._position_of(each) < self.position[time] - 1 for each in bounds):
                for each in (*bounds, Delay(None, (), time.low)):
                    yield Delay(each.source, each.terms + option.terms, each.constant + option.constant)
            else:
                yield option

    def _times_before(self, ends: Iterable[Delay]) -> tuple[tuple[Variable, ...], ...]:
        found: set[Variable] = set()
        pending = list(ends)
        for delay in pending:
            if delay.source and delay.source not in found:
                found.add(delay.source)
                pending += self.entering[delay.source]
        times: list[list[Variable]] = [[] for _ in range(self.count)]
        for time in sorted(found, key=lambda time: time.index):
            times[self.position.get(time, 0)].append(time)
        return tuple(map(tuple, times))

    def _step(self, position: int) -> Step:
        delays, times = self.delays, self.times[position]
        least: list[int | None] = [0, None if position or any(self.maxima) else delays.offset]
        # The narrowed domains of later times hold only for whole orders, and differ from position to position.
        least += [time.low if position else delays.reader.domains[time].low for time in times]
        bounds = [(self.stage[time], delay) for time in times for delay in self.entering[time]]
        bounds += [(COST, delay) for delay in self.maxima[position]]
        charges = []
        for weight, options in self.charges[position]:
            weights = delays.amount(weight, position)
            if weights.previous or weights.pair or min(weights.own) < 0:
                raise NotAFlow
            charges.append((len(least), weights.own))
            bounds += [(len(least), option) for option in options]
            least.append(None)
        arcs = {Arc(True, COST, COST, delays.amount(Delay(None, (), 0), 0))} if position else set()
        for target, delay in bounds:
            behind = position - self.position.get(delay.source, 0) if delay.source else 0
            if behind > 1:
                raise NotAFlow
            source = self.stage[delay.source] if delay.source else ZERO
            arcs.add(Arc(behind == 1, source, target, delays.amount(delay, position)))
        return Step(tuple(least), tuple(sorted(arcs)), tuple(charges))
