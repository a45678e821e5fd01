"""Holds every inference of a solver, and its explanation, to the evaluator. For small problems only."""

from __future__ import annotations

from itertools import product

from cspl.engine import kinds
from cspl.engine.core.solver import Solver
from cspl.engine.core.views import is_negated, oriented, variable_of
from cspl.errors import InternalError
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.evaluator import make_chunk
from cspl.network.expression import Expression, Variable, variables_of
from cspl.network.intervals import estimate

Fact = tuple[int, int, int]  # kind, view and value
MAX_TRIED = 200  # combinations; a larger box is split


class WrongExplanation(InternalError):
    pass


class ExplanationChecker:
    """At the end of a propagation, it raises `WrongExplanation` unless the stated facts held before the inference
    and, with the root's domains and the propagator's relation, imply it."""

    def __init__(self) -> None:
        self.root: dict[int, Domain] = {}
        self.passed: set[object] = set()

    def __call__(self, solver: Solver, failed: bool) -> None:
        store = solver.store
        if store.level == 0:
            self.root = {x: _domain(solver, x) for x in range(0, store.view_count, 2)}
            return
        for event in range(store.event_count):
            kind, x, value, old, cause, note = solver.event(event)
            if cause < 0 or solver.level_of(event) < store.level:
                continue
            # Conflict analysis may ask for any bound that the event passed.
            for bound in {value, old + 1} if kind == kinds.AT_LEAST else {value}:
                solver.why.count = 0
                solver.explain(event, bound)
                conclusion = (kinds.AT_LEAST if kind == kinds.TRIMMED else kind, x, bound)
                self._verify(solver, cause, note, event, conclusion)
        if failed and store.failed_cause >= 0:
            solver.explain_failure()
            self._verify(solver, store.failed_cause, store.failed_note, store.event_count, None)

    def _verify(self, solver: Solver, cause: int, note: int, moment: int, conclusion: Fact | None) -> None:
        propagator = solver.propagators[cause]
        complaint = f"{type(propagator).__name__} explains {conclusion or 'a failure'} by {solver.why.facts()}"
        for event, kind, _, value in solver.why.facts():
            happened, _, reached, _, _, _ = solver.event(event)
            if event >= moment or (value != reached if happened == kind != kinds.AT_LEAST else value > reached):
                raise WrongExplanation(f"{complaint}, which did not all hold")
        facts = [(kind, x, value) for _, kind, x, value in solver.why.facts()]
        key = (cause, note, conclusion, *facts)
        if key in self.passed and cause > 0:  # the clause store reuses its notes
            return
        domains = dict(self.root)
        for kind, x, value in facts:
            domains[variable_of(x)] = _narrowed(domains[variable_of(x)], (kind, x, value), True)
        if conclusion is not None:
            x = variable_of(conclusion[1])
            domains[x] = _narrowed(domains[x], conclusion, False)
        variables = {x: Variable(f"x{x}", x, domain) for x, domain in domains.items()}
        relation = propagator.relation(lambda x: build.linear([(oriented(x, 1), variables[variable_of(x)])]), note)
        if all(domains.values()) and _satisfiable(relation, {each: each.domain for each in variables_of([relation])}):
            raise WrongExplanation(f"{complaint}, which do not imply it")
        self.passed.add(key)


def _domain(solver: Solver, x: int) -> Domain:
    low, high = solver.store.bounds(x)
    if not solver.store.keeps_holes(x):
        return Domain.between(low, high)
    return Domain.of(value for value in range(low, high + 1) if solver.store.contains(x, value))


def _narrowed(domain: Domain, fact: Fact, truth: bool) -> Domain:
    kind, x, value = fact
    value = oriented(x, value)
    if kind != kinds.AT_LEAST:
        values, truth = Domain.between(value, value), truth == (kind == kinds.EQUAL)
    else:
        values = Domain.between(domain.low, value) if is_negated(x) else Domain.between(value, domain.high)
    return domain.intersection(values) if truth else domain.difference(values)


def _satisfiable(relation: Expression, box: dict[Variable, Domain]) -> bool:
    if not all(box.values()) or estimate(relation, lambda each: (box[each].low, box[each].high))[1] == 0:
        return False
    combinations = 1
    for domain in box.values():
        combinations *= domain.size
    if combinations <= MAX_TRIED:
        return any(map(make_chunk(relation, list(box)), product(*box.values())))
    widest = max(box, key=lambda each: box[each].size)
    domain = box[widest]
    lower = Domain.between(domain.low, (domain.low + domain.high) // 2)
    halves = domain.intersection(lower), domain.difference(lower)
    return any(_satisfiable(relation, {**box, widest: half}) for half in halves)
