"""Ground expressions as `.csp` text that reads back with the same meaning.

A ground expression holds a variable over fractions multiplied by its scale, so `dose` in halves is written `2*dose`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import zip_longest

from cspl.moments import moment
from cspl.network.calls import Call
from cspl.network.codings import Coding, Steps
from cspl.network.domain import BOOLEAN, Domain
from cspl.network.expression import COMPARISONS, Element, Expression, Global, Member, Operation, Sum, Table, Variable
from cspl.network.globals import GLOBALS
from cspl.network.globals.definition import EDGES, INDEXED, MOVES, NUMBER, PRESENT, ROWS, STATE, VALUES
from cspl.network.lists import LIST_OPERATORS, ListVariable, list_of
from cspl.network.matrix import Lookup
from cspl.network.network import Constraint, Network, Objective
from cspl.network.numbers import decimal_places, unscaled
from cspl.network.render_lists import ListRenderer, family_text, matrix_text
from cspl.network.spelling import code_of, coded_value, coded_values, number_text, spelling_of

# How tightly a piece of text holds together, loosest first.
CHOICE, IFF, IMPLIES, OR, AND, NOT, COMPARISON, SUM, PRODUCT, UNARY, POWER, ATOM = range(12)

# For each infix operator: its own level, and the least that its first and its other operands need.
_INFIX = {
    "<->": (IFF, IMPLIES, IMPLIES),
    "->": (IMPLIES, OR, IMPLIES),
    "or": (OR, AND, AND),
    "and": (AND, NOT, NOT),
    **dict.fromkeys(COMPARISONS, (COMPARISON, SUM, SUM)),
    **dict.fromkeys(["*", "//", "%"], (PRODUCT, PRODUCT, UNARY)),
    "**": (POWER, ATOM, UNARY),
}


def render(expression: Expression, network: Network, kind: str = "integer") -> str:
    """The expression with no more brackets than it needs. `kind` says how to show it if it is a constant."""
    return _Renderer(network).text(expression, CHOICE, kind)


def render_objective(objective: Objective, network: Network) -> str:
    """What is minimized or maximized, in the user's own numbers."""
    text, outer = _inner_objective(objective, network), objective.outer
    if outer:
        text = outer.template.replace("{}", text)
        text = text if outer.factor == 1 else f"{number_text(outer.factor)} * {text}"
        return f"{text} + {number_text(outer.offset)}" if outer.offset else text
    if objective.sort:
        return f"{coded_value(moment(objective.sort, 0))} + timedelta(days={text})"
    return text


def _inner_objective(objective: Objective, network: Network) -> str:
    renderer, expression, scale = _Renderer(network), objective.expression, objective.scale
    if scale == 1:
        return renderer.text(expression)
    if isinstance(expression, int):
        return number_text(unscaled(expression, scale))
    terms = expression if isinstance(expression, Sum) else Sum((expression,), (1,), 0)
    if decimal_places(Fraction(1, scale)) is None:
        return f"({renderer.sum(terms)}) / {scale}"
    return renderer.sum(terms, scale)


def constraint_text(constraint: Constraint, network: Network) -> str:
    """The constraint as its author wrote it, or else rendered."""
    if constraint.quoted and constraint.span is not None:
        return constraint.span.text
    return render(constraint.expression, network, "boolean")


def render_domain(variable: Variable, domain: Domain, network: Network) -> str:
    """Some values of a variable, as they would follow `in`."""
    if isinstance(variable, ListVariable):
        return family_text(variable.family, spelling_of(network))
    if variable.kind == "boolean" and domain == BOOLEAN:
        return "bool"
    return _Renderer(network).values(domain, variable.kind, variable.scale)


