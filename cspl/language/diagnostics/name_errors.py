"""What to say about a name that is unknown, defined twice, or a symbol by accident."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from cspl.errors import Error
from cspl.language.diagnostics.errors import Fault, OverLimit, Report
from cspl.language.diagnostics.wording import listing, nearest, shorten, show
from cspl.language.expand.functions import builtin, builtin_names
from cspl.language.expand.scope import Binding, Scope
from cspl.language.expand.values import Array
from cspl.language.names import KEYWORDS
from cspl.language.syntax.parser import parse
from cspl.language.syntax.tree import Node
from cspl.network.expression import Variable

_FROM_ELSEWHERE = {
    "int": "a variable needs finite bounds, as in `var x in 0..100`",
    "integer": "a variable needs finite bounds, as in `var x in 0..100`",
    "float": "variables take integers or symbols; scale to whole numbers",
    "boolean": "write `bool`",
    "distinct": "did you mean `alldiff`?",
    "forall": "write `all(condition for i in 1..n)`, or a `for` loop",
    "exists": "write `any(condition for i in 1..n)`",
    "solve": "a model only states the problem; run it with `cspl solve FILE`",
    "none": "every variable gets a value; add one that stands for nothing, such as 0 or a symbol `free`",
    "pass": "write `true` for a statement that requires nothing",
}
_PYTHON_FUNCTIONS = {
    "int": "a condition counts as 1 or 0 as it is, as in `(x > y) + 1`",
    "print": "nothing needs printing: `cspl solve` shows every variable",
    "sqrt": "square the other side instead: `y * y == x`",
    "pow": "write `a ** b`",
    "set": "write a comprehension: `{x for x in values}`",
    "list": "write a comprehension: `[x for x in values]`",
    "tuple": "write a comprehension: `[x for x in values]`",
    "dict": "write a comprehension: `{key: value for key, value in pairs}`",
    "map": "write a comprehension: `[f(x) for x in values]`",
    "filter": "write a comprehension: `[x for x in values if condition]`",
    "sorted": "lists and sets keep the order written; to order variables, require `x[i] <= x[i+1]`",
    "reversed": "count down with `range(n - 1, -1, -1)`",
    "combinations": "loop over the pairs with `for i in 1..n for j in i+1..n`",
    "permutations": "declare an array, and require `alldiff` of it",
    "product": "give each collection its own clause: `for a in xs for b in ys`",
    "pairwise": "loop with `for i in 1..n-1`, over `x[i]` and `x[i+1]`",
}


def unknown_name(scope: Scope, node: Node, called: bool) -> Fault:
    name, statement = node.text, scope.statement
    binding = scope.find(name)
    if binding and called and not binding.function:
        hint = f"index with square brackets, `{name}[...]`, and multiply with `*`"
        return Fault(f"`{name}` is not a function", hint, node=node)
    if binding:
        reason = f"its definition on line {_line(scope, binding.node)} is in a block that did not run"
        return Fault(f"`{name}` is not defined: {reason}", node=node)
    if called and statement.kind == "def" and statement.children[0].text == name:
        hint = "a function is expanded where it is called; use `sum`, `all` or `any` over a range"
        return Fault(f"`{name}` calls itself, and functions cannot be recursive", hint, node=node)
    if not called and builtin(name):
        return Fault(f"`{name}` is a function", f"call it with round brackets: `{name}(...)`", node=node)
    noun = "function " if called else ""
    return Fault(f"the {noun or 'name '}`{shorten(name)}` is not defined", _hint(scope, node, called), node=node)


def redefinition(scope: Scope, node: Node, earlier: Binding) -> Fault:
    name = shorten(node.text)
    if earlier.node is node:
        hint = f"declare an array before the loop: `var {name}[1..n] in ...`"
        return Fault(f"`{name}` is defined again on each pass of the loop", hint, node=node)
    hint = "choose another name: a name is defined once, and never changes"
    if earlier.role == "symbol":
        hint = (
            "a new name in a list or a set becomes a symbol; if that one was meant to be this, move this line above it"
        )
    elif earlier.role == "variable" and scope.statement.kind == "let":
        hint = f"to give the variable a value, write the constraint `{name} == ...`"
    where = f"as a {earlier.role} on line {_line(scope, earlier.node)}"
    return Fault(f"`{name}` is already defined, {where}", hint, node=node)


def suspect_symbol(scope: Scope, fault: Fault, symbol: str) -> None:
    """A misspelt name in a list becomes a symbol, and fails only where it is used. Point back to it."""
    binding = scope.globals.get(symbol)
    if binding and binding.role == "symbol":
        fault.notes.append(
            f"`{shorten(symbol)}` was a new name on line {_line(scope, binding.node)}, so it is a symbol"
        )
        if meant := nearest(symbol, (name for name, other in scope.globals.items() if other.role != "symbol")):
            fault.hint = f"did you mean `{meant}`?"


def _hint(scope: Scope, node: Node, called: bool) -> str | None:
    name = node.text
    if len(name) > 60:
        return None
    if len(name) > 1 and name[-1] in "²³":
        return f"write a power as `{name[:-1]}**{'²³'.index(name[-1]) + 2}`"
    for definition, local in _definitions(scope).get(name, ()):
        if local and definition.start < node.start:
            return f"the `{name}` on line {_line(scope, definition)} lasts only to the end of its loop or block"
        if not local and definition.start > node.start:
            return f"it is defined on line {_line(scope, definition)}; a definition must come before its use"
    known = [*scope.locals, *scope.globals]
    meant = nearest(name, [*builtin_names(), *known] if called else [*known, *KEYWORDS & {"true", "false", "bool"}])
    if hint := _declaration_hint(scope, node):
        return f"did you mean `{meant}`? Otherwise, {hint}" if meant else hint
    if not meant and _names_an_argument(scope.statement, node):
        return "arguments have no names: give them in order, as in `enumerate(values, 1)`"
    if called and name in _PYTHON_FUNCTIONS:
        return _PYTHON_FUNCTIONS[name]
    if name.lower() in _FROM_ELSEWHERE:
        return _FROM_ELSEWHERE[name.lower()]
    if meant:
        return f"did you mean `{meant}`?"
    if called:
        return f"the built-in functions are {', '.join(sorted(builtin_names()))}"
    if name in scope.context.symbol_codes:
        return f'a symbol that comes from data or from a string is written in quotes: `"{name}"`'
    if values := _values_beside(scope, node):
        return values
    if len(name) > 1 and all(letter in known for letter in name):
        return f"to multiply, write `{'*'.join(name)}`"
    return f"declare it first: `var {name} in ...` for a variable, `let {name} = ...` for a constant"


def _names_an_argument(statement: Node, node: Node) -> bool:
    """Whether it stands as `start` does in `enumerate(values, start=1)`."""
    later = (argument for call in statement.walk() if call.kind == "call" for argument in call.children[2:])
    return any(
        each.kind == "comparison" and each.children[0] is node and each.children[1].kind == "equals" for each in later
    )


def _values_beside(scope: Scope, node: Node) -> str | None:
    """The hint for a name that is compared with a variable over symbols."""
    for comparison in scope.statement.walk():
        if comparison.kind == "comparison" and comparison.children[-1] is node:
            left = comparison.children[-3]
            binding = scope.find((left.children[0] if left.kind == "index" else left).text)
            variable = binding.value if binding else None
            while isinstance(variable, Array) and variable.items:
                variable = variable.items[0]
            if isinstance(variable, Variable) and variable.kind == "symbol":
                values = listing(show(scope.context.network.symbols[code]) for code in variable.domain)
                return f"the values of `{shorten(left.span(scope.report.source).text)}` are {values}"
    return None


def _declaration_hint(scope: Scope, node: Node) -> str | None:
    """The hint for a line that reads like a definition without its keyword."""
    statement = scope.statement
    if statement.kind != "constraint" or statement.children[-1].kind != "comparison":
        return None
    left, sign, *_ = statement.children[-1].children
    if left.start != node.start:
        return None
    text = shorten(statement.children[-1].span(scope.report.source).text.partition("\n")[0])
    if sign.kind == "within":
        scope.excused.update(statement.names())  # its symbols are unknown for the same reason
        return f"to declare a variable, start the line with `var`: `var {text}`"
    if sign.kind == "equals" and left.kind in ("NAME", "call"):
        scope.excused.update(statement.names())
        keyword = "let" if left.kind == "NAME" else "def"
        return f"to define it, start the line with `{keyword}`: `{keyword} {text}`"
    return None


def _definitions(scope: Scope) -> dict[str, list[tuple[Node, bool]]]:
    """Where the text defines each name. It is read anew, since statements are not kept."""
    if scope.definitions is None:
        scope.definitions = {}
        with suppress(Error, OverLimit):  # the reading proper reports these
            for statement in parse(Report(scope.report.source), scope.context.budget):
                for name, local in _defined_in(statement):
                    scope.definitions.setdefault(name.text, []).append((name, local))
    return scope.definitions


def _defined_in(statement: Node) -> Iterator[tuple[Node, bool]]:
    """Each name that a statement defines, and whether it ends with its block."""
    for node in statement.walk():
        if not node.children:  # a keyword of a broken line has the kind of the statement that it starts
            continue
        if node.kind == "var":
            yield from (((target.children or [target])[0], False) for target in node.children[:-1])
        elif node.kind in ("param", "def", "let"):
            yield node.children[0], node.kind == "let" and node is not statement
        elif node.kind == "for_clause":
            yield from ((target, True) for target in node.children[0].walk())


def _line(scope: Scope, node: Node) -> int:
    return node.span(scope.report.source).line
