"""The engine's own view of a problem, which presolve may narrow and cut up."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from cspl.budget import Budget
from cspl.network.domain import Domain
from cspl.network.evaluator import make_chunk
from cspl.network.expression import Expression, Global, Sum, Table, Variable, variables_of
from cspl.network.matrix import Lookup
from cspl.structure.normal.form import NormalForm

if TYPE_CHECKING:
    from cspl.structure.facts import Facts

Assignment = dict[Variable, int]
ValueRow = tuple[int, ...]  # a value for each variable, in the problem's order
PAIR_SIZE = 20  # nodes, of the condition that two rectangles lie apart
MANY_ROWS = 10_000  # setting up a table of more takes longer than all else


class Problem:
    """Variables with what is left of their domains, conditions on them, and perhaps a cost, defined in every solution.

    `cliques` follow from the conditions. `tie_breakers` do not: they choose among solutions that are alike.
    It must not change once it has been flattened.
    """

    def __init__(
        self, domains: dict[Variable, Domain], conditions: list[Expression], cost: Expression | None = None
    ) -> None:
        self.domains = domains
        self.conditions = conditions
        self.cost = cost
        self.scale, self.offset = 1, 0  # the network's own cost is `scale × cost + offset`
        self.cliques: list[list[Variable]] = []
        self.tie_breakers: list[Expression] = []
        self.optional: list[Expression] = []  # conditions that hold only where a search assumes them
        self.wants_all = False  # its solutions are to be listed or counted, by their visible variables
        self._untied: Problem | None = None
        self._facts: Facts | None = None

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_facts": None}  # a worker reads them sooner than it would unpickle them

    def facts(self, budget: Budget) -> Facts:
        from cspl.structure.facts import Facts  # an easy problem does without

        if self._facts is None:
            self._facts = Facts(NormalForm(self.domains, self.conditions, self.cost, budget))
        return self._facts

    def without_ties(self) -> Problem:
        """For a search that starts from a solution, which the tie breakers might rule out."""
        if self.tie_breakers and self._untied is None:
            self._untied = Problem(self.domains, self.conditions, self.cost)
        return self._untied or self

    def with_ties(self, tie_breakers: list[Expression]) -> Problem:
        tied = Problem(self.domains, self.conditions, self.cost)
        tied.cliques, tied.tie_breakers, tied._untied = self.cliques, tie_breakers, self.without_ties()
        return tied

    def admits(self, values: Assignment) -> bool:
        """Whether the values are a solution; tie breakers do not count."""
        if not all(variable in values and values[variable] in domain for variable, domain in self.domains.items()):
            return False
        return all(_evaluate(condition, values) for condition in self.conditions)

    def cost_at(self, solution: Assignment) -> int:
        return _evaluate(self.cost or 0, solution)

    def cost_of(self, values: Assignment) -> int | None:
        """None unless the values are a solution."""
        return self.cost_at(values) if self.admits(values) else None

    @cached_property
    def has_lists(self) -> bool:
        return any(variable.kind == "list" for variable in self.domains)

    @cached_property
    def size(self) -> int:
        """The nodes of all its expressions, and the rows of its large tables."""
        tables = {each.rows for each in self.conditions if isinstance(each, Table) and len(each.rows) > MANY_ROWS}
        nodes = sum(each.size for each in [*self.conditions, self.cost or 0] if not isinstance(each, int))
        return nodes + sum(map(len, tables))

    @cached_property
    def flat_size(self) -> int:
        """Its size once the globals that are flattened pair by pair are, and the cost's lookups are written out."""
        calls = [each for each in self.conditions if isinstance(each, Global) and each.operator == "no_overlap_2d"]
        terms = self.cost.operands if isinstance(self.cost, Sum) else ()
        entries = sum(
            len(each.matrix.rows) * len(each.matrix.column_keys) for each in terms if isinstance(each, Lookup)
        )
        return self.size + entries + sum(PAIR_SIZE * call.lengths[0] ** 2 // 2 for call in calls)


def _evaluate(expression: Expression, values: Assignment) -> int:
    scope = variables_of([expression])
    return int(make_chunk(expression, scope)([values[variable] for variable in scope]))
