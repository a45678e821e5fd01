"""Conditions on pairs become the global constraint that they spell out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain

from cspl.budget import Budget
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Operation, Variable
from cspl.structure.definitions import define
from cspl.structure.reader import Clauses, Reader, clauses_of
from cspl.structure.schedules import MOST_LITERALS, read_schedule
from cspl.structure.terms import as_edge

Join = tuple[Expression, Sequence[Expression]]  # all joins together mean the same as the conditions that they list


def alldiffs(conditions: Sequence[Expression]) -> Iterator[Join]:
    """For each group of three or more variables that differ from each other and from no others.

    Cliques that overlap stay as pairs, on which peeling and the walk work: see `Differences`.
    """
    edges = list(map(as_edge, conditions))
    degrees = Counter(chain.from_iterable(filter(None, edges)))
    groups: dict[Variable, set[Variable]] = {}
    sources: dict[Variable, list[Expression]] = {}
    for edge, condition in zip(edges, conditions, strict=True) if len(degrees) > 2 else ():
        if edge and degrees[edge[0]] == degrees[edge[1]] > 1:
            groups.setdefault(edge[0], {edge[0]}).add(edge[1])
            groups.setdefault(edge[1], {edge[1]}).add(edge[0])
            sources.setdefault(edge[0], []).append(condition)
    for variable, group in groups.items():
        if len(group) == degrees[variable] + 1 and variable is min(group, key=_index):
            members = sorted(group, key=_index)
            if all(groups[member] == group for member in members):
                yield build.global_constraint("alldiff", members), [c for x in members for c in sources.get(x, ())]


def machines(domains: dict[Variable, Domain], conditions: Sequence[Expression], budget: Budget) -> Iterator[Join]:
    """A `no_overlap` for each machine whose tasks are kept apart by `a + 3 <= b or b + 5 <= a`."""
    clauses: Clauses = {}
    for condition in filter(_has_two_inequalities, conditions):
        clause, *more = clauses_of(((condition, True),), {})
        if not more:
            clauses[clause] = condition
    if not clauses:
        return
    reader = Reader(domains, budget)
    equations = [each for each in conditions if isinstance(each, Operation) and each.operator == "=="]
    define({((each, True),): each for each in equations}, 0, reader)
    for machine in read_schedule(clauses, reader).resources:
        starts, durations = [task.start for task in machine.tasks], [task.duration for task in machine.tasks]
        yield build.global_constraint("no_overlap", starts, durations), machine.sources


def _has_two_inequalities(condition: Expression) -> bool:
    if not isinstance(condition, Operation) or condition.operator != "or" or condition.depth < 2:
        return False
    ways = [each for each in condition.operands if isinstance(each, Operation) and each.operator[0] in "<>"]
    return len(ways) > 1 and len(condition.operands) <= MOST_LITERALS


def _index(variable: Variable) -> int:
    return variable.index