def kind_of(expressions: Iterable[Expression]) -> str:
    """How to show constants that are compared with these: only a variable tells a symbol from a number."""
    for expression in expressions:
        kind = "integer"
        if isinstance(expression, Variable) and not isinstance(expression.kind, Coding):
            kind = expression.kind
        elif isinstance(expression, Operation) and expression.operator in ("if", "element"):
            kind = kind_of(expression.operands[1:])
        elif isinstance(expression, Operation) and expression.operator == "at":
            kind = "symbol" if list_of(expression).family.kind == "symbol" else kind
        if kind != "integer":
            return kind
    return "integer"


class _Renderer:
    def __init__(self, network: Network) -> None:
        self.spelling = spelling_of(network)

    def text(self, expression: Expression, needed: int = CHOICE, kind: str = "integer") -> str:
        """The text, in brackets if it holds together less tightly than is needed."""
        if isinstance(expression, Variable):
            if isinstance(expression.kind, Coding):
                return code_of(self.spelling.variable(expression), expression.kind)
            if expression.scale == 1:
                return self.spelling.variable(expression)
            text, level = f"{expression.scale}*{self.spelling.variable(expression)}", PRODUCT
        elif isinstance(expression, int):
            text, level = self.spelling.constant(expression, kind), UNARY if expression < 0 else ATOM
        else:
            text, level = self.operation(expression, kind)
        return text if level >= needed else f"({text})"

    def operand(self, expression: Expression, kind: str, before_in: bool = False) -> str:
        return self.text(expression, SUM if before_in else CHOICE, kind)

    def several(self, expressions: Iterable[Expression], kind: str = "integer") -> str:
        return ", ".join([self.text(expression, CHOICE, kind) for expression in expressions])

    def values(self, domain: Domain, kind: str, scale: int = 1) -> str:
        if not domain:
            return "[]"
        if isinstance(kind, Coding):
            return coded_values(domain, kind)
        if scale != 1:
            return _fractions(domain, scale)
        if kind == "symbol" or (kind == "boolean" and BOOLEAN.covers(domain.low, domain.high)):
            return f"{{{self.several(domain, kind)}}}"
        if len(domain.written) == 1 and domain.size > 1:
            return f"{domain.low}..{domain.high}"
        runs = [
            f"{low}..{high}" if high > low + 1 else self.several(range(low, high + 1)) for low, high in domain.written
        ]
        return f"{{{', '.join(runs)}}}"

    def operation(self, operation: Operation, kind: str) -> tuple[str, int]:
        operator, operands = operation.operator, operation.operands
        if operator in COMPARISONS and (coding := _shared_coding(operator, operands)):
            sides = (
                coded_value(coding.decode(each)) if isinstance(each, int) else self.unscaled(each, 1)
                for each in operands
            )
            return f" {operator} ".join(sides), COMPARISON
        if operator in LIST_OPERATORS or (operator in ("==", "!=") and ListVariable in map(type, operands)):
            text, is_test = ListRenderer(self.spelling, self.operand).operation(operation)
            return text, COMPARISON if is_test else ATOM
        if operator in COMPARISONS and (scale := _shared_scale(operands)):
            return f" {operator} ".join(self.unscaled(operand, scale) for operand in operands), COMPARISON
        if isinstance(operation, Member) and (scale := _shared_scale(operands)):
            values = self.values(operation.values, "integer", scale)
            return _test(self.unscaled(operands[0], scale), operation.allowed, values)
        if operator in _INFIX:
            level, first, other = _INFIX[operator]
            kind = kind_of(operands) if operator in ("==", "!=") else "boolean" if level < NOT else "integer"
            parts = [self.text(operand, other if place else first, kind) for place, operand in enumerate(operands)]
            return f" {operator} ".join(parts), level
        if isinstance(operation, Sum):
            return self.sum(operation), SUM
        if isinstance(operation, Member):
            kind = kind_of(operands)
            return _test(self.text(operands[0], SUM, kind), operation.allowed, self.values(operation.values, kind))
        if isinstance(operation, Table):
            return self.table(operation)
        if isinstance(operation, Global):
            return f"{operator}({', '.join(self.arguments(operation))})", ATOM
        if isinstance(operation, Lookup):
            kinds = [_symbol_or_integer([operand]) for operand in operands]
            indexes = (f"[{self.text(operand, CHOICE, each)}]" for operand, each in zip(operands, kinds, strict=True))
            return matrix_text(operation.matrix, kinds, self.spelling) + "".join(indexes), ATOM
        if operator == "not":
            return f"not {self.text(operands[0], NOT)}", NOT
        if operator == "count":
            kind = kind_of(operands)
            return f"count([{self.several(operands[1:], kind)}], {self.text(operands[0], CHOICE, kind)})", ATOM
        if operator in ("abs", "min", "max"):
            return f"{operator}({self.several(operands)})", ATOM
        kind = kind if kind == "symbol" else kind_of(operands[1:])
        if isinstance(operation, Element):
            index_kind = "symbol" if kind_of(operands[:1]) == "symbol" else "integer"
            items = self.indexed(operation.keys, index_kind, operands[1:], kind)
            return f"{items}[{self.text(operands[0], CHOICE, index_kind)}]", ATOM
        test, then, otherwise = operands
        choice = f"{self.text(then, IFF, kind)} if {self.text(test, IFF)} else {self.text(otherwise, CHOICE, kind)}"
        return choice, CHOICE

    def unscaled(self, operand: Expression, scale: int) -> str:
        if isinstance(operand, int):
            return number_text(unscaled(operand, scale))
        assert isinstance(operand, Variable)
        return self.spelling.variable(operand)

    def sum(self, operation: Sum, divisor: int = 1) -> str:
        parts: list[str] = []
        for coefficient, operand in zip(operation.coefficients, operation.operands, strict=True):
            factor = unscaled(abs(coefficient) * (operand.scale if isinstance(operand, Variable) else 1), divisor)
            scale = "" if factor == 1 else f"{number_text(factor)}*"
            # A factor or a sign would be taken into the dividend of `//` and `%`, which changes the result.
            prefixed = bool(scale) or (coefficient < 0 and not parts)
            needed = UNARY if prefixed and not _is_plain_product(operand) else PRODUCT
            is_bare = isinstance(operand, Variable) and not isinstance(operand.kind, Coding)
            term = self.unscaled(operand, 1) if is_bare else self.text(operand, needed)
            parts += ["-" if coefficient < 0 else "+", scale + term]
        if operation.constant:
            parts += ["-" if operation.constant < 0 else "+", number_text(unscaled(abs(operation.constant), divisor))]
        return parts[0].strip("+") + " ".join(parts[1:])

    def table(self, table: Table) -> tuple[str, int]:
        if isinstance(table.rows, Call):
            call = table.rows.spell([self.text(operand) for operand in table.operands])
            return (call, ATOM) if table.allowed else (f"not {call}", NOT)
        kinds = [kind_of([operand]) for operand in table.operands]

        def row(items: Sequence[Expression]) -> str:
            parts = [self.text(item, CHOICE, kind) for item, kind in zip(items, kinds, strict=True)]
            return f"({', '.join(parts)}{',' if len(parts) == 1 else ''})"

        rows = f"{{{', '.join(map(row, sorted(table.rows)))}}}" if table.rows else "[]"
        return _test(row(table.operands), table.allowed, rows)

    def indexed(self, keys: Sequence[Expression], key_kind: str, items: Sequence[Expression], kind: str) -> str:
        """Items under their keys: a declared array by its name, or else a list or a map."""
        shown_keys = [self.text(key, CHOICE, key_kind) for key in keys]
        if name := self.spelling.array(shown_keys, items):
            return name
        if key_kind != "symbol" and list(keys) == list(range(len(keys))):
            return f"[{self.several(items, kind)}]"
        pairs = [f"{key}: {self.text(item, CHOICE, kind)}" for key, item in zip(shown_keys, items, strict=True)]
        return f"{{{', '.join(pairs)}}}"

    def arguments(self, call: Global) -> list[str]:
        given = iter(call.arguments)
        parameters = GLOBALS[call.operator].parameters.values()
        kinds = [_symbol_or_integer(items) for items in call.arguments]
        texts = []
        for place, parameter in enumerate(parameters):
            items = next(given)
            kind = _symbol_or_integer(items) if parameter in (VALUES, INDEXED) else "integer"
            if parameter == INDEXED:
                # The items of the last such array name the indexes of the first, and the other way round.
                texts.append(self.indexed(next(given), kinds[-2 - 2 * place], items, kind))
            elif parameter == ROWS:
                [width] = next(given)
                assert isinstance(width, int)
                texts.append(self.rows(items, [_symbol_or_integer(items[at::width]) for at in range(width)]))
            elif parameter == PRESENT:
                texts.append(f"[_ for _ in range({len(items)}) if [{self.several(items)}][_] > 0]")
            elif parameter == EDGES:
                texts.append(f"[{', '.join(f'({a}, {b})' for a, b in zip(items[::2], items[1::2], strict=True))}]")
            elif parameter == MOVES:
                texts.append(self.rows(items, ["integer", kinds[0], "integer"]))
            elif parameter in (NUMBER, STATE) or (len(parameters) == 1 and len(items) > 1):
                texts.append(self.several(items, kind))
            else:
                texts.append(f"[{self.several(items, kind)}]")
        return texts

    def rows(self, items: Sequence[Expression], kinds: Sequence[str]) -> str:
        """A list of lists, from items laid end to end and the kind of each column."""
        width = len(kinds)
        texts = [self.text(item, CHOICE, kinds[place % width]) for place, item in enumerate(items)]
        rows = (f"[{', '.join(texts[start : start + width])}]" for start in range(0, len(texts), width))
        return f"[{', '.join(rows)}]"


