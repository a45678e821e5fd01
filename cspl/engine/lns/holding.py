"""What one move of a large-neighborhood search keeps of the current solution, under a single assumption."""

from __future__ import annotations

from cspl.engine import kinds, native
from cspl.engine.core import views
from cspl.engine.core.explanation import Explanation
from cspl.engine.core.propagator import Propagator, Terms, Wake
from cspl.engine.core.store import Store
from cspl.engine.core.vector import Vector
from cspl.network import build
from cspl.network.expression import Expression

Arc = tuple[int, int, int]  # views x and y, and a gap: x + gap <= y
LAST_MOVE = 2**40


class Holding(Propagator):
    """Relation: where `clock <= move`, the held variables have their values, the arcs hold, and the cost is within its
    limit. Strength: bounds. Cost: the held variables once, and the arcs at each change of a time.

    All of that thus reaches its fixpoint at once, and not once for each variable. A move ends for good when the root's
    clock passes it, which satisfies every clause that was learned from it. A note is twice an arc's place, plus 1 for
    an upper bound; or NONE.
    """

    def __init__(self, store: Store, cost: int, times: list[int]) -> None:
        self.variable_count = store.view_count >> 1
        self.clock = store.new_variable(0, LAST_MOVE)
        super().__init__(store, [self.clock, *times], kinds.CHEAP)
        self.move = -1
        self.cost_view, self.cost_limit = cost, 0
        self.value = native.longs(self.memory, self.variable_count)
        self.held, self.arcs = Vector(), Vector()
        self.applied_slot = self.store.new_state(1)

    def wakes(self) -> list[Wake]:
        return self.on_bounds(self.scope)

    def remember(self) -> None:
        """Take the solution that the store stands on as the current one."""
        for place in range(self.variable_count):
            self.value[place] = self.store.low[2 * place]

    def set_value(self, x: int, value: int) -> None:
        self.value[x >> 1] = value

    def current(self, view: int) -> int:
        return views.oriented(view, self.value[view >> 1])

    def release(self) -> None:
        self.held.count = self.arcs.count = 0

    def hold(self, variables: list[int], free: set[int]) -> None:
        self.store.work += 10 * len(variables)
        for x in variables:
            if x not in free:
                self.held.push(x)

    def hold_orders(self, orderings: list[tuple[int, int, int]], free: set[int]) -> None:
        """The Booleans that order two tasks, unless the start of either is free."""
        self.store.work += 15 * len(orderings)
        for order, first, second in orderings:
            if first not in free and second not in free:
                self.held.push(order)

    def hold_arcs(self, arcs: list[Arc]) -> None:
        """They are best given in the order of time."""
        for arc in arcs:
            for item in arc:
                self.arcs.push(item)

    def propagate(self) -> bool:
        store, arcs = self.store, self.arcs.items
        if store.high[self.clock] > self.move:
            return True
        if not store.state[self.applied_slot]:
            store.write(self.applied_slot, 1)
            store.work += 4 * self.held.count
            for place in range(self.held.count):
                x = self.held.items[place]
                value = self.value[x >> 1]
                if not store.assign(x, value, kinds.NONE):
                    return False
            if not store.set_upper(self.cost_view, self.cost_limit, kinds.NONE):
                return False
        store.work += self.arcs.count >> 1
        for place in range(0, self.arcs.count, 3):
            if not store.set_lower(arcs[place + 1], store.low[arcs[place]] + arcs[place + 2], 2 * place):
                return False
        for place in range(self.arcs.count - 3, -1, -3):
            if not store.set_upper(arcs[place], store.high[arcs[place + 1]] - arcs[place + 2], 2 * place + 1):
                return False
        return True

    def explain(self, why: Explanation, note: int) -> bool:
        why.at_most(self.clock, self.move)
        if note == kinds.NONE:
            return True
        arcs, place = self.arcs.items, note >> 1
        source = views.negated(arcs[place + 1]) if note & 1 else arcs[place]
        return why.at_least(source, why.value - arcs[place + 2])

    def relation(self, term: Terms, note: int) -> Expression:
        parts = [build.apply("==", term(x), self.current(x)) for x in self.held.to_list()]
        arcs = self.arcs.to_list()
        for x, y, gap in zip(arcs[::3], arcs[1::3], arcs[2::3], strict=True):
            parts.append(build.apply("<=", build.linear([(1, term(x))], gap), term(y)))
        parts.append(build.apply("<=", term(self.cost_view), self.cost_limit))
        return build.apply("or", build.apply(">", term(self.clock), self.move), build.apply("and", *parts))
