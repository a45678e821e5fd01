"""Finds the variables that follow from bounds on them: a makespan, a lateness, an open depot.

A follower takes the least value that its rules allow (or the greatest). The rules stay among the constraints, so a bad
choice here costs search, and never gives a wrong answer.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from cspl.engine.local.evaluation.nodes import LARGEST
from cspl.network.expression import Element, Expression, Operation, Sum, Variable, bounds
from cspl.structure.reader import Clause, LinearForm, Reader
from cspl.structure.terms import as_test

LONGEST_CLAUSE = 12  # in a longer one, no literal is taken for a bound
UP, DOWN, BOTH = 1, 2, 3  # the ways in which a change may help
OPPOSITE = {UP: DOWN, DOWN: UP, BOTH: BOTH}


@dataclass(slots=True, eq=False)
class BoundingRule:
    """Unless another literal of the clause holds, the one at `place`, read as `form`, bounds the target."""

    clause: int
    place: int
    form: LinearForm
    target: Variable | Operation  # a variable, or an element of an array of them


def forms_of(clauses: Sequence[Clause], reader: Reader) -> Iterator[tuple[int, int, LinearForm | None]]:
    for number, clause in enumerate(clauses):
        for place, literal in enumerate(clause if len(clause) <= LONGEST_CLAUSE else ()):
            yield number, place, reader.form(literal)


class Directions:
    """The ways in which a change of each variable may help the cost or some clause."""

    def __init__(
        self, clauses: Sequence[Clause], cost: Expression, reader: Reader, decided: Container[Variable]
    ) -> None:
        self.reader, self.decided = reader, decided
        self.ways: dict[Variable | Operation, int] = defaultdict(int)  # apart from its bounds
        self.bounds: dict[Variable, dict[int, list[BoundingRule]]] = defaultdict(lambda: {UP: [], DOWN: []})
        self._note(cost, DOWN)
        for condition, truth in dict.fromkeys(chain(*[each for each in clauses if len(each) > LONGEST_CLAUSE])):
            self._note(condition, UP if truth else DOWN)
        for number, place, form in forms_of(clauses, reader):
            if form is None or form.equation or not _is_modest(form):
                condition, truth = clauses[number][place]
                self._note(condition, UP if truth else DOWN)
                continue
            for term, factor in form.terms.items():
                if self._is_decided(term):
                    continue
                way, items = UP if factor > 0 else DOWN, reader.free_items(term)
                rule = BoundingRule(number, place, form, term)
                for item in items:
                    self.bounds[item][way].append(rule)
                if isinstance(term, Element) and items:
                    self._note(term.operands[0], BOTH)
                elif not items:
                    self._note(term, way)

    def may_gain_by_rising(self, variable: Variable) -> bool:
        return bool(self.ways[variable] & UP or self.bounds[variable][UP])

    def switches(self, reserved: Container[Variable]) -> list[Variable]:
        """Booleans that other decisions turn on, as a customer opens a depot, but that may also be wanted on."""
        rules = {rule for ways in self.bounds.values() for each in ways.values() for rule in each}
        sharing = Counter(rule.clause for rule in rules)
        return [
            variable
            for variable, ways in self.bounds.items()
            if self.ways[variable] == BOTH
            and bounds(variable) == (0, 1)
            and variable not in reserved
            and ways[UP]
            and all(sharing[rule.clause] == 1 for rule in ways[UP])
        ]

    def followers(self, reserved: Container[Variable]) -> tuple[dict[Variable, bool], list[BoundingRule]]:
        """The variables that are best at their tightest bound, each with whether that is a lower one; and the bounds.
        A clause that several of them could satisfy leaves a choice, so none of those follows."""
        pushed: dict[Variable, int] = {}
        for variable, rules in self.bounds.items():
            way = DOWN if self.ways[variable] == UP else UP
            opposed = {rule.clause for rule in rules[OPPOSITE[way]] if rule.target is variable}
            is_monotone = self.ways[variable] != BOTH and not any(rule.clause in opposed for rule in rules[way])
            can_round = way == UP or len(self.reader.domains[variable].intervals) == 1  # over a hole, only upward
            if variable not in reserved and rules[way] and is_monotone and can_round:
                pushed[variable] = way
        candidates = {rule for variable, way in pushed.items() for rule in self.bounds[variable][way]}
        rivals = Counter(rule.clause for rule in candidates)
        pushed = {
            variable: way
            for variable, way in pushed.items()
            if all(rivals[rule.clause] == 1 for rule in self.bounds[variable][way])
        }
        kept = dict.fromkeys(rule for variable, way in pushed.items() for rule in self.bounds[variable][way])
        return {variable: way == UP for variable, way in pushed.items()}, list(kept)

    def _is_decided(self, term: Variable | Operation) -> bool:
        """Whether it is, or only tests, a variable whose role is known. Most terms of a large model are such."""
        test = as_test(term)
        return (term if test is None else test[0]) in self.decided

    def _note(self, expression: Expression, way: int) -> None:
        pending = [(expression, way)]
        while pending:
            term, way = pending.pop()
            if isinstance(term, int) or self._is_decided(term) or self.ways[term] | way == self.ways[term]:
                continue
            self.ways[term] |= way
            if isinstance(term, Operation):
                pending += zip(term.operands, _operand_ways(term, way), strict=True)
            elif term in self.reader.definitions:
                pending.append((self.reader.definitions[term], way))


def _is_modest(form: LinearForm) -> bool:
    """Whether a bound can be worked out from it in the graph's integers."""
    return (
        abs(form.constant) + sum([abs(each) * max(-term.low, term.high) for term, each in form.terms.items()]) < LARGEST
    )


def _operand_ways(operation: Operation, way: int) -> list[int]:
    operator, operands = operation.operator, operation.operands
    if isinstance(operation, Sum):
        return [way if factor > 0 else OPPOSITE[way] for factor in operation.coefficients]
    if operator in ("min", "max", "and", "or") or (operator == "*" and all(bounds(each)[0] >= 0 for each in operands)):
        return [way] * len(operands)
    if operator in ("element", "if"):
        return [BOTH] + [way] * (len(operands) - 1)
    if operator in ("not", "<", "<=", "->"):
        return [OPPOSITE[way], way][: len(operands)]
    if operator in (">", ">=") or (operator == "//" and bounds(operands[0])[0] >= 0 < bounds(operands[1])[0]):
        return [way, OPPOSITE[way]]
    return [BOTH] * len(operands)
