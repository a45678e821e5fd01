"""Finds the items that can pass a loop's filter, without a look at the others.

In `for t in teams: sum(... for h, a in games if h == t)` the inner loop meets the same collection again and again. Its
items are grouped once by `h`, as a database would join two tables, and each pass looks `t` up. The filter still runs on
what is found, so an index may find too much but changes no meaning. Where it cannot be sure, the loop reads everything.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from cspl.blank import Blank
from cspl.language.diagnostics.errors import OverLimit
from cspl.language.expand.naming import Assign
from cspl.language.expand.operations.moments import spellings
from cspl.language.expand.scope import Prepare, Region, Scope, Thunk
from cspl.language.expand.thunks import ERRORS
from cspl.language.expand.values import Map, NoneSymbol, Set, Value
from cspl.language.syntax import nodes

_MIN_ITEMS = 8
_WITH_LOOPS = (nodes.Comprehension, nodes.SetComprehension, nodes.MapComprehension, nodes.Lambda)


@dataclass(slots=True)
class _Test:
    """`key == probe`, or `probe in key` if `is_many`. Only the key depends on the loop's item."""

    key: nodes.Expression
    probe: nodes.Expression
    is_many: bool


@dataclass(slots=True)
class _Grouping:
    key: Thunk
    probe: Thunk
    is_many: bool
    places: dict[Value, list[int]] = field(default_factory=dict)
    sorts: set[Hashable] = field(default_factory=set)


class _NoIndex(Exception):
    """A key or a probe is no plain constant."""


class LoopIndex:
    def __init__(self, scope: Scope, prepare: Prepare, tests: Sequence[_Test], assign: Assign) -> None:
        self.context, self.assign = scope.context, assign
        with Region(scope) as region:
            self.groupings = [
                _Grouping(prepare(scope, test.key), prepare(scope, test.probe), test.is_many) for test in tests
            ]
        self.steps = region.steps
        self.collection: Value = None
        self.items: list[Value] | None = None  # once they are grouped
        self.is_usable = True

    def candidates(self, collection: Value, items: Iterable[Value], size: int) -> list[Value] | None:
        """The items that may pass, in their order; None if that is not known."""
        if collection is not self.collection:  # it pays only for a collection that comes again
            self.collection, self.items = collection, None
            return None
        if size < _MIN_ITEMS or not self.is_usable:
            return None
        try:
            if self.items is None:
                self.items = self._group(items, size)
            found = [self._find(grouping) for grouping in self.groupings]
        except OverLimit:
            raise
        except (_NoIndex, *ERRORS):  # the filter itself reports an error, if it gets that far
            self.is_usable = False
            return None
        return [self.items[place] for place in (found[0] if len(found) == 1 else sorted(set().union(*found)))]

    def _group(self, items: Iterable[Value], size: int) -> list[Value]:
        self.context.spend(size * self.steps)
        listed = list(items)
        for grouping in self.groupings:
            grouping.places, grouping.sorts = {}, set()
            for place, item in enumerate(listed):
                self.context.budget.check()
                self.assign(item)
                key = grouping.key()
                keys = _members(key) if grouping.is_many else [key]
                self.context.spend(len(keys))
                grouping.sorts.update(map(_sort, keys))
                for each in {spelling for key in keys for spelling in spellings(key)}:
                    grouping.places.setdefault(each, []).append(place)
        return listed

    def _find(self, grouping: _Grouping) -> Sequence[int]:
        probe = grouping.probe()
        if len((grouping.sorts | {_sort(probe)}) - {Blank}) > 1:  # to compare them is an error
            raise _NoIndex
        found = [grouping.places.get(spelling, ()) for spelling in spellings(probe)]  # a date may have several
        return found[0] if len(found) == 1 else sorted(set().union(*found))


def loop_index(
    scope: Scope, prepare: Prepare, target: nodes.Pattern, later: Sequence[nodes.Clause], assign: Assign
) -> LoopIndex | None:
    """The index for a loop, if a filter among the clauses after it allows one. The loop's names are in scope."""
    own, inner = set(target.names()), set[str]()
    for clause in later:
        if isinstance(clause, nodes.ForClause):
            inner.update(clause.target.names())
        elif tests := _needed_tests(scope, own, inner, clause.test):
            return LoopIndex(scope, prepare, tests, assign)
    return None


def _needed_tests(
    scope: Scope, own: set[str], inner: set[str], condition: nodes.Expression, depth: int = 0
) -> list[_Test]:
    """Tests of which one must hold if the condition does, if there are such. No `inner` name is known yet."""
    match condition:
        case nodes.Logic(operator="and") if depth < 3:
            return next(
                filter(None, (_needed_tests(scope, own, inner, each, depth + 1) for each in condition.operands)), []
            )
        case nodes.Logic(operator="or") if depth < 3:
            options = [_needed_tests(scope, own, inner, each, depth + 1) for each in condition.operands]
            return [test for option in options for test in option] if all(options) else []
        case nodes.Comparison(operands=[left, right], operators=["==" | "="]):
            readings = [_Test(left, right, False), _Test(right, left, False)]
        case nodes.Comparison(operands=[left, right], operators=["in"]):
            readings = [_Test(right, left, True)]
        case _:
            return []
    if scope.has_effects(condition):
        return []
    if not inner.isdisjoint(condition.names()) or any(isinstance(node, _WITH_LOOPS) for node in condition.walk()):
        return []
    return [test for test in readings if _separates(scope, own, test)][:1]


def _separates(scope: Scope, own: set[str], test: _Test) -> bool:
    varying = {name for name in test.key.names() if name in scope.locals or name in scope.from_loops}
    return bool(varying) and varying <= own and own.isdisjoint(test.probe.names())


def _members(collection: Value) -> Sequence[Value]:
    if isinstance(collection, tuple):
        return collection
    if isinstance(collection, Map):
        return list(collection.keys)
    if isinstance(collection, Set):
        return collection.items
    raise _NoIndex


def _sort(value: Value) -> Hashable:
    """Values of one sort compare in a model as they do in Python."""
    if type(value) in (int, bool, Fraction):
        return int
    if isinstance(value, Blank):
        return Blank
    if isinstance(value, str) and not isinstance(value, NoneSymbol):
        return str
    if isinstance(value, tuple) and not any(isinstance(item, tuple) for item in value):
        return tuple(map(_sort, value))
    raise _NoIndex
