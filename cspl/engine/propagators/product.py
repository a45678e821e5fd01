"""The product of two variables."""

from __future__ import annotations

from cspl.engine import kinds
from cspl.engine.core import views
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Propagator, Terms, Wake
from cspl.engine.core.store import Store
from cspl.network import build
from cspl.network.expression import Expression


class ProductBounds(Propagator):
    """Relation: left × right == result. Strength: bounds over the reals, once a factor's sign is known. Cost: constant.

    A square has one variable, never negative, for both factors. A note is the place in the scope of what changed.
    """

    def __init__(self, store: Store, left: int, right: int, result: int) -> None:
        super().__init__(store, [left, right, result], kinds.CHEAP)
        self.left, self.right, self.result = left, right, result

    def wakes(self) -> list[Wake]:
        return self.on_bounds(self.scope)

    def propagate(self) -> bool:
        self.store.work += 20
        for side in range(2):
            if not self._multiply(self.left ^ side, self.result ^ side):
                return False
        if self.left == self.right:
            return self._take_root()
        return self._divide(self.left, self.right, 0) and self._divide(self.right, self.left, 1)

    def _multiply(self, x: int, result: int) -> bool:
        store, y = self.store, self.right
        least = min(store.low[x] * store.low[y], store.low[x] * store.high[y])
        return store.set_lower(result, min(least, store.high[x] * store.low[y], store.high[x] * store.high[y]), 2)

    def _divide(self, x: int, divisor: int, note: int) -> bool:
        store, result = self.store, self.result
        if store.high[divisor] <= 0:
            divisor, result = views.negated(divisor), views.negated(result)
        least, most = max(1, store.low[divisor]), store.high[divisor]
        if (
            store.low[divisor] < 0
            or most == 0
            or (store.low[divisor] == 0 and store.low[result] <= 0 <= store.high[result])
        ):
            return True
        for side in range(2):
            dividend = store.low[result ^ side]
            if not store.set_lower(x ^ side, -(-dividend // (most if dividend > 0 else least)), note):
                return False
        return True

    def _take_root(self) -> bool:
        store, x = self.store, self.left
        if not store.set_upper(x, self._root(store.high[self.result]), 0):
            return False
        return store.low[self.result] <= 0 or store.set_lower(x, self._root(store.low[self.result] - 1) + 1, 0)

    def _root(self, square: int) -> int:
        """The square root, rounded down."""
        low, high = 0, 2**31
        while low < high:
            middle = (low + high + 1) >> 1
            low, high = (middle, high) if middle * middle <= square else (low, middle - 1)
        return low

    def explain(self, why: Explanation, note: int) -> bool:
        if note != 2:
            why.bounds(self.result)
            return self.left == self.right or why.bounds(self.left if note else self.right)
        if why.root_low(self.left) < 0 or why.root_low(self.right) < 0:
            return why.bounds(self.left) and why.bounds(self.right)
        side = why.view & 1  # with no negative factor, each bound of the product rests on that bound of the factors
        why.at_least(self.left ^ side, why.low(self.left ^ side))
        return why.at_least(self.right ^ side, why.low(self.right ^ side))

    def relation(self, term: Terms, note: int) -> Expression:
        return build.apply("==", build.apply("*", term(self.left), term(self.right)), term(self.result))
