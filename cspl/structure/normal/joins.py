"""Conditions on pairs become the global constraint that they spell out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain

from cspl.budget import Budget
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Operation, Variable
from cspl.structure.terms import as_edge

Join = tuple[Expression, Sequence[Expression]]  # all joins together mean the same as the conditions that they list


def alldiffs(conditions: Sequence[Expression]) -> Iterator[Join]:
    """For each group of three or more variables that differ from each other and from no others.

    Cliques that overlap stay as pairs, on which peeling and the walk work: see `DifferenceGraph`.
    """
    edges = list(filter(None, map(as_edge, conditions)))
    degrees = Counter(chain.from_iterable(edges))
    # All of a group have one degree, and one sum of their own index and their neighbors'. Few others pass both tests.
    even = [(one, other) for one, other in edges if degrees[one] == degrees[other] > 1]
    sums = {variable: variable.index for variable in degrees} if even else {}
    for one, other in even:
        sums[one] += other.index
        sums[other] += one.index
    groups: dict[Variable, set[Variable]] = {}
    for one, other in even:
        if sums[one] == sums[other]:
            groups.setdefault(one, {one}).add(other)
            groups.setdefault(other, {other}).add(one)
    leaders: dict[Variable, Variable] = {}
    for variable, group in groups.items():
        is_closed = variable not in leaders and len(group) == degrees[variable] + 1
        if is_closed and all(groups[member] == group and degrees[member] == degrees[variable] for member in group):
            leaders |= dict.fromkeys(group, variable)
    sources: dict[Variable, list[Expression]] = {}
    for condition in conditions if leaders else ():
        if (edge := as_edge(condition)) and edge[0] in leaders:
            sources.setdefault(leaders[edge[0]], []).append(condition)
    for leader, pairs in sources.items():
        yield build.global_constraint("alldiff", sorted(groups[leader], key=_index)), pairs


def machines(domains: dict[Variable, Domain], conditions: Sequence[Expression], budget: Budget) -> Iterator[Join]:
    """A `no_overlap` for each machine whose tasks are kept apart by `a + 3 <= b or b + 5 <= a`."""
    if not (candidates := list(filter(_has_two_inequalities, conditions))):
        return
    # A puzzle does without these modules.
    from cspl.structure.definitions import define
    from cspl.structure.reader import Clauses, Reader, clauses_of
    from cspl.structure.schedules import read_schedule

    clauses: Clauses = {}
    for condition in candidates:
        clause, *more = clauses_of(((condition, True),), {})
        if not more:
            clauses[clause] = condition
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
    return len(ways) > 1


def _index(variable: Variable) -> int:
    return variable.index
