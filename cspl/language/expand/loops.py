"""The `for` and `if` clauses of a loop or a comprehension.

An `if` that depends on variables does not skip what follows it. Its condition stands in `context.guards` meanwhile, and
the constraints and items that are made then are subject to it. So does the walk of a loop over a list variable.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from math import prod

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.wording import show
from cspl.language.expand.context import Context, too_much_work
from cspl.language.expand.lists.parts import Group, as_listed
from cspl.language.expand.lists.unrolling import opened
from cspl.language.expand.lists.walks import Walk
from cspl.language.expand.logic import prepare_test
from cspl.language.expand.loop_index import loop_index
from cspl.language.expand.naming import define_local, prepare_pattern
from cspl.language.expand.operations.containers import with_size
from cspl.language.expand.scope import Action, Binding, Prepare, Region, Repetition, Role, Scope
from cspl.language.expand.values import Filtered, Value
from cspl.language.syntax import nodes
from cspl.network.expression import Expression

_GUARD_STEPS = 4
_STEPS_PER_CHECK = 256  # between looks at the clock; work beyond a loop's own steps looks when it is paid for


def prepare_clauses(
    scope: Scope,
    prepare: Prepare,
    clauses: Sequence[nodes.Clause],
    body: Callable[[], Action],
    needs: nodes.Expression | None = None,
) -> Action:
    """The action that runs a body once for each pass. `body` prepares it, with the loop names in scope.

    `needs` is a condition without which the body does nothing, so that such passes may be left out.
    """
    if not clauses:
        return body()
    clause, context = clauses[0], scope.context
    if isinstance(clause, nodes.ForClause):
        return _prepare_for(scope, prepare, clause, clauses[1:], body, needs)
    test = prepare_test(scope, prepare, clause.test)
    with Region(scope) as region:
        scope.descend(clause)
        rest = prepare_clauses(scope, prepare, clauses[1:], body, needs)

    def run() -> None:
        if condition := test():
            context.spend(region.steps)
            run_when(context, condition, rest)

    return run


def run_when(context: Context, condition: Expression, action: Action) -> None:
    """Run it, subject to the condition."""
    if isinstance(condition, int):
        if condition:
            action()
        return
    context.spend(_GUARD_STEPS * (1 + len(context.guards)))
    context.guards.append(condition)
    try:
        action()
    finally:
        context.guards.pop()


def loop_values(bindings: Sequence[Binding]) -> list[str]:
    return [f"{binding.node.text} = {show(binding.value)}" for binding in bindings]


def _prepare_for(
    scope: Scope,
    prepare: Prepare,
    clause: nodes.ForClause,
    later: Sequence[nodes.Clause],
    body: Callable[[], Action],
    needs: nodes.Expression | None,
) -> Action:
    context, check = scope.context, scope.context.budget.check
    source, entries, is_inner = prepare(scope, clause.collection), _entries(scope, clause.collection), scope.repeats
    repetition, index = Repetition(), None
    bindings: list[Binding] = []

    def bind(name: nodes.Name) -> Binding:
        bindings.append(define_local(scope, name, Role.LOOP))
        return bindings[-1]

    with Region(scope, (*scope.certain_loops, repetition), repeats=True) as region:
        scope.descend(clause, 2)
        assign = prepare_pattern(scope, clause.target, bind)
        if is_inner:
            filters = [*later, nodes.IfClause(needs.start, needs.end, needs)] if needs else later
            index = loop_index(scope, prepare, clause.target, filters, assign)
        rest = prepare_clauses(scope, prepare, later, body, needs)
    steps = region.steps + len(bindings)
    passes_per_check = 1 + _STEPS_PER_CHECK // steps

    def run_over(items: Iterable[Value], action: Action) -> None:
        for done, item in enumerate(items):
            if not done % passes_per_check:
                check()
            assign(item)
            try:
                action()
            except ModelError as error:
                error.loop_values[:0] = loop_values(bindings)
                raise

    def run_along(parts: Sequence[Value]) -> None:
        """The body of a loop over a list variable runs once, for all its steps."""
        context.spend(len(parts) * steps)
        for part in parts:
            if isinstance(group := opened(context, part), Group):
                guard = group.frame.running if isinstance(group.frame, Walk) else group.frame
                run_when(context, guard, partial(run_along, group.parts))
            else:
                run_over([part], rest)

    def run() -> None:
        try:
            collection = source()
        except ModelError as error:
            raise error.at(clause.collection) from None
        if listed := as_listed(collection):
            repetition.passes, repetition.counts = 1, False
            run_along(listed.parts)
            return
        try:
            filtered = collection if isinstance(collection, Filtered) and not collection.is_set else None
            items, passes = with_size(context, filtered.items if filtered else collection)
            if index and not filtered and (found := index.candidates(collection, items, passes)) is not None:
                items, passes = found, len(found)
            if not index:  # an index skips items, so its passes forecast nothing
                repetition.passes, repetition.counts = passes, type(items) is range
                if passes * steps * entries(passes) > context.max_steps:
                    raise too_much_work()
            context.spend(passes * steps)
        except ModelError as error:
            raise error.at(clause.collection) from None
        if filtered:
            conditions = iter(filtered.conditions)
            run_over(items, lambda: run_when(context, next(conditions), rest))
        else:
            run_over(items, rest)

    return run


def _entries(scope: Scope, source: nodes.Expression) -> Callable[[int], int]:
    """Forecast, from its first length, how often a loop will run. This refuses vast nested loops before the work."""
    outer = scope.certain_loops
    if outer and scope.is_fixed(source):
        return lambda passes: prod([loop.passes for loop in outer])
    if outer and isinstance(source, nodes.Range) and _slides(scope, source):
        # It may shrink by one on each outer pass, which leaves a triangle of the whole, or a pyramid.
        return lambda passes: (
            prod([min(loop.passes, passes) // (level + 2) if loop.counts else 0 for level, loop in enumerate(outer)])
            or 1
        )
    return lambda passes: 1


def _slides(scope: Scope, node: nodes.Node) -> bool:
    """Whether loop names are only added and subtracted in it, as in `i+1..n`."""
    if isinstance(node, (nodes.Range, nodes.Sum)):
        return all(_slides(scope, child) for child in node.children())
    return isinstance(node, nodes.Name) or scope.is_fixed(node)
