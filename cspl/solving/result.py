"""What a search came to."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.network.evaluator import Values
from cspl.network.expression import Variable
from cspl.network.network import Constraint, Network, Preference, Value

SATISFIABLE = "satisfiable"
OPTIMAL = "optimal"
UNSATISFIABLE = "unsatisfiable"
UNKNOWN = "unknown"

Solution = dict[str, Value]


class Result:
    """The answer to one request. Only a proof makes `status` "optimal" or "unsatisfiable"."""

    def __init__(self, reason: str | None = None, seconds: float = 0.0) -> None:
        self.status = UNKNOWN
        self.reason = reason  # why the search stopped short, if it did
        self.count = 0  # of the solutions found
        self.solution: Solution | None = None  # the first found, or the best
        self.objective: int | None = None
        self.bound: int | None = None  # proved: no solution has a better objective
        self.broken_preferences: Sequence[Preference] = ()  # by `solution`
        self.empty_domains: Sequence[Variable] = ()
        self.best_assignment: Solution | None = None  # of a local search that found no solution
        self.broken_constraints: Sequence[Constraint] = ()  # by `best_assignment`
        self.stats: dict[str, float] = {
            "unsatisfied_constraints": 0,
            "unassigned_variables": 0,
            "nodes_generated": 0,
            "nodes_expanded": 0,
            "path_length": 0,
            "constraint_checks": 0,
            "conflicts": 0,
            "seconds": round(seconds, 4),
        }

    @property
    def complete(self) -> bool:
        """Whether the request was answered in full."""
        return self.reason is None

    def __bool__(self) -> bool:
        """Whether a solution was found."""
        return self.status in (SATISFIABLE, OPTIMAL)

    def __repr__(self) -> str:
        shown = [name for name in ("status", "reason", "objective", "solution") if getattr(self, name) is not None]
        return f"Result({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"


def named(network: Network, values: Values) -> Solution:
    """An assignment as users see it."""
    return {variable.name: network.shown(variable, values[variable.index]) for variable in network.variables}
