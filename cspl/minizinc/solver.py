"""One run of `fzn-cspl`: reads a file, searches, and prints as it goes."""

from __future__ import annotations

import sys
from contextlib import suppress
from typing import NamedTuple

from cspl.budget import Budget, Stopped
from cspl.formats.decoding import read_source
from cspl.formats.flatzinc.reader import translate
from cspl.formats.flatzinc.translation import Translation
from cspl.limits import without_collection
from cspl.minizinc import protocol
from cspl.network.evaluator import Values
from cspl.network.numbers import Number
from cspl.network.search import Settings
from cspl.solving.driver import Run
from cspl.solving.interruption import Watchdog, interruptible
from cspl.solving.request import Request
from cspl.solving.result import UNSATISFIABLE, Result
from cspl.solving.searches import Workers


class Flags(NamedTuple):
    """The standard flags of a FlatZinc solver."""

    all_solutions: bool = False
    num_solutions: int | None = None
    intermediate: bool = False
    free_search: bool = False
    parallel: int = 1
    random_seed: int = 0
    statistics: bool = False
    time_limit: int = 0  # milliseconds; 0 for none
    verbose: bool = False


def solve(path: str, flags: Flags) -> None:
    budget = Budget(flags.time_limit / 1000 if flags.time_limit else None)
    with Watchdog(budget):
        try:
            translation = interruptible(_read, path, budget)
        except Stopped:
            _say(protocol.UNKNOWN)
            return
        _Solver(translation, flags, budget).solve()


def _read(path: str, budget: Budget) -> Translation:
    with without_collection(for_good=True):
        return translate(read_source(path), budget)


class _Solver:
    def __init__(self, translation: Translation, flags: Flags, budget: Budget) -> None:
        self.translation, self.flags, self.budget = translation, flags, budget
        self.network = network = translation.network
        self.read_at = budget.elapsed
        self.shown = 0
        self.latest: Values | None = None
        limit = flags.num_solutions or (None if flags.all_solutions or flags.num_solutions == 0 else 1)
        self.limit = 1 if network.optimizes else limit
        follows = bool(network.phases or network.warm_start) and not flags.free_search
        settings = Settings(seed=flags.random_seed, budget=budget, follow_phases=follows)
        request = Request("auto", settings, Workers(flags.parallel), limit=self.limit)
        self.run = Run(network, request, self._improved)

    def solve(self) -> None:
        for warning in self.network.warnings:
            print(f"% {warning.severity}: {warning.message}", file=sys.stderr)
        self._log(f"read {len(self.network.variables)} variables and {len(self.network.constraints)} constraints")
        result = self.run.execute(self._show)
        self._log(result.status + (f" ({result.reason})" if result.reason else ""))
        _say(self._verdict(result))
        if self.flags.statistics:
            _say(protocol.statistics_text(self._statistics(result)))

    def _improved(self, objective: Number) -> None:
        self._log(f"objective {objective}")
        if (self.flags.all_solutions or self.flags.intermediate) and self.run.best is not None:
            self._show(self.run.best[0])

    def _show(self, values: Values) -> None:
        if not self.network.optimizes or values != self.latest:  # the best may have been shown as an improvement
            self.shown, self.latest = self.shown + 1, values
            _say(protocol.solution_text(self.translation.outputs, values))

    def _verdict(self, result: Result) -> str:
        if self.latest is None:
            return self._refutation() if result.complete else protocol.UNKNOWN
        if not result.complete:
            return ""
        if not self.network.optimizes:
            return protocol.SEARCH_COMPLETE if self.limit is None or self.shown < self.limit else ""
        if self.translation.is_near_assumed_bound(self.latest):
            return "% The objective may be unbounded: the optimum nears the end of the range assumed for a variable.\n"
        return protocol.SEARCH_COMPLETE

    def _refutation(self) -> str:
        """To find nothing within assumed bounds is a proof only if the conflict lies in the other constraints."""
        with suppress(Stopped):
            rest = interruptible(self.translation.without_assumptions)
            if (
                rest is None
                or Run(rest, Request("auto", Settings(budget=self.budget))).execute().status == UNSATISFIABLE
            ):
                return protocol.UNSATISFIABLE
        return f"% There is no solution within the range assumed for the variables without bounds.\n{protocol.UNKNOWN}"

    def _statistics(self, result: Result) -> dict[str, object]:
        booleans = sum(variable.kind == "boolean" for variable in self.network.variables)
        return {
            "objective": result.objective,
            "objectiveBound": result.bound,
            "nSolutions": self.shown,
            "nodes": result.stats["nodes_expanded"],
            "failures": result.stats["conflicts"],
            "propagations": result.stats["constraint_checks"],
            "variables": len(self.network.variables),
            "intVariables": len(self.network.variables) - booleans,
            "boolVariables": booleans,
            "initTime": f"{self.read_at:.3f}",
            "solveTime": f"{self.budget.elapsed - self.read_at:.3f}",
        }

    def _log(self, message: str) -> None:
        if self.flags.verbose:
            print(f"% {self.budget.elapsed:.2f} s: {message}", file=sys.stderr)


def _say(text: str) -> None:
    """MiniZinc may end the process at any time, so nothing waits in a buffer."""
    print(text, end="", flush=True)
