"""What the viewer reports about a search."""

from __future__ import annotations

from dataclasses import asdict, dataclass

from cspl.network.evaluator import Values
from cspl.network.network import Network
from cspl.network.numbers import Number
from cspl.solving.explaining.steps import Steps
from cspl.solving.result import Result

# Reasons to stop, besides those of the budget and the searches.
STEP_REACHED = "the step was reached"
CLOSED = "window closed"
BRANCH_SEARCHED = "only the branch chosen by hand was searched"


@dataclass(frozen=True, slots=True)
class Counts:
    """The five counts, under their names in `solve --json`. The first two are measured on a state."""

    unsatisfied_constraints: int = 0
    unassigned_variables: int = 0
    nodes_generated: int = 0
    nodes_expanded: int = 0
    path_length: int = 0


@dataclass(frozen=True, slots=True)
class Outcome:
    """How a watched search ended, or how far it had come when the watching did."""

    network: Network
    status: str  # satisfiable, optimal, unsatisfiable or unknown
    counts: Counts
    solution: Values | None = None  # checked by the evaluator
    objectives: tuple[Number, ...] = ()  # of the best solution, by rank
    reason: str | None = None  # why it stopped short; None when the answer is complete
    explanation: Steps | None = None  # if deductions were watched, and no search

    @property
    def ended_on_request(self) -> bool:
        """Whether the user had seen enough, as against a limit or an interruption."""
        return self.reason in (STEP_REACHED, CLOSED, BRANCH_SEARCHED)

    def result(self) -> Result:
        result = Result(self.reason, network=self.network, rows=[] if self.solution is None else [self.solution])
        result.status, result.reached, result.count = self.status, list(self.objectives), len(result.rows)
        result.empty_domains = [variable for variable in self.network.variables if not variable.domain]
        result.stats.update(asdict(self.counts))
        return result
