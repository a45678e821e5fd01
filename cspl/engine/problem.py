"""The engine's own view of a problem, which presolve may narrow and cut up."""

from __future__ import annotations

from cspl.network.domain import Domain
from cspl.network.expression import Expression, Variable

Assignment = dict[Variable, int]


class Problem:
    """Variables with what is left of their domains, conditions on them, and perhaps a cost, defined in every solution.

    `cliques` follow from the conditions. `tie_breakers` do not: they choose among solutions that are alike.
    """

    def __init__(
        self, domains: dict[Variable, Domain], conditions: list[Expression], cost: Expression | None = None
    ) -> None:
        self.domains = domains
        self.conditions = conditions
        self.cost = cost
        self.cliques: list[list[Variable]] = []
        self.tie_breakers: list[Expression] = []

    @property
    def size(self) -> int:
        """The nodes of all its expressions."""
        return sum(each.size for each in [*self.conditions, self.cost or 0] if not isinstance(each, int))
