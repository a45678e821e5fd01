"""Warnings about what is allowed, but seldom meant."""

from __future__ import annotations

import re
from collections.abc import Sequence

from cspl.language.diagnostics.wording import listing, nearest, shorten, show
from cspl.language.expand.lists.parts import any_item
from cspl.language.expand.scope import Role, Scope, Thunk
from cspl.language.expand.values import Array, Value
from cspl.language.syntax import nodes
from cspl.network.expression import Variable

_DISPLAYS = (nodes.List, nodes.Tuple, nodes.Set)
_FAR_END = 5  # `[1, 3]` is likely to mean two values, and `[1, 9]` a range
_DECIMAL_POINT = re.compile(r"[0-9]\.0+\b(?!\.?[0-9])")  # as in `1.0`, but not in `1.5e3`


def watching_spelling(scope: Scope, compute: Thunk, wanted: nodes.Node) -> Thunk:
    """`compute` gives what is compared with `wanted`. Warn if that has a string which no variable can be."""
    written = wanted.items if isinstance(wanted, _DISPLAYS) else [wanted]
    unchecked = [each for each in written if isinstance(each, nodes.String)]
    if not unchecked:
        return compute

    def run() -> Value:
        value = compute()
        if unchecked and (variable := symbol_variable(value)):
            for string in unchecked:
                _check_spelling(scope, variable, string)
            unchecked.clear()
        return value

    return run


def symbol_variable(value: Value) -> Variable | None:
    """The value, or the first item in it, if that is a variable over symbols."""
    while isinstance(value, (Array, tuple)) and (items := value.items if isinstance(value, Array) else value):
        value = items[0]
    value = any_item(value) or value
    return value if isinstance(value, Variable) and value.kind == "symbol" else None


def _check_spelling(scope: Scope, variable: Variable, string: nodes.String) -> None:
    context = scope.context
    if not context.knows(string.value) and scope.report.wants_warnings:
        meant = nearest(string.value, context.symbol_codes)
        values = listing(show(context.network.symbols[code]) for code in variable.domain)
        message = f"`{show(variable)}` can never be {shorten(string.span(scope.report.source).text)}"
        scope.report.warn(message, string, f"did you mean `{show(meant)}`?" if meant else f"its values are {values}")


def check_new_symbol(scope: Scope, name: nodes.Name, siblings: Sequence[nodes.Item]) -> None:
    """A new name among variables is more likely a misspelt variable than a symbol."""
    neighbors = (scope.find(sibling.text) for sibling in siblings[:8] if isinstance(sibling, nodes.Name))
    if any(binding and isinstance(binding.value, (Variable, Array)) for binding in neighbors):
        variables = (word for word, binding in scope.globals.items() if binding.role is Role.VARIABLE)
        if scope.report.wants_warnings and (meant := nearest(name.text, variables)):
            message = f"`{shorten(name.text)}` is a new name, so it is a symbol"
            scope.report.warn(message, name, f"did you mean the variable `{meant}`?")


def check_domain(scope: Scope, domain: nodes.Expression) -> None:
    """Ranges as they are written in regular expressions, in mathematics and over real numbers mean other things."""
    match domain.items if isinstance(domain, _DISPLAYS) else domain:
        case [nodes.Sum(operands=[nodes.Integer(value=low), nodes.Integer(value=high)], operators=["-"])]:
            message = "this is a subtraction, so the domain has one value"
            hint = f"for a range, write `{show(low)}..{show(high)}`"
        case [nodes.Integer(value=0 | 1 as low), nodes.Integer() | nodes.Name() as last] if not (
            isinstance(domain, nodes.Set) or (isinstance(last, nodes.Integer) and last.value < _FAR_END)
        ):
            message, end = "this domain has just these two values", shorten(last.span(scope.report.source).text)
            hint = f"for a range, write `{low}..{end}`; if two values are meant, write `{{{low}, {end}}}`"
        case nodes.Range(low=nodes.Decimal(), step=None) | nodes.Range(high=nodes.Decimal(), step=None) if (
            _DECIMAL_POINT.search(domain.span(scope.report.source).text)
        ):
            message, hint = "`..` gives only whole numbers", "for fractions give a step, as in `0..5 step 0.25`"
        case nodes.Range(low=nodes.Integer(value=low), high=nodes.Integer(value=high), step=None) if low > high:
            message, hint = "this range is empty", f"the lower end comes first: `{show(high)}..{show(low)}`"
        case _:
            return
    scope.report.warn(message, domain, hint)


def check_sizes(scope: Scope, node: nodes.Var, array: nodes.Array) -> str | None:
    """In a loop over `i`, `var x[i]` makes `i` helpers, but looks like one element. Returns the hint, if it warns."""
    bindings = (scope.locals.get(axis.text) if isinstance(axis, nodes.Name) else None for axis in array.axes)
    if not all(binding and binding.role is Role.LOOP for binding in bindings):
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


def check_assignment(scope: Scope, condition: nodes.Expression) -> None:
    """`total = total + x` is a constraint, which says that `x` is 0."""
    match condition:
        case nodes.Comparison(operands=[nodes.Name(text=name), value], operators=["="]) if name in value.names():
            hint = "add things up with `sum(...)`; if a comparison is meant, write `==`"
            scope.report.warn(f"this `=` compares, and does not change `{shorten(name)}`", condition, hint)


def check_objective(scope: Scope, term: nodes.Expression) -> None:
    """`minimize cost = x + y` asks for the comparison to be false."""
    match term:
        case nodes.Comparison(operators=["="]):
            hint = "write the number alone after the keyword; `let` can name it first"
            scope.report.warn("this `=` compares, so the objective is 0 or 1", term, hint)


def check_comparison(scope: Scope, node: nodes.Comparison) -> None:
    """`a != b != c` lets `a` equal `c`, and MiniZinc's `a <- b` is `a < -b`."""
    if len(node.operators) > 1 and set(node.operators) == {"!="}:
        hint = "`alldiff(...)` makes all differ; if only neighbors must, join the comparisons with `and`"
        scope.report.warn("a chain of `!=` compares only neighbors", node, hint)
    for operand in node.operands[1:] if "<" in node.operators else ():
        if scope.report.source.text.startswith("<- ", operand.start - 1):
            arrow = nodes.Node(operand.start - 1, operand.start + 1)
            scope.report.warn("this is `<` and a minus sign", arrow, "an implication points to the right: `b -> a`")


def check_alternatives(scope: Scope, node: nodes.Logic) -> None:
    """As in Python, `x == (early or late)` is `x == early`."""
    if all(is_literal(scope, operand) for operand in node.operands):
        hint = "to allow several values, write `x in {1, 2}`; to rule them out, `x not in {1, 2}`"
        scope.report.warn(f"`{node.operator}` between values gives just one of them", node, hint)


def is_literal(scope: Scope, node: nodes.Expression) -> bool:
    """Whether it is a number, a string or a symbol, written out."""
    if isinstance(node, nodes.Name):
        binding = scope.find(node.text)
        return binding is not None and binding.role is Role.SYMBOL
    return isinstance(node, (nodes.Integer, nodes.Decimal, nodes.String))


def check_joining_sum(scope: Scope, node: nodes.Call) -> None:
    """In Python `sum(rows, [])` joins lists. Here `sum` looks inside them, and gives a number."""
    match node:
        case nodes.Call(function=nodes.Name(text="sum"), arguments=[_, nodes.List(items=[])]):
            hint = "to join them, write `[v for row in rows for v in row]`"
            scope.report.warn("this adds up the numbers in the lists, and does not join the lists", node, hint)
