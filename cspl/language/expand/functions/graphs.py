"""`connected(nodes, edges)`, and the forms in which a model may give a graph."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.value_errors import needs_constant
from cspl.language.diagnostics.wording import describe, show
from cspl.language.expand.context import Context
from cspl.language.expand.functions.builtin import Arguments
from cspl.language.expand.operations.comparisons import matches_any, where_defined
from cspl.language.expand.operations.containers import is_constant, is_key, items_of, optional_items
from cspl.language.expand.operations.sorts import are_symbols, is_binary
from cspl.language.expand.operations.tabulation import possible_values
from cspl.language.expand.values import (
    SCALARS,
    Array,
    Choice,
    Filtered,
    Keyed,
    Map,
    SymbolTerm,
    Tuple,
    Value,
    is_none,
    is_symbolic,
    positions,
)
from cspl.network import build
from cspl.network.expression import Expression, Operation, Variable

Edge = tuple[Value, Value]

_FORMS = "give a list of pairs, `[(a, b), ...]`, or the neighbors of each node, in a list or a map"


def connected(context: Context, arguments: Arguments) -> Value:
    given, edges = arguments[0], _edges(context, arguments[1])
    items, conditions = optional_items(context, given)
    if isinstance(given, Array) and all(map(is_binary, items)):
        hint = "list the nodes that are chosen: `connected([i for i in Nodes if chosen[i]], edges)`"
        raise ModelError(f"`connected` takes nodes, but {describe(given)} holds truth values", hint, culprit=given)
    ways: dict[Value, list[Expression]] = {}  # in which each node may be present
    for item, condition in zip(items, conditions or [1] * len(items), strict=True):
        for node in _possible_nodes(context, item):
            ways.setdefault(node, []).append(matches_any(context, node, [item], [condition]))
    place_of = positions(ways)
    if not any(isinstance(node, tuple) for node in [*ways, *(edges[0] if edges else ())]):
        are_symbols([*list(ways)[:1], *(edges[0] if edges else ())])
    inside = ((place_of[one], place_of[other]) for one, other in edges if one in ways and other in ways)
    pairs = sorted({(min(pair), max(pair)) for pair in inside if pair[0] != pair[1]})
    present = [context.combine("or", each) for each in ways.values()]
    condition = build.global_constraint("connected", present, [end for pair in pairs for end in pair])
    return where_defined(context, condition, Filtered(tuple(items), tuple(conditions or [1] * len(items))))


def _possible_nodes(context: Context, item: Value) -> Sequence[Value]:
    if is_key(context, item):
        return [item]
    if isinstance(item, Choice):
        return [node for option in item.options for node in _possible_nodes(context, option)]
    if isinstance(item, tuple):
        rows: list[tuple[Value, ...]] = [()]
        for part in item:
            options = _possible_nodes(context, part)
            context.spend(len(rows) * len(options))
            rows = [(*row, option) for row in rows for option in options]
        return rows
    if not isinstance(item, (Variable, Operation, SymbolTerm)):
        raise ModelError(f"a node is a whole number, a symbol or a tuple, but this is {describe(item)}", culprit=item)
    values = possible_values(context.encode(item))
    context.spend(values.size)
    return [context.network.symbols[code] for code in values] if is_symbolic(item) else list(values)


def _edges(context: Context, graph: Value) -> list[Edge]:
    if not is_constant(context, graph):
        raise needs_constant("the graph of `connected`", graph, "filter the nodes by variables, and not the edges")
    if isinstance(graph, Keyed) and not all(isinstance(item, SCALARS) for item in graph.items):
        edges = _from_neighbors(context, list(graph.keys), graph.items)
    elif _lists_neighbors(context, graph):
        edges = _from_neighbors(context, range(len(rows := items_of(context, graph))), rows)
        for node, other in edges:
            if type(other) is not int or not 0 <= other < len(rows):
                message = (
                    f"as a list of neighbors, this has the nodes 0..{len(rows) - 1}, but row {node} has {show(other)}"
                )
                raise ModelError(message, _FORMS, culprit=graph)
        if len(set(edges)) < len(edges) and {other for _, other in edges} <= {0, 1}:
            hint = "of a matrix `m`, write `[(a, b) for a in Nodes for b in Nodes if m[a][b]]`"
            raise ModelError("this is neither a list of pairs nor a list of neighbors", hint, culprit=graph)
    else:
        edges = [_pair(context, row) for row in items_of(context, graph)]
    if odd := next(([end] for edge in edges for end in edge if not is_key(context, end)), None):
        raise ModelError(
            f"a node is a number, a symbol or a tuple, but this has {describe(odd[0])}", _FORMS, culprit=graph
        )
    return edges


def _from_neighbors(context: Context, nodes: Sequence[Value], rows: Sequence[Value]) -> list[Edge]:
    neighbors = ([row] if isinstance(row, SCALARS) else items_of(context, row) for row in rows)
    return [(node, other) for node, row in zip(nodes, neighbors, strict=True) for other in row if not is_none(other)]


def _lists_neighbors(context: Context, graph: Value) -> bool:
    """Rows of two are pairs, unless they are lists in which each node is named by its two neighbors, as in a ring."""
    if not isinstance(graph, tuple) or any(isinstance(row, (Map, *SCALARS)) for row in graph):
        return False
    rows = [items_of(context, row) for row in graph]
    if any(len(row) != 2 for row in rows):
        return True
    arcs = {(node, other) for node, row in enumerate(rows) for other in row if type(other) is int and other != node}
    is_ring = len(arcs) == 2 * len(rows) and all((other, node) in arcs for node, other in arcs)
    return is_ring and not any(isinstance(row, Tuple) for row in graph)


def _pair(context: Context, row: Value) -> Edge:
    """A record is an edge by its first two fields."""
    ends = row.items[:2] if isinstance(row, Map) else () if isinstance(row, SCALARS) else items_of(context, row)
    if len(ends) != 2:
        raise ModelError(f"an edge is a pair of nodes, but this is {describe(row)}", _FORMS)
    return ends[0], ends[1]
