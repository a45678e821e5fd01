"""Prepares a call, of a built-in function or of a `def`."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.language.diagnostics.errors import Fault
from cspl.language.diagnostics.warnings import watching_repeats
from cspl.language.diagnostics.wording import listing, show
from cspl.language.expand.functions import builtin
from cspl.language.expand.scope import Binding, Function, Scope, Thunk
from cspl.language.expand.thunks import failing, of_many
from cspl.language.expand.values import Value
from cspl.language.syntax.tree import Node
from cspl.text import counted


def prepare_call(scope: Scope, node: Node, arguments: Sequence[Thunk]) -> Thunk:
    name = node.children[0]
    binding = scope.find(name.text)
    if binding and binding.function:
        return _defined_call(scope, node, binding, arguments)
    function = builtin(name.text)
    if function is None:
        return failing(scope, scope.unknown(name, called=True))
    _check_count(node, function.least, function.most, function.usage)
    call = watching_repeats(scope, node, function.call) if function.usage.startswith("alldiff(") else function.call
    return of_many(scope, call, node, node.children[1:], arguments)


def _defined_call(scope: Scope, node: Node, binding: Binding, arguments: Sequence[Thunk]) -> Thunk:
    name, check = node.children[0], scope.context.budget.check
    prepared = binding.value if isinstance(binding.value, Function) else binding.function
    assert prepared is not None
    scope.steps += prepared.steps
    scope.descend(node, prepared.depth)
    scope.depth -= prepared.depth

    def run() -> Value:
        function = binding.value
        if not isinstance(function, Function):
            raise scope.unknown(name, called=True)
        if len(function.parameters) != len(arguments):
            usage = f"{name.text}({', '.join(parameter.node.text for parameter in function.parameters)})"
            _check_count(node, len(function.parameters), len(function.parameters), usage)
        if function is not prepared:  # another branch of an `if` defined it
            scope.context.spend(function.steps)
        check()
        values = [argument() for argument in arguments]
        for parameter, value in zip(function.parameters, values, strict=True):
            parameter.value = value
        try:
            return function.body()
        except Fault as fault:
            fault.close_loops()
            line = node.span(scope.report.source).line
            fault.notes.append(f"in the call `{name.text}({listing(map(show, values))})` on line {line}")
            raise

    return run


def _check_count(node: Node, least: int, most: int | None, usage: str) -> None:
    name, given = node.children[0].text, len(node.children) - 1
    if given >= least and (most is None or given <= most):
        return
    wanted = counted(least if most is None else most, "argument")
    wanted = f"at least {wanted}" if most is None else wanted if least == most else f"{least} to {wanted}"
    hint = f"write `{usage}`"
    if name == "count" and given == 1:
        hint += "; to count the conditions that hold, add them up with `sum`"
    raise Fault(f"`{name}` takes {wanted}, but is given {given}", hint, node=node)
