"""The answers of `explain`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from cspl.network.expression import Variable
from cspl.network.network import Constraint, Network
from cspl.network.numbers import Number, decimal_text, normalized
from cspl.solving.objective_wording import ObjectiveWording, asks_fewest_colors, is_coloring
from cspl.solving.result import OPTIMAL, SATISFIABLE, UNKNOWN, UNSATISFIABLE, Result
from cspl.solving.wording import amount


@dataclass(frozen=True)
class Explanation:
    """Why a problem has no solution. `conflict` is empty if it has one, if that is unknown, or if a domain is empty."""

    status: str
    conflict: Sequence[Constraint] = ()
    empty_domains: Sequence[Variable] = ()
    reason: str | None = None  # why the work stopped short, if it did
    network: Network = field(default_factory=Network, repr=False, compare=False)
    result: Result | None = None  # a solution that goes with the answer

    @property
    def minimal(self) -> bool:
        """Whether it is proved that the answer needs every one of the constraints that it names."""
        return self.status == UNSATISFIABLE and self.reason is None

    @property
    def named(self) -> Sequence[Constraint]:
        """The constraints that the answer names."""
        return self.conflict

    @property
    def variables(self) -> list[Variable]:
        involved = {variable for constraint in self.conflict for variable in constraint.scope}
        return sorted(involved.union(self.empty_domains), key=lambda variable: variable.index)

    @property
    def verdict(self) -> str:
        if self.status == UNKNOWN:
            return f"{self.status}: no answer; stopped ({self.reason})"
        return f"{self.status}: {'a domain is empty' if self.empty_domains else self._finding()}"

    def _finding(self) -> str:
        network, size = self.network, len(self.conflict)
        if self.status == SATISFIABLE:
            if asks_fewest_colors(network):
                return "enough colors leave no conflict; give their number with -k"
            return "there is a solution, so nothing conflicts"
        if is_coloring(network):
            part = f"{amount(len(self.variables), 'vertex', 'vertices')} and {amount(size, 'edge')}"
            return f"this subgraph of {part} needs more than {amount(network.variables[0].domain.size, 'color')}"
        return "this constraint cannot hold" if size == 1 else f"these {size} constraints conflict"

    def _repr_html_(self) -> str:
        from cspl.report.page import conflict_fragment

        return conflict_fragment(self.network, self.verdict, self.named, self.result.rows[0] if self.result else None)


@dataclass(frozen=True)
class Fix(Explanation):
    """The fewest constraints to give up, and in `result` a solution without them."""

    drop: Sequence[Constraint] = ()
    beyond_labels: bool = False  # whether the model has labels, but its other constraints conflict by themselves

    @property
    def named(self) -> Sequence[Constraint]:
        return self.drop

    def _finding(self) -> str:
        if self.status == SATISFIABLE:
            return "there is a solution, so nothing has to be given up"
        if not self.drop:
            return f"no fix was found; stopped ({self.reason})" if self.reason else "no objective is ever defined"
        return "give up " + ("this constraint" if len(self.drop) == 1 else f"these {len(self.drop)} constraints")


@dataclass(frozen=True)
class WhyNot(Explanation):
    """The constraints that rule a condition out or, in `result`, the best solution in which it holds."""

    condition: str = ""
    best: Result | None = None  # without the condition, if there is something to optimize
    solvable: bool = True  # false if `conflict` needs no help from the condition

    @property
    def cost(self) -> list[Number] | None:
        """How much worse the condition makes each objective."""
        if not self.result or not self.best:
            return None
        signs = [-1 if objective.maximize else 1 for objective in self.network.objectives] or [1]
        pairs = zip(signs, self.result.reached, self.best.reached, strict=True)
        return [normalized(sign * (held - free)) for sign, held, free in pairs]

    def _finding(self) -> str:
        size, cost = len(self.conflict), self.cost
        if not self.solvable:
            return f"there is no solution even without `{self.condition}`: {super()._finding()}"
        if self.status == UNSATISFIABLE:
            causes = (
                "the domains alone" if not size else "this constraint" if size == 1 else f"these {size} constraints"
            )
            return f"`{self.condition}` is ruled out by {causes}"
        if cost is None or self.result is None or self.best is None:
            return f"`{self.condition}` is possible"
        wording = ObjectiveWording(self.network)
        held, free = wording.value(self.result.reached), wording.listed(self.best.reached)
        price = f"costs {', '.join(map(decimal_text, cost))}: {held} instead of {free}"
        finding = f"`{self.condition}` is possible, and {price if any(cost) else f'costs nothing: {held}'}"
        return finding if self.status == OPTIMAL else f"{finding}; not proved; stopped ({self.reason})"
