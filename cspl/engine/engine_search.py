"""The engine as a `Search`."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from copy import copy
from functools import partial
from math import prod
from typing import TYPE_CHECKING

from cspl.engine.checking.witnesses import Witnesses
from cspl.engine.flatten.form import VARIABLE_LIMIT, TooWide
from cspl.engine.incremental import base_of
from cspl.engine.job import Job
from cspl.engine.parameters import DEFAULTS, Parameters
from cspl.engine.portfolio.divided import Divided
from cspl.engine.portfolio.fewest_values import FewestValues
from cspl.engine.portfolio.portfolio import Portfolio
from cspl.engine.presolve.components import components
from cspl.engine.problem import Problem
from cspl.engine.search.routing import Routes
from cspl.engine.search.strategy import Context
from cspl.errors import Error
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.evaluator import Values
from cspl.network.expression import Expression, bounds, conjuncts
from cspl.network.network import Constraint, Network
from cspl.network.search import Search, Settings
from cspl.structure.normal.form import normalize

if TYPE_CHECKING:
    from cspl.engine.listing.enumeration import Enumeration
    from cspl.network.lowering.lowered import Lowered


class EngineSearch(Search):
    projects = takes_lists = True

    def __init__(self, network: Network, settings: Settings | None = None, parameters: Parameters = DEFAULTS) -> None:
        super().__init__(network, settings)
        self.context = Context(self.settings.budget, self.statistics, self.settings.seed, parameters)
        self.context.witnesses = Witnesses(dict(zip(network.variables, row, strict=True)) for row in parameters.planted)
        self.context.make_portfolio = Portfolio
        self.context.near = self.settings.near
        self.statistics.nodes_generated = 1
        self._describe_network()

    def _describe_network(self) -> None:
        network, context = self.network, self.context
        context.phases, context.declarations = network.phases, network.declarations
        context.follows_phases = self.settings.follow_phases and bool(network.phases)
        start = (
            (network.variables[index], value) for index, value in {**network.warm_start, **self.settings.start}.items()
        )
        context.start = {each: value for each, value in start if abs(value) <= VARIABLE_LIMIT or each.kind == "list"}

    def _without_lists(self) -> tuple[Lowered, EngineSearch]:
        """The same search on the network in plain variables."""
        from cspl.network.lowering.lowered import lower

        lowered, plain = lower(self.network, self.context.budget), copy(self)
        plain.network, plain.settings, plain.context = lowered.network, copy(self.settings), copy(self.context)
        plain.settings.start, plain.settings.base = lowered.start(self.settings.start), None
        plain.context.witnesses, plain.context.lower_lists = Witnesses(), None
        plain._describe_network()
        return lowered, plain

    def _lower_lists(self) -> tuple[Lowered, Context, Problem | None]:
        lowered, plain = self._without_lists()
        return lowered, plain.context, plain.problem()

    def _has_routes(self, problem: Problem) -> bool:
        """Whether the search for routes takes the problem's lists as they are."""
        from cspl.network.lowering.lowered import lowered_size

        self.context.lowered_size, self.context.lower_lists = lowered_size(self.network), self._lower_lists
        return Routes.takes(problem, self.context)

    def problem(self) -> Problem | None:
        """The network as the engine takes it, or None if it plainly has no solution."""
        network = self.network
        domains = {variable: variable.domain for variable in network.variables}
        if not all(domains.values()):
            return None
        start: Problem | None = Problem(domains, [])
        constraints, model = network.feasible().constraints, self.settings.base
        if model is not None and _adds_to(network, model) and not any(map(_is_too_wide, domains.values())):
            self.context.base = base_of(model, partial(self._extended, start, model.constraints, None))
            start, constraints = self.context.base.problem, constraints[len(model.constraints) :]
        problem = self._extended(start, constraints, network.cost() if network.optimizes else None)
        for variable, domain in problem.domains.items() if problem else ():
            if _is_too_wide(domain) and variable.kind != "list":
                span = next((each.span for each in network.declarations if variable in each.variables), None)
                message = f"the values of {variable.name} reach beyond ±2**62, which is more than the engine takes"
                raise Error(message, span, hint="narrow its domain")
        return problem

    def _extended(
        self, start: Problem | None, constraints: list[Constraint], cost: Expression | None
    ) -> Problem | None:
        if start is None:
            return None
        conditions = [each for constraint in constraints for each in conjuncts(constraint.expression)]
        if not self.context.parameters.allows("normal-form"):
            return Problem(start.domains, start.conditions + conditions, cost)
        form = normalize(start.domains, conditions, cost, self.context.budget)
        if self.context.witnesses.solutions:
            restated = Problem(form.domains, form.conditions, build.linear([(form.scale, form.cost or 0)], form.offset))
            self.context.witnesses.check_step("the normal form", Problem(start.domains, conditions, cost), [restated])
        problem = Problem(form.domains, start.conditions + form.conditions, form.cost)
        problem.scale, problem.offset = form.scale, form.offset
        return None if form.refuted else problem

    def job(self, problem: Problem) -> Job:
        """Where the phases must be followed, they run over the whole problem."""
        if self.context.follows_phases or problem.has_lists:
            return self.context.make_portfolio(problem, self.context)
        return (FewestValues if FewestValues.suits(problem, self.context) else Divided)(problem, self.context)

    def enumeration(self, problem: Problem, counting: bool) -> Enumeration:
        from cspl.engine.listing.enumeration import Enumeration  # a part that a plain solve does without

        return Enumeration(problem, self.context, counting)

    def first(self) -> Values | None:
        return next(self._better_solutions(), None)

    def improvements(self) -> Iterator[Values]:
        best = None
        try:
            for best in self._better_solutions():
                yield best
        except TooWide:
            yield from self._bisect_cost(best)

    def solutions(self) -> Iterator[Values]:
        if self.network.families:
            lowered, plain = self._without_lists()
            yield from map(lowered.restore, EngineSearch.solutions(plain))
        elif (problem := self.problem()) is not None:
            enumeration = self.enumeration(problem, counting=False)
            while not enumeration.finished:
                self.context.budget.check()
                if (row := enumeration.advance()) is not None:
                    yield row

    def count(self) -> int:
        if self.network.families:
            return EngineSearch.count(self._without_lists()[1])
        if (problem := self.problem()) is None:
            return 0
        settled, parts = self.independent_parts(problem)
        queue: deque[Problem | Enumeration] = deque(parts)
        unstarted = len(parts)
        while queue and settled:
            self.context.budget.check()
            part = queue.popleft()
            if isinstance(part, Problem):
                part, unstarted = self.enumeration(part, counting=True), unstarted - 1
            part.advance()
            if part.finished:
                settled *= part.count
            else:
                queue.append(part)
            if not unstarted:
                self.statistics.counted = settled * prod(each.count for each in queue if not isinstance(each, Problem))
        self.statistics.counted = settled
        return settled

    def independent_parts(self, problem: Problem) -> tuple[int, list[Problem]]:
        """A number and some problems: the product of that and their counts is the count of the whole."""
        if not self.context.parameters.allows("components"):
            return 1, [problem]
        free, *parts = components(problem, self.context.budget)
        self.context.witnesses.check_step("splitting", problem, [free, *parts])
        return prod(domain.size for variable, domain in free.domains.items() if not variable.hidden), parts

    def _better_solutions(self) -> Iterator[Values]:
        if (problem := self.problem()) is None:
            return
        if problem.has_lists and not self._has_routes(problem):
            lowered, plain = self._without_lists()
            yield from map(lowered.restore, plain._better_solutions())
            return
        job, reported = self.job(problem), None
        while not job.finished:
            self.context.budget.check()
            job.advance()
            self.context.witnesses.check_job(problem, job)
            if problem.cost is not None and job.bound is not None:
                bound = job.bound if job.solution is None else min(job.bound, job.cost)
                self.statistics.cost_bound = problem.scale * bound + problem.offset
            if job.solution is not reported and job.solution is not None:
                reported = job.solution
                yield [job.solution[variable] for variable in self.network.variables]

    def _bisect_cost(self, best: Values | None) -> Iterator[Values]:
        """For a cost that does not fit in 64 bits: ask for solutions under ever closer limits."""
        least, most = bounds(self.network.cost())
        limit = most
        while True:
            if best is not None:
                most = (self.network.cost_of(best) or 0) - 1
                limit = (least + most) // 2
            if least > most:
                return
            search = EngineSearch(self.network.with_cost("<=", limit), self.settings)
            search.context = self.context
            if (values := search.first()) is None:
                self.statistics.cost_bound = least = limit + 1
            else:
                yield (best := values)


def _adds_to(network: Network, model: Network) -> bool:
    return network.variables is model.variables and network.constraints[: len(model.constraints)] == model.constraints


def _is_too_wide(domain: Domain) -> bool:
    return domain.low < -VARIABLE_LIMIT or domain.high > VARIABLE_LIMIT
