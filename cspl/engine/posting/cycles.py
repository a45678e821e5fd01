"""Inequalities that push each other's bounds in small steps, such as `x < y` and `y < x` over a wide range.

Their sum, taken so that the variables along the cycle cancel, says at once where the steps would end.
"""

from __future__ import annotations

from math import gcd

from cspl.engine import kinds
from cspl.engine.core.solver import Solver
from cspl.engine.core.views import negated, oriented, variable_of
from cspl.engine.flatten.form import LIMIT
from cspl.engine.propagators.linear import Linear

MAX_PROPAGATORS = 1_000_000
RECENT = 1000  # events; if no propagator moved a bound in so many, no inequality is creeping


class SummedRow:
    """Where the guards hold, Σ coefficient × view <= limit, with positive coefficients."""

    def __init__(self, terms: dict[int, int], limit: int, guards: list[tuple[int, int]]) -> None:
        self.terms, self.limit, self.guards = dict(terms), limit, set(guards)

    def fold_fixed(self, solver: Solver, kept: int) -> SummedRow:
        """Turn the fixed terms into guards, so that the others' common divisor shows."""
        for x in [x for x in self.terms if x != kept and solver.store.count(variable_of(x)) == 1]:
            value = solver.store.bounds(x)[0]
            self.limit -= self.terms.pop(x) * value
            self.guards.add((x, value))
        return self

    def cancel(self, view: int, other: SummedRow) -> None:
        """Add the multiple of the other, which has the view's negation, that takes the view out."""
        own_factor, other_factor = other.terms[negated(view)], self.terms[view]
        signed: dict[int, int] = {}
        for factor, terms in ((own_factor, self.terms), (other_factor, other.terms)):
            for x, coefficient in terms.items():
                signed[variable_of(x)] = signed.get(variable_of(x), 0) + factor * oriented(x, coefficient)
        common = gcd(*signed.values()) or 1
        self.terms = {negated(x) if amount < 0 else x: abs(amount) // common for x, amount in signed.items() if amount}
        self.limit = (own_factor * self.limit + other_factor * other.limit) // common
        self.guards |= other.guards


def break_cycle(solver: Solver) -> None:
    """Follow the latest move of a bound back along the trail, until the same bound turns up again."""
    total, moved = None, kinds.NONE
    for event in range(solver.store.event_count - 1, -1, -1):
        if total is None and event < solver.store.event_count - RECENT:
            return
        kind, view, _, _, cause, note = solver.event(event)
        if kind != kinds.AT_LEAST or cause < 0 or (total is not None and view not in total.terms and view != moved):
            continue
        if total is not None and view == moved:
            _post(solver, total)
            return
        found = solver.propagators[cause].inequality(note)
        if found is None or negated(view) not in found[0]:
            return
        if total is None:
            total, moved = SummedRow(*found).fold_fixed(solver, negated(view)), view
        elif view != negated(moved):
            total.cancel(view, SummedRow(*found).fold_fixed(solver, negated(view)))


def _post(solver: Solver, total: SummedRow) -> None:
    root_low = solver.why.root_low
    reach = sum(factor * max(abs(root_low(x)), abs(root_low(negated(x))), 1) for x, factor in total.terms.items())
    guards = sorted((view, on) for view, on in total.guards if root_low(view) < on)
    if reach + abs(total.limit) <= LIMIT and len(solver.propagators) < MAX_PROPAGATORS:
        solver.add(Linear(solver.store, total.terms, total.limit, guards))
