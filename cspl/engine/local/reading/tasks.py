"""Finds the tasks of a model, and all that decides how early each can start."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from cspl.engine.local.reading.clauses import Clause, Form, Reader, asserted_global, disjunction
from cspl.network import build
from cspl.network.expression import Expression, Global, Operation, Variable, bounds, is_total

ORIGIN = 0  # the task that starts at time 0, from which fixed times are measured
LARGEST_TIME = 2**40  # so that the ends of all tasks in a row fit in 64 bits
FEWEST_TIMES = 8  # a variable with fewer values is not taken for a time, unless it starts a task on a resource


@dataclass(slots=True)
class Use:
    """From `offset` after its start, a task needs some of a resource."""

    resource: int
    offset: int
    duration: Expression
    demand: Expression


@dataclass(slots=True)
class Precedence:
    """Unless it is excused, a task starts at least `lag` after the source does."""

    source: int
    lag: Expression
    excused: Expression
    orders: bool = False  # the source always comes earlier in the list of tasks


@dataclass(slots=True)
class Exclusion:
    """Unless it is excused, a task starts at least `lag` after the other does, or at least `lead` before."""

    other: int
    lag: Expression
    lead: Expression
    excused: Expression


class Tasks:
    """Tasks are numbered from 1, and each has a start variable. `rest` are the clauses that a schedule may break: the
    others hold whenever the tasks are placed one by one, each after its predecessors and where there is room."""

    def __init__(self, clauses: Sequence[Clause], reader: Reader, following: Container[Variable]) -> None:
        self.reader, self.following = reader, following
        self.number: dict[Variable, int] = {}
        self._find_starts(clauses)
        self.capacities: list[Expression] = []
        self.uses: list[list[Use]] = [[] for _ in range(len(self.number) + 1)]
        self.precedences: list[list[Precedence]] = [[] for _ in self.uses]
        self.exclusions: list[list[Exclusion]] = [[] for _ in self.uses]
        self.inputs: dict[Variable, Counter[int]] = defaultdict(Counter)  # with the tasks whose room they decide
        self.rest: list[Clause] = []
        self._unless_ordered: list[tuple[Clause, list[Precedence]]] = []
        for clause in clauses:
            if not self.number or not self._take(clause):
                self.rest.append(clause)
        self.order = self._topological_order()
        self.rest += [clause for clause, arcs in self._unless_ordered if not all(arc.orders for arc in arcs)]

    def amounts(self) -> Iterator[Expression]:
        """All that placing the tasks reads."""
        yield from self.capacities
        for uses, precedences, exclusions in zip(self.uses, self.precedences, self.exclusions, strict=True):
            yield from (each for use in uses for each in (use.duration, use.demand))
            yield from (each for arc in precedences for each in (arc.lag, arc.excused))
            yield from (each for pair in exclusions for each in (pair.lag, pair.lead, pair.excused))

    def _find_starts(self, clauses: Sequence[Clause]) -> None:
        for clause in clauses:
            if call := asserted_global(clause, "no_overlap", "cumulative"):
                for start in call.arguments[0]:
                    self._add_starts(self.reader.sum(start).terms if self._is_start(start) else ())
        sources: dict[Variable, list[Form]] = defaultdict(list)
        for clause in clauses:
            forms = [form for literal in clause if (form := self.reader.form(literal)) and len(form.terms) > 1]
            pairs = [pair for one, other in combinations(forms[:8], 2) if (pair := self._swapped(one, other))]
            if pairs:  # of a rectangle's two axes, time is the one that is already so, or else the longer
                self._add_starts(
                    max(pairs, key=lambda pair: (any(each in self.number for each in pair), bounds(pair[0])[1]))
                )
            for form in forms if len(clause) == 1 else ():
                for term, factor in form.terms.items():
                    if factor == 1 and isinstance(term, Variable):
                        sources[term].append(form)
        # A time that comes before a task, such as a milestone or a task that needs no resource, is a task too.
        pending = list(self.number)
        for start in pending:
            for form in sources[start]:
                earlier = [term for term, factor in form.terms.items() if factor == -1 and self._is_time(term)]
                wide = [term for term in earlier if 2 * (term.high - term.low) >= start.high - start.low]
                if (
                    len(wide) == 1
                    and isinstance(wide[0], Variable)
                    and not any(each in self.number for each in earlier)
                ):
                    self._add_starts(wide)
                    pending.append(wide[0])

    def _add_starts(self, starts: Iterable[Expression]) -> None:
        for start in starts:
            assert isinstance(start, Variable)
            self.number.setdefault(start, len(self.number) + 1)

    def _is_start(self, start: Expression) -> bool:
        """Whether it is a constant, or a free variable plus one."""
        form = self.reader.sum(start)
        plain = all(factor == 1 and self._is_time(term, 2) for term, factor in form.terms.items())
        return plain and len(form.terms) <= 1 and _is_modest(start) and _is_modest(form.constant)

    def _is_time(self, term: Expression, fewest: int = FEWEST_TIMES) -> bool:
        if not self.reader.is_free(term) or term in self.following:
            return False
        domain = self.reader.domains[term]
        return domain.size >= fewest and max(-domain.low, domain.high) <= LARGEST_TIME

    def _swapped(self, one: Form, other: Form) -> list[Expression]:
        """The two times of `a + ... <= b` and `b + ... <= a`."""
        times = [
            term
            for term, factor in one.terms.items()
            if abs(factor) == 1 and other.terms.get(term) == -factor and self._is_time(term)
        ]
        is_pair = len(times) == 2 and one.terms[times[0]] != one.terms[times[1]]
        return list(times) if is_pair and not one.equation and not other.equation else []

    def _take(self, clause: Clause) -> bool:
        if call := asserted_global(clause, "no_overlap", "cumulative"):
            return self._take_resource(call)
        timed = [literal for literal in clause if self._is_timed([literal[0]])]
        forms = [form for literal in timed[:2] if (form := self.reader.form(literal))]
        if not timed or len(forms) < len(timed):
            return False
        if not all(is_total(side) for each, _ in timed if isinstance(each, Operation) for side in each.operands):
            return False
        excused = disjunction(literal for literal in clause if literal not in timed)
        if len(forms) == 2:
            return self._take_exclusion(forms[0], forms[1], excused)
        readings = [self._arc(form) for form in _one_sided(forms[0], self.reader)]
        arcs: list[Precedence] = []
        for source, target, lag in filter(None, readings):
            if target != ORIGIN:
                orders = source == ORIGIN or (excused == 0 and bounds(lag)[0] >= 0 and not (forms[0].equation and arcs))
                arcs.append(Precedence(source, lag, excused, orders))
                self.precedences[target].append(arcs[-1])
                self._read([lag, excused])
        if len(arcs) == len(readings):
            self._unless_ordered.append((clause, arcs))
        return len(arcs) == len(readings)

    def _take_resource(self, call: Global) -> bool:
        starts, durations, *others = call.arguments
        demands, (capacity,) = others or ((1,) * len(starts), (1,))
        amounts = [*durations, *demands, capacity]
        if not all(map(self._is_start, starts)) or not all(map(_is_modest, amounts)) or self._is_timed(amounts):
            return False
        forms = [self.reader.sum(start) for start in starts]
        if any(bounds(demand)[0] < 0 for demand in demands) or not any(form.terms for form in forms):
            return False
        for form, duration, demand in zip(forms, durations, demands, strict=True):
            task = next((self.number[term] for term in form.terms if isinstance(term, Variable)), ORIGIN)
            self.uses[task].append(Use(len(self.capacities), form.constant, duration, demand))
            self._read([duration, demand], task)
        self.capacities.append(capacity)
        self._read([capacity])
        self.rest.append(((build.apply(">=", capacity, 0), True),))
        return True

    def _take_exclusion(self, one: Form, other: Form, excused: Expression) -> bool:
        first, second = self._arc(one), self._arc(other)
        if first is None or second is None or one.equation or other.equation or first[:2] != second[1::-1]:
            return False
        self.exclusions[first[1]].append(Exclusion(first[0], first[2], second[2], excused))
        self.exclusions[first[0]].append(Exclusion(first[1], second[2], first[2], excused))
        self._read([first[2], second[2], excused], first[0], first[1])
        return True

    def _arc(self, form: Form) -> tuple[int, int, Expression] | None:
        """The form as (source, target, lag)."""
        starts = [term for term in form.terms if isinstance(term, Variable) and term in self.number]
        by_sign = {form.terms[start]: self.number[start] for start in starts}
        lag = form.without(*starts, sign=-1)
        if not starts or len(by_sign) < len(starts) or not by_sign.keys() <= {1, -1}:
            return None
        return None if self._is_timed([lag]) or not _is_modest(lag) else (by_sign.get(-1, 0), by_sign.get(1, 0), lag)

    def _is_timed(self, terms: Iterable[Expression]) -> bool:
        return any(each in self.number or each in self.following for each in self.reader.support(terms))

    def _read(self, terms: Iterable[Expression], *tasks: int) -> None:
        for variable in self.reader.support(terms):
            self.inputs[variable].update(tasks)

    def _topological_order(self) -> list[int]:
        """Tasks that precede each other in a circle come last, and their precedences order nothing."""
        successors: list[list[int]] = [[] for _ in self.uses]
        for task, arcs in enumerate(self.precedences):
            for arc in arcs:
                if arc.orders and arc.source != ORIGIN:
                    successors[arc.source].append(task)
        waiting = Counter(task for tasks in successors for task in tasks)
        order = [task for task in self.number.values() if not waiting[task]]
        for task in order:
            for successor in successors[task]:
                waiting[successor] -= 1
                if not waiting[successor]:
                    order.append(successor)
        left = [task for task in self.number.values() if waiting[task]]
        for task in left:
            for arc in self.precedences[task]:
                arc.orders = arc.orders and not waiting[arc.source]
        return order + left


def _is_modest(term: Expression) -> bool:
    return is_total(term) and max(map(abs, bounds(term))) <= LARGEST_TIME


def _one_sided(form: Form, reader: Reader) -> Iterator[Form]:
    """Inequalities that together mean the same: two for an equation, and one for each operand of a `max`."""
    if form.equation:
        sides = [
            Form(form.terms, form.constant),
            Form({term: -factor for term, factor in form.terms.items()}, -form.constant),
        ]
        yield from sorted(sides, key=lambda side: side.constant)
        return
    for term, factor in form.terms.items():
        if factor == -1 and isinstance(term, Operation) and term.operator == "max":
            for operand in term.operands:
                rest = build.linear([(1, form.without(term)), (-1, operand)])
                yield reader.sum(rest)
            return
    yield form
