"""What every operation on values needs: the codes of symbols, and the account of the work done."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.budget import Budget
from cspl.language.diagnostics.errors import OverLimit, too_deep
from cspl.language.expand.shortcuts import compared
from cspl.language.expand.values import SymbolTerm, Value
from cspl.limits import MAX_DEPTH, MAX_EXPRESSION_SIZE, MAX_STEPS
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Operation, Variable
from cspl.network.network import Network

# Constants as the network holds them, with one of them as it was written, which tells numbers from symbols.
CodedValues = tuple[Domain, Value]
CodedRows = tuple[frozenset[tuple[int, ...]], tuple[Value, ...]]

_COPY_STEPS = 4  # for each operand that moves from one sum, product or conjunction into a larger one


class Context:
    def __init__(self, network: Network, budget: Budget) -> None:
        self.network = network
        self.budget = budget
        self.steps = 0
        self.symbol_codes: dict[str, int] = {}
        # A collection after `in` is coded once, and found again by its id. Holding it keeps that id its own.
        self.domains: dict[int, tuple[Value, CodedValues | None]] = {}
        self.tables: dict[int, tuple[Value, CodedRows | None]] = {}
        self.literals: dict[tuple[Variable, bool], Operation] = {}

    def spend(self, steps: int) -> None:
        """Pay for work before it is done."""
        self.steps += steps
        if self.steps > MAX_STEPS:
            raise too_much_work()
        self.budget.check()

    def encode(self, scalar: Value) -> Expression:
        """A number or a symbol as the network holds it."""
        if isinstance(scalar, (Variable, Operation)):
            return scalar
        if isinstance(scalar, int):
            return int(scalar)
        if isinstance(scalar, str):
            return self.code(scalar)
        assert isinstance(scalar, SymbolTerm)
        return scalar.expression

    def code(self, symbol: str) -> int:
        code = self.symbol_codes.get(symbol)
        if code is None:
            code = self.symbol_codes[symbol] = len(self.network.symbols)
            self.network.symbols.append(symbol)
        return code

    def literal(self, variable: Variable, value: bool) -> Operation:
        """`variable == value`, made once: a formula has the same few in all its clauses."""
        known = self.literals.get((variable, value))
        if known is None:
            known = self.literals[variable, value] = compared("==", variable, value)
        return known

    def linear(self, terms: Sequence[tuple[int, Expression]]) -> Expression:
        for _, term in terms:
            if isinstance(term, Operation) and term.size > 8 and term.operator == "sum":
                self.spend(_COPY_STEPS * len(term.operands))
        return build.linear(terms)

    def combine(self, operator: str, operands: Sequence[Expression]) -> Expression:
        """Apply an associative operator."""
        for operand in operands:
            if isinstance(operand, Operation) and operand.size > 8 and operand.operator in (operator, "sum"):
                self.spend(_COPY_STEPS * len(operand.operands))
        return build.apply(operator, *operands)


def too_much_work() -> OverLimit:
    return OverLimit(f"the model is too large: expanding this would pass the limit of {MAX_STEPS:,} steps")


def check_size(value: Value) -> int:
    """The size of a term, if the solvers can take it."""
    term = value.expression if isinstance(value, SymbolTerm) else value
    if not isinstance(term, Operation):
        return 1
    if term.depth > MAX_DEPTH:
        raise too_deep()
    if term.size > MAX_EXPRESSION_SIZE:
        raise OverLimit(
            f"this expression is too large: written out, it passes the limit of {MAX_EXPRESSION_SIZE:,} terms"
        )
    return term.size
