"""An order of some of a flow's items, which prices every place for one more."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.engine import native
from cspl.engine.local.evaluation.nodes import Unsupported
from cspl.structure import flows
from cspl.structure.flows import Arc, Flow

NEVER = 2**60
ZERO, COST = flows.ZERO, flows.COST  # as C numbers
MIDDLE, LAST = 2, 3  # among a flow's steps


class FlowOrder:
    """A head has the earliest times at a position, and a tail how far each is from the cost. If the cost is a maximum,
    an insertion is priced from the head before it and the tail after it (Taillard, 1990). A sum needs a sweep onward.

    Heads and tails are vectors in `times`, each known by where it begins. Items are places in the order's values.
    """

    def __init__(self, flow: Flow) -> None:
        memory: native.Memory = {}
        self.memory = memory
        count, width = len(flow.order.values), max([len(step.least) for step in flow.steps])
        self.count, self.width, self.size, self.work = count, width, 0, 0
        self.items = native.longs(memory, count)
        self.times = native.longs(memory, (2 * count + 4) * width)
        self.tails, self.spare = (count + 1) * width, (2 * count + 2) * width
        self.known_heads = self.known_tails = 0  # so many are up to date, from either end
        self.place = 0  # the best that was found for an item
        for stage in range(width):
            self.times[self.tails + stage] = 0 if stage == COST else -NEVER
        self.is_sum = any(step.charges for step in flow.steps)
        self._lay_out(flow)

    def _lay_out(self, flow: Flow) -> None:
        """`amounts` has a row for each item with an entry for each arc, a row to work in, and then the other tables.
        `starts` has four numbers for each step: its first arc, first inner arc, first link and first charge. A link
        adds to an arc what depends on the previous item: it is the arc, a table, and the strides of both items.
        """
        memory, count = self.memory, self.count
        arcs: list[Arc] = []
        starts, least, links, charges, tables = [list[int]() for _ in range(5)]
        for step in flow.steps:
            own = _in_sweeps(step.arcs)
            starts += [len(arcs), len(arcs) + sum([arc.is_carried for arc in own]), len(links), len(charges)]
            least += [-NEVER if each is None else each for each in step.least]
            least += [-NEVER] * (self.width - len(step.least))
            for arc in own:
                for table, strides in (arc.amount.previous, (1, 0)), (arc.amount.pair, (count, 1)):
                    if table:
                        links += [len(arcs), len(tables), *strides]
                        tables += table
                arcs.append(arc)
            for stage, weights in step.charges:
                charges += [stage, len(tables)]
                tables += weights
        rows = [arc.amount.own[item] for item in range(count) for arc in arcs]
        largest = max(map(abs, [*rows, *tables, *[each for each in least if each != -NEVER]]))
        weight = sum([max(map(abs, weights)) for step in flow.steps for _, weights in step.charges])
        if 8 * largest * len(arcs) * count * (1 + weight * count) > NEVER:
            raise Unsupported
        self.arc_count, self.has_links = len(arcs), bool(links)
        self.starts = native.longs_from(memory, [*starts, len(arcs), len(arcs), len(links), len(charges)])
        self.source = native.longs_from(memory, [arc.source for arc in arcs])
        self.target = native.longs_from(memory, [arc.target for arc in arcs])
        self.amounts = native.longs_from(memory, rows + [0] * len(arcs) + tables)
        self.least, self.links = native.longs_from(memory, least), native.longs_from(memory, links)
        self.charges = native.longs_from(memory, charges)

    def set_to(self, items: Sequence[int]) -> None:
        self.size = self.known_heads = self.known_tails = 0
        for item in items:
            self.insert(item, self.size)

    def listed(self) -> list[int]:
        return [self.items[place] for place in range(self.size)]

    def insert(self, item: int, place: int) -> None:
        for later in range(self.size, place, -1):
            self.items[later] = self.items[later - 1]
        self.items[place] = item
        self._forget(place)
        self.size += 1

    def remove(self, item: int) -> None:
        place = 0
        while self.items[place] != item:
            place += 1
        self.size -= 1
        for later in range(place, self.size):
            self.items[later] = self.items[later + 1]
        self._forget(place)

    def _forget(self, place: int) -> None:
        self.known_heads = min(self.known_heads, place)
        self.known_tails = max(0, min(self.known_tails, self.size - place - self.has_links))

    def earliest(self) -> list[list[int]]:
        """The times of the stages at each position."""
        last, width = self.size - 1, self.width
        self._update()
        self._forward(LAST, self.items[last - 1], self.items[last], last * width, self.spare)
        heads = [*range(width, self.size * width, width), self.spare]
        return [[self.times[head + stage] for stage in range(width)] for head in heads]

    def best_insertion(self, item: int) -> int:
        """The least cost with that item added to two or more. Sets `place` to where it then is."""
        times, items, width, size = self.times, self.items, self.width, self.size
        self._update()
        best = best_spread = NEVER
        for place in range(size, -1, -1):
            head, other, passed = self.spare, self.spare + width, place
            previous = items[place - 1] if place else item
            self._forward(LAST if place == size else min(place, MIDDLE), previous, item, place * width, head)
            # A tail serves only from the third position on, and only behind the item that it was made for.
            while passed < size and (self.is_sum or passed == 0 or (self.has_links and passed == place)):
                previous = items[passed - 1] if passed > place else item
                passed += 1
                self._forward(LAST if passed == size else min(passed, MIDDLE), previous, items[passed - 1], head, other)
                head, other = other, head
                cost = times[head + COST]
                # An insertion seldom lets later items gain, so they will cost at least what they did.
                if self.is_sum and cost + times[size * width + COST] - times[passed * width + COST] > best:
                    break
            if self.is_sum and passed < size:
                continue
            tail = self.tails + (size - passed) * width
            cost = -NEVER
            for stage in range(width):
                cost = max(cost, times[head + stage] + times[tail + stage])
            if cost <= best:
                # Of equal places, the one where the other paths are shortest leaves the least idle time.
                spread = 0
                for stage in range(COST + 1, width):
                    through = times[head + stage] + times[tail + stage]
                    spread += through - cost if through > -NEVER // 2 else 0
                if cost < best or spread < best_spread:
                    best, best_spread, self.place = cost, spread, place
        return best

    def _update(self) -> None:
        items, width, size = self.items, self.width, self.size
        for place in range(self.known_heads, size):
            self._forward(
                min(place, MIDDLE), items[max(0, place - 1)], items[place], place * width, (place + 1) * width
            )
        self.known_heads = size
        if not self.is_sum:
            for length in range(self.known_tails, size - 1):
                place = size - 1 - length
                self._backward(MIDDLE if length else LAST, items[place - 1], items[place], self.tails + length * width)
            self.known_tails = size - 1

    def _row(self, step: int, previous: int, item: int) -> int:
        """Where the amounts of the arcs begin, for that item after the previous one."""
        amounts, starts, links = self.amounts, self.starts, self.links
        row, spare = item * self.arc_count, self.count * self.arc_count
        self.work += self.width + starts[4 * step + 4] - starts[4 * step]
        if starts[4 * step + 2] == starts[4 * step + 6]:
            return row
        for arc in range(starts[4 * step], starts[4 * step + 4]):
            amounts[spare + arc] = amounts[row + arc]
        for link in range(starts[4 * step + 2], starts[4 * step + 6], 4):
            entry = links[link + 1] + previous * links[link + 2] + item * links[link + 3]
            amounts[spare + links[link]] += amounts[spare + self.arc_count + entry]
        return spare

    def _forward(self, step: int, previous: int, item: int, before: int, head: int) -> None:
        """Work out a head from the one before it."""
        times, amounts, source, target, least = self.times, self.amounts, self.source, self.target, self.least
        row, width = self._row(step, previous, item), self.width
        first, inner, end = self.starts[4 * step], self.starts[4 * step + 1], self.starts[4 * step + 4]
        for stage in range(width):
            times[head + stage] = least[step * width + stage]
        for arc in range(first, inner):
            stage = head + target[arc]
            times[stage] = max(times[stage], times[before + source[arc]] + amounts[row + arc])
        for arc in range(inner, end):
            stage = head + target[arc]
            times[stage] = max(times[stage], times[head + source[arc]] + amounts[row + arc])
        for charge in range(self.starts[4 * step + 3], self.starts[4 * step + 7], 2):
            weight = amounts[(self.count + 1) * self.arc_count + self.charges[charge + 1] + item]
            times[head + COST] += weight * times[head + self.charges[charge]]

    def _backward(self, step: int, previous: int, item: int, after: int) -> None:
        """Work out the next longer tail, by the same arcs in reverse."""
        times, amounts, source, target, least = self.times, self.amounts, self.source, self.target, self.least
        row, width, own = self._row(step, previous, item), self.width, self.spare
        first, inner, end = self.starts[4 * step], self.starts[4 * step + 1], self.starts[4 * step + 4]
        tail = after + width
        for stage in range(width):
            times[own + stage], times[tail + stage] = times[after + stage], -NEVER
        for arc in range(end - 1, inner - 1, -1):
            stage = own + source[arc]
            times[stage] = max(times[stage], times[own + target[arc]] + amounts[row + arc])
        for arc in range(first, inner):
            stage = tail + source[arc]
            times[stage] = max(times[stage], times[own + target[arc]] + amounts[row + arc])
        longest = -NEVER  # of the paths that begin at this position or later
        for stage in range(width):
            longest = max(longest, least[step * width + stage] + times[own + stage])
        times[tail + ZERO] = longest


def _in_sweeps(arcs: Sequence[Arc]) -> list[Arc]:
    """The carried arcs, and then the others in an order that settles the times. Where some lead back, as when an item
    may not wait, they are swept there, back and there again, which settles any chain or tree of stages."""
    inner = [arc for arc in arcs if not arc.is_carried]
    leaving: dict[int, list[int]] = {}
    for arc in inner:
        leaving.setdefault(arc.source, []).append(arc.target)
    finished: dict[int, int] = {}  # in a depth-first search, by which only the arcs that close a circle lead back
    seen, pending = set(), [(stage, False) for stage in reversed(leaving)]
    while pending:
        stage, is_done = pending.pop()
        if is_done:
            finished[stage] = len(finished)
        elif stage not in seen:
            seen.add(stage)
            pending += [(stage, True), *[(each, False) for each in leaving.get(stage, ())]]
    there = [arc for _, _, arc in sorted([(-finished[arc.source], place, arc) for place, arc in enumerate(inner)])]
    back = [arc for arc in reversed(there) if finished[arc.source] <= finished[arc.target]]
    there = [arc for arc in there if finished[arc.source] > finished[arc.target]]
    return [arc for arc in arcs if arc.is_carried] + there + (back + there if back else [])
