"""Tells an observer the steps of a search by structure, which itself knows variables only by their indexes."""

from collections.abc import Callable, Iterable, Sequence

from cspl.classic import events
from cspl.network.evaluator import Values
from cspl.network.expression import Variable

Scope = Sequence[int]


class Watch:
    def __init__(self, variables: Sequence[Variable], observer: Callable[[object], None]) -> None:
        self._variables, self._observer = variables, observer

    def planned(self, cutset: Scope, bags: Iterable[tuple[Scope, Scope]]) -> None:
        named = tuple((self._named(shared), self._named(own)) for shared, own in bags)
        self._observer(events.Planned(self._named(cutset), named))

    def conditioned(self, cutset: Scope, values: Values) -> None:
        self._observer(events.Conditioned(self._named(cutset), tuple(values[each] for each in cutset)))

    def passed_up(self, shared: Scope, own: Scope, removed: Iterable[tuple[int, ...]], is_empty: bool) -> None:
        self._observer(events.PassedUp(self._named(shared), self._named(own), tuple(removed), is_empty))

    def passed_down(self, own: Scope, values: Values) -> None:
        self._observer(events.PassedDown(self._named(own), tuple(values[each] for each in own)))

    def _named(self, scope: Scope) -> tuple[Variable, ...]:
        return tuple(self._variables[each] for each in scope)
