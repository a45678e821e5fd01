"""The global constraints as functions. Their parameters come from the network's registry."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.wording import describe, show
from cspl.language.expand.context import Context
from cspl.language.expand.functions import automata, graphs, tasks
from cspl.language.expand.functions.aggregates import many
from cspl.language.expand.functions.builtin import Arguments, Builtin
from cspl.language.expand.operations.comparisons import relation, where_defined
from cspl.language.expand.operations.containers import Conditions, flatten, items_of, optional_items
from cspl.language.expand.operations.indexing import keys_of
from cspl.language.expand.operations.moments import on_one_clock
from cspl.language.expand.operations.ratios import coded, over_common_denominator
from cspl.language.expand.operations.sorts import are_symbols, as_truth, whole
from cspl.language.expand.operations.tabulation import possible_values
from cspl.language.expand.values import SCALARS, TERMS, Filtered, Keyed, Picked, Timed, Tuple, Value, variable_of
from cspl.network import build
from cspl.network.expression import Expression, Variable, bounds
from cspl.network.globals import GLOBALS
from cspl.network.globals.definition import INDEXED, NUMBER, NUMBERS, GlobalConstraint


def _alldiff(context: Context, arguments: Arguments) -> Value:
    if len(arguments) == 1 and variable_of(arguments[0]):
        hint = "give all that must differ to one call: `alldiff(q)`, or `alldiff(q[i] for i in 1..n)`"
        context.warnings.append(("an `alldiff` of one variable requires nothing", hint))
    values, conditions = many(context, arguments)
    picked = [value.variable for value in values if isinstance(value, Picked)]
    if len(picked) == len(values) and len({variable.kind for variable in picked}) == 1:
        values = picked
    if Timed in map(type, values):
        values = on_one_clock(context, values)[1]
    if values and isinstance(values[0], Tuple):
        return _pairwise_different(context, values, conditions)
    if conditions:
        return _present_different(context, values, conditions)
    terms = coded(context, values)
    variables = [term for term in terms if isinstance(term, Variable)]
    if len(set(variables)) < len(variables):
        twice = Counter(variables).most_common(1)[0][0]
        context.warnings.append(
            (f"`{twice.name}` appears twice in this `alldiff`, which can therefore never hold", None)
        )
    return as_truth(build.global_constraint("alldiff", terms))


def _present_different(context: Context, values: Sequence[Value], conditions: Sequence[Expression]) -> Value:
    """Each absent item takes a value of its own, which no other can have."""
    spare: Sequence[int]
    if are_symbols(values):
        terms, spare = coded(context, values), context.placeholders(len(values))
    else:
        terms, denominator = over_common_denominator(context, values)
        if not isinstance(denominator, int):
            return _pairwise_different(context, values, conditions)
        highest = max(bounds(term)[1] for term in terms)
        spare = range(highest + 1, highest + 1 + len(terms))
    context.spend(5 * len(terms))
    operands = [build.apply("if", *each) for each in zip(conditions, terms, spare, strict=True)]
    return as_truth(build.global_constraint("alldiff", operands))


def _pairwise_different(context: Context, values: Sequence[Value], conditions: Conditions) -> Value:
    context.spend(5 * len(values) ** 2)
    pairs = [relation("!=", context, *pair) for pair in combinations(values, 2)]
    if not conditions:
        return where_defined(context, context.combine("and", pairs), tuple(values))
    both = (build.apply("and", *pair) for pair in combinations(conditions, 2))
    pairs = [build.apply("->", *pair) for pair in zip(both, pairs, strict=True)]
    return where_defined(context, context.combine("and", pairs), Filtered(tuple(values), tuple(conditions)))


def _alldiff_rows(context: Context, arguments: Arguments) -> Value:
    given, conditions = optional_items(context, arguments[0] if len(arguments) == 1 else tuple(arguments))
    for row in given:
        if isinstance(row, SCALARS) and not isinstance(row, str):
            message = f"`alldiff_rows` takes lists, but one item is {describe(row)}"
            raise ModelError(message, "for single values, write `alldiff`", culprit=row)
    rows = [tuple(flatten(context, row)) for row in given]
    is_plain = all(isinstance(item, SCALARS) for row in rows for item in row)
    if conditions or not is_plain or len(set(map(len, rows))) != 1 or not rows[0]:
        return _pairwise_different(context, rows, conditions)
    columns = [coded(context, column) for column in zip(*rows, strict=True)]
    terms = [term for row in zip(*columns, strict=True) for term in row]
    return as_truth(build.global_constraint("alldiff_rows", terms, [len(columns)]))


def _items_and_indexes(context: Context, array: Value) -> tuple[Sequence[Value], Sequence[Value]]:
    items = array.items if isinstance(array, Keyed) else items_of(context, array)
    context.spend(len(items))
    return items, list(keys_of(array))


def _coded_together(context: Context, items: Sequence[Value], indexes: Sequence[Value]) -> list[list[Expression]]:
    terms = coded(context, [*items, *indexes])
    if not all(isinstance(term, int) for term in terms[len(items) :]):
        raise ModelError(
            "an item that names an index cannot have a divisor with variables", "`//` gives a whole number"
        )
    successors, codes = terms[: len(items)], terms[len(items) :]
    if any(isinstance(item, TERMS) for item in items):
        reach = possible_values(*successors)
        for index, code in zip(indexes, codes, strict=True):
            if isinstance(code, int) and code not in reach:
                hint = "the values must be the array's own indexes, as in `var next[1..n] in 1..n`"
                context.warnings.append((f"no item can be the index {show(index)}, so this can never hold", hint))
                break
    return [successors, codes]


def _inverse(context: Context, arguments: Arguments) -> Value:
    (f, f_indexes), (g, g_indexes) = (_items_and_indexes(context, argument) for argument in arguments)
    (f_terms, g_codes), (g_terms, f_codes) = (
        _coded_together(context, f, g_indexes),
        _coded_together(context, g, f_indexes),
    )
    return as_truth(build.global_constraint("inverse", f_terms, f_codes, g_terms, g_codes))


def _by_parameters(definition: GlobalConstraint, context: Context, arguments: Arguments) -> Value:
    """Any other global: each argument is read as the kind of its parameter says."""
    if _spreads(definition) and (len(arguments) > 1 or isinstance(arguments[0], SCALARS)):
        arguments = [tuple(arguments)]
    lists: list[Sequence[Expression]] = []
    lengths: dict[str, int] = {}
    for (name, kind), argument in zip(definition.parameters.items(), arguments, strict=True):
        if kind == NUMBER:
            lists.append([whole(argument)])
        elif kind == NUMBERS:
            lists.append(list(map(whole, flatten(context, argument))))
            lengths[name] = len(lists[-1])
        elif kind == INDEXED:
            lists += _coded_together(context, *_items_and_indexes(context, argument))
        else:
            lists.append(coded(context, flatten(context, argument)))
    tasks.check_lengths(definition.name, lengths)
    return as_truth(build.global_constraint(definition.name, *lists))


def _spreads(definition: GlobalConstraint) -> bool:
    """The values for an only parameter may be separate arguments."""
    return len(definition.parameters) == 1 and NUMBER not in definition.parameters.values()


_OWN_READERS: dict[str, Callable[[Context, Arguments], Value]] = {
    "alldiff": _alldiff,
    "alldiff_rows": _alldiff_rows,
    "inverse": _inverse,
    "automaton": automata.automaton,
    "connected": graphs.connected,
    "no_overlap": tasks.NO_OVERLAP.apply,
    "no_overlap_2d": tasks.NO_OVERLAP_2D.apply,
    "cumulative": tasks.CUMULATIVE.apply,
}
_DESCRIPTIONS = {
    "alldiff": "No two are equal",
    "alldiff_rows": "No two lists are equal",
    "automaton": "The moves, each `(state, value, next state)`, lead from `start` to one of `ends`",
    "circuit": "Following `next[i]` visits every index in one cycle",
    "connected": "The nodes form one piece, or there are none. `edges` has pairs, or the neighbors of each node",
    "cumulative": "At no time does demand exceed capacity",
    "inverse": "`f[i] == j` exactly when `g[j] == i`",
    "no_overlap": "No two tasks run at once",
    "no_overlap_2d": "No two rectangles share area",
    "subcircuit": "The indexes with `next[i] != i` form one cycle, or there are none",
}


def _function(definition: GlobalConstraint, name: str) -> Builtin:
    usage = f"{name}({', '.join(definition.parameters)}{'...' if _spreads(definition) else ''})"
    apply = _OWN_READERS.get(definition.name) or partial(_by_parameters, definition)
    return Builtin(usage, _DESCRIPTIONS.get(definition.name, "A global constraint"), apply, is_condition=True)


FUNCTIONS = [
    *(
        _function(definition, name)
        for definition in GLOBALS.values()
        for name in (definition.name, *definition.aliases)
    ),
    Builtin("matches(values, pattern)", "The whole sequence fits the pattern", automata.matches, is_condition=True),
]
