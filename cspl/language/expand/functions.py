"""The built-in functions. The global constraints among them come from the network's registry."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations

from cspl.language.diagnostics.errors import Fault
from cspl.language.expand.choices import distribute
from cspl.language.expand.comparisons import compare, relation, where_defined
from cspl.language.expand.containers import flatten, items_of, with_size
from cspl.language.expand.context import Context
from cspl.language.expand.indexing import keys_of
from cspl.language.expand.sorts import are_symbols, as_truth, integer, number, truth
from cspl.language.expand.values import SCALARS, Choice, Keyed, Set, Tuple, Value
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression
from cspl.network.globals import GLOBALS
from cspl.network.globals.definition import INDEXED, NUMBER, NUMBERS, VALUES, GlobalConstraint
from cspl.text import counted

Arguments = Sequence[Value]


class Builtin:
    """A function with the least and the most arguments that it takes, and an example of a call."""

    __slots__ = ("apply", "is_condition", "least", "most", "usage")

    def __init__(
        self,
        usage: str,
        apply: Callable[[Context, Arguments], Value],
        least: int = 1,
        most: int | None = None,
        is_condition: bool = False,
    ) -> None:
        self.usage = usage
        self.apply = apply
        self.least = least
        self.most = most
        self.is_condition = is_condition

    def call(self, context: Context, arguments: Arguments) -> Value:
        for position, argument in enumerate(arguments):
            if isinstance(argument, Choice):
                return self._call_on_choice(context, arguments[:position], argument, arguments[position + 1 :])
        return self.apply(context, arguments)

    def _call_on_choice(self, context: Context, before: Arguments, choice: Choice, after: Arguments) -> Value:
        result = distribute(context, choice, lambda option: self.call(context, [*before, option, *after]))
        return truth(result) if self.is_condition else result


def builtin(name: str) -> Builtin | None:
    for definition in GLOBALS.values():
        if name == definition.name or name in definition.aliases:
            return _global_function(definition)
    return _FUNCTIONS.get(name)


def builtin_names() -> list[str]:
    return [*_FUNCTIONS, *(name for entry in GLOBALS.values() for name in (entry.name, *entry.aliases))]


def _many(context: Context, arguments: Arguments) -> Sequence[Value]:
    """The values given as separate arguments, or as one collection."""
    alone = len(arguments) == 1 and not isinstance(arguments[0], SCALARS)
    return flatten(context, arguments[0] if alone else tuple(arguments))


def _counted_once(arguments: Arguments) -> Arguments:
    """Refuse a set of terms where it would matter that equal values count once."""
    for argument in arguments:
        if isinstance(argument, Set) and not argument.constant:
            hint = "write a list, in `[...]`; to count distinct values: `sum(v in xs for v in values)`"
            raise Fault("the size of a set of variables depends on their values", hint, culprit=argument)
    return arguments


def _abs(context: Context, arguments: Arguments) -> Value:
    term = number(arguments[0])
    return abs(term) if isinstance(term, int) else build.apply("abs", term)


def _sum(context: Context, arguments: Arguments) -> Value:
    terms = list(map(number, _many(context, _counted_once(arguments))))
    constant = sum(term for term in terms if isinstance(term, int))
    return context.linear([(1, constant), *((1, term) for term in terms if not isinstance(term, int))])


def _extreme(name: str) -> Builtin:
    def apply(context: Context, arguments: Arguments) -> Value:
        terms = list(map(number, _many(context, [_ends(argument) for argument in arguments])))
        if not terms:
            raise Fault(f"`{name}` of no values is undefined", f"add a value to fall back on: `{name}(0, values)`")
        return context.combine(name, terms)

    return Builtin(f"{name}(values)", apply)


def _ends(value: Value) -> Value:
    if isinstance(value, range) and value:
        return value[0], value[-1]
    return (value.low, value.high) if isinstance(value, Domain) and value else value


def _connective(name: str, operator: str) -> Builtin:
    def apply(context: Context, arguments: Arguments) -> Value:
        return as_truth(context.combine(operator, list(map(truth, _many(context, arguments)))))

    return Builtin(f"{name}(conditions)", apply, is_condition=True)


def _count(context: Context, arguments: Arguments) -> Value:
    *given, wanted = _counted_once(arguments)
    if not isinstance(wanted, SCALARS):
        if len(given) > 1 or isinstance(given[0], SCALARS):
            raise Fault("`count` takes the values first, and then the one to look for", "write `count(values, v)`")
        return context.linear([(1, number(compare("==", context, row, wanted))) for row in items_of(context, given[0])])
    values = [wanted, *_many(context, given)]
    are_symbols(values)
    return build.apply("count", *map(context.encode, values))


def _len(context: Context, arguments: Arguments) -> Value:
    return with_size(context, _counted_once(arguments)[0])[1]


def _range(context: Context, arguments: Arguments) -> Value:
    numbers = [integer(argument, "an argument of `range`") for argument in arguments]
    if numbers[2:] == [0]:
        raise Fault("the step of a range must not be zero")
    return range(*numbers)


def _zip(context: Context, arguments: Arguments) -> Value:
    columns, sizes = zip(*(with_size(context, argument) for argument in arguments), strict=True)
    context.spend(min(sizes) * (len(columns) + 2))
    return tuple(map(Tuple, zip(*columns, strict=False)))


def _enumerate(context: Context, arguments: Arguments) -> Value:
    start = integer(arguments[1], "the start of `enumerate`") if len(arguments) > 1 else 0
    return _zip(context, [range(start, start + with_size(context, arguments[0])[1]), arguments[0]])


def _global_function(definition: GlobalConstraint) -> Builtin:
    """The function for a global constraint. If it has one parameter, its values may be separate arguments."""
    count = len(definition.parameters)
    spread = count == 1 and NUMBER not in definition.parameters.values()

    def apply(context: Context, arguments: Arguments) -> Value:
        if spread and (len(arguments) > 1 or isinstance(arguments[0], SCALARS)):
            arguments = [tuple(arguments)]
        return _global_call(context, definition, arguments)

    usage = f"{definition.name}({', '.join(definition.parameters)})"
    return Builtin(usage, apply, count, None if spread else count, is_condition=True)


def _global_call(context: Context, definition: GlobalConstraint, arguments: Arguments) -> Value:
    lists: list[Sequence[Expression]] = []
    lengths: dict[str, int] = {}
    for (name, kind), argument in zip(definition.parameters.items(), arguments, strict=True):
        if kind == NUMBER:
            lists.append([number(argument)])
        elif kind == NUMBERS:
            lists.append(list(map(number, flatten(context, argument))))
            lengths[name] = len(lists[-1])
        elif kind == INDEXED:
            items = argument.items if isinstance(argument, Keyed) else items_of(context, argument)
            indexes = keys_of(argument)
            context.spend(len(items))
            are_symbols([*items, *indexes])
            lists += [list(map(context.encode, items)), list(map(context.encode, indexes))]
        else:
            assert kind == VALUES
            values = flatten(context, argument)
            if definition.name == "alldiff" and values and isinstance(values[0], Tuple):
                return _distinct_tuples(context, values)
            are_symbols(values)
            lists.append(list(map(context.encode, values)))
    if len(set(lengths.values())) > 1:
        sizes = ", ".join(f"`{name}` has {counted(length, 'item')}" for name, length in lengths.items())
        raise Fault(f"the lists given to `{definition.name}` must be equally long, but {sizes}")
    return as_truth(build.global_constraint(definition.name, *lists))


def _distinct_tuples(context: Context, values: Sequence[Value]) -> Value:
    context.spend(5 * len(values) ** 2)
    parts = [relation("!=", context, *pair) for pair in combinations(values, 2)]
    return where_defined(context, context.combine("and", parts), tuple(values))


_FUNCTIONS = {
    "abs": Builtin("abs(x)", _abs, 1, 1),
    "min": _extreme("min"),
    "max": _extreme("max"),
    "sum": Builtin("sum(values)", _sum),
    "any": _connective("any", "or"),
    "all": _connective("all", "and"),
    "count": Builtin("count(values, v)", _count, 2),
    "len": Builtin("len(values)", _len, 1, 1),
    "range": Builtin("range(start, stop, step)", _range, 1, 3),
    "zip": Builtin("zip(xs, ys)", _zip),
    "enumerate": Builtin("enumerate(values, start)", _enumerate, 1, 2),
}
