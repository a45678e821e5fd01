"""What every operation on values needs: the codes of symbols, and the account of the work done."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Sequence
from typing import NamedTuple, TypeVar, cast

from cspl.budget import Budget
from cspl.language.diagnostics.errors import ModelError, OverLimit, too_deep
from cspl.language.expand.operations.shortcuts import compared
from cspl.language.expand.values import Codes, Monotone, Ratio, SymbolTerm, Timed, Unbounded, Value
from cspl.limits import MAX_DEPTH, MAX_EXPRESSION_SIZE, MAX_STEPS
from cspl.moments import Moment, moment
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Operation, Variable
from cspl.network.network import Network
from cspl.network.written_dates import DateReader, read_moment

_COPY_STEPS = 4  # for each operand that moves from one sum, product or conjunction into a larger one
_Table = TypeVar("_Table", bound=Hashable)
Results = dict[int, tuple[int, int] | None]  # of a function: a numerator and a denominator, or None if it has none


class CodedValues(NamedTuple):
    """Constants as the network holds them: the codes of symbols, or numbers multiplied by `scale`."""

    domain: Domain
    sample: Value  # one of them as written, which tells numbers from symbols; None if there is none
    scale: int = 1


class CodedRows(NamedTuple):
    rows: frozenset[tuple[int, ...]]
    sample: tuple[Value, ...]  # the first row as written


class Tabulation(NamedTuple):
    """The results of a function such as `sqrt`, multiplied by `scale`."""

    keys: Codes
    items: Sequence[Expression]
    scale: Expression


class Context:
    def __init__(self, network: Network, budget: Budget) -> None:
        self.network = network
        self.budget = budget
        self.steps = 0
        self.max_steps = self.limit(MAX_STEPS)
        self.symbol_codes = {symbol: code for code, symbol in enumerate(network.symbols)}
        self.symbol_names: set[str] = set()  # the symbols that any file of the model has written as names
        self.is_loading = False  # whether the network is the model's own, which may gain helpers
        self.has_rules = False  # whether any function has effects
        self.size = 0  # the terms of all constraints so far
        self.shown: dict[str, Value] = {}  # by `show`, while the variables have values
        self.dates = DateReader()  # of the parameter that is being read
        self.twins: dict[int, int] = {}  # the code of a moment's first spelling, for each of its others
        self.keeps_precision = False  # whether the model computes with floats, and so wants roots in full
        self.guards: list[Expression] = []  # the conditions on variables of each `if` that is being run
        self.warnings: list[tuple[str, str | None]] = []  # message and hint, until `thunks` gives them a place
        self.output: list[str] | None = None  # what is printed; a list only while the variables have values
        self.approximates = False  # whether a power of a fraction need not be exact, as for a place in a drawing
        # A collection after `in` is coded once, and found again by its id. Holding it keeps that id its own.
        self.domains: dict[int, tuple[Value, CodedValues | None]] = {}
        self.tables: dict[tuple[int, tuple[int, ...]], tuple[Value, CodedRows | None]] = {}
        self.ranges: dict[range, object] = {}  # as domains
        self.word_lists: dict[tuple[int, int], tuple[Value, tuple[Value, ...]]] = {}  # as rows, by their length
        self.matrices: dict[int, tuple[Value, object]] = {}  # and so is a matrix; `matrices` says how
        self.scaled_arrays: dict[int, tuple[Value, Sequence[Expression], Expression]] = {}  # and a row of fractions
        self.leg_tables: dict[Hashable, tuple[Value, ...]] = {}  # the rows of a function of two placeholders
        self.tabulations: dict[Hashable, Tabulation] = {}  # by the function and the range of its argument
        self.results: dict[Hashable, Results] = {}  # of those functions, for all their tables
        self.places: dict[
            int, dict[Value, int]
        ] = {}  # of the items of those among `domains` that moments are sought in
        self.calendars: dict[int, tuple[Value, dict[Value, list[Value]]]] = {}  # keys, by the moments that they spell
        self.monotones: dict[int, tuple[Value, Monotone]] = {}  # for each table of such a function, by its id
        self._first_spellings: dict[str, int] = {}
        self._doubtful: dict[str, Moment] = {}  # the cells that may mean a moment
        self._literals: dict[tuple[Variable, bool], Operation] = {}
        self._shared: dict[Hashable, Hashable] = {}
        self._placeholders: list[int] = []
        for code, symbol in enumerate(network.symbols):
            self._note_moment(symbol, code)

    def limit(self, usual: int) -> int:
        """The usual limit on a size, or none if the user has lifted the size limits."""
        return usual if self.budget.limits_size else sys.maxsize

    def spend(self, steps: int) -> None:
        """Count steps of work against the limit. Call it before the work, so that a vast job is refused at once."""
        self.steps += steps
        if self.steps > self.max_steps:
            raise too_much_work()
        self.budget.check()

    def encode(self, scalar: Value) -> Expression:
        """A whole number or a symbol as the network holds it."""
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
            self.network.symbols.append(symbol if type(symbol) is Moment else str.__str__(symbol))
            self._note_moment(symbol, code)
        elif type(symbol) is Moment:
            if symbol.is_cell and type(self.network.symbols[code]) is str:
                self.network.symbols[code] = symbol
            self._note_moment(symbol, code)
        return code

    def knows(self, symbol: str) -> bool:
        """Whether it has a code, perhaps in another spelling."""
        known = read_moment(symbol)
        return symbol in self.symbol_codes or (known is not None and known.identity in self._first_spellings)

    def _note_moment(self, symbol: str, code: int) -> None:
        if (known := read_moment(symbol)) is None:
            return
        if known.doubt:
            self._doubtful |= {
                moment(known.sort, days).identity: known for days in (known.days, known.doubt.other_days)
            }
        elif known is symbol and not known.is_cell and (cell := self._doubtful.get(known.identity)) and cell.doubt:
            raise ModelError(cell.doubt.message, cell.doubt.hint)
        first = self._first_spellings.setdefault(known.identity, code)
        if first != code and Moment in (type(symbol), type(self.network.symbols[first])):
            self.twins[code] = first

    def placeholders(self, count: int) -> list[int]:
        """The codes of so many symbols that no model can name."""
        while len(self._placeholders) < count:
            self._placeholders.append(len(self.network.symbols))
            self.network.symbols.append(f"<absent {len(self._placeholders)}>")
        return self._placeholders[:count]

    def shared(self, table: _Table) -> _Table:
        """One object for all equal tables, so that a search prepares each only once."""
        return cast(_Table, self._shared.setdefault(table, table))

    def literal(self, variable: Variable, value: bool) -> Operation:
        """`variable == value`, made once: a formula has the same few in all its clauses."""
        known = self._literals.get((variable, value))
        if known is None:
            known = self._literals[variable, value] = compared("==", variable, value)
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

    def guard(self, first: int = 0) -> Expression:
        """The conjunction of `guards[first:]`."""
        guards = self.guards[first:]
        return guards[0] if len(guards) == 1 else self.combine("and", guards)


def too_much_work() -> OverLimit:
    return OverLimit(f"the model is too large: expanding this would pass the limit of {MAX_STEPS:,} steps")


def check_size(context: Context, value: Value) -> int:
    """The size of a term, if the solvers can take it."""
    if isinstance(value, Ratio):
        return check_size(context, value.numerator) + check_size(context, value.denominator)
    if isinstance(value, (Timed, Unbounded, Monotone)):
        inner = value.days if isinstance(value, Timed) else value.inner if isinstance(value, Monotone) else value.finite
        return check_size(context, inner)
    term = value.expression if isinstance(value, SymbolTerm) else value
    if not isinstance(term, Operation):
        return 1
    if term.depth > MAX_DEPTH:
        raise too_deep()
    if term.size > MAX_EXPRESSION_SIZE and context.budget.limits_size:
        raise OverLimit(
            f"this expression is too large: written out, it passes the limit of {MAX_EXPRESSION_SIZE:,} terms"
        )
    return term.size
