"""What takes a search: whether any value is still forced, and why, where no short argument shows it."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.budget import Stopped
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.evaluator import Values
from cspl.network.expression import Variable
from cspl.network.network import Constraint, Network
from cspl.network.search import Settings
from cspl.solving.explaining.conflict import Explainer
from cspl.solving.explaining.stepwise.step import Facts
from cspl.solving.searcher import Searcher

MOST_COMPARED = 3  # forced values, each of which costs a minimal conflict

Deduction = tuple[Facts, list[Constraint], Facts]  # what is deduced, by which rules, from which facts


class Forced:
    """Steps lose no solution, so the values that all solutions share are worked out once."""

    def __init__(self, network: Network, rules: Sequence[Constraint], settings: Settings) -> None:
        self._network, self._rules, self._settings = network, rules, settings
        self.possible: set[tuple[int, int]] = set()  # variables with a value that they have in some solution
        self._is_surveyed = False
        self._shared: dict[Variable, int] | None = None  # None if there is no solution
        self._choice: Facts = {}
        self._far: dict[int, int] = {}  # values to try first

    def survey(self, facts: Facts) -> Facts | None:
        """None while a value or a contradiction is still to be deduced. Then a free choice, if one is left."""
        if not self._is_surveyed:
            self._find_shared(facts)
            self._is_surveyed = True
        return None if self._shared is None or self._waiting(facts) else self._choice

    def simplest(self, facts: Facts) -> Deduction:
        if self._shared is None:
            return {}, *self._conflict(facts, [])
        found: list[Deduction] = []
        for variable in self._waiting(facts)[:MOST_COMPARED]:
            value = self._shared[variable]
            reasons = self._conflict(facts, [Constraint(build.apply("!=", variable, value))])
            found.append(({variable: Domain.of([value])}, *reasons))
        return min(found, key=lambda deduction: (len(deduction[1]), len(deduction[2])))

    def _waiting(self, facts: Facts) -> list[Variable]:
        sizes = {variable: facts.get(variable, variable.domain).size for variable in self._shared or ()}
        return sorted((variable for variable in sizes if sizes[variable] > 1), key=sizes.__getitem__)

    def _find_shared(self, facts: Facts) -> None:
        """Ask for a solution that differs in one of the values shared so far, until there is none."""
        held = [*_as_constraints(facts), *self._rules]
        if (first := self._solution(held)) is None:
            return
        shared = {variable: first[variable.index] for variable in self._network.visible}
        while shared:
            differs = build.apply("or", *(build.apply("!=", variable, value) for variable, value in shared.items()))
            if (other := self._solution([*held, Constraint(differs)])) is None:
                break
            free = next(variable for variable, value in shared.items() if other[variable.index] != value)
            self._choice = self._choice or {free: Domain.of(sorted([shared[free], other[free.index]]))}
            shared = {variable: value for variable, value in shared.items() if other[variable.index] == value}
            # A search that starts far from the first solution rules out many of its values at once.
            self._far = {x.index: x.high if value < x.high else x.low for x, value in shared.items()}
        self._shared = shared

    def _solution(self, constraints: Sequence[Constraint]) -> Values | None:
        network = self._network.with_constraints(constraints)
        values = Searcher(network, settings=self._settings).first(network, start=self._far)
        self.possible.update(enumerate(values or ()))
        return values

    def _conflict(self, facts: Facts, background: Sequence[Constraint]) -> tuple[list[Constraint], Facts]:
        stated = _as_constraints(facts)
        network = self._network.with_constraints([*stated, *self._rules])
        explanation = Explainer(network, self._settings, background).explain()
        if explanation.reason:
            raise Stopped(explanation.reason)
        known = {stated[each]: facts[stated[each]] for each in explanation.conflict if each in stated}
        return [each for each in explanation.conflict if each not in stated], known


def _as_constraints(facts: Facts) -> dict[Constraint, Variable]:
    return {Constraint(build.member(variable, domain)): variable for variable, domain in facts.items()}
