"""Defines names and looks them up. A name is defined once, before its use."""

from __future__ import annotations

from collections.abc import Callable

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.name_errors import is_defined_somewhere, redefinition, unknown_name
from cspl.language.diagnostics.wording import describe
from cspl.language.expand.operations.containers import items_of
from cspl.language.expand.scope import Binding, Function, Postponed, Role, Scope, Thunk
from cspl.language.expand.thunks import constant, failing
from cspl.language.expand.values import NONE, NUMBERS, SCALARS, Map, Value, symbol_named
from cspl.language.syntax import nodes
from cspl.text import counted

Assign = Callable[[Value], None]


def define_local(scope: Scope, node: nodes.Name, role: Role) -> Binding:
    """Define a name that lasts to the end of its block. In a function's block it hides one from outside."""
    earlier = scope.locals.get(node.text) or (None if scope.function else scope.globals.get(node.text))
    is_checked = scope.context.output is not None  # what is printed was prepared once before, when it was loaded
    if earlier and node.text != "_" and not is_checked:
        raise redefinition(scope, node, earlier)
    binding = scope.locals[node.text] = Binding(node, role)
    return binding


def announce(scope: Scope, node: nodes.Name, role: Role) -> Binding:
    """Make a lasting name known to what follows. Both branches of an `if` may announce the same one."""
    if earlier := scope.locals.get(node.text):
        raise redefinition(scope, node, earlier)
    return scope.globals.setdefault(node.text, scope.from_loops.pop(node.text, Binding(node, role)))


def claim(scope: Scope, binding: Binding, node: nodes.Name, role: Role) -> None:
    """Check, as a definition runs, that it is the first of its name."""
    if binding.value is not None:
        raise redefinition(scope, node, binding)
    binding.node, binding.role = node, role


def prepare_name(scope: Scope, node: nodes.Name) -> Thunk:
    binding = scope.find(node.text)
    if binding is None:
        return _unbound(scope, node)
    if binding.role is Role.MODULE:
        raise ModelError(
            f"`{node.text}` is imported, and is no value", f"write `{node.text}.name`, or call it", node=node
        )
    if binding.function or isinstance(binding.value, Function):
        raise ModelError(f"`{node.text}` is a function", f"call it: `{node.text}(...)`", node=node)
    is_settled = binding.value is not None and not isinstance(binding.value, Postponed)
    if is_settled or (node.text in scope.locals and binding.role is not Role.LET):
        return lambda: binding.value

    def run() -> Value:  # defined in a block, which may not have run
        value = binding.value
        if isinstance(value, Postponed):
            raise _used_too_early(scope, node, value.error)
        if value is None or isinstance(value, Function):
            raise unknown_name(scope, node)
        return value

    return run


def _unbound(scope: Scope, node: nodes.Name) -> Thunk:
    """A built-in constant, a symbol of another file, or in a function a symbol that its caller is yet to define."""
    name, context = node.text, scope.context
    if name == "None":
        return constant(NONE)
    if name in context.symbol_names:
        return constant(symbol_named(name))
    if name in NUMBERS and not is_defined_somewhere(scope, name):
        return (
            constant(NUMBERS[name])
            if scope.late is None
            else lambda: symbol_named(name) if name in context.symbol_names else NUMBERS[name]
        )
    if scope.late is None or name in scope.excused:
        return failing(scope, unknown_name(scope, node))
    scope.late.append((node, statement := scope.statement))

    def run() -> Value:
        if name not in context.symbol_names and name not in context.symbol_codes:
            scope.statement = statement  # for the hint
            raise unknown_name(scope, node)
        return symbol_named(name)

    return run


def _used_too_early(scope: Scope, node: nodes.Name, cause: ModelError) -> ModelError:
    error = type(cause)(cause.message, cause.hint, node=cause.node)
    line = node.span(scope.report.source).line
    error.source = cause.source
    error.notes = [*cause.notes, f"only `print` and `show` can use `{node.text}`, but line {line} does"]
    return error


def prepare_pattern(scope: Scope, pattern: nodes.Pattern, bind: Callable[[nodes.Name], Binding]) -> Assign:
    """The function that gives a value to a name, or its items to several. `bind` defines each name."""
    if isinstance(pattern, nodes.Name):
        binding = bind(pattern)

        def assign(value: Value) -> None:
            binding.value = value

        return assign
    scope.descend(pattern)
    parts = [prepare_pattern(scope, target, bind) for target in pattern.targets]
    scope.depth -= 1

    def unpack(value: Value) -> None:
        if not isinstance(value, tuple):
            if isinstance(value, SCALARS) and not (isinstance(value, str) and len(value) == len(parts)):
                hint = "each name needs its own clause to run over the same values: `for i in 1..n for j in 1..n`"
                if isinstance(value, str):
                    hint = "a loop over a map gives its keys; `.items()` gives them with their values"
                raise ModelError(f"{describe(value)} cannot be unpacked into {len(parts)} names", hint, node=pattern)
            if isinstance(value, Map) and len(value.items) == len(parts):
                hint = "for the values, write `row.name`, or unpack `row.values()`; if the keys are meant, `row.keys()`"
                scope.report.warn(f"this unpacks the keys of {describe(value)}, and not its values", pattern, hint)
            value = items_of(scope.context, value)
        if len(value) != len(parts):
            sizes = f"has {counted(len(value), 'item')}, but there are {len(parts)} names"
            raise ModelError(f"{describe(value)} {sizes}", node=pattern)
        for part, item in zip(parts, value, strict=True):
            part(item)

    return unpack
