"""The engine's own view of a problem, which presolve may narrow and cut up."""

from __future__ import annotations

from cspl.engine.flatten.primitives import FlatModel
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Table, Variable

Assignment = dict[Variable, int]
MANY_ROWS = 10_000  # setting up a table of more takes longer than all else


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
        self.optional: list[Expression] = []  # conditions that hold only where a search assumes them
        self.flat: FlatModel | None = None  # once it has been flattened; it must not change after that

    @property
    def size(self) -> int:
        """The nodes of all its expressions, and the rows of its large tables."""
        tables = {each.rows for each in self.conditions if isinstance(each, Table) and len(each.rows) > MANY_ROWS}
        nodes = sum(each.size for each in [*self.conditions, self.cost or 0] if not isinstance(each, int))
        return nodes + sum(map(len, tables))
