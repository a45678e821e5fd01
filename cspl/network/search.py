"""What every search offers. The classic algorithms and the engine share this and the network, and nothing else."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from cspl.budget import Budget
from cspl.network.evaluator import Values
from cspl.network.network import Network

Rule = str | Callable[..., Any]  # an order of variables or of values: its name, or the caller's own function


class Settings:
    """How to search. None leaves a choice to the search."""

    def __init__(
        self,
        *,
        seed: int = 0,
        budget: Budget | None = None,
        inference: str | None = None,
        variable: Rule | None = None,
        value: Rule | None = None,
        textbook: bool = False,
        observer: Callable[[object], None] | None = None,
        start: Mapping[int, int] | None = None,
        follow_phases: bool = False,
        base: Network | None = None,
    ) -> None:
        self.seed = seed
        self.budget = budget or Budget()
        self.inference = inference
        self.variable = variable
        self.value = value
        self.textbook = textbook  # no departure from the pseudo-code, however slow that is
        self.observer = observer  # is handed each event of `cspl.classic.events` as it happens
        self.start = start or {}  # values to try first, by variable index; they may be partial, or break constraints
        self.follow_phases = follow_phases  # search by the network's `phases` alone, not as one strategy of several
        self.near = False  # the start is a plan, and the first objective counts the changes to it
        self.base = base  # a model that the network adds constraints to, and of which further questions will be asked


class StrategyRecord:
    """What one of the engine's strategies has done, on all parts of a problem together."""

    def __init__(self) -> None:
        self.joined: float | None = None  # seconds after the start of the run
        self.work = 0  # with its set-up, by the engine's own clock
        self.solutions = self.bounds = 0  # how often it bettered the best; a final proof counts as a bound
        self.reason: str | None = "the search ended before its turn"  # why it stayed out

    def join(self, seconds: float, work: int) -> None:
        self.joined = seconds if self.joined is None else min(self.joined, seconds)
        self.work, self.reason = self.work + work, None

    def stay_out(self, reason: str) -> None:
        self.reason = reason if self.joined is None else None

    def add(self, other: StrategyRecord) -> None:
        if other.joined is not None:
            self.join(other.joined, 0)
        elif other.reason not in (None, StrategyRecord().reason):
            self.stay_out(other.reason)
        self.work += other.work
        self.solutions += other.solutions
        self.bounds += other.bounds


class Statistics:
    """What a search has done so far. It is kept current, so that a progress line can read it."""

    def __init__(self) -> None:
        self.nodes_generated = 0
        self.nodes_expanded = 0
        self.path_length = 0  # assumptions from the root to the latest solution
        self.constraint_checks = 0  # runs of a chunk; in the engine, of a propagator
        self.conflicts = 0  # dead ends
        self.counted = 0  # solutions that `count` has found
        self.cost_bound: int | None = None  # proved: no solution costs less
        self.subproblems = self.subproblems_done = 0  # of a search that is shared among workers
        self.strategies: dict[str, StrategyRecord] = {}  # the engine's, by name

    def record(self, strategy: str) -> StrategyRecord:
        return self.strategies.get(strategy) or self.strategies.setdefault(strategy, StrategyRecord())

    def strategy_rows(self) -> list[dict[str, Any]]:
        """In the order in which they joined, and then those that stayed out."""
        total = sum(record.work for record in self.strategies.values()) or 1
        return [
            {
                "name": name,
                "joined": None if record.joined is None else round(record.joined, 4),
                "work": record.work,
                "share": round(record.work / total, 4),
                "solutions": record.solutions,
                "bounds": record.bounds,
                "reason": record.reason,
            }
            for name, record in sorted(
                self.strategies.items(), key=lambda item: (not item[1].work, item[1].joined or 0)
            )
        ]

    def __repr__(self) -> str:
        names = "nodes_generated", "nodes_expanded", "path_length", "constraint_checks", "conflicts"
        return f"Statistics({', '.join(f'{name}={getattr(self, name)}' for name in names)})"

    def add_effort(self, other: Statistics) -> None:
        """Count in what a worker has done."""
        self.nodes_generated += other.nodes_generated
        self.nodes_expanded += other.nodes_expanded
        self.constraint_checks += other.constraint_checks
        self.conflicts += other.conflicts
        self.path_length = other.path_length or self.path_length
        for name, record in other.strategies.items():
            self.record(name).add(record)


class Search:
    """One run of an algorithm on one network: make it, then call one of its four methods, once.

    A method that ends normally has proved its answer. One that cannot go on raises `Stopped`: at the end of the budget,
    or when local search gives up. A problem that the algorithm does not take raises `Error`. Assignments that are
    handed out are not changed afterwards. Only `improvements` is given a network with something to optimize.
    """

    options: tuple[str, ...] = ()  # which of inference, variable, value and textbook it takes
    complete = True  # whether it can enumerate, and prove that there is no solution
    takes_lists = False  # list variables; if not, it is given the network as `lowering` says it
    projects = False  # whether `solutions` and `count` take solutions that differ only in hidden variables as one

    def __init__(self, network: Network, settings: Settings | None = None) -> None:
        self.network = network
        self.settings = settings or Settings()
        self.statistics = Statistics()

    def solutions(self) -> Iterator[Values]:
        """Every solution, once."""
        raise NotImplementedError

    def first(self) -> Values | None:
        """Any solution, or None if there is none."""
        return next(self.solutions(), None)

    def count(self) -> int:
        for _ in self.solutions():
            self.statistics.counted += 1
        return self.statistics.counted

    def improvements(self) -> Iterator[Values]:
        """Solutions of falling cost; the last is optimal. By default: ask for a cheaper one until there is none."""
        network = self.network.feasible()
        while True:
            search = type(self)(network, self.settings)
            search.statistics = self.statistics
            values = search.first()
            if values is None:
                return
            yield values
            cost = self.network.cost_of(values)
            assert cost is not None
            network = self.network.with_cost("<", cost)

    def final_state(self) -> list[int | None] | None:
        """Where a search that found no solution ended, with None for a variable without a value; None if unknown."""
        return None
