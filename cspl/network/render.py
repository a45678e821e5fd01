"""Ground expressions as `.csp` text that reads back with the same meaning."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from cspl.network.domain import BOOLEAN, Domain
from cspl.network.expression import COMPARISONS, Element, Expression, Global, Member, Operation, Sum, Table, Variable
from cspl.network.globals import GLOBALS
from cspl.network.globals.definition import INDEXED, NUMBER, VALUES
from cspl.network.network import Constraint, Network
from cspl.network.spelling import spelling_of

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


def constraint_text(constraint: Constraint, network: Network) -> str:
    """The constraint as its author wrote it, or else rendered."""
    if constraint.quoted and constraint.span is not None:
        return constraint.span.text
    return render(constraint.expression, network, "boolean")


def render_domain(variable: Variable, domain: Domain, network: Network) -> str:
    """Some values of a variable, as they would follow `in`."""
    if variable.kind == "boolean" and domain == BOOLEAN:
        return "bool"
    return _Renderer(network).values(domain, variable.kind)


def kind_of(expressions: Iterable[Expression]) -> str:
    """How to show constants that are compared with these: only a variable tells a symbol from a number."""
    for expression in expressions:
        kind = "integer"
        if isinstance(expression, Variable):
            kind = expression.kind
        elif isinstance(expression, Operation) and expression.operator in ("if", "element"):
            kind = kind_of(expression.operands[1:])
        if kind != "integer":
            return kind
    return "integer"


class _Renderer:
    def __init__(self, network: Network) -> None:
        self.spelling = spelling_of(network)

    def text(self, expression: Expression, needed: int = CHOICE, kind: str = "integer") -> str:
        """The text, in brackets if it holds together less tightly than is needed."""
        if isinstance(expression, Variable):
            return self.spelling.variable(expression)
        if isinstance(expression, int):
            text, level = self.spelling.constant(expression, kind), UNARY if expression < 0 else ATOM
        else:
            text, level = self.operation(expression, kind)
        return text if level >= needed else f"({text})"

    def several(self, expressions: Iterable[Expression], kind: str = "integer") -> str:
        return ", ".join([self.text(expression, CHOICE, kind) for expression in expressions])

    def values(self, domain: Domain, kind: str) -> str:
        if not domain:
            return "[]"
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

    def sum(self, operation: Sum) -> str:
        parts: list[str] = []
        for coefficient, operand in zip(operation.coefficients, operation.operands, strict=True):
            scale = "" if abs(coefficient) == 1 else f"{abs(coefficient)}*"
            # A factor or a sign would be taken into the dividend of `//` and `%`, which changes the result.
            prefixed = bool(scale) or (coefficient < 0 and not parts)
            needed = UNARY if prefixed and not _is_plain_product(operand) else PRODUCT
            parts += ["-" if coefficient < 0 else "+", scale + self.text(operand, needed)]
        if operation.constant:
            parts += ["-" if operation.constant < 0 else "+", str(abs(operation.constant))]
        return parts[0].strip("+") + " ".join(parts[1:])

    def table(self, table: Table) -> tuple[str, int]:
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
        texts = []
        for parameter in parameters:
            items = next(given)
            kind = "symbol" if parameter in (VALUES, INDEXED) and kind_of(items) == "symbol" else "integer"
            if parameter == INDEXED:
                texts.append(self.indexed(next(given), kind, items, kind))
            elif parameter == NUMBER or (len(parameters) == 1 and len(items) > 1):
                texts.append(self.several(items, kind))
            else:
                texts.append(f"[{self.several(items, kind)}]")
        return texts


def _test(operand: str, allowed: bool, collection: str) -> tuple[str, int]:
    return f"{operand} {'in' if allowed else 'not in'} {collection}", COMPARISON


def _is_plain_product(expression: Expression) -> bool:
    """Whether it is written as factors with no `//` or `%` outside brackets."""
    if not isinstance(expression, Operation) or expression.operator != "*":
        return False
    first = expression.operands[0]
    return not isinstance(first, Operation) or first.operator not in ("//", "%")
