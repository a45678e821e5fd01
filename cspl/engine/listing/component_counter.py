"""Counting that splits what is left of a problem into components, and remembers their counts.

This is the method of the model counters Cachet (Sang, Bacchus, Beame, Kautz and Pitassi, 2004) and sharpSAT, on the
conditions as they were written. It takes time exponential in the problem's width, and not in proportion to the count.
"""

from __future__ import annotations

from collections.abc import Generator, Hashable
from heapq import heapify, heappop, heappush

from cspl.engine.listing import tuning
from cspl.engine.listing.listers import Lister
from cspl.engine.listing.residuals import Residuals, Residue
from cspl.engine.problem import Problem, ValueRow
from cspl.engine.search.strategy import Context, Unsuited
from cspl.network.decompositions import decompose
from cspl.network.domain import Domain
from cspl.network.evaluator import Undefined
from cspl.network.expression import Expression, Global, Operation, Variable, variables_of

MAX_VARIABLES = 5000
MAX_DEPTH = 100  # of a condition
MAX_DIFFERING = 200  # operands of an `alldiff`, for which one step would take too long
MAX_DEGREE = 30  # with more neighbors than these at its elimination, a variable shows that the problem is too wide

DomainsLeft = dict[int, Domain]  # by bit, the domains that have lost values
Component = tuple[int, list[int], DomainsLeft]  # variables, conditions and domains
Recursion = Generator[Component | None, int, int]  # asks for the counts of components, or pauses; returns a count


class ComponentCounter(Lister):
    """Variables are given values in one fixed order, so that different values for the first lead to the same remainder.
    The hidden ones come last: a component of those alone counts as 1 if it has any solution."""

    name = "component-counter"

    def __init__(self, problem: Problem, context: Context, counting: bool) -> None:
        super().__init__(problem, context, counting)
        domains, conditions = dict(problem.domains), list[Expression]()
        for condition in problem.conditions:
            conditions += _unrolled(condition, domains)
        if not 0 < len(domains) <= MAX_VARIABLES or any(map(_is_unwieldy, conditions)):
            raise Unsuited("the model is too large or too deep")
        # Hidden variables cannot cut a problem apart, but are mostly fixed by the visible ones declared before them.
        order = sorted(domains, key=lambda variable: variable.hidden)
        if not order[-1].hidden:
            order = _narrow_order(order, conditions)
        bits = {variable: 1 << place for place, variable in enumerate(order)}
        self.domains = {bits[variable]: domain for variable, domain in domains.items()}
        self.visible = sum(bit for variable, bit in bits.items() if not variable.hidden)
        self.residuals = Residuals(bits)
        self.cache: dict[Hashable, int] = {}
        self.cache_size = self.met = self.misses = self.steps = 0
        self.largest = 0  # count of a component
        self.stack = [self._count_all(conditions)]
        self.answer: int | None = None  # for the top of the stack; None if that has yet to start

    def share(self, rival: Lister, total_work: int) -> float:
        """Much if it has outcounted the rival, or if its cache pays and the rival is far from its end."""
        if self.largest > rival.found:
            return tuning.COUNTER_SHARE
        is_paying = self.misses < (1 - tuning.HIT_RATE) * self.met
        need = rival.remaining() / (tuning.HOPELESS * total_work) if is_paying else 0.0
        return max(tuning.SIDE_SHARE, min(need, tuning.COUNTER_SHARE))

    def advance(self) -> ValueRow | None:
        until, stack = self.work + self.context.parameters.slice, self.stack
        while self.work < until and stack:
            try:
                asked = next(stack[-1]) if self.answer is None else stack[-1].send(self.answer)
            except StopIteration as end:
                stack.pop()
                self.answer = end.value
            except Undefined:
                self.retired = True
                return None
            else:
                self.answer = None
                if asked is not None:
                    stack.append(self._count(*asked))
            self.work = self.steps + self.residuals.work
        if not stack:
            self.found, self.finished = self.answer or 0, True
        if self.cache_size > tuning.MAX_CACHED:
            self.cache.clear()
            self.cache_size = 0
        self.retired = self.residuals.size > tuning.MAX_CACHED
        return None

    def _count_all(self, conditions: list[Expression]) -> Recursion:
        numbers: list[int] = []
        narrowed: DomainsLeft = {}
        fixed = [bit for bit, domain in self.domains.items() if domain.size == 1]
        for condition in conditions:
            if not self._absorb(self.residuals.read([condition]), numbers, narrowed, fixed):
                return 0
            yield None
        return (yield from self._count_rest(sum(self.domains), numbers, narrowed, fixed))

    def _count(self, variables: int, conditions: list[int], narrowed: DomainsLeft) -> Recursion:
        """The solutions of one component."""
        key = (tuple(sorted(conditions)), frozenset(narrowed.items()))
        self.steps += 1000 + 30 * len(conditions) + 100 * len(narrowed)
        self.met += 1
        if key not in self.cache:
            bit, total = variables & -variables, 0
            for value in narrowed.get(bit) or self.domains[bit]:
                chosen = {**narrowed, bit: Domain.between(value, value)}
                total += yield from self._count_rest(variables, conditions, chosen, [bit])
                if total and not bit & self.visible:
                    break
                yield None
            self.cache[key] = total
            self.misses, self.largest = self.misses + 1, max(self.largest, total)
            self.cache_size += 40 + len(conditions) + 8 * len(narrowed)
        return self.cache[key]

    def _count_rest(self, variables: int, conditions: list[int], narrowed: DomainsLeft, fixed: list[int]) -> Recursion:
        """Take the fixed variables out of the conditions, which may fix more, and multiply the counts of the parts."""
        scopes, assign = self.residuals.scopes, self.residuals.assign
        for bit in fixed:  # which grows meanwhile
            value = (narrowed.get(bit) or self.domains[bit]).low
            variables &= ~bit
            touched = [condition for condition in conditions if scopes[condition] & bit]
            conditions = [condition for condition in conditions if not scopes[condition] & bit]
            self.steps += 2500 + 60 * len(conditions) + 500 * len(touched)
            for condition in touched:
                if not self._absorb(assign(condition, bit, value), conditions, narrowed, fixed):
                    return 0
        total = 1
        for scope, own in self._components(set(conditions)):
            variables &= ~scope
            total *= yield scope, own, {bit: domain for bit, domain in narrowed.items() if bit & scope}
            if not total:
                return 0
        free = variables & self.visible
        while free:
            bit = free & -free
            total *= (narrowed.get(bit) or self.domains[bit]).size
            free ^= bit
            self.steps += 150
        return total

    def _absorb(self, residue: Residue | None, conditions: list[int], narrowed: DomainsLeft, fixed: list[int]) -> bool:
        if residue is None:
            return False
        conditions += residue.conditions
        for bit, values in residue.excluded:
            before = narrowed.get(bit) or self.domains[bit]
            after = before.difference(values)
            self.steps += 2500
            if not after:
                return False
            if after.size < before.size:
                narrowed[bit] = after
                if after.size == 1:
                    fixed.append(bit)
        return True

    def _components(self, conditions: set[int]) -> list[tuple[int, list[int]]]:
        scopes = self.residuals.scopes
        parts: list[tuple[int, list[int]]] = []
        covered = 0
        for condition in sorted(conditions, key=scopes.__getitem__):
            scope, own, apart = scopes[condition], [condition], []
            is_apart, covered = not scope & covered, covered | scope
            if is_apart:
                parts.append((scope, own))
                continue
            for part in parts:
                if not part[0] & scope:
                    apart.append(part)
                    continue
                scope |= part[0]
                shorter, own = (own, part[1]) if len(own) < len(part[1]) else (part[1], own)
                own += shorter
            parts = [*apart, (scope, own)]
            self.steps += 200 + 40 * len(parts)
        return parts


