"""Prepares an expression: resolves its names, and makes the closure that computes its value."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.name_errors import unknown_member
from cspl.language.expand import calls, displays, logic, lookups
from cspl.language.expand.context import Context
from cspl.language.expand.functions.table import QUALIFIED
from cspl.language.expand.lists.functions import closed_range
from cspl.language.expand.naming import prepare_name
from cspl.language.expand.operations import arithmetic
from cspl.language.expand.operations.ranges import make_stepped
from cspl.language.expand.operations.sets import combine_sets
from cspl.language.expand.scope import Region, Scope, Thunk
from cspl.language.expand.thunks import constant, failing, of_many, of_two
from cspl.language.expand.values import BOOL, Value, exact
from cspl.language.syntax import nodes

_WORTH_KEEPING = (
    nodes.List,
    nodes.Set,
    nodes.Map,
    nodes.Range,
    nodes.Comprehension,
    nodes.SetComprehension,
    nodes.MapComprehension,
    nodes.Call,
    nodes.MethodCall,
    nodes.Power,
    nodes.SetOperation,
)


def prepare(scope: Scope, node: nodes.Expression) -> Thunk:
    scope.steps += 1
    if isinstance(node, nodes.Name):
        return prepare_name(scope, node)
    if isinstance(node, (nodes.Integer, nodes.String, nodes.Boolean)):
        return constant(node.value)
    if scope.repeats and isinstance(node, _WORTH_KEEPING) and scope.is_fixed(node) and not _may_print(scope, node):
        return _once(scope, node)
    return _afresh(scope, node)


def prepare_defining(scope: Scope, node: nodes.Expression) -> Thunk:
    """Prepare an expression in which a new name in a list, a tuple or a set defines a symbol."""
    scope.defines_symbols = True
    try:
        return prepare(scope, node)
    finally:
        scope.defines_symbols = False


def _may_print(scope: Scope, node: nodes.Node) -> bool:
    calls_in_it = (part for part in node.walk() if isinstance(part, (nodes.Call, nodes.MethodCall)))
    return scope.context.output is not None and any(calls.is_print(scope, call) for call in calls_in_it)


def _once(scope: Scope, node: nodes.Expression) -> Thunk:
    """Compute on first use what no loop changes. A table in a loop is then built once, and shared."""
    with Region(scope) as region:
        scope.repeats = False
        compute = _afresh(scope, node)
    kept: list[Value] = []

    def run() -> Value:
        if not kept:
            scope.context.spend(region.steps)
            kept.append(compute())
        return kept[0]

    return run


def _afresh(scope: Scope, node: nodes.Expression) -> Thunk:
    scope.descend(node)
    try:
        return _by_kind(scope, node)
    except ModelError as error:
        raise error.at(node) from None
    finally:
        scope.depth -= 1


def _by_kind(scope: Scope, node: nodes.Expression) -> Thunk:
    match node:  # the commonest first
        case nodes.Comparison():
            return logic.prepare_comparison(scope, prepare, node)
        case nodes.Index():
            return lookups.prepare_index(scope, prepare, node)
        case nodes.Logic():
            return logic.prepare_logic(scope, prepare, node)
        case nodes.Not():
            return logic.prepare_not(scope, prepare, node)
        case nodes.List() | nodes.Tuple() | nodes.Set():
            return displays.prepare_display(scope, prepare, node)
        case nodes.Sum():
            return _sum(scope, node)
        case nodes.Product():
            return _of_operands(
                scope, node, lambda context, values: arithmetic.product(context, node.operators, values)
            )
        case nodes.Signed():
            function = arithmetic.subtract if node.sign == "-" else arithmetic.add
            return of_two(scope, function, node, [node, node.operand], [constant(0), prepare(scope, node.operand)])
        case nodes.Call():
            return calls.prepare_call(scope, prepare, node)
        case nodes.Range(step=step) if step:
            operands = [node.low, node.high, step]
            return of_many(scope, make_stepped, node, operands, [prepare(scope, each) for each in operands])
        case nodes.Range():
            return _of_pair(scope, node, closed_range, [node.low, node.high])
        case nodes.Decimal():
            return constant(exact(node.value))
        case nodes.Power():
            return _of_pair(scope, node, arithmetic.power, [node.base, node.exponent])
        case nodes.Conditional():
            return logic.prepare_conditional(scope, prepare, node)
        case nodes.Comprehension() | nodes.SetComprehension():
            return displays.prepare_comprehension(scope, prepare, node)
        case nodes.Map():
            return displays.prepare_map(scope, prepare, node)
        case nodes.MapComprehension():
            return displays.prepare_map_comprehension(scope, prepare, node)
        case nodes.FormatString():
            return displays.prepare_format_string(scope, prepare, node)
        case nodes.Attribute() if (path := calls.builtin_path(scope, node.owner)) and not calls.builtin_path(
            scope, node
        ):
            if (value := QUALIFIED.get(f"{path[-1]}.{node.name.text}")) is None:
                raise unknown_member(path[-1], node.name, [key.partition(".")[2] for key in QUALIFIED])
            return constant(value)
        case nodes.Attribute() if name := calls.imported_name(scope, node.owner, node.name):
            return prepare_name(scope, name)
        case nodes.Attribute():
            return lookups.prepare_attribute(scope, prepare, node)
        case nodes.MethodCall():
            return calls.prepare_method_call(scope, prepare, node)
        case nodes.SetOperation():
            return _of_operands(scope, node, lambda context, values: combine_sets(context, node.operator, values))
        case nodes.BoolDomain():
            return constant(BOOL)
        case nodes.Lambda():
            raise ModelError(
                "a `lambda` stands only after `key=` and in `map`", "name a function so: `def f(x) = x + 1`"
            )
        case nodes.Broken():
            scope.excused.update(node.names())
            return failing(scope, None)
        case nodes.Name() | nodes.Integer() | nodes.String() | nodes.Boolean():
            return prepare(scope, node)


def _of_pair(
    scope: Scope,
    node: nodes.Node,
    function: Callable[[Context, Value, Value], Value],
    operands: Sequence[nodes.Expression],
) -> Thunk:
    return of_two(scope, function, node, operands, [prepare(scope, operand) for operand in operands])


def _of_operands(
    scope: Scope,
    node: nodes.Sum | nodes.Product | nodes.SetOperation,
    function: Callable[[Context, Sequence[Value]], Value],
) -> Thunk:
    return of_many(scope, function, node, node.operands, list(map(partial(prepare, scope), node.operands)))


def _sum(scope: Scope, node: nodes.Sum) -> Thunk:
    if len(node.operands) == 2:
        return _of_pair(scope, node, arithmetic.add if node.operators == ["+"] else arithmetic.subtract, node.operands)
    signs = [1, *(1 if sign == "+" else -1 for sign in node.operators)]
    return _of_operands(scope, node, lambda context, values: arithmetic.signed_sum(context, signs, values))
