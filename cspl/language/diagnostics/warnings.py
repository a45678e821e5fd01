"""Warnings about what is allowed, but seldom meant."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cspl.language.diagnostics.wording import nearest, shorten, show
from cspl.language.expand.context import Context
from cspl.language.expand.scope import Scope
from cspl.language.expand.values import Array, Value
from cspl.language.syntax.tree import Node
from cspl.network.expression import Global, Variable

Call = Callable[[Context, Sequence[Value]], Value]
Relation = Callable[[Context, Value, Value], Value]


def watching_repeats(scope: Scope, node: Node, alldiff: Call) -> Call:
    """Call `alldiff`, and warn the first time that it is given a variable twice."""
    warned = False

    def call(context: Context, arguments: Sequence[Value]) -> Value:
        nonlocal warned
        result = alldiff(context, arguments)
        if isinstance(result, Global) and not warned:
            seen = set()
            for operand in result.operands:
                if isinstance(operand, Variable):
                    if operand in seen:
                        warned = True
                        message = f"`{operand.name}` appears twice in this `alldiff`, which can therefore never hold"
                        scope.report.warn(message, node)
                        break
                    seen.add(operand)
        return result

    return call


def watching_spelling(scope: Scope, string: Node, relation: Relation) -> Relation:
    """Compare, and warn if a variable meets a string that is new, but much like a known symbol."""

    def compare(context: Context, left: Value, right: Value) -> Value:
        variable, symbol = (right, left) if isinstance(left, str) else (left, right)
        is_new = isinstance(variable, Variable) and isinstance(symbol, str) and symbol not in context.symbol_codes
        if is_new and scope.report.wants_warnings and (meant := nearest(str(symbol), context.symbol_codes)):
            message = f"`{show(variable)}` can never be {shorten(string.text)}"
            scope.report.warn(message, string, f"did you mean `{show(meant)}`?")
        return relation(context, left, right)

    return compare


def check_new_symbol(scope: Scope, name: Node, siblings: Sequence[Node]) -> None:
    """A new name among variables is more likely a misspelt variable than a symbol."""
    neighbors = (scope.find(sibling.text) for sibling in siblings[:8] if sibling.kind == "NAME")
    if any(binding and isinstance(binding.value, (Variable, Array)) for binding in neighbors):
        variables = (word for word, binding in scope.globals.items() if binding.role == "variable")
        if scope.report.wants_warnings and (meant := nearest(name.text, variables)):
            message = f"`{shorten(name.text)}` is a new name, so it is a symbol"
            scope.report.warn(message, name, f"did you mean the variable `{meant}`?")


def check_domain(scope: Scope, domain: Node) -> None:
    """`[1-9]` is a range in a regular expression, and a difference here."""
    if domain.kind in ("list", "set") and len(domain.children) == 1:
        parts = domain.children[0].children
        if [part.kind for part in parts] == ["INTEGER", "-", "INTEGER"]:
            hint = f"for a range, write `{shorten(parts[0].text)}..{shorten(parts[2].text)}`"
            scope.report.warn("this is a subtraction, so the domain has one value", domain, hint)


def check_false_constraint(scope: Scope, condition: Node) -> None:
    """`n = 5` looks like an assignment, and makes the problem unsatisfiable if `n` is another constant."""
    if condition.kind == "comparison" and [part.kind for part in condition.children[:2]] == ["NAME", "equals"]:
        hint = "a name never changes its value; a `param` can be set with `-D`"
        scope.report.warn("this `=` compares two constants, which differ", condition, hint)