def _is_unwieldy(condition: Expression) -> bool:
    if not isinstance(condition, Operation):
        return False
    return condition.depth > MAX_DEPTH or (condition.operator == "alldiff" and len(condition.operands) > MAX_DIFFERING)


def _unrolled(condition: Expression, domains: dict[Variable, Domain]) -> list[Expression]:
    """An automaton becomes a chain over hidden states, so that all ways to reach a state are counted on together."""
    if not isinstance(condition, Global) or condition.operator != "automaton":
        return [condition]

    def new_state(domain: Domain) -> Variable:
        state = Variable("state", -1, domain, hidden=True)
        domains[state] = domain
        return state

    # The plain chain would leave the states of a nondeterministic one open until the end.
    moves = condition.arguments[2]
    is_deterministic = len(set(zip(moves[::3], moves[1::3], strict=True))) == len(moves) // 3
    parts = decompose(condition, new_state, asserted=is_deterministic)
    return [*parts.definitions, *parts.conditions]


def _narrow_order(variables: list[Variable], conditions: list[Expression]) -> list[Variable]:
    """The reverse of an elimination by least degree, in which the first variables cut the problem apart. Where a long
    condition holds everything together, the order of declaration, which mostly follows a sequence or a grid."""
    neighbors: list[set[int]] = [set() for _ in variables]
    places = {variable: place for place, variable in enumerate(variables)}
    for condition in conditions:
        scope = [places[variable] for variable in variables_of([condition])]
        if len(scope) > MAX_DEGREE or 2 * len(scope) > len(variables):
            return variables
        for place in scope:
            neighbors[place].update(other for other in scope if other != place)
    heap = [(len(others), -place) for place, others in enumerate(neighbors)]
    heapify(heap)
    eliminated: dict[int, None] = {}
    while heap:
        degree, negated = heappop(heap)
        others = neighbors[place := -negated]
        if place in eliminated or degree != len(others):
            continue
        if degree > MAX_DEGREE:
            return variables
        eliminated[place] = None
        for other in others:
            neighbors[other] = (neighbors[other] | others) - {other, place}
            heappush(heap, (len(neighbors[other]), -other))
    return [variables[place] for place in reversed(eliminated)]
