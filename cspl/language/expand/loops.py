"""The `for` and `if` clauses of a loop or a comprehension."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import prod

from cspl.language.diagnostics.errors import Fault
from cspl.language.diagnostics.wording import describe, show
from cspl.language.expand.containers import items_of, with_size
from cspl.language.expand.context import too_much_work
from cspl.language.expand.scope import Action, Binding, Region, Repetition, Scope, Thunk
from cspl.language.expand.sorts import truth
from cspl.language.expand.values import SCALARS, Value
from cspl.language.syntax.tree import Node
from cspl.limits import MAX_STEPS
from cspl.text import counted

Prepare = Callable[[Scope, Node], Thunk]


def prepare_clauses(scope: Scope, clauses: Sequence[Node], prepare: Prepare, body: Callable[[], Action]) -> Action:
    """The action that runs a body once for each pass. `body` prepares it, with the loop names in scope."""
    if not clauses:
        return body()
    clause, context = clauses[0], scope.context
    first = prepare(scope, clause.children[-1])
    if clause.kind == "for_clause":
        return _prepare_for(scope, clause, first, lambda: prepare_clauses(scope, clauses[1:], prepare, body))
    with Region(scope) as region:
        scope.descend(clause)
        rest = prepare_clauses(scope, clauses[1:], prepare, body)
    hint = "move it inward: `condition -> constraint`; in a sum, `value if condition else 0`, or to count, `condition`"

    def run() -> None:
        if decide(first(), clause.children[0], hint):
            context.spend(region.steps)
            rest()

    return run


def decide(value: Value, node: Node, hint: str) -> bool:
    """The outcome of an `if`, which must be known before solving."""
    if isinstance(value, bool):
        return value
    try:
        condition = truth(value)
    except Fault as fault:
        raise fault.at(node) from None
    if not isinstance(condition, int):
        raise Fault("`if` needs a constant condition, but this one depends on variables", hint, node=node)
    return bool(condition)


def loop_values(bindings: Sequence[Binding]) -> list[str]:
    return [f"{binding.node.text} = {show(binding.value)}" for binding in bindings]


def _prepare_for(scope: Scope, clause: Node, collection: Thunk, prepare_rest: Callable[[], Action]) -> Action:
    pattern, source = clause.children
    context, check = scope.context, scope.context.budget.check
    entries = _entries(scope, source)
    repetition = Repetition()
    with Region(scope, (*scope.certain_loops, repetition), repeats=True) as region:
        scope.descend(clause, 2)
        bindings: list[Binding] = []
        assign = _prepare_pattern(scope, pattern, bindings)
        rest = prepare_rest()
    steps = region.steps + len(bindings)

    def run() -> None:
        try:
            items, repetition.passes = with_size(context, collection())
            repetition.counts = type(items) is range
            if repetition.passes * steps * entries(repetition.passes) > MAX_STEPS:
                raise too_much_work()
            context.spend(repetition.passes * steps)
        except Fault as fault:
            raise fault.at(source) from None
        for item in items:
            check()
            assign(item)
            try:
                rest()
            except Fault as fault:
                fault.loop_values[:0] = loop_values(bindings)
                raise

    return run


def _entries(scope: Scope, source: Node) -> Callable[[int], int]:
    """Forecast, from its first length, how often a loop will run. This refuses vast nested loops before the work."""
    outer = scope.certain_loops
    if outer and scope.is_fixed(source):
        return lambda passes: prod([loop.passes for loop in outer])
    if outer and source.kind == "range" and _slides(scope, source):
        # It may shrink by one on each outer pass, which leaves a triangle of the whole, or a pyramid.
        return lambda passes: (
            prod([min(loop.passes, passes) // (level + 2) if loop.counts else 0 for level, loop in enumerate(outer)])
            or 1
        )
    return lambda passes: 1


def _slides(scope: Scope, node: Node) -> bool:
    """Whether loop names are only added and subtracted in it, as in `i+1..n`."""
    if node.kind in ("range", "sum"):
        return all(_slides(scope, child) for child in node.children)
    return not node.children or scope.is_fixed(node)


def _prepare_pattern(scope: Scope, pattern: Node, bindings: list[Binding]) -> Callable[[Value], None]:
    if pattern.kind == "NAME":
        binding = scope.define_local(pattern, "loop name")
        bindings.append(binding)

        def assign(value: Value) -> None:
            binding.value = value

        return assign
    scope.descend(pattern)
    parts = [_prepare_pattern(scope, child, bindings) for child in pattern.children]
    scope.depth -= 1

    def unpack(value: Value) -> None:
        if isinstance(value, SCALARS):
            hint = "each name needs its own clause to run over the same values: `for i in 1..n for j in 1..n`"
            raise Fault(f"{describe(value)} cannot be unpacked into {len(parts)} names", hint, node=pattern)
        items = value if isinstance(value, tuple) else items_of(scope.context, value)
        if len(items) != len(parts):
            sizes = f"has {counted(len(items), 'item')}, but there are {len(parts)} names"
            raise Fault(f"{describe(value)} {sizes}", node=pattern)
        for part, item in zip(parts, items, strict=True):
            part(item)

    return unpack
