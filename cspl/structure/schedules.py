"""Finds the tasks of a model, and all that decides how early each can start."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import combinations

from cspl.network import build
from cspl.network.expression import Expression, Global, Operation, Variable, bounds, is_total
from cspl.structure.machines import machines
from cspl.structure.normal.negations import pushed_down
from cspl.structure.reader import Clause, Clauses, LinearForm, Literal, Reader, asserted_global
from cspl.structure.tasks import Exclusion, Precedence, Resource, Schedule, Task, Time
from cspl.structure.terms import key_of

LARGEST_TIME = 2**40  # so that the ends of all tasks in a row fit in 64 bits
FEWEST_TIMES = 8  # a variable with fewer values is not taken for a time, unless it starts a task on a resource
MOST_LITERALS = 12  # of a clause that keeps two tasks apart


def read_schedule(clauses: Clauses, reader: Reader, fewest_times: int = FEWEST_TIMES) -> Schedule:
    reading = _Reading(reader, fewest_times)
    reading.find_times(clauses)
    said = frozenset([clause for clause, source in clauses.items() if reading.take(clause, source)])
    joined, exclusions = machines(reading.exclusions, reader)
    return Schedule(
        times=tuple(reading.times),
        resources=_distinct([*reading.resources, *joined]),
        precedences=tuple(reading.precedences),
        exclusions=tuple(exclusions),
        placeable=_distinct([*reading.placeable, *joined]),
        clauses=said,
    )


def _distinct(resources: list[Resource]) -> tuple[Resource, ...]:
    """Without those that are stated a second time, as by pairs beside a `no_overlap`."""
    first: dict[Hashable, Resource] = {}
    for resource in resources:
        tasks = Counter(tuple(map(key_of, (task.start, task.duration, task.demand))) for task in resource.tasks)
        first.setdefault((frozenset(tasks.items()), key_of(resource.capacity)), resource)
    return tuple(first.values())


class _Reading:
    def __init__(self, reader: Reader, fewest_times: int) -> None:
        self.reader, self._fewest_times = reader, fewest_times
        self.times: dict[Variable, None] = {}
        self.resources: list[Resource] = []
        self.placeable: list[Resource] = []
        self.precedences: list[Precedence] = []
        self.exclusions: list[Exclusion] = []

    def find_times(self, clauses: Clauses) -> None:
        for clause in clauses:
            if call := asserted_global(clause, "no_overlap", "cumulative"):
                self._add_times(self._task(start, 0, 0).time for start in call.arguments[0])
        for clause in clauses:
            literals = [each for each in clause if _is_inequality(each[0])] if len(clause) <= MOST_LITERALS else []
            if len(literals) > 1 and not self._has_its_times(literals[0]):
                forms = [form for literal in literals if (form := self.reader.form(literal))]
                pairs = [pair for one, other in combinations(forms, 2) if (pair := self._swapped(one, other))]
                # Of a rectangle's two axes, time is the one that is already so, or else the longer.
                self._add_times(max(pairs, key=lambda pair: (pair[0] in self.times, pair[0].high), default=()))
        if self.times:
            self._add_milestones(clauses)

    def _has_its_times(self, literal: Literal) -> bool:
        form = self.reader.form(literal)
        return form is not None and sum([term in self.times for term in form.terms]) == 2

    def _add_milestones(self, clauses: Clauses) -> None:
        """A time that comes before a task, as that of a task that needs no resource does, is a time too."""
        bounding: dict[Expression, list[LinearForm]] = defaultdict(list)
        for row, _ in self.reader.rows(clauses):
            for term, factor in row.terms.items():
                if factor == 1:
                    bounding[term].append(row)
        pending = list(self.times)
        for time in pending:
            for row in bounding[time]:
                earlier = self._possible_times(term for term, factor in row.terms.items() if factor == -1)
                wide = [term for term in earlier if 2 * (term.high - term.low) >= time.high - time.low]
                if len(wide) == 1 and not any(each in self.times for each in earlier):
                    self._add_times(wide)
                    pending += wide

    def _add_times(self, times: Iterable[Time]) -> None:
        self.times.update(dict.fromkeys(filter(None, times)))

    def _possible_times(self, terms: Iterable[Expression], fewest: int | None = None) -> list[Variable]:
        fewest = fewest or self._fewest_times
        free = [term for term in terms if self.reader.is_free(term)]
        return [term for term in free if self.reader.domains[term].size >= fewest and _is_modest(term)]

    def _swapped(self, one: LinearForm, other: LinearForm) -> list[Variable]:
        """The two times of `a + ... <= b` and `b + ... <= a`."""
        opposed = [term for term, factor in one.terms.items() if abs(factor) == 1 and other.terms.get(term) == -factor]
        times = self._possible_times(opposed)
        if len(times) != 2 or one.terms[times[0]] == one.terms[times[1]]:
            return []
        only_differ = len(one.terms) == len(other.terms) == 2 and one.constant + other.constant > -3
        return [] if only_differ else times

    def _task(self, start: Expression, duration: Expression, demand: Expression) -> Task:
        form = self.reader.sum(start)
        times = self._possible_times(form.terms, 2)
        is_plain = list(form.terms.values()) == [1] * len(times) and len(times) <= 1
        if not is_plain or not _is_modest(start) or not _is_modest(form.constant):
            return Task(start, duration, demand)
        return Task(start, duration, demand, times[0] if times else None, form.constant, True)

    def take(self, clause: Clause, source: Expression) -> bool:
        """Note what the clause says of tasks. True if that is all that it says."""
        if call := asserted_global(clause, "no_overlap", "cumulative"):
            return self._take_resource(call, source)
        timed = [literal for literal in clause if self._is_timed_literal(literal)] if self.times else []
        forms = [form for literal in timed[:2] if (form := self.reader.form(literal))]
        if not timed or len(forms) < len(timed):
            return False
        if not all(is_total(side) for each, _ in timed if isinstance(each, Operation) for side in each.operands):
            return False
        unless = tuple([pushed_down(*literal) for literal in clause if literal not in timed])
        if len(forms) == 2:
            return self._take_exclusion(forms[0], forms[1], unless, source)
        arcs = [self._arc(form) for form in _one_sided(forms[0], self.reader)]
        taken = [
            Precedence(before, after, lag, build.apply("or", 0, *unless), clause, (source,))
            for before, after, lag in filter(None, arcs)
            if after is not None
        ]
        self.precedences += taken
        return len(taken) == len(arcs)

    def _take_resource(self, call: Global, source: Expression) -> bool:
        starts, durations, *others = call.arguments
        demands, (capacity,) = others or ((1,) * len(starts), (1,))
        resource = Resource(tuple(map(self._task, starts, durations, demands)), capacity, (source,))
        self.resources.append(resource)
        amounts = [*durations, *demands, capacity]
        if not all(task.is_plain for task in resource.tasks) or not any(task.time for task in resource.tasks):
            return False
        if not all(map(_is_modest, amounts)) or self._is_timed(amounts):
            return False
        if any(bounds(each)[0] < 0 for each in (*demands, capacity)):
            return False
        self.placeable.append(resource)
        return True

    def _take_exclusion(
        self, one: LinearForm, other: LinearForm, unless: tuple[Expression, ...], source: Expression
    ) -> bool:
        first, second = self._arc(one), self._arc(other)
        if first is None or second is None or one.equation or other.equation or first[:2] != second[1::-1]:
            return False
        self.exclusions.append(Exclusion(first[0], first[1], first[2], second[2], unless, (source,)))
        return True

    def _arc(self, form: LinearForm) -> tuple[Time, Time, Expression] | None:
        """The form as `before + lag <= after`."""
        times = [term for term in form.terms if isinstance(term, Variable) and term in self.times]
        by_sign = {form.terms[time]: time for time in times}
        if not times or len(by_sign) < len(times) or not by_sign.keys() <= {1, -1}:
            return None
        lag = form.without(*times, sign=-1) if len(form.terms) > len(times) else -form.constant
        return None if self._is_timed([lag]) or not _is_modest(lag) else (by_sign.get(-1), by_sign.get(1), lag)

    def _is_timed(self, terms: Iterable[Expression]) -> bool:
        varying = [term for term in terms if not isinstance(term, int)]
        return bool(varying) and not self.times.keys().isdisjoint(self.reader.support(varying))

    def _is_timed_literal(self, literal: Literal) -> bool:
        form = self.reader.form(literal) if _is_inequality(literal[0]) else None  # which is mostly known by now
        return (form is not None and not self.times.keys().isdisjoint(form.terms)) or self._is_timed([literal[0]])


def _is_inequality(condition: Expression) -> bool:
    return isinstance(condition, Operation) and condition.operator in ("<", "<=", ">", ">=")


def _is_modest(term: Expression) -> bool:
    low, high = bounds(term)
    return low >= -LARGEST_TIME and high <= LARGEST_TIME and is_total(term)


def _one_sided(form: LinearForm, reader: Reader) -> Iterator[LinearForm]:
    """Inequalities that together mean the same: two for an equation, and one for each operand of a `max`."""
    if form.equation:
        negated = LinearForm({term: -factor for term, factor in form.terms.items()}, -form.constant)
        yield from sorted([LinearForm(form.terms, form.constant), negated], key=lambda side: side.constant)
        return
    for term, factor in form.terms.items():
        if factor == -1 and isinstance(term, Operation) and term.operator == "max":
            for operand in term.operands:
                yield reader.sum(build.linear([(1, form.without(term)), (-1, operand)]))
            return
    yield form
