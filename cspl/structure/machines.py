"""Tasks that exclude each other pair by pair share a machine."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from cspl.network import build
from cspl.network.evaluator import make_chunk
from cspl.network.expression import Expression, Variable, bounds, only_variable
from cspl.structure.cliques import BitsetGraph
from cspl.structure.reader import Reader
from cspl.structure.tasks import Exclusion, Resource, Task, Time
from cspl.structure.terms import as_edge, key_of

MOST_VALUES = 200  # of a variable that chooses a machine or a duration
LARGEST_TERM = 500  # nodes of a duration or a condition


class Side(NamedTuple):
    """What an exclusion says of one of its two tasks."""

    time: Time
    duration: Expression
    absent: tuple[Expression, ...]  # any of these leaves it out
    machine: Variable | None  # it excludes only the tasks that choose the same value

    @property
    def key(self) -> Hashable:
        return self.time, key_of(self.duration), frozenset(map(key_of, self.absent)), self.machine


def machines(exclusions: Sequence[Exclusion], reader: Reader) -> tuple[list[Resource], list[Exclusion]]:
    """Machines, and the exclusions that are left: together they mean the same.

    In `a + 3 <= b or b + 5 <= a` the times may be starts, so that a takes 3, or ends, so that it takes 5. The reading
    that needs fewer different tasks comes first.
    """
    owners = _owners(exclusions)
    starts = {(each.first, key_of(each.lag)) for each in exclusions if _is_small(each.lag)}
    ends = {(each.second, key_of(each.lag)) for each in exclusions if _is_small(each.lag)}
    starts |= {(each.second, key_of(each.lead)) for each in exclusions if _is_small(each.lead)}
    ends |= {(each.first, key_of(each.lead)) for each in exclusions if _is_small(each.lead)}
    degrees = Counter(time for each in exclusions for time in (each.first, each.second))
    found, left = [], dict.fromkeys(exclusions)
    for as_ends in (True, False) if len(ends) < len(starts) else (False, True):
        pairs = {each: pair for each in left if (pair := _sides(each, as_ends, owners, reader))}
        for sides, joined in _cliques(pairs, reader):
            is_new = any(each in left for each in joined)
            if is_new and (len(sides) > 2 or all(degrees[side.time] == 1 for side in sides)):
                sources = tuple(dict.fromkeys(source for each in joined for source in each.sources))
                found += [Resource(tasks, 1, sources) for tasks in _tasks(sides, as_ends, reader) if len(tasks) > 1]
                for each in joined:
                    left.pop(each, None)
    return found, list(left)


def _owners(exclusions: Sequence[Exclusion]) -> dict[Hashable, set[Time]]:
    """For each way out, or each variable of one like `room[a] != room[b]`, the times that it is never seen without."""
    owners: dict[Hashable, set[Time]] = {}
    for exclusion in exclusions:
        times = {exclusion.first, exclusion.second}
        for condition in filter(_is_small, exclusion.unless):
            for key in as_edge(condition) or [key_of(condition)]:
                owners.setdefault(key, set(times)).intersection_update(times)
    return owners


def _sides(
    exclusion: Exclusion, as_ends: bool, owners: dict[Hashable, set[Time]], reader: Reader
) -> tuple[Side, Side] | None:
    """However the ways out are shared between the two, the meaning stays."""
    first, second = exclusion.first, exclusion.second
    durations = (exclusion.lead, exclusion.lag) if as_ends else (exclusion.lag, exclusion.lead)
    if first is None or second is None or not all(map(_is_small, [*durations, *exclusion.unless])):
        return None
    if not all(_is_positive(each, reader) and (isinstance(each, int) or not as_ends) for each in durations):
        return None
    chosen: tuple[Variable | None, Variable | None] = None, None
    absent: tuple[list[Expression], list[Expression]] = [], []
    for condition in exclusion.unless:
        if edge := as_edge(condition):
            if chosen[0] or max(reader.domains[each].size for each in edge) > MOST_VALUES:
                return None
            chosen = edge if first in owners[edge[0]] else (edge[1], edge[0])
            continue
        owner = owners[key_of(condition)]
        for own, time in zip(absent, (first, second), strict=True):
            if time in owner or not owner:
                own.append(condition)
    return Side(first, durations[0], tuple(absent[0]), chosen[0]), Side(
        second, durations[1], tuple(absent[1]), chosen[1]
    )


def _cliques(pairs: dict[Exclusion, tuple[Side, Side]], reader: Reader) -> Iterator[tuple[list[Side], list[Exclusion]]]:
    numbers: dict[Hashable, int] = {}
    sides: dict[int, Side] = {}
    edges: dict[tuple[int, int], list[Exclusion]] = {}
    for exclusion, pair in pairs.items():
        one, other = [numbers.setdefault(side.key, len(numbers)) for side in pair]
        sides[one], sides[other] = pair
        edges.setdefault((min(one, other), max(one, other)), []).append(exclusion)
    degrees = Counter(vertex for edge in edges for vertex in edge)
    # Set-up times make each side unlike any other, and a graph with a vertex for each would be large for nothing.
    inner = [edge for edge in edges if min(degrees[edge[0]], degrees[edge[1]]) > 1]
    vertices = sorted({vertex for edge in inner for vertex in edge})
    places = {vertex: place for place, vertex in enumerate(vertices)}
    graph = BitsetGraph.of_edges(len(vertices), [(places[one], places[other]) for one, other in inner], reader.budget)
    cliques = [[vertices[place] for place in clique] for clique in graph.cover()]
    for clique in cliques + [list(edge) for edge in edges if degrees[edge[0]] == degrees[edge[1]] == 1]:
        yield [sides[vertex] for vertex in clique], [each for edge in combinations(clique, 2) for each in edges[edge]]


def _tasks(sides: Sequence[Side], as_ends: bool, reader: Reader) -> Iterator[tuple[Task, ...]]:
    """Those of one machine, or of each machine that they can choose."""
    values = sorted({value for side in sides if side.machine for value in reader.domains[side.machine]})
    for value in values or [0]:
        tasks = []
        for time, duration, absent, machine in sides:
            present = [build.negation(condition) for condition in absent]
            if machine is not None:
                if value not in reader.domains[machine]:
                    continue
                duration = build.substitute(duration, {machine: value})
                present.append(build.apply("==", machine, value))
            offset = -bounds(duration)[0] if as_ends else 0
            start = build.linear([(1, time or 0)], offset)
            tasks.append(
                Task(start, build.apply("*", duration, build.apply("and", 1, *present)), 1, time, offset, True)
            )
        yield tuple(tasks)


def _is_small(term: Expression) -> bool:
    return isinstance(term, int) or term.size <= LARGEST_TERM


def _is_positive(duration: Expression, reader: Reader) -> bool:
    """A task of no length may lie within another on a machine, which an exclusion forbids."""
    if bounds(duration)[0] > 0:
        return True
    variable = only_variable(duration)
    if variable is None or reader.domains[variable].size > MOST_VALUES:
        return False
    chunk = make_chunk(duration, [variable])
    return all(chunk([value]) > 0 for value in reader.domains[variable])
