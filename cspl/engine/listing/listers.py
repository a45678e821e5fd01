"""Ways to go through the solutions of a problem. Each works alone, and gives none twice."""

from __future__ import annotations

from typing import ClassVar

from cspl.budget import OUT_OF_MEMORY, Stopped
from cspl.engine import kinds
from cspl.engine.listing import tuning
from cspl.engine.portfolio.divided import Divided
from cspl.engine.posting.model import LINEAR, LISTING
from cspl.engine.problem import Problem, ValueRow
from cspl.engine.relaxation.attachment import attach
from cspl.engine.relaxation.estimates import building_work, is_promising
from cspl.engine.search.diving import Diving
from cspl.engine.search.learning import Learning
from cspl.engine.search.steering import steer
from cspl.engine.search.strategy import Context, Unsuited


class Lister:
    """Once it is `finished`, it has `found` all solutions. The constructor may raise `Unsuited`."""

    name: ClassVar[str]
    complete = True  # left alone, it would finish and repeat nothing

    @classmethod
    def price(cls, problem: Problem, context: Context) -> int:
        """The work that others must have done before it is worth setting up."""
        return 0

    def __init__(self, problem: Problem, context: Context, counting: bool) -> None:
        self.problem, self.context, self.counting = problem, context, counting
        self.work = self.found = 0
        self.finished = False
        self.retired = False  # it has nothing more to give, or no memory to go on

    def remaining(self) -> float:
        """An estimate of the work that it still needs."""
        return float("inf")

    def advance(self) -> ValueRow | None:
        """Work for about a millisecond, or to the next solution unless counting."""
        raise NotImplementedError

    def hear(self, row: ValueRow) -> None:
        """Of a solution that another has found."""


class TreeLister(Lister):
    """Depth-first search, which may restart until it has found a solution."""

    name = "depth-first"
    purpose = LISTING

    def __init__(self, problem: Problem, context: Context, counting: bool) -> None:
        super().__init__(problem, context, counting)
        self.diving = Diving(problem, context, self.purpose)
        self.diving.search.counting = counting

    def remaining(self) -> float:
        return self.diving.remaining()

    def advance(self) -> ValueRow | None:
        diving = self.diving
        outcome = diving.dive() if self.found else diving.advance()
        self.work, self.found, self.finished = diving.work, diving.search.count, outcome == kinds.FAILED
        if diving.overgrown:
            raise Stopped(OUT_OF_MEMORY)
        return diving.model.row() if outcome == kinds.CONSISTENT else None


class LinearLister(TreeLister):
    """The same under the linear relaxation."""

    name = "linear-lister"
    purpose = LINEAR

    @classmethod
    def price(cls, problem: Problem, context: Context) -> int:
        return building_work(context.flat(problem), context.parameters)

    def __init__(self, problem: Problem, context: Context, counting: bool) -> None:
        if not is_promising(context.flat(problem)):
            raise Unsuited("the model adds nothing up, or too much for a linear program")
        super().__init__(problem, context, counting)
        if attach(self.diving.model.posting) is None:
            raise Unsuited("the linear program has no rows")


class BlockingLister(Lister):
    """Clause learning, with a clause against each solution that it has found."""

    name = "blocking-lister"

    def __init__(self, problem: Problem, context: Context, counting: bool) -> None:
        super().__init__(problem, context, counting)
        self.learning = Learning(problem, context)

    def advance(self) -> ValueRow | None:
        learning = self.learning
        outcome = learning.advance()
        self.work, self.finished, self.retired = learning.work, outcome == kinds.FAILED, learning.overgrown
        if outcome != kinds.CONSISTENT:
            return None
        row = learning.model.row()
        learning.block()
        self.found += 1
        return row

    def hear(self, row: ValueRow) -> None:
        if not self.found:
            steer(self.learning.model, dict(zip(self.problem.domains, row, strict=True)))


class Sampler(Lister):
    """All that a plain solve has, local search and presolve too, with one seed after another. It finishes only by
    proving that there is no solution."""

    name = "sampler"
    complete = False

    def __init__(self, problem: Problem, context: Context, counting: bool) -> None:
        super().__init__(problem, context, counting)
        self.rows: set[ValueRow] = set()
        self.job: Divided | None = None

    def advance(self) -> ValueRow | None:
        if self.job is None:
            context = self.context.nested()
            context.seed += len(self.rows)
            self.job = Divided(Problem(self.problem.domains, self.problem.conditions), context)
            self.work += self.job.work
        job, before = self.job, self.job.work
        job.advance()
        self.work += job.work - before + tuning.DRY // 1000
        if job.solution is None:
            self.finished = job.finished
            return None
        row = tuple(map(job.solution.__getitem__, self.problem.domains))
        self.retired = self.counting or row in self.rows
        self.rows.add(row)
        self.job, self.found = None, 1  # two rows may differ in hidden variables alone
        return row
