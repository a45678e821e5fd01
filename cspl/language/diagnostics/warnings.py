"""Warnings about what is allowed, but seldom meant."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cspl.language.diagnostics.wording import nearest, shorten, show
from cspl.language.expand.context import Context
from cspl.language.expand.scope import Role, Scope
from cspl.language.expand.values import Array, Value
from cspl.language.syntax import nodes
from cspl.network.expression import Variable

Relation = Callable[[Context, Value, Value], Value]


def watching_spelling(scope: Scope, string: nodes.String, relation: Relation) -> Relation:
    """Compare, and warn if a variable meets a string that is new, but much like a known symbol."""

    def compare(context: Context, left: Value, right: Value) -> Value:
        variable, symbol = (right, left) if isinstance(left, str) else (left, right)
        is_new = isinstance(variable, Variable) and isinstance(symbol, str) and symbol not in context.symbol_codes
        if is_new and scope.report.wants_warnings and (meant := nearest(str(symbol), context.symbol_codes)):
            message = f"`{show(variable)}` can never be {shorten(string.span(scope.report.source).text)}"
            scope.report.warn(message, string, f"did you mean `{show(meant)}`?")
        return relation(context, left, right)

    return compare


def check_new_symbol(scope: Scope, name: nodes.Name, siblings: Sequence[nodes.Item]) -> None:
    """A new name among variables is more likely a misspelt variable than a symbol."""
    neighbors = (scope.find(sibling.text) for sibling in siblings[:8] if isinstance(sibling, nodes.Name))
    if any(binding and isinstance(binding.value, (Variable, Array)) for binding in neighbors):
        variables = (word for word, binding in scope.globals.items() if binding.role is Role.VARIABLE)
        if scope.report.wants_warnings and (meant := nearest(name.text, variables)):
            message = f"`{shorten(name.text)}` is a new name, so it is a symbol"
            scope.report.warn(message, name, f"did you mean the variable `{meant}`?")


def check_domain(scope: Scope, domain: nodes.Expression) -> None:
    """`[1-9]` is a range in a regular expression, and a difference here."""
    match domain.items if isinstance(domain, (nodes.List, nodes.Set)) else None:
        case [nodes.Sum(operands=[nodes.Integer(value=low), nodes.Integer(value=high)], operators=["-"])]:
            hint = f"for a range, write `{show(low)}..{show(high)}`"
            scope.report.warn("this is a subtraction, so the domain has one value", domain, hint)


def check_sizes(scope: Scope, node: nodes.Var, array: nodes.Array) -> str | None:
    """In a loop over `i`, `var x[i]` makes `i` helpers, but looks like one element. Returns the hint, if it warns."""
    names = {axis.text if isinstance(axis, nodes.Name) else None for axis in array.axes}
    if (
        not all(name in scope.locals and scope.locals[name].role is Role.LOOP for name in names if name)
        or None in names
    ):
        return None
    source = scope.report.source
    clauses = [clause for loop in scope.loops for clause in loop.clauses]
    parts = [array.span(source).text, "in", *(part.span(source).text for part in (node.domain, *clauses))]
    hint = f"to give each element its own domain, write one line: `var {' '.join(map(shorten, parts))}`"
    message = (
        f"this makes a new hidden array `{shorten(array.name.text)}` on each pass, with the loop's values as its sizes"
    )
    scope.report.warn(message, array, hint)
    scope.hints[array.name.text] = hint
    return hint


def check_false_constraint(scope: Scope, condition: nodes.Expression) -> None:
    """`n = 5` looks like an assignment, and makes the problem unsatisfiable if `n` is another constant."""
    match condition:
        case nodes.Comparison(operands=[nodes.Name(), *_], operators=["=", *_]):
            hint = "a name never changes its value; a `param` can be set with `-D`"
            scope.report.warn("this `=` compares two constants, which differ", condition, hint)


def check_joining_sum(scope: Scope, node: nodes.Call) -> None:
    """In Python `sum(rows, [])` joins lists. Here `sum` looks inside them, and gives a number."""
    match node:
        case nodes.Call(function=nodes.Name(text="sum"), arguments=[_, nodes.List(items=[])]):
            hint = "to join them, write `[v for row in rows for v in row]`"
            scope.report.warn("this adds up the numbers in the lists, and does not join the lists", node, hint)
