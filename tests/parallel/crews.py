"""Problems and executors for the tests of parallel search."""

import random
import time
from concurrent.futures import BrokenExecutor, Executor, Future

import cspl
from tests.command_line import PROBLEMS

QUEENS = {8: 92, 9: 352, 10: 724, 11: 2680, 12: 14200, 13: 73712}
ENDLESS = 30  # queens, far too many to count


def queens(n):
    return cspl.load(PROBLEMS / "queens.csp", {"n": n})


def rows(solutions):
    return sorted(tuple(solution.values()) for solution in solutions)


def wait_until(condition):
    """The timeout only keeps a fault from hanging the tests."""
    deadline = time.monotonic() + 30
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return value


class Inline(Executor):
    """Runs each task at once, in this process. Some it loses after running them, and some it never answers."""

    def __init__(self, seed=0, losing=0.0, silences=0):
        self.rng, self.losing, self.silences = random.Random(seed), losing, silences
        self._max_workers = 3
        self.reports, self.copies = [], 0

    def submit(self, function, *arguments):
        future = Future()
        self.copies += arguments[-1] is not None
        report = function(*arguments)
        if self.silences and self.rng.random() < 0.2:
            self.silences -= 1
        elif self.rng.random() < self.losing:
            future.set_exception(BrokenExecutor())
        else:
            self.reports.append(report)
            future.set_result(report)
        return future
