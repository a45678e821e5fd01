"""The upper half of a maximum."""

from __future__ import annotations

from cspl.engine import kinds
from cspl.engine.core import views
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Terms, Wake
from cspl.engine.core.store import Store
from cspl.engine.flatten.primitives import ShiftedView
from cspl.engine.propagators.over_terms import OverTerms
from cspl.network import build
from cspl.network.expression import Expression


class MaximumBounds(OverTerms):
    """Relation: some term is at least the result. Strength: bounds. Cost: the number of terms.

    With a precedence from each term to the result, this makes `max`; on negated views, `min`; on x and -x, `abs`.
    A note is the term that was raised, or NONE for the result.
    """

    def __init__(self, store: Store, terms: list[ShiftedView], result: int) -> None:
        super().__init__(store, terms, kinds.CHEAP if len(terms) <= 8 else kinds.MODERATE)
        self.result = result

    def wakes(self) -> list[Wake]:
        return [(kinds.AT_LEAST, x, kinds.QUEUED) for x in [self.result, *[views.negated(x) for x in self.scope]]]

    def propagate(self) -> bool:
        store = self.store
        store.work += self.count
        needed = store.low[self.result]
        most, able, last_able = needed - 1, 0, 0
        for place in range(self.count):
            high = store.high[self.view[place]] + self.offset[place]
            if high >= needed:
                most, able, last_able = max(most, high), able + 1, place
        if not store.set_upper(self.result, most, kinds.NONE):
            return False
        return able > 1 or store.set_lower(self.view[last_able], needed - self.offset[last_able], last_able)

    def explain(self, why: Explanation, note: int) -> bool:
        most = -why.value
        if note != kinds.NONE:
            most = why.value + self.offset[note] - 1
            for place in range(self.count):
                if place != note:
                    most = max(most, why.high(self.view[place]) + self.offset[place])
            why.at_least(self.result, most + 1)
        for place in range(self.count):
            if place != note:
                why.at_most(self.view[place], most - self.offset[place])
        return True

    def relation(self, term: Terms, note: int) -> Expression:
        return build.apply(">=", build.apply("max", *self.expressions(term)), term(self.result))
