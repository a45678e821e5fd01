"""The strategies: in which order they join, what setting them up costs, and how much of the work they may get."""

from __future__ import annotations

from typing import NamedTuple

from cspl.engine.lns.search import LargeNeighborhoods
from cspl.engine.problem import Problem
from cspl.engine.search.core_guided import CoreGuided
from cspl.engine.search.diving import Diving
from cspl.engine.search.first_solution import FirstSolution
from cspl.engine.search.learning import Learning
from cspl.engine.search.linear import Relaxed
from cspl.engine.search.routing import Routes
from cspl.engine.search.strategy import Context, Strategy
from cspl.engine.search.totals import Counting
from cspl.engine.search.walking import Annealing, Walking
from cspl.engine.search.without_lists import WithoutLists
from cspl.engine.tuning import LARGE_PROBLEM, SETUP_WORK
from cspl.network.expression import Expression, Operation

RESOURCES = "no_overlap", "no_overlap_2d", "cumulative"
LONG_TALLY = 8  # terms
MANY_VALUES = 50_000  # with more than these and a few for each variable, one dive costs more than a local search does
PLAIN, WIDE, COSTED, LARGE, GUIDED, TALLIED = range(6)


class Entry(NamedTuple):
    strategy: type[Strategy]
    setup: int  # work, for each node of the problem
    least: float  # its share of the work while it has nothing to show
    most: float  # and while it gains
    places: tuple[int, int, int, int, int, int]  # in the order of joining, for each kind of problem


# fmt: off
TABLE = (
    #                         setup       least  most    PLAIN WIDE COSTED LARGE GUIDED TALLIED
    Entry(Routes,             1000,       0.30, 30.0,   (-1,  -1,  -1,    -1,    8,    -1)),
    Entry(FirstSolution,      0,          0.30,  8.0,   (0,    0,   0,     0,    7,     0)),
    Entry(Diving,             SETUP_WORK, 0.30,  1.2,   (1,    2,   1,     4,    1,     3)),
    Entry(Walking,            150,        0.20,  1.0,   (2,    1,   2,     3,    4,     4)),
    Entry(Counting,           1000,       1.00,  4.0,   (5,    5,   5,     2,    5,     1)),
    Entry(Relaxed,            SETUP_WORK, 0.05,  8.0,   (3,    3,   3,     5,    3,     5)),
    Entry(Learning,           SETUP_WORK, 0.70,  2.8,   (4,    4,   4,     6,    0,     6)),
    Entry(Annealing,          6000,       0.10, 12.0,   (6,    6,   6,     1,    6,     2)),
    Entry(LargeNeighborhoods, SETUP_WORK, 0.06,  2.8,   (7,    7,   7,     7,    2,     7)),
    Entry(CoreGuided,         SETUP_WORK, 1.00,  4.0,   (9,    9,   9,     9,    9,     9)),
)
# A problem with list variables has the routes, and this for all the others.
WITHOUT_LISTS = Entry(WithoutLists, 0, 1.00, 4.0, (0, 0, 0, 0, 0, 0))
# fmt: on


def entries(problem: Problem, context: Context) -> list[Entry]:
    """In the order of joining. Clause learning goes first where it has a start to keep to; near a plan, cores do."""
    if problem.has_lists:
        return [TABLE[0], WITHOUT_LISTS]
    kind = _kind(problem, context)
    early = {CoreGuided: -2 if context.near else None, Learning: -1 if context.start else None}
    return sorted(TABLE, key=lambda entry: early.get(entry.strategy) or entry.places[kind])


def _kind(problem: Problem, context: Context) -> int:
    if context.phases:  # the model says how to search it
        return GUIDED
    if problem.cost is not None:
        return LARGE if problem.size >= LARGE_PROBLEM else COSTED
    if problem.size >= LARGE_PROBLEM and any(map(_is_tally, problem.conditions)):
        return TALLIED
    values = sum(domain.size for domain in problem.domains.values())
    return WIDE if values > MANY_VALUES + 10 * len(problem.domains) else PLAIN


def _is_tally(condition: Expression) -> bool:
    """Whether it limits a long sum or count, or a resource: what rosters, packings and schedules have."""
    if not isinstance(condition, Operation) or condition.size < LONG_TALLY:
        return False
    sides = [each for each in condition.operands[:2] if isinstance(each, Operation) and each.size > LONG_TALLY]
    return condition.operator in RESOURCES or any(side.operator in ("sum", "count") for side in sides)
