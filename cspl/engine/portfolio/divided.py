"""A problem that presolve cuts into parts."""

from __future__ import annotations

from collections import deque

from cspl.engine.job import Job
from cspl.engine.presolve.components import batched, components
from cspl.engine.presolve.peeling import Peeling
from cspl.engine.problem import Assignment, Problem
from cspl.engine.search.strategy import Context
from cspl.engine.symmetry import values
from cspl.engine.tuning import SETUP_WORK
from cspl.network.evaluator import make_chunk
from cspl.network.expression import bounds
from cspl.structure.cliques import DifferenceGraph

MAX_TRIED = 64  # values of a variable that stands alone


class Divided(Job):
    """The parts take turns, so that an impossible one is not kept waiting by a hard one. Their costs add up."""

    def __init__(self, problem: Problem, context: Context) -> None:
        super().__init__()
        self.context = context
        self.allows = context.parameters.allows
        self.peeling = Peeling(problem, context.budget, context.start if self.allows("peeling") else problem.domains)
        core = self.peeling.core
        self.parts = batched(components(core, context.budget)) if self.allows("components") else [core]
        context.witnesses.check_step("peeling or splitting", problem, self.parts)
        self.jobs: dict[int, Job] = {}
        self.queue = deque(range(len(self.parts)))
        self.round_left = len(self.queue)
        self.improved = False
        self.work = SETUP_WORK * problem.size

    def advance(self) -> None:
        place = self.queue.popleft()
        if place not in self.jobs:
            self.jobs[place] = self._start(self.parts[place])
        job = self.jobs[place]
        solution, work = job.solution, job.work
        job.advance()
        self.context.witnesses.check_job(self.parts[place], job)
        self.work += job.work - work
        self.improved |= job.solution is not solution
        if job.finished and job.solution is None:
            self.finish()
            return
        if not job.finished:
            self.queue.append(place)
        self.round_left -= 1
        if self.round_left == 0:
            self._end_round()

    def _end_round(self) -> None:
        self.round_left = len(self.queue)
        jobs = self.jobs.values()
        self.bound = sum(
            bounds(self.parts[place].cost or 0)[0] if job.bound is None else job.bound
            for place, job in self.jobs.items()
        )
        if self.improved and all(job.solution is not None for job in jobs):
            self.improved = False
            solution: Assignment = {}
            for job in jobs:
                solution.update(job.solution or {})
            self.solution, self.cost = self.peeling.complete(solution), sum(job.cost for job in jobs)
        if not self.queue:
            self.finish()

    def _start(self, part: Problem) -> Job:
        is_small = len(part.domains) == 1 and all(domain.size <= MAX_TRIED for domain in part.domains.values())
        if not part.conditions and (is_small or isinstance(part.cost or 0, int)):
            return Unconstrained(part, self.context.start)
        graph = DifferenceGraph(part.domains, part.conditions, self.context.budget)
        if self.allows("cliques"):
            if graph.overcrowded():
                return Impossible()
            part.cliques = graph.tight_cliques()
        start = self.context.start
        keeps_start = start.keys().isdisjoint(part.domains) or part.admits(start)  # ties might rule another out
        if keeps_start and self.allows("value-symmetry"):
            self.context.witnesses.check_ties(part, values.break_ties(part, graph, self.context.budget))
        return self.context.make_portfolio(part, self.context)


class Impossible(Job):
    def advance(self) -> None:
        self.finish()


class Unconstrained(Job):
    """Variables with no cost, or one with a cost and few values."""

    def __init__(self, problem: Problem, start: Assignment) -> None:
        super().__init__()
        self.problem, self.start = problem, start

    def advance(self) -> None:
        domains, cost = self.problem.domains, self.problem.cost
        self.solution = {variable: next(iter(domain)) for variable, domain in domains.items()}
        given = {each: self.start[each] for each in domains if each in self.start and self.start[each] in domains[each]}
        self.solution.update(given)
        if isinstance(cost, int):
            self.cost = cost
        elif cost is not None:
            ((variable, domain),) = domains.items()
            chunk = make_chunk(cost, [variable])
            self.solution[variable] = best = min([*given.values(), *domain], key=lambda value: chunk([value]))
            self.cost = int(chunk([best]))
        self.finish()
