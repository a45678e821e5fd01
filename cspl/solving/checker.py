"""Holds assignments to the evaluator, which alone says what a constraint means."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import compress
from operator import contains, not_
from typing import Any

from cspl.errors import InternalError as InternalError
from cspl.network.domain import Domain
from cspl.network.evaluator import Code, Undefined, Values, make_chunk, value_of
from cspl.network.expression import COMPARISONS, Expression, Global, Operation, Variable
from cspl.network.globals import GLOBALS
from cspl.network.network import Constraint, Network

HUGE = 100_000  # operands of a global, past which its chunk would take more memory than the network

State = Sequence[int | None]  # by variable index, with None for a variable without a value


class Comparisons:
    """The constraints `x OPERATOR y` for one operator. A large graph has little else, and one chunk serves them all."""

    __slots__ = ("chunk", "constraints", "lefts", "rights")

    def __init__(self, example: Constraint) -> None:
        self.chunk = example.chunk
        self.constraints: list[Constraint] = []
        self.lefts: list[int] = []
        self.rights: list[int] = []

    def verdicts(self, values: Values) -> Iterator[int]:
        value_at = values.__getitem__
        return map(self.chunk, zip(map(value_at, self.lefts), map(value_at, self.rights), strict=True))


class Checker:
    """Checks assignments of one network.

    Chunks are kept only from the second solution on, so that one solution of a large model costs little memory.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        shared = {id(variable.domain): variable.domain for variable in network.variables}  # an array has just one
        quick = {key: _quick(domain) for key, domain in shared.items()}
        self._domains: list[Any] = [quick[id(variable.domain)] for variable in network.variables]
        self._comparisons: dict[str, Comparisons] = {}
        self._others: list[Constraint] = []
        self._chunks: list[Code] | None = None
        self._used = False
        for constraint in network.constraints:
            self._add(constraint)

    def _add(self, constraint: Constraint) -> None:
        expression = constraint.expression
        if isinstance(expression, Operation) and expression.operator in COMPARISONS:
            left, right = expression.operands
            if isinstance(left, Variable) and isinstance(right, Variable) and left is not right:
                group = self._comparisons.get(expression.operator)
                if group is None:
                    group = self._comparisons[expression.operator] = Comparisons(constraint)
                group.constraints.append(constraint)
                group.lefts.append(left.index)
                group.rights.append(right.index)
                return
        self._others.append(constraint)

    def require(self, values: Values) -> None:
        """Raise `InternalError` unless the values, which a search took for a solution, are one."""
        if len(values) != len(self._domains):
            raise wrong_answer(f"it has {len(values)} values for {len(self._domains)} variables")
        if not all(map(contains, self._domains, values)):
            stray = next(
                variable for variable in self.network.variables if values[variable.index] not in variable.domain
            )
            raise wrong_answer(f"{stray.name} = {values[stray.index]} is outside its domain")
        if not self._satisfies(values):
            span = self.broken(values)[0].span
            raise wrong_answer(f"it breaks the constraint at {span}" if span else "it breaks a constraint")

    def accepts(self, values: Values) -> bool:
        """Whether a value for each variable makes a solution."""
        return all(map(contains, self._domains, values)) and self._satisfies(values)

    def _satisfies(self, values: Values) -> bool:
        if self._used and self._chunks is None:
            self._chunks = [_chunk(constraint.expression) for constraint in self._others]
        self._used = True
        for chunk in (_chunk(each.expression) for each in self._others) if self._chunks is None else self._chunks:
            if not chunk(values):
                return False
        return not self._comparisons or all(all(group.verdicts(values)) for group in self._comparisons.values())

    def broken(self, state: State) -> list[Constraint]:
        """The constraints that are false although all their variables have values, in source order."""
        values = [value or 0 for value in state]
        open_indexes = {index for index, value in enumerate(state) if value is None}
        found = set()
        for group in self._comparisons.values():
            members = zip(group.constraints, group.lefts, group.rights, strict=True)
            for constraint, left, right in compress(members, map(not_, group.verdicts(values))):
                if left not in open_indexes and right not in open_indexes:
                    found.add(constraint)
        for constraint in self._others:
            decided = not open_indexes or open_indexes.isdisjoint(variable.index for variable in constraint.scope)
            if decided and not _chunk(constraint.expression)(values):
                found.add(constraint)
        return [constraint for constraint in self.network.constraints if constraint in found]


def wrong_answer(fault: str) -> InternalError:
    return InternalError(f"the search gave a wrong solution, which was withheld: {fault}")


def _chunk(expression: Expression) -> Code:
    if isinstance(expression, Global) and len(expression.operands) > HUGE:
        return partial(_holds_piecemeal, expression)
    return make_chunk(expression)


def _holds_piecemeal(call: Global, values: Values) -> bool:
    """With one operand evaluated at a time."""
    try:
        arguments = [[value_of(operand, values) for operand in argument] for argument in call.arguments]
    except Undefined:
        return False
    return GLOBALS[call.operator].holds(*arguments)


def _quick(domain: Domain) -> range | Domain:
    """The same values, in whatever answers `in` soonest."""
    return range(domain.low, domain.high + 1) if len(domain.intervals) == 1 else domain