def _symbol_or_integer(items: Iterable[Expression]) -> str:
    return "symbol" if kind_of(items) == "symbol" else "integer"


def _shared_coding(operator: str, operands: Sequence[Expression]) -> Coding | None:
    """The coding, if the operands are just its variables and constants within their bounds."""
    variables = [each for each in operands if isinstance(each, Variable)]
    kinds = {each.kind for each in variables}
    if len(kinds) != 1 or not isinstance(coding := kinds.pop(), Coding):
        return None
    low, high = variables[0].low, variables[0].high
    are_plain = all(each in variables or (isinstance(each, int) and low <= each <= high) for each in operands)
    return coding if are_plain and (isinstance(coding, Steps) or operator in ("==", "!=")) else None


def _shared_scale(operands: Sequence[Expression]) -> int | None:
    """The scale, if the operands are just constants and variables over fractions of one scale."""
    scales = {each.scale if isinstance(each, Variable) else 1 for each in operands if not isinstance(each, int)}
    return scales.pop() if len(scales) == 1 and 1 not in scales else None


def _fractions(domain: Domain, scale: int) -> str:
    """A `range` where there are many values and the steps are even, and else a set."""
    step = 1 if len(domain.written) == 1 else (domain.high - domain.low) // (domain.size - 1)
    steps = range(domain.low, domain.high + step, step)
    if domain.size > 4 and (len(domain.written) == 1 or all(a == b for a, b in zip_longest(domain, steps))):
        numbers = (unscaled(value, scale) for value in (steps.start, steps.stop, step))
        return f"range({', '.join(map(number_text, numbers))})"
    return f"{{{', '.join(number_text(unscaled(value, scale)) for value in domain)}}}"


def _test(operand: str, allowed: bool, collection: str) -> tuple[str, int]:
    return f"{operand} {'in' if allowed else 'not in'} {collection}", COMPARISON


def _is_plain_product(expression: Expression) -> bool:
    """Whether it is written as factors with no `//` or `%` outside brackets."""
    if not isinstance(expression, Operation) or expression.operator != "*":
        return False
    first = expression.operands[0]
    return not isinstance(first, Operation) or first.operator not in ("//", "%")
