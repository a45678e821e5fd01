"""A linear inequality."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Propagator, Terms, Wake
from cspl.engine.core.store import Store
from cspl.network import build
from cspl.network.expression import Expression


class Linear(Propagator):
    """Relation: if every guard holds, Σ coefficient × view <= limit. Strength: bounds. Cost: the number of terms,
    or for a long sum, of those that could take up the slack.

    Coefficients are positive, and no variable comes twice. A guard is a view and the value that it must reach.
    Guards follow the terms in `view`, with that value in `factor`. A note is the place of what changed, or NONE.
    """

    def __init__(self, store: Store, terms: dict[int, int], limit: int, guards: list[tuple[int, int]]) -> None:
        ranked = sorted([(factor * (store.bounds(x)[0] - store.bounds(x)[1]), x) for x, factor in terms.items()])
        ordered = [x for _, x in ranked]
        super().__init__(store, ordered, kinds.CHEAP if len(ordered) <= 8 else kinds.MODERATE)
        self.count, self.limit, self.guard_count = len(ordered), limit, len(guards)
        self.view = native.longs(self.memory, self.count + self.guard_count)
        self.factor = native.longs(self.memory, self.count + self.guard_count)
        self.reach = native.longs(self.memory, self.count)  # the most that each term can grow; falling
        for place in range(self.count):
            reach, self.view[place] = ranked[place]
            self.factor[place], self.reach[place] = terms[ordered[place]], -reach
        for place in range(self.guard_count):
            self.view[self.count + place], self.factor[self.count + place] = guards[place]
        self.is_long = self.count > self.store.parameters.long_sum and self.store.level == 0
        if self.is_long:
            self.base = native.longs_from(self.memory, [store.bounds(x)[0] for x in ordered])
            self.base_slack = limit - sum([factor * store.bounds(x)[0] for x, factor in terms.items()])
            self.risen = self.store.new_state(self.count + 1)  # how far each term is above its base, and the whole sum
            self.is_current = False

    def wakes(self) -> list[Wake]:
        first_queued = self.count if self.is_long else 0
        places = range(self.count + self.guard_count)
        return [(kinds.AT_LEAST, self.view[place], place if place < first_queued else kinds.QUEUED) for place in places]

    def react(self, tag: int) -> bool:
        """Keep a long sum current, and ask for a run once some term could take up the slack."""
        store = self.store
        store.work += 5
        risen = self.factor[tag] * (store.low[self.view[tag]] - self.base[tag])
        before, total = store.state[self.risen + tag], store.state[self.risen + self.count]
        total += risen - before
        self.unfinished = self.base_slack - total < self.reach[0]
        return store.write(self.risen + tag, risen) and store.write(self.risen + self.count, total)

    def propagate(self) -> bool:
        store = self.store
        if self.is_long and not self.is_current:  # the first run: bounds have moved during posting
            for place in range(self.count):
                self.react(place)
            self.is_current = True
        self.unfinished = False
        if store.level == 0 and not self.is_long:
            self._drop_fixed_terms()
        open_guard = kinds.NONE
        for place in range(self.count, self.count + self.guard_count):
            if store.low[self.view[place]] < self.factor[place]:
                if open_guard != kinds.NONE or store.high[self.view[place]] < self.factor[place]:
                    return True
                open_guard = place
        slack = self._slack()
        if open_guard != kinds.NONE:
            return slack >= 0 or store.set_upper(self.view[open_guard], self.factor[open_guard] - 1, open_guard)
        if slack < 0:
            return store.fail(kinds.NONE)
        for place in range(self.count):
            if self.reach[place] <= slack:
                break
            store.work += self.is_long
            x, factor = self.view[place], self.factor[place]
            if factor * (store.high[x] - store.low[x]) > slack:
                store.set_upper(x, store.low[x] + (slack if factor == 1 else slack // factor), place)
        return True

    def _drop_fixed_terms(self) -> None:
        """At the root, where no note is ever asked about."""
        store, kept = self.store, 0
        for place in range(self.count + self.guard_count):
            x = self.view[place]
            if place < self.count and store.low[x] == store.high[x]:
                self.limit -= self.factor[place] * store.low[x]
                continue
            self.view[kept], self.factor[kept] = x, self.factor[place]
            if place < self.count:
                self.reach[kept] = self.reach[place]
            kept += 1
        self.count = kept - self.guard_count

    def _slack(self) -> int:
        """How far the sum of the lower bounds is below the limit."""
        if self.is_long:
            risen = self.store.state[self.risen + self.count]
            return self.base_slack - risen
        self.store.work += self.count
        slack = self.limit
        for place in range(self.count):
            slack -= self.factor[place] * self.store.low[self.view[place]]
        return slack

    def explain(self, why: Explanation, note: int) -> bool:
        for place in range(self.count, self.count + self.guard_count):
            if place != note:
                why.at_least(self.view[place], self.factor[place])
        # The sum would pass the limit by 1 and this much more, which is spent on weakening the facts.
        root_low, low = self.store.root_low, self.store.low
        spare = -self.limit - 1
        for place in range(self.count):
            x = self.view[place]
            then = 1 - why.value if place == note else root_low[x] if low[x] == root_low[x] else why.low(x)
            spare += self.factor[place] * then
        self.store.work += 2 * self.count
        for place in range(self.count - 1, -1, -1):
            x, factor = self.view[place], self.factor[place]
            if place != note and low[x] > root_low[x]:
                then = why.low(x)
                if spare >= factor:
                    given = min(spare // factor, then - root_low[x])
                    spare -= factor * given
                    then -= given
                if then > root_low[x]:
                    why.at_least(x, then)
        return True

    def inequality(self, note: int) -> tuple[dict[int, int], int, list[tuple[int, int]]] | None:
        pairs = [(self.view[place], self.factor[place]) for place in range(self.count + self.guard_count)]
        return None if note >= self.count else (dict(pairs[: self.count]), self.limit, pairs[self.count :])

    def relation(self, term: Terms, note: int) -> Expression:
        pairs = [(self.factor[place], term(self.view[place])) for place in range(self.count + self.guard_count)]
        off = [build.apply("<", guard, on) for on, guard in pairs[self.count :]]
        return build.apply("or", *off, build.apply("<=", build.linear(pairs[: self.count]), self.limit))
