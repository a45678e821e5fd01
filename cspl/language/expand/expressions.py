"""Prepares an expression: resolves its names, and makes the closure that computes its value."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from types import MethodType

from cspl.language.diagnostics.errors import Fault
from cspl.language.diagnostics.warnings import Relation, check_new_symbol, watching_spelling
from cspl.language.expand import arithmetic
from cspl.language.expand.calls import prepare_call
from cspl.language.expand.choices import either
from cspl.language.expand.comparisons import compare
from cspl.language.expand.containers import make_map, make_range, make_set
from cspl.language.expand.context import Context
from cspl.language.expand.indexing import prepare_index
from cspl.language.expand.loops import prepare_clauses
from cspl.language.expand.membership import contains
from cspl.language.expand.scope import Action, Binding, Function, Region, Scope, Thunk
from cspl.language.expand.sorts import as_truth, number, truth
from cspl.language.expand.thunks import FAULTS, constant, failing, locate, of_many, of_two
from cspl.language.expand.values import BOOL, Tuple, Value
from cspl.language.syntax.literals import decimal_fault, integer_value, string_value
from cspl.language.syntax.tree import Node
from cspl.network import build
from cspl.network.expression import Expression


def prepare(scope: Scope, node: Node) -> Thunk:
    kind = node.kind
    if kind == "NAME":
        scope.steps += 1
        return _name(scope, node)
    if kind in _WORTH_KEEPING and scope.repeats and scope.is_fixed(node):
        return _once(scope, node)
    return _afresh(scope, node)


def prepare_defining(scope: Scope, node: Node) -> Thunk:
    """Prepare an expression in which a new name in a list or a set defines a symbol."""
    scope.defines_symbols = True
    try:
        return prepare(scope, node)
    finally:
        scope.defines_symbols = False


def _afresh(scope: Scope, node: Node) -> Thunk:
    scope.steps += 1
    scope.descend(node)
    try:
        return _PREPARERS[node.kind](scope, node)
    except Fault as fault:
        raise fault.at(node) from None
    finally:
        scope.depth -= 1


def _once(scope: Scope, node: Node) -> Thunk:
    """Compute on first use what no loop changes. A table in a loop is then built once, and shared."""
    with Region(scope) as region:
        scope.repeats = False
        compute = _afresh(scope, node)
    scope.steps += 1
    kept: list[Value] = []

    def run() -> Value:
        if not kept:
            scope.context.spend(region.steps)
            kept.append(compute())
        return kept[0]

    return run


def _guarded(scope: Scope, node: Node) -> Thunk:
    """Prepare an operand that a constant condition may skip."""
    loops, scope.certain_loops = scope.certain_loops, ()
    thunk = prepare(scope, node)
    scope.certain_loops = loops
    return thunk


def _name(scope: Scope, node: Node) -> Thunk:
    binding = scope.find(node.text)
    if binding is None:
        return failing(scope, scope.unknown(node))
    if binding.function or isinstance(binding.value, Function):
        raise Fault(f"`{node.text}` is a function", f"call it: `{node.text}(...)`", node=node)
    if binding.value is not None or node.text in scope.locals:
        return lambda: binding.value

    def run() -> Value:  # defined in a block, which may not have run
        if binding.value is None or isinstance(binding.value, Function):
            raise scope.unknown(node)
        return binding.value

    return run


def _item(scope: Scope, node: Node, siblings: Sequence[Node] = ()) -> Thunk:
    """Prepare what stands directly in a list or a set, or as a key."""
    name = node.text
    if scope.defines_symbols and node.kind == "NAME" and not scope.find(name) and name not in scope.excused:
        scope.globals[name] = Binding(node, "symbol", name)
        check_new_symbol(scope, node, siblings)
    return prepare(scope, node)


def _decimal(scope: Scope, node: Node) -> Thunk:
    return failing(scope, decimal_fault(node.text).at(node))


def _broken(scope: Scope, node: Node) -> Thunk:
    """What stands in for a line that did not parse, and may have defined any of its names."""
    scope.excused.update(node.names())
    return failing(scope, None)


def _tuple(scope: Scope, node: Node) -> Thunk:
    items = [prepare(scope, child) for child in node.children]
    return lambda: Tuple([item() for item in items])


def _list(scope: Scope, node: Node) -> Thunk:
    items = [_item(scope, child, node.children) for child in node.children]
    return lambda: tuple([item() for item in items])


def _set(scope: Scope, node: Node) -> Thunk:
    items = [_item(scope, child, node.children) for child in node.children]
    return of_many(scope, make_set, node, node.children, items)


def _entry(scope: Scope, node: Node) -> Thunk:
    key, item = _item(scope, node.children[0]), prepare(scope, node.children[1])
    return lambda: (key(), item())


def _map(scope: Scope, node: Node) -> Thunk:
    return of_many(scope, make_map, node, node.children, [prepare(scope, child) for child in node.children])


def _generator(scope: Scope, node: Node) -> Callable[[], tuple[Value, ...]]:
    element, clauses = node.children
    items: list[Value] = []

    def body() -> Action:
        item = prepare(scope, element)
        return lambda: items.append(item())

    loop = prepare_clauses(scope, clauses.children, prepare, body)

    def run() -> tuple[Value, ...]:
        try:
            loop()
            return tuple(items)
        finally:
            items.clear()

    return run


def _set_comprehension(scope: Scope, node: Node) -> Thunk:
    items, context = _generator(scope, node.children[0]), scope.context
    return of_many(scope, lambda *_: make_set(context, items()), node, (), ())


def _map_comprehension(scope: Scope, node: Node) -> Thunk:
    entries, context = _generator(scope, node), scope.context
    return of_many(scope, lambda *_: make_map(context, entries()), node, (), ())


def _binary(function: Relation) -> Callable[[Scope, Node], Thunk]:
    return lambda scope, node: of_two(
        scope, function, node, node.children, [prepare(scope, child) for child in node.children]
    )


def _signed(scope: Scope, node: Node) -> Thunk:
    sign, operand = node.children
    function = arithmetic.subtract if sign.kind == "-" else arithmetic.add
    return of_two(scope, function, node, node.children, [constant(0), prepare(scope, operand)])


def _sum(scope: Scope, node: Node) -> Thunk:
    operands = node.children[::2]
    signs = [1] + [1 if sign.kind == "+" else -1 for sign in node.children[1::2]]
    parts = [prepare(scope, operand) for operand in operands]
    if len(parts) == 2:
        return of_two(scope, arithmetic.add if signs[1] > 0 else arithmetic.subtract, node, operands, parts)
    return of_many(scope, lambda context, values: arithmetic.signed_sum(context, signs, values), node, operands, parts)


def _product(scope: Scope, node: Node) -> Thunk:
    operands, signs = node.children[::2], node.children[1::2]
    parts = [prepare(scope, operand) for operand in operands]
    operators = [sign.kind for sign in signs]
    if "/" in operators:
        hint = "write `//` to divide and round down, or multiply the other side: `x == 2*y` for `x / 2 == y`"
        raise Fault("there is no `/`: all arithmetic is on integers", hint, node=signs[operators.index("/")])
    return of_many(scope, lambda context, values: arithmetic.product(context, operators, values), node, operands, parts)


def _comparison(scope: Scope, node: Node) -> Thunk:
    operands = node.children[::2]
    relations = [_RELATIONS[sign.kind] for sign in node.children[1::2]]
    parts = [(prepare if position < 2 else _guarded)(scope, operand) for position, operand in enumerate(operands)]
    if len(parts) == 2:
        for operand in operands:
            if operand.kind == "STRING":
                relations[0] = watching_spelling(scope, operand, relations[0])
        return of_two(scope, relations[0], node, operands, parts)
    context = scope.context
    links = list(zip(relations, parts[1:], pairwise(operands), strict=True))

    def run() -> Value:
        conditions = []
        left = parts[0]()
        for relation, part, nodes in links:
            right = part()
            try:
                conditions.append(number(relation(context, left, right)))
            except FAULTS as fault:
                raise locate(fault, node, nodes, (left, right)) from None
            if conditions[-1] == 0:
                return False
            left = right
        return as_truth(context.combine("and", conditions))

    return run


def _condition(part: Thunk, node: Node, in_choice: bool) -> Callable[[], Expression]:
    def run() -> Expression:
        value = part()
        try:
            return truth(value)
        except Fault as fault:
            if in_choice and isinstance(value, (int, str)):
                fault.hint = "each side of `or` is a whole condition: `x == 1 or x == 2`; or write `x in {1, 2}`"
            raise fault.at(node) from None

    return run


def _conditions(scope: Scope, nodes: Sequence[Node], in_choice: bool = False) -> list[Callable[[], Expression]]:
    parts = [(_guarded if position else prepare)(scope, node) for position, node in enumerate(nodes)]
    return [_condition(part, node, in_choice) for part, node in zip(parts, nodes, strict=True)]


def _junction(context: Context, operator: str, parts: Sequence[Callable[[], Expression]]) -> Expression:
    """`and` or `or`. As in Python, nothing is computed after a constant that decides it."""
    decisive = int(operator == "or")
    conditions = []
    for part in parts:
        condition = part()
        if not isinstance(condition, int):
            conditions.append(condition)
        elif condition == decisive:
            return decisive
    if len(conditions) < 2:
        return conditions[0] if conditions else 1 - decisive
    return context.combine(operator, conditions)


def _connective(scope: Scope, node: Node) -> Thunk:
    operator = "and" if node.kind == "conjunction" else "or"
    parts, context = _conditions(scope, node.children, operator == "or"), scope.context
    return lambda: as_truth(_junction(context, operator, parts))


def _implication(scope: Scope, node: Node) -> Thunk:
    *premises, conclusion = _conditions(scope, node.children)

    def run() -> Value:  # a -> b -> c says that a and b together give c
        premise = _junction(scope.context, "and", premises)
        if isinstance(premise, int):
            return as_truth(conclusion()) if premise else True
        return build.apply("->", premise, conclusion())

    return run


def _equivalence(scope: Scope, node: Node) -> Thunk:
    first, *others = _conditions(scope, node.children)

    def run() -> Value:
        result = first()
        for other in others:
            result = build.apply("<->", result, other())
        return as_truth(result)

    return run


def _negation(scope: Scope, node: Node) -> Thunk:
    (operand,) = _conditions(scope, node.children)
    return lambda: not condition if isinstance(condition := operand(), int) else build.apply("not", condition)


def _conditional(scope: Scope, node: Node) -> Thunk:
    then, otherwise = _guarded(scope, node.children[0]), _guarded(scope, node.children[2])
    (test,) = _conditions(scope, node.children[1:2])

    def run() -> Value:
        condition = test()
        if isinstance(condition, int):
            return then() if condition else otherwise()
        try:
            return either(scope.context, condition, then(), otherwise())
        except Fault as fault:
            raise fault.at(node) from None

    return run


def _relation(operator: str) -> Relation:
    return MethodType(compare, operator)  # as `functools.partial`, which is slow to import


_RELATIONS: dict[str, Relation] = {
    **{operator: _relation(operator) for operator in ("==", "!=", "<", "<=", ">", ">=")},
    "equals": _relation("=="),
    "within": lambda context, left, right: contains(True, context, left, right),
    "outside": lambda context, left, right: contains(False, context, left, right),
}
_WORTH_KEEPING = frozenset(
    ["list", "set", "map", "range", "generator", "set_comprehension", "map_comprehension", "call", "power"]
)
_PREPARERS: dict[str, Callable[[Scope, Node], Thunk]] = {
    "INTEGER": lambda scope, node: constant(integer_value(node.text)),
    "STRING": lambda scope, node: constant(string_value(node.text)),
    "DECIMAL": _decimal,
    "true": lambda scope, node: constant(True),
    "false": lambda scope, node: constant(False),
    "bool": lambda scope, node: constant(BOOL),
    "broken": _broken,
    "tuple": _tuple,
    "list": _list,
    "set": _set,
    "map": _map,
    "entry": _entry,
    "generator": _generator,
    "set_comprehension": _set_comprehension,
    "map_comprehension": _map_comprehension,
    "range": _binary(make_range),
    "index": lambda scope, node: prepare_index(scope, node, [prepare(scope, child) for child in node.children]),
    "call": lambda scope, node: prepare_call(scope, node, [prepare(scope, child) for child in node.children[1:]]),
    "power": _binary(arithmetic.power),
    "signed": _signed,
    "product": _product,
    "sum": _sum,
    "comparison": _comparison,
    "negation": _negation,
    "conjunction": _connective,
    "disjunction": _connective,
    "implication": _implication,
    "equivalence": _equivalence,
    "conditional": _conditional,
}
