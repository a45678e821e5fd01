"""`var r in permutations(...)`, `sequences(...)` and `partitions(...)`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.wording import describe, show
from cspl.language.expand import variables
from cspl.language.expand.context import Context
from cspl.language.expand.functions.builtin import Arguments, Builtin
from cspl.language.expand.lists.parts import Whole
from cspl.language.expand.operations.containers import is_key, items_of, spliced
from cspl.language.expand.operations.sorts import UNSETTLED, are_symbols, integer
from cspl.language.expand.values import Array, Keys, Listed, NoneSymbol, NumberSymbol, Value, identity, positions
from cspl.network import build
from cspl.network.domain import BOOLEAN
from cspl.network.expression import Variable
from cspl.network.lists import ListFamily, ListVariable
from cspl.network.network import Constraint
from cspl.source import Span


@dataclass(frozen=True, slots=True)
class ListDomain:
    """What a list can be. Those of one statement that `share` equal items are one family."""

    items: tuple[Value, ...]
    optional: frozenset[int]
    length: int | None = None
    shares: bool = False


def _items(context: Context, collection: Value) -> tuple[Value, ...]:
    items = tuple(spliced(context, items_of(context, collection)))
    for item in items:
        if not is_key(context, item):
            message = f"a list variable holds constant numbers, symbols, dates or tuples, but one is {describe(item)}"
            hint = "list their positions, `range(len(rows))`, or their names: `[row.name for row in rows]`"
            raise ModelError(message, None if isinstance(item, UNSETTLED) else hint, culprit=collection)
    if not all(isinstance(item, tuple) for item in items):
        are_symbols(items)
    if len(set(identities := list(map(identity, items)))) < len(items):
        message = (
            f"the items of a list variable must differ, but {show(Counter(identities).most_common(1)[0][0])} repeats"
        )
        raise ModelError(message, "list their positions, `range(len(values))`, and look them up", culprit=collection)
    return items


def _permutations(context: Context, arguments: Arguments) -> Value:
    items = _items(context, arguments[0])
    length = integer(arguments[1], "the length of a permutation") if len(arguments) > 1 else len(items)
    if not 0 <= length <= len(items):
        message = f"a list of different items has 0 to {len(items)} of these, and not {show(length)}"
        raise ModelError(message, culprit=arguments[1])
    return ListDomain(items, frozenset(range(len(items)) if length < len(items) else ()), length)


def _sequences(context: Context, arguments: Arguments) -> Value:
    items = _items(context, arguments[0])
    return ListDomain(items, frozenset(range(len(items))))


def _partitions(context: Context, arguments: Arguments, optional: Value = ()) -> Value:
    """An optional item need not be among the others too."""
    items = _items(context, arguments[0])
    extra = items if optional is True else () if optional is False else _items(context, optional)
    items = _items(context, tuple({identity(item): item for item in [*items, *extra]}.values()))
    numbers = positions(map(identity, items))
    return ListDomain(items, frozenset(numbers[identity(item)] for item in extra), shares=True)


DOMAINS = {
    domain.name: domain
    for domain in (
        Builtin("permutations(values, [r])", "A list that has each value once, or `r` of them", _permutations),
        Builtin("sequences(values)", "For `var`: a list of different values, of any length", _sequences),
        Builtin("partitions(values, optional=)", "For `var`: lists that share out the values", _partitions),
    )
}


class Families:
    """The lists of one `var` statement, each time that it runs."""

    def __init__(self, context: Context, span: Span) -> None:
        self.context, self.span = context, span
        self._shared: tuple[ListDomain, ListFamily] | None = None
        self._all: list[ListFamily] = []

    def declare(self, declared: variables.Declared, axes: Sequence[Keys], domains: Sequence[ListDomain]) -> Value:
        """As `variables.declare`, whose names and shape the lists take over."""
        network = self.context.network
        shape = variables.declare(self.context, declared, axes, [variables.Values(BOOLEAN, "integer", 1)])
        declaration, wholes = network.declarations[-1], {}
        for place, plain in enumerate(declaration.variables):
            domain = domains[place % len(domains)]
            variable = ListVariable(plain.name, plain.index, self._family(domain), plain.hidden)
            variable.family.lists.append(variable)
            network.variables[plain.index] = variable
            wholes[plain] = Whole(variable, domain.items)
        declaration.variables = tuple(whole.variable for whole in wholes.values())
        if not wholes and domains and domains[0].shares:
            self._family(domains[0])

        def listed(value: Value) -> Value:
            if isinstance(value, Array):
                return replace(value, items=tuple(map(listed, value.items)))
            assert isinstance(value, Variable)
            return Listed((wholes[value],), value.name)

        return listed(shape)

    def _family(self, domain: ListDomain) -> ListFamily:
        if self._shared:
            if domain is not self._shared[0] and domain != self._shared[0]:
                hint = "give all the same items, and forbid some to a list: `s not in route[v]`"
                raise ModelError("the lists of `partitions` share out one collection, but these differ", hint)
            return self._shared[1]
        self.context.spend(len(domain.items))
        sorts = set(map(type, domain.items))
        kind = "integer" if sorts <= {int} else "symbol" if sorts <= {str, NoneSymbol, NumberSymbol} else "numbered"
        values = range(len(domain.items)) if kind == "numbered" else map(self.context.encode, domain.items)
        codes = tuple(value for value in values if isinstance(value, int))
        shown = tuple(map(variables.plain_key, domain.items))
        self._all.append(family := ListFamily(codes, domain.optional, domain.length, kind=kind, shown=shown))
        if domain.shares:
            self._shared = domain, family
        return family

    def finish(self) -> None:
        """State what makes codes lists."""
        for family in self._all:
            if len(family.lists) == 1 and not family.optional:
                family.length = len(family.items)
            if family.lists:
                self.context.network.families.append(family)
                condition = build.apply("partition", *family.lists)
            elif len(family.optional) < len(family.items):  # there is no list to hold them
                condition = build.apply("not", self.context.guard())
            else:
                continue
            self.context.network.constraints.append(Constraint(condition, self.span, quoted=True))
