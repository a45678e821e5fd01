"""Reads a model: parses its text, and expands it into a network."""

from __future__ import annotations

import gc
from collections.abc import Collection, Iterable, Iterator, Mapping

from cspl.budget import Budget
from cspl.language.diagnostics.errors import Fault, OverLimit, Report
from cspl.language.diagnostics.wording import listing, nearest, shorten
from cspl.language.expand.context import Context
from cspl.language.expand.expressions import prepare
from cspl.language.expand.scope import Binding, Scope
from cspl.language.expand.statements import Expander
from cspl.language.syntax.parser import parse
from cspl.language.syntax.tree import Node
from cspl.network.network import Network
from cspl.source import Source


def read_model(
    source: Source, params: Mapping[str, object], budget: Budget, *, optional: Collection[str] = ()
) -> Network:
    """The network of a `.csp` text. Raises `Error`, with every independent error found, or `Stopped`.

    A name in `params` that matches no `param` is an error, or a warning if it is in `optional`.
    """
    scope = _new_scope(source, budget)
    defined: dict[str, str] = {}
    program = parse(scope.report, budget)
    collecting = gc.isenabled()
    gc.disable()  # millions of objects may be made and kept; scanning them again and again would double the time
    try:
        Expander(scope, params).expand(_noting_definitions(program, defined) if params else program)
    except OverLimit as fault:
        scope.report.add(fault)
    finally:
        if collecting:
            gc.enable()
    _match_params(scope, params, optional, defined)
    scope.report.raise_errors()
    scope.context.network.warnings += scope.report.warnings
    return scope.context.network


def read_value(name: str, text: str) -> object:
    """The value of `-D name=text`, fit for `params`: a constant expression, in which every bare word is a symbol."""
    text = text.strip()
    words = text.replace("-", " ").split()
    if len(words) > 1 and text[0].isalpha() and all(word.isalnum() for word in words):
        return text  # the shell has taken the quotes from "New York"
    scope = _new_scope(Source(f"-D {name}", text), Budget())
    try:
        program = list(parse(scope.report, scope.context.budget))
        scope.report.raise_errors()
        if [(node.kind, len(node.children)) for node in program] != [("constraint", 1)]:
            raise Fault(f"`-D {name}=` needs one value", f"for example `-D {name}=8` or `-D '{name}=[1, 2, 3]'`")
        expression = program[0].children[0]
        scope.globals.update({node.text: Binding(node, "symbol", node.text) for node in _bare_words(expression)})
        compute = prepare(scope, expression)
        scope.context.spend(scope.steps)
        value = compute()
    except Fault as fault:
        scope.report.add(fault)
    scope.report.raise_errors()
    return value


def _new_scope(source: Source, budget: Budget) -> Scope:
    return Scope(Context(Network(source.name), budget), Report(source))


def _bare_words(expression: Node) -> list[Node]:
    nodes = list(expression.walk())
    bound = {name for node in nodes if node.kind == "for_clause" for name in node.children[0].names()}
    return [node for node in nodes if node.kind == "NAME" and node.text not in bound]


def _noting_definitions(program: Iterable[Node], defined: dict[str, str]) -> Iterator[Node]:
    """Pass the statements on, and note which names a `param` or a `let` defines."""
    for statement in program:
        waiting = [statement]
        while waiting:
            node = waiting.pop()
            if node.kind in ("loop", "branches", "block"):
                waiting += node.children
            elif node.kind == "broken":
                defined.update(dict.fromkeys(node.names(), "param"))
            elif node.kind == "param":
                defined[node.children[0].text] = "param"
            elif node.kind == "let":
                defined.setdefault(node.children[0].text, "let")
        yield statement


def _match_params(
    scope: Scope, params: Mapping[str, object], optional: Collection[str], defined: dict[str, str]
) -> None:
    known = sorted(name for name, kind in defined.items() if kind == "param")
    for name in params:
        if defined.get(name) == "param":
            continue
        message = f"a value is given for `{shorten(str(name))}`, but {scope.report.source.name} has no such `param`"
        if name in defined:
            hint = f"`{name}` is defined by `let`; write `param {name} = ...` to let it be set"
        elif meant := nearest(str(name), known):
            hint = f"did you mean `{meant}`?"
        else:
            hint = f"its parameters are: {listing(known)}" if known else "it has no parameters"
        if name in optional:
            scope.report.warn(message, hint=hint)
        else:
            scope.report.add(Fault(message, hint))
