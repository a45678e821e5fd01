"""`(x, y, z) in {rows}`: the rows are the supports, so there is nothing to search for."""

from cspl.classic.consistency.relation import Relation, Work
from cspl.classic.state import Draft
from cspl.network.calls import Call
from cspl.network.domain import Domain
from cspl.network.expression import Table
from cspl.network.network import Constraint


class TableRelation(Relation):
    """Full GAC, in at most one pass over the rows."""

    __slots__ = ("_rows",)

    def __init__(self, source: Constraint, rows: frozenset[tuple[int, ...]]) -> None:
        super().__init__(source)
        self._rows = rows

    def revise(self, variable: int, draft: Draft, work: Work) -> Domain:
        domains = [draft[other] for other in self.scope]
        place, domain = self.scope.index(variable), draft[variable]
        supported: set[int] = set()
        for row in self._rows:
            if row[place] not in supported:
                work.budget.check()
                work.statistics.constraint_checks += 1
                if all(map(Domain.__contains__, domains, row)):
                    supported.add(row[place])
                    if len(supported) == domain.size:
                        return domain
        return domain.intersection(Domain.of(supported))


def as_table(constraint: Constraint) -> TableRelation | None:
    table = constraint.expression
    if isinstance(table, Table) and isinstance(table.rows, Call):  # the function stays the chunk
        return None
    if isinstance(table, Table) and table.allowed and table.operands == constraint.scope:
        return TableRelation(constraint, table.rows)
    return None
