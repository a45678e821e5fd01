"""A param that is a Python function. It is the caller's own object: no text of the model is run."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, time, timedelta
from fractions import Fraction
from itertools import product
from math import prod
from numbers import Number as AnyNumber
from typing import Any, cast

from cspl.blank import Blank
from cspl.budget import Stopped
from cspl.errors import Error
from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.wording import describe, shorten
from cspl.language.expand.context import Context
from cspl.language.expand.lists.unrolling import in_order
from cspl.language.expand.operations.choices import choose
from cspl.language.expand.operations.sorts import UNSETTLED
from cspl.language.expand.operations.tabulation import MAX_TABLE, possible_values
from cspl.language.expand.values import (
    Array,
    Callback,
    Keyed,
    Listed,
    Ratio,
    Set,
    SymbolTerm,
    Timed,
    Tuple,
    Value,
    Word,
    exact,
    is_symbolic,
)
from cspl.moments import Moment, moment
from cspl.network import build
from cspl.network.calls import MOST_LISTED, Call, Row
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Operation, Variable

Read = Callable[[Any, str], Value]  # turns a Python value, which has that name in messages, into one of the language


@dataclass(frozen=True)
class Hole:
    """The place, among the arguments, of the operand with this number, and what its integers stand for."""

    place: int
    kind: str  # "integer", "symbol", "boolean", or a sort of moment
    scale: int = 1


class Spelled(str):
    """An operand's text, which needs no quotes when the arguments are written out."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)


