"""The output of `solve` for a person."""

from __future__ import annotations

from collections.abc import Mapping
from time import monotonic

from cspl.cli.output import layout, terminal
from cspl.cli.output.objective import ObjectiveWording, is_coloring
from cspl.cli.output.wording import amount, listing
from cspl.network.evaluator import Values
from cspl.network.network import Network
from cspl.solving.result import OPTIMAL, UNKNOWN, UNSATISFIABLE, Result, named

FIRST_IMPROVEMENTS = 20  # all these are shown; later ones only if they come after a pause
PAUSE = 0.1
MOST_BROKEN = 20  # constraints listed for a local search that gave up


class TextReport:
    """Solutions as they come, then a verdict. `limit` is how many were asked for, None for all or for a count.

    The five counts follow for a coloring, or with `counts`; `stats` adds the other figures.
    """

    def __init__(self, network: Network, limit: int | None = 1, *, counts: bool = False, stats: bool = False) -> None:
        self.network = network
        self.limit = limit
        self.stats = stats
        self._is_coloring = is_coloring(network)
        self._wording = ObjectiveWording(network)
        self._shows_counts = counts or stats or self._is_coloring
        self._one_line = limit != 1 and layout.fits_one_line(network)
        self._solutions = 0
        self._improvements = 0
        self._improved_at = 0.0

    def improvement(self, objective: int) -> None:
        self._improvements += 1
        if self._improvements <= FIRST_IMPROVEMENTS or monotonic() - self._improved_at > PAUSE:
            self._improved_at = monotonic()
            terminal.show(f"found {self._wording.value(objective)}")

    def solution(self, values: Values) -> None:
        self._solutions += 1
        solution = named(self.network, values)
        if self._one_line:
            terminal.show(layout.one_line(self.network, solution))
        elif self.limit == 1:
            terminal.show(*layout.lay_out(self.network, solution))
        else:
            terminal.show(f"solution {self._solutions}", *layout.lay_out(self.network, solution), "")

    def finish(self, result: Result) -> None:
        lines = [*self._broken(result), f"{result.status}: {self._verdict(result)}"]
        if self._shows_counts:
            lines += self._counts(result.stats)
        terminal.show(*lines)

    def _broken(self, result: Result) -> list[str]:
        if not result.broken_preferences and result.best_assignment is None:
            return []
        from cspl.cli.output.citation import constraint_line, preference_line

        network, broken = self.network, result.broken_constraints
        if result.best_assignment is None:
            heading = "broken preferences:" if self._solutions == 1 else "preferences that the first solution breaks:"
            return [heading, *(f"  {preference_line(each, network)}" for each in result.broken_preferences)]
        return [
            *layout.lay_out(network, result.best_assignment),
            f"this is the best assignment found, and no solution: it breaks {amount(len(broken), 'constraint')}",
            *(f"  {constraint_line(each, network)}" for each in broken[:MOST_BROKEN]),
            *([f"  and {len(broken) - MOST_BROKEN} more"] if len(broken) > MOST_BROKEN else []),
        ]

    def _verdict(self, result: Result) -> str:
        if result.status == UNSATISFIABLE:
            if result.empty_domains:
                return f"the domain of {listing([variable.name for variable in result.empty_domains])} is empty"
            found = "no solution" if self.limit == 1 else "0 solutions"
            return f"{found}; `cspl explain` names the constraints that conflict"
        parts = ["no answer"] if result.status == UNKNOWN else []
        if result.objective is not None:
            parts.append(
                (self._wording.value if result.status == OPTIMAL else self._wording.unproved)(result.objective)
            )
        if result.bound is not None and result.status != OPTIMAL:
            parts.append(self._wording.bound(result.bound))
        if result.count and (result.objective is None or (result.status == OPTIMAL and self.limit != 1)):
            parts.append(self._solutions_found(result))
        if result.reason is not None:
            parts.append(f"stopped ({result.reason})")
        return "; ".join(parts)

    def _solutions_found(self, result: Result) -> str:
        solutions = amount(result.count, "solution" if result.objective is None else "optimal solution")
        if not result.complete:
            return f"at least {solutions}"
        return f"found {solutions}" if result.count == self.limit else f"{solutions} in all"

    def _counts(self, stats: Mapping[str, float]) -> list[str]:
        labels = {
            "unsatisfied_constraints": "unsatisfied constraints",
            "unassigned_variables": "vertices without a color" if self._is_coloring else "variables without a value",
            "nodes_generated": "nodes in the search tree",
            "nodes_expanded": "nodes expanded",
            "path_length": "path length",
        }
        if self.stats:
            labels |= {"constraint_checks": "constraint checks", "conflicts": "conflicts", "seconds": "seconds"}
        return [f"  {label}: {stats[key]}" for key, label in labels.items()]
