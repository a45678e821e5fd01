"""What to say about a name that is unknown, defined twice, or a symbol by accident."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import suppress

from cspl.errors import Error
from cspl.language.diagnostics.errors import Excused, ModelError, OverLimit, Report
from cspl.language.diagnostics.warnings import symbol_variable
from cspl.language.diagnostics.wording import listing, nearest, shorten, show
from cspl.language.expand.functions.table import FUNCTIONS, MODULES
from cspl.language.expand.scope import Binding, Role, Scope
from cspl.language.syntax import nodes
from cspl.language.syntax.parser import parse

_FROM_ELSEWHERE = {
    "int": "a variable needs a range, as in `var x in 0..100`",
    "integer": "a variable needs a range, as in `var x in 0..100`",
    "float": "a variable over fractions needs a step, as in `var x in 0..5 step 0.25`",
    "boolean": "write `bool`",
    "distinct": "did you mean `alldiff`?",
    "forall": "write `all(condition for i in 1..n)`, or a `for` loop",
    "exists": "write `any(condition for i in 1..n)`",
    "solve": "a model only states the problem; run it with `cspl solve FILE`",
    "none": "every variable gets a value; add one that stands for nothing, such as 0 or a symbol `free`",
    "null": "write `None`",
    "infinity": "write `inf`",
    "pass": "write `true` for a statement that requires nothing",
    "continue": "filter the loop instead: `for i in 1..n if condition:`",
    "break": "a loop makes all its passes; shorten it, or filter it: `for i in 1..n if condition:`",
}
_COUNTING = ("exactly", "exactly_one", "at_most", "at_most_one", "at_least", "at_least_one", "among")
_FOREIGN_FUNCTIONS = {
    **dict.fromkeys(_COUNTING, "count, and compare: `sum(conditions) == 1`, or `count(xs, v) <= 2`"),
    "filter": "write a comprehension: `[x for x in values if condition]`",
    "chain": "join lists with `+`, or with a comprehension: `[x for xs in lists for x in xs]`",
    "accumulate": "sum the slices: `[sum(xs[:i+1]) for i in range(len(xs))]`",
    "average": "write `mean`",
    "timezone": "there are no time zones",
    "open": "a model reads no files; declare a `param`, and give it with `--data`",
    "input": "declare a `param`, and give it with `-D`",
}
_CHANGING_METHODS = ("append", "extend", "insert", "remove", "pop", "add", "update", "discard", "clear", "setdefault")
_PYTHON_METHODS = {
    **dict.fromkeys(_CHANGING_METHODS, "a value never changes; make a new one with a comprehension, `+` or `|`"),
    **dict.fromkeys(
        ["today", "now"], "a model gives one answer on any day; declare `param today`, and give `-D today=2027-03-01`"
    ),
    "sort": "a value never changes; write `sorted(xs)`",
    "reverse": "a value never changes; write `reversed(xs)`",
    "union": "write `a | b`",
    "intersection": "write `a & b`",
    "difference": "write `a - b`",
    "issubset": "write `a <= b`",
}


def unknown_name(scope: Scope, node: nodes.Name, called: bool = False) -> ModelError:
    """The error for a name that has no value here. Each name is reported once."""
    name, statement = node.text, scope.statement
    if name in scope.excused:
        return Excused()
    scope.excused.add(name)
    binding = scope.find(name)
    if binding and called and not binding.function:
        hint = f"index with square brackets, `{name}[...]`, and multiply with `*`"
        return ModelError(f"`{name}` is not a function", hint, node=node)
    if binding:
        reason = f"its definition on line {_line(scope, binding.node)} is in a block that did not run"
        return ModelError(f"`{name}` is not defined: {reason}", node=node)
    if called and isinstance(owner := scope.function or statement, nodes.Def) and owner.name.text == name:
        hint = "a function is expanded where it is called; use `sum`, `all` or `any` over a range"
        return ModelError(f"`{name}` calls itself, and functions cannot be recursive", hint, node=node)
    is_own = name in _definitions(scope) or _declaration_hint(scope, node)
    if not called and name in FUNCTIONS and name not in _FROM_ELSEWHERE and not is_own:
        return ModelError(f"`{name}` is a function", f"call it with round brackets: `{name}(...)`", node=node)
    noun = "function" if called else "name"
    return ModelError(f"the {noun} `{shorten(name)}` is not defined", _hint(scope, node, called), node=node)


def is_defined_somewhere(scope: Scope, name: str) -> bool:
    """Whether the text has its own use for a name. A stray `e` is then more likely that one than the number."""
    return name in scope.excused or name in _definitions(scope)


def unknown_method(node: nodes.Word, known: Collection[str]) -> ModelError:
    name = node.text
    hint = _PYTHON_METHODS.get(name)
    if not hint and name in FUNCTIONS:
        hint = f"it is a function: `{FUNCTIONS[name].example}`"
    if not hint:
        meant = nearest(name, known)
        hint = f"did you mean `{meant}`?" if meant else f"there are {', '.join(sorted(known))}"
    return ModelError(f"there is no method `{shorten(name)}`", hint, node=node)


def unknown_member(module: str, node: nodes.Word, known: Collection[str]) -> ModelError:
    name = node.text
    meant = nearest(name, known)
    hint = _FOREIGN_FUNCTIONS.get(name) or (f"did you mean `{meant}`?" if meant else None)
    return ModelError(f"`{shorten(module)}` has no `{shorten(name)}` here", hint, node=node)


def redefinition(scope: Scope, node: nodes.Name, earlier: Binding) -> ModelError:
    name = shorten(node.text)
    if earlier.node is node:
        hint = f"declare an array before the loop: `var {name}[1..n] in ...`"
        return ModelError(f"`{name}` is defined again on each pass of the loop", hint, node=node)
    hint = "choose another name: a name is defined once, and never changes"
    if earlier.role is Role.SYMBOL:
        hint = (
            "a new name in a list or a set becomes a symbol; if that one was meant to be this, move this line above it"
        )
    elif earlier.role is Role.VARIABLE and isinstance(scope.statement, nodes.Let):
        hint = f"to give the variable a value, write the constraint `{name} == ...`"
    where = f"as a {earlier.role.value} on line {_line(scope, earlier.node)}"
    return ModelError(f"`{name}` is already defined, {where}", hint, node=node)


def suspect_symbol(scope: Scope, error: ModelError, symbol: str) -> None:
    """A misspelt name in a list becomes a symbol, and fails only where it is used. Point back to it."""
    binding = scope.globals.get(symbol)
    if not binding or binding.role is not Role.SYMBOL:
        return
    line = _line(scope, binding.node)
    error.notes.append(f"`{shorten(symbol)}` was a new name on line {line}, so it is a symbol")
    if meant := nearest(symbol, (name for name, other in scope.globals.items() if other.role is not Role.SYMBOL)):
        question = f"did you mean `{meant}`?"
        error.hint = f"{question} Otherwise, {error.hint}" if error.hint else question


def _hint(scope: Scope, node: nodes.Name, called: bool) -> str | None:
    name = node.text
    if len(name) > 60:
        return None
    if name in scope.hints:
        return scope.hints[name]
    if len(name) > 1 and name[-1] in "²³":
        return f"write a power as `{name[:-1]}**{'²³'.index(name[-1]) + 2}`"
    for definition, local in _definitions(scope).get(name, ()):
        if local and definition.start < node.start:
            return f"the `{name}` on line {_line(scope, definition)} lasts only to the end of its loop or block"
        if not local and definition.start > node.start:
            return f"it is defined on line {_line(scope, definition)}; a definition must come before its use"
    known = [*scope.locals, *scope.globals]
    meant = nearest(name, [*FUNCTIONS, *known] if called else [*known, "true", "false", "bool"])
    if hint := _declaration_hint(scope, node):
        return f"did you mean `{meant}`? Otherwise, {hint}" if meant else hint
    if name in MODULES:
        return f"`{name}.` may stand before the name of a built-in function"
    if called and name in _FOREIGN_FUNCTIONS:
        return _FOREIGN_FUNCTIONS[name]
    if name.lower() in _FROM_ELSEWHERE:
        return _FROM_ELSEWHERE[name.lower()]
    if meant:
        return f"did you mean `{meant}`?"
    if called:
        return f"the built-in functions are {', '.join(sorted(FUNCTIONS))}"
    if scope.report.source.is_imported:
        return "an imported file knows its own names and the model's symbols; pass anything else as an argument"
    if name in scope.context.symbol_codes:
        return f'a symbol that comes from data or from a string is written in quotes: `"{name}"`'
    if values := _values_beside(scope, node):
        return values
    for part in scope.statement.walk():
        if isinstance(part, nodes.Entry) and part.value is node:
            return f'a new name is a symbol only as a key; as a value, write it in quotes: `"{name}"`'
        is_listed = isinstance(part, (nodes.List, nodes.Tuple, nodes.Set)) and node in part.items
        is_key = isinstance(part, nodes.Entry) and part.key is node
        if is_key or (is_listed and isinstance(scope.statement, nodes.For)):
            return f'only `var`, `let` and `param` define symbols; here write it in quotes: `"{name}"`'
    if len(name) > 1 and all(letter in known for letter in name):
        return f"to multiply, write `{'*'.join(name)}`"
    return f"declare it first: `var {name} in ...` for a variable, `let {name} = ...` for a constant"


def _values_beside(scope: Scope, node: nodes.Name) -> str | None:
    """The hint for a name that is compared with a variable over symbols."""
    for comparison in scope.statement.walk():
        if isinstance(comparison, nodes.Comparison) and comparison.operands[-1] is node:
            left = comparison.operands[-2]
            owner = left.owner if isinstance(left, nodes.Index) else left
            binding = scope.find(owner.text) if isinstance(owner, nodes.Name) else None
            if binding and (variable := symbol_variable(binding.value)):
                values = listing(show(scope.context.network.symbols[code]) for code in variable.domain)
                return f"the values of `{shorten(left.span(scope.report.source).text)}` are {values}"
    return None


def _declaration_hint(scope: Scope, node: nodes.Name) -> str | None:
    """The hint for a line that reads like a definition without its keyword."""
    statement = scope.statement
    match statement:
        case nodes.Constraint(condition=nodes.Comparison() as comparison):
            pass
        case nodes.Objective(term=nodes.Comparison(operators=["="]) as comparison) if comparison.start == node.start:
            return f"name it on a line of its own, `let {node.text} = ...`, and write only the name here"
        case _:
            return None
    left, sign = comparison.operands[0], comparison.operators[0]
    if left.start != node.start:
        return None
    text = shorten(comparison.span(scope.report.source).text.partition("\n")[0])
    if sign == "in":
        scope.excused.update(statement.names())  # its symbols are unknown for the same reason
        return f"to declare a variable, start the line with `var`: `var {text}`"
    if sign == "=" and isinstance(left, (nodes.Name, nodes.Call)):
        scope.excused.update(statement.names())
        keyword = "let" if isinstance(left, nodes.Name) else "def"
        return f"to define it, start the line with `{keyword}`: `{keyword} {text}`"
    return None


def _definitions(scope: Scope) -> dict[str, list[tuple[nodes.Name, bool]]]:
    """Where the text defines each name. It is read anew, since statements are not kept."""
    if scope.definitions is None:
        scope.definitions = {}
        with suppress(Error, OverLimit):  # the main pass over the text reports these
            for statement in parse(Report(scope.report.source), scope.context.budget):
                for name, local in _defined_in(statement):
                    scope.definitions.setdefault(name.text, []).append((name, local))
    return scope.definitions


def _defined_in(statement: nodes.Statement) -> Iterator[tuple[nodes.Name, bool]]:
    """Each name that a statement defines, and whether it ends with its block."""
    for node in statement.walk():
        match node:
            case nodes.Var():
                names = (target if isinstance(target, nodes.Name) else target.name for target in node.declared)
                yield from ((name, isinstance(statement, (nodes.For, nodes.Def))) for name in names)
            case nodes.Param() | nodes.Def():
                yield node.name, False
            case nodes.Imported():
                yield node.name, False
            case nodes.Let() | nodes.ForClause():
                yield from (
                    (name, node is not statement) for name in node.target.walk() if isinstance(name, nodes.Name)
                )


def _line(scope: Scope, node: nodes.Node) -> int:
    return node.span(scope.report.source).line
