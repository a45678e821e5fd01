"""A linear inequality."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Propagator, Terms, Wake
from cspl.engine.core.store import Store
from cspl.network import build
from cspl.network.expression import Expression

LONG = 1000  # terms; a longer sum is kept current as its terms rise, and not added up anew


class Linear(Propagator):
    """Relation: if every guard holds, Σ coefficient × view <= limit. Strength: bounds. Cost: the number of terms,
    or for a long sum, of those that could take up the slack.

    Coefficients are positive, and no variable comes twice. A guard is a view and the value that it must reach.
    Guards follow the terms in `view`, with that value in `factor`. A note is the place of what changed, or NONE.
    """

    def __init__(self, store: Store, terms: dict[int, int], limit: int, guards: list[tuple[int, int]]) -> None:
        ranked = sorted([(-factor * (store.bounds(x)[1] - store.bounds(x)[0]), x) for x, factor in terms.items()])
        views = [x for _, x in ranked]
        super().__init__(store, views, kinds.CHEAP if len(views) <= 8 else kinds.MODERATE)
        self.count, self.limit, self.guard_count = len(views), limit, len(guards)
        self.view = native.longs_from(self.memory, views + [guard for guard, _ in guards])
        self.factor = native.longs_from(self.memory, [terms[x] for x in views] + [on for _, on in guards])
        self.reach = native.longs_from(self.memory, [-reach for reach, _ in ranked])  # the most it can grow; falling
        self.is_long = self.count > LONG and self.store.level == 0
        if self.is_long:
            self.base = native.longs_from(self.memory, [store.bounds(x)[0] for x in views])
            self.base_slack = limit - sum([factor * store.bounds(x)[0] for x, factor in terms.items()])
            self.risen = self.store.new_state(self.count + 1)  # how far each term is above its base, and the whole sum
            self.is_current = False

    def wakes(self) -> list[Wake]:
        wakes = [(kinds.AT_LEAST, self.view[place], kinds.QUEUED) for place in range(self.count + self.guard_count)]
        return wakes + [(kinds.AT_LEAST, self.view[place], place) for place in range(self.count if self.is_long else 0)]

    def react(self, tag: int) -> bool:
        store = self.store
        store.work += 4
        risen = self.factor[tag] * (store.low[self.view[tag]] - self.base[tag])
        before, total = store.state[self.risen + tag], store.state[self.risen + self.count]
        return store.write(self.risen + tag, risen) and store.write(self.risen + self.count, total - before + risen)

    def propagate(self) -> bool:
        store = self.store
        if self.is_long and not self.is_current:  # the first run: bounds have moved during lowering
            for place in range(self.count):
                self.react(place)
            self.is_current = True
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
        spare = -self.limit - 1
        for place in range(self.count):
            spare += self.factor[place] * (1 - why.value if place == note else why.low(self.view[place]))
        self.store.work += 2 * self.count
        for place in range(self.count - 1, -1, -1):
            x, factor = self.view[place], self.factor[place]
            if place != note:
                low = why.low(x)
                given = min(spare // factor, low - why.root_low(x)) if spare >= factor else 0
                spare -= factor * given
                why.at_least(x, low - given)
        return True

    def inequality(self, note: int) -> tuple[dict[int, int], int, list[tuple[int, int]]] | None:
        pairs = [(self.view[place], self.factor[place]) for place in range(self.count + self.guard_count)]
        return None if note >= self.count else (dict(pairs[: self.count]), self.limit, pairs[self.count :])

    def relation(self, term: Terms, note: int) -> Expression:
        pairs = [(self.factor[place], term(self.view[place])) for place in range(self.count + self.guard_count)]
        off = [build.apply("<", guard, on) for on, guard in pairs[self.count :]]
        return build.apply("or", *off, build.apply("<=", build.linear(pairs[: self.count]), self.limit))
