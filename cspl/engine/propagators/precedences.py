"""All constraints `x + gap <= y`, each perhaps under a guard."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core import views
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Propagator, Terms, Wake
from cspl.engine.core.store import Store
from cspl.network import build
from cspl.network.expression import Expression

Precedence = tuple[int, int, int, int, int]  # x, gap, y, and the guard: a view and the value that it must reach


class PrecedenceArcs(Propagator):
    """Relation: where an arc's guard holds, its target is at least its source plus its gap. Strength: bounds.
    Cost: a view's degree, when its bound rises.

    Each precedence is an arc from x to y, and its mirror from -y to -x. A note is twice an arc, plus 1 if it turned the
    guard off.
    """

    def __init__(self, store: Store, precedences: list[Precedence]) -> None:
        super().__init__(store, ())
        arcs = sorted(
            [
                *precedences,
                *[(views.negated(y), gap, views.negated(x), guard, on) for x, gap, y, guard, on in precedences],
            ]
        )
        self.count, self.view_count = len(arcs), store.view_count
        self.source = native.longs_from(self.memory, [arc[0] for arc in arcs])
        self.gap = native.longs_from(self.memory, [arc[1] for arc in arcs])
        self.target = native.longs_from(self.memory, [arc[2] for arc in arcs])
        self.guard = native.longs_from(self.memory, [arc[3] for arc in arcs])
        self.on = native.longs_from(self.memory, [arc[4] for arc in arcs])
        self.first_arc = native.longs(self.memory, self.view_count + 1)
        for place in range(self.count):
            self.first_arc[self.source[place] + 1] += 1
        for view in range(self.view_count):
            self.first_arc[view + 1] += self.first_arc[view]

    def wakes(self) -> list[Wake]:
        """A tag is a source, or beyond the views, an arc whose guard may have come on."""
        wakes = [(kinds.AT_LEAST, x, x) for x in range(self.view_count) if self.first_arc[x] < self.first_arc[x + 1]]
        for arc in range(self.count):
            if self.store.low[self.guard[arc]] < self.on[arc]:
                wakes.append((kinds.AT_LEAST, self.guard[arc], self.view_count + arc))
        return wakes

    def propagate(self) -> bool:
        """Take a view only after those that lead to it, or a long chain would be walked once for each link."""
        entering = native.ints(self.memory, self.view_count)
        for arc in range(self.count):
            entering[self.target[arc]] += self._is_on(arc)
        ready = [x for x in range(self.view_count) if not entering[x]]
        for x in ready:  # which grows meanwhile
            if not self.react(x):
                return False
            for arc in range(self.first_arc[x], self.first_arc[x + 1]):
                entering[self.target[arc]] -= self._is_on(arc)
                if self._is_on(arc) and entering[self.target[arc]] == 0:
                    ready.append(self.target[arc])
        return self._follow(0, self.count)

    def _is_on(self, arc: int) -> bool:
        return self.store.low[self.guard[arc]] >= self.on[arc]

    def react(self, tag: int) -> bool:
        if tag < self.view_count:
            return self._follow(self.first_arc[tag], self.first_arc[tag + 1])
        return self._follow(tag - self.view_count, tag - self.view_count + 1)

    def _follow(self, first: int, end: int) -> bool:
        store = self.store
        store.work += 2 + end - first
        for arc in range(first, end):
            y, least, guard = self.target[arc], store.low[self.source[arc]] + self.gap[arc], self.guard[arc]
            if least <= store.low[y] or store.high[guard] < self.on[arc]:
                continue
            if store.low[guard] >= self.on[arc]:
                if not store.set_lower(y, least, 2 * arc):
                    return False
            elif least > store.high[y] and not store.set_upper(guard, self.on[arc] - 1, 2 * arc + 1):
                return False
        return True

    def explain(self, why: Explanation, note: int) -> bool:
        arc = note >> 1
        if note & 1:
            latest = why.high(self.target[arc])
            why.at_most(self.target[arc], latest)
            return why.at_least(self.source[arc], latest + 1 - self.gap[arc])
        why.at_least(self.guard[arc], self.on[arc])
        return why.at_least(self.source[arc], why.value - self.gap[arc])

    def inequality(self, note: int) -> tuple[dict[int, int], int, list[tuple[int, int]]] | None:
        arc = note >> 1
        coefficients = {self.source[arc]: 1, views.negated(self.target[arc]): 1}
        return None if note & 1 else (coefficients, -self.gap[arc], [(self.guard[arc], self.on[arc])])

    def relation(self, term: Terms, note: int) -> Expression:
        arc = note >> 1
        ordered = build.apply("<=", build.linear([(1, term(self.source[arc]))], self.gap[arc]), term(self.target[arc]))
        return build.apply("->", build.apply(">=", term(self.guard[arc]), self.on[arc]), ordered)
