"""Keeps a pool supplied with tasks, and sends again those that it loses."""

from __future__ import annotations

import os
import pickle
from collections import deque
from time import monotonic, sleep

from cspl.budget import Budget, Stopped
from cspl.engine.problem import Problem
from cspl.engine.search.strategy import Context
from cspl.errors import Error
from cspl.network.search import Statistics
from cspl.parallel.pools.pool import Parcel, Pool, Reply
from cspl.parallel.tasks import Brief, Report, Task, divides_labor
from cspl.parallel.worker import Missing
from cspl.version import VERSION

# Seconds. A problem is searched here alone for a while, and for longer the more it would cost to send.
HEAD_START, HEAD_START_PER_NODE = 0.05, 20e-6
# A task grows with the pool, so that this process and a scheduler keep up, and with the time to get back into a tree.
TASK, TASK_PER_WORKER, TASK_PER_NODE = 0.1, 0.004, 4e-6
POLLING, TENDING = 0.001, 0.2
FETCHING = 1.0  # Dask keeps a result on its worker, which may be gone by now
# This process leaves the interpreter to the pool's threads for so long at each poll.
PAUSE_PER_WORKER, LONGEST_PAUSE = 0.00005, 0.001

BACKLOG = 2  # tasks for each worker, so that it never waits for the next
MAX_LOSSES = 4  # times that all tasks may be lost with no report between


class Team:
    """The workers of one search. This process searches too, and can finish alone if they all go away."""

    def __init__(self, pool: Pool, budget: Budget, statistics: Statistics) -> None:
        self.pool, self.budget, self.statistics = pool, budget, statistics
        self.name = os.urandom(16).hex()
        self.parcels = 0
        self.pending: dict[Reply, Delivery] = {}
        self.done: deque[Reply] = deque()  # filled by the pool's threads
        self.lost: deque[Delivery] = deque()
        self.losses = 0
        self.answered = self.given_up = False
        self.next_poll = self.next_tending = 0.0

    def __enter__(self) -> None:
        pass

    def __exit__(self, *exception: object) -> None:
        self.pool.close(self.name, self.pending)

    @property
    def processes(self) -> int:
        return self.pool.width + 1

    @property
    def has_room(self) -> bool:
        return not self.given_up and len(self.pending) + len(self.lost) < BACKLOG * self.pool.width

    def pack(self, brief: Brief) -> Parcel:
        self.parcels += 1
        return Parcel((self.name, self.parcels), brief)

    def send(self, delivery: Delivery) -> None:
        task, channel = delivery.task, delivery.channel
        task.time_left = self.budget.deadline - monotonic()
        task.seconds = max(TASK, TASK_PER_WORKER * self.pool.width, TASK_PER_NODE * channel.size)
        task.seconds = min(task.seconds, max(TASK / 2, task.time_left / 4))  # a report that comes too late is lost
        try:
            reply = self.pool.submit(channel.parcel, pickle.dumps(task), delivery.asked_by is not None)
        except Exception as failure:
            if not self.pool.is_loss(failure):
                raise
            self._lose(delivery, failure)
        else:
            self.pending[reply] = delivery
            reply.add_done_callback(self.done.append)

    def poll(self) -> None:
        """Put the reports that have come into their channels."""
        if (now := monotonic()) < self.next_poll:
            return
        if now >= self.next_tending:
            self.next_tending = now + TENDING
            self.pool.tend()
        if self.pool.width > 1:
            sleep(min(LONGEST_PAUSE, PAUSE_PER_WORKER * self.pool.width))
        for _ in range(len(self.done)):
            self._receive(self.done.popleft())
        for _ in range(len(self.lost)):
            delivery = self.lost.popleft()
            if delivery.wanted and not self.given_up:
                self.send(delivery)
            else:
                delivery.settle()
        self.next_poll = monotonic() + POLLING

    def _receive(self, reply: Reply) -> None:
        delivery = self.pending.pop(reply)
        delivery.settle()
        try:
            report = reply.result(FETCHING)
        except Error:
            raise
        except Exception as failure:
            if not self.pool.is_loss(failure) and not isinstance(failure, Stopped | MemoryError):
                raise _failed(failure) from None
            self._lose(delivery, failure)
            return
        self.answered = True
        if isinstance(report, Missing):
            delivery.ask_for_problem(report.process)
            self.lost.append(delivery)
            return
        self.losses = 0
        for record in report.statistics.strategies.values():  # a worker's clock starts with each task
            record.joined = None if record.joined is None else self.budget.elapsed
        self.statistics.add_effort(report.statistics)
        if delivery.wanted:
            delivery.channel.inbox.append((delivery, report))

    def _lose(self, delivery: Delivery, failure: Exception) -> None:
        self.budget.check()
        self.lost.append(delivery)
        self.losses += 1
        if self.losses > MAX_LOSSES * BACKLOG * self.pool.width:
            if not self.answered and not isinstance(failure, Stopped | MemoryError):
                raise _failed(failure) from None
            self.given_up = True


class Channel:
    """The tasks on one problem, and their reports."""

    def __init__(self, team: Team, problem: Problem, context: Context) -> None:
        self.team, self.problem, self.context = team, problem, context
        self.size = problem.size
        self.inbox: deque[tuple[Delivery, Report]] = deque()
        self.copies_for: set[int] = set()  # the processes to which the problem is on its way
        self._alone = HEAD_START + (0 if divides_labor(problem, context) else HEAD_START_PER_NODE * self.size)
        self._parcel: Parcel | None = None
        self.lacks_flat = False  # its workers flatten for themselves, so no clause or subproblem means the same to them

    @property
    def is_open(self) -> bool:
        """Whether the problem has proved hard enough to share."""
        return self._alone <= 0 and self.team.pool.width > 0

    @property
    def has_flat(self) -> bool:
        return self._parcel is not None and not self.lacks_flat

    @property
    def parcel(self) -> Parcel:
        if self._parcel is None:
            problem, context = self.problem, self.context
            start = {variable: value for variable, value in context.start.items() if variable in problem.domains}
            # A worker that is to improve solutions should not wait for this process to flatten.
            self.lacks_flat = problem.has_lists or (problem not in context.flats and divides_labor(problem, context))
            flat = None if self.lacks_flat else context.flat(problem)
            self._parcel = self.team.pack(Brief(problem, flat, start, context.phases, context.parameters))
        return self._parcel

    def note_work_since(self, started: float) -> None:
        self._alone -= monotonic() - started

    def send(self, task: Task) -> Delivery:
        delivery = Delivery(self, task)
        if self._parcel is None:  # no worker has it yet, and this process may be too busy to hear one ask
            delivery.ask_for_problem(0)
        self.team.send(delivery)
        return delivery


class Delivery:
    """A task on its way. However often it is sent, one report at most reaches the inbox."""

    def __init__(self, channel: Channel, task: Task) -> None:
        self.channel, self.task = channel, task
        self.wanted = True
        self.asked_by: int | None = None  # the process for whose sake the problem goes with it

    def ask_for_problem(self, process: int) -> None:
        if process not in self.channel.copies_for:
            self.channel.copies_for.add(process)
            self.asked_by = process

    def settle(self) -> None:
        if self.asked_by is not None:
            self.channel.copies_for.remove(self.asked_by)
            self.asked_by = None


def _failed(failure: Exception) -> Error:
    hint = f"every worker needs cspl {VERSION}, and enough memory for the problem"
    return Error(f"the workers cannot run the search: {type(failure).__name__}: {failure}", hint=hint)