class PythonFunction(Callback):
    """On constants it is just called. On variables, one that answers True or False is a condition, and any other is
    looked up in a table of its results.
    """

    __slots__ = ("_calls", "_context", "_function", "_name", "_read")

    def __init__(self, context: Context, name: str, function: Callable[..., Any], read: Read) -> None:
        super().__init__(self.apply)
        self._context, self._name, self._function, self._read = context, name, function, read
        self._calls: dict[tuple[str, tuple[Domain, ...]], Call] = {}  # calls that are alike share their rows

    def apply(self, values: Sequence[Value], keywords: Sequence[str] = ()) -> Value:
        """The last of the values go with the `keywords`."""
        operands: list[Expression] = []
        template = [self._template(value, operands) for value in values]
        if not operands:
            return self._read(self._run(template, keywords), f"{self._name}(...)")
        columns = tuple(possible_values(each) for each in operands)
        key = repr((template, keywords)), columns
        if key in self._calls:
            return build.table(operands, cast(Any, self._calls[key]))
        symbols = self._context.network.symbols

        def result(row: Row) -> Any:
            return self._run(_filled(template, lambda hole: _shown(hole, row[hole.place], symbols)), keywords)

        def holds(row: Row) -> bool:
            answer = result(row)
            if type(answer) is not bool and _is_value(answer) and answer not in (0, 1):
                hint = "a function that is true or false for some values must be so for all"
                raise Error(f"the function `{self._name}` gave {answer!r} where True or False is needed", hint=hint)
            return bool(answer)

        def spell(texts: Sequence[str]) -> str:
            return self._spelled(_filled(template, lambda hole: Spelled(texts[hole.place])), keywords)

        call = Call(holds, columns, spell)
        sample = result(tuple(column.low for column in columns)) if all(columns) else False
        if _is_value(sample) and (call.combinations <= MAX_TABLE or sample not in (0, 1)):
            return self._tabulated(operands, columns, result)
        self._calls[key] = call
        network = self._context.network
        network.call_combinations = min(network.call_combinations + call.combinations, MOST_LISTED + 1)
        return build.table(operands, cast(Any, call))

    def _template(self, value: Value, operands: list[Expression]) -> Any:
        """The argument as plain Python, with a hole for each term, which is added to the operands."""
        self._context.spend(1)
        if isinstance(value, (Variable, Operation, SymbolTerm)):
            operands.append(term := self._context.encode(value))
            is_truth = term.is_condition if isinstance(term, Operation) else getattr(term, "kind", "") == "boolean"
            return Hole(len(operands) - 1, "symbol" if is_symbolic(value) else "boolean" if is_truth else "integer")
        if isinstance(value, Ratio) and isinstance(value.denominator, int):
            operands.append(value.numerator)
            return Hole(len(operands) - 1, "integer", value.denominator)
        if isinstance(value, Timed) and isinstance(days := self._template(value.days, operands), Hole):
            return replace(days, kind=value.sort)
        if isinstance(value, Listed):
            value = in_order(self._context, value)
        if isinstance(value, (*UNSETTLED, Word)):
            hint = "give it variables, terms and lists of them; for a quotient, give both parts"
            raise ModelError(f"a Python function cannot take {describe(value)} of this kind", hint, culprit=value)
        if isinstance(value, (tuple, Array, Set)):
            items = [self._template(each, operands) for each in (value if isinstance(value, tuple) else value.items)]
            return tuple(items) if isinstance(value, Tuple) else items
        if isinstance(value, Keyed):
            return {key: self._template(item, operands) for key, item in zip(value.keys, value.items, strict=True)}
        return None if isinstance(value, Blank) else value.native if isinstance(value, Moment) else value

    def _tabulated(self, operands: list[Expression], columns: Sequence[Domain], result: Callable[[Row], Any]) -> Value:
        if (size := prod(column.size for column in columns)) > MAX_TABLE:
            message = (
                f"`{self._name}` gives values, so it is looked up in a table, which would pass {MAX_TABLE:,} entries"
            )
            raise ModelError(message, "narrow the domains, or make the function answer True or False")
        self._context.spend(8 * size)
        spans = [column.high - column.low + 1 for column in columns]
        weights = [prod(spans[place + 1 :]) for place in range(len(spans))]
        table = {
            sum(map(int.__mul__, weights, row)): self._read(result(row), f"{self._name}(...)")
            for row in product(*map(sorted, columns))
        }
        selector = build.linear(zip(weights, operands, strict=True))
        return choose(self._context, selector, tuple(table), list(table.values()))

    def _run(self, arguments: Sequence[Any], keywords: Sequence[str]) -> Any:
        count = len(arguments) - len(keywords)
        try:
            return self._function(*arguments[:count], **dict(zip(keywords, arguments[count:], strict=True)))
        except (Stopped, MemoryError):
            raise
        except Exception as fault:  # a search would take some of these for an undefined value
            call = shorten(self._spelled(arguments, keywords))
            raise Error(f"the Python function in `{call}` raised {type(fault).__name__}: {fault}") from fault

    def _spelled(self, arguments: Sequence[Any], keywords: Sequence[str]) -> str:
        names = [""] * (len(arguments) - len(keywords)) + [f"{name}=" for name in keywords]
        return f"{self._name}({', '.join(name + repr(each) for name, each in zip(names, arguments, strict=True))})"


def _is_value(answer: object) -> bool:
    """Whether it is more than true or false. NumPy's truth values are no numbers."""
    return isinstance(answer, (AnyNumber, str, list, tuple, date, time, timedelta)) and not isinstance(answer, bool)


def _shown(hole: Hole, value: int, symbols: Sequence[str]) -> object:
    if hole.kind in ("symbol", "boolean"):
        return symbols[value] if hole.kind == "symbol" else bool(value)
    number = int(value) if hole.scale == 1 else exact(Fraction(value, hole.scale))
    return number if hole.kind == "integer" else moment(hole.kind, number).native


def _filled(template: Any, fill: Callable[[Hole], object]) -> Any:
    """Each call gets lists of its own, which it may change."""
    if type(template) is Hole:
        return fill(template)
    if type(template) in (list, tuple):
        return type(template)([fill(each) if type(each) is Hole else _filled(each, fill) for each in template])
    return {key: _filled(item, fill) for key, item in template.items()} if type(template) is dict else template
