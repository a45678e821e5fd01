"""Routes that are written without `circuit`: a position, a time or a load rises along every arc that is chosen.

The chosen arcs then form no cycle, which the rows themselves hardly show.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from cspl.engine import kinds
from cspl.engine.core.views import variable_of
from cspl.engine.flatten.form import Form
from cspl.engine.flatten.primitives import TRUE, Circuit, Element, Meaning, ShiftedView
from cspl.engine.posting.posting import Posting
from cspl.engine.relaxation import probing, tuning

Choices = dict[int, dict[int, Meaning]]  # by two variables, the tail and the head: a choice that puts the head above


class Rise(NamedTuple):
    """tail + gap <= head, where the guard holds."""

    tail: int
    gap: Form
    head: int
    guard: int


class Potentials:
    """Tries each choice that the cost bears on, and sees which variable it puts above which."""

    def __init__(self, posting: Posting) -> None:
        self.posting, flat = posting, posting.flat
        self.elements = {each.result: each for each in flat.of(Element) if each.result not in flat.lookups}
        self.rises: dict[int, list[Rise]] = defaultdict(list)  # by each variable whose change may bring them about
        self.probes: list[probing.Probe] = []  # of the choices that are arcs
        for form, guard in flat.inequalities():
            if len(form.terms) <= tuning.MAX_GAP_TERMS:
                self._read(form, guard)

    def _read(self, form: Form, guard: int) -> None:
        posting = self.posting
        ends = {x: factor for x, factor in form.terms.items() if posting.span(x) > 2 and x not in posting.flat.lookups}
        if sorted(ends.values()) != [-1, 1]:
            return
        head, tail = sorted(ends, key=ends.__getitem__)
        rise = Rise(tail, form - Form(ends), head, guard)
        causes = [self.elements[x].index for x in ends if x in self.elements]
        causes += [variable_of(posting.flat.meaning(guard)[1])] if guard != TRUE else rise.gap.terms
        for x in causes:
            self.rises[x].append(rise)

    def arcs(self) -> Choices | None:
        """Those out of one tail exclude each other. A choice that fails, or that puts a variable above itself, is
        denied for good. None if the root then comes to no fixpoint."""
        posting, found = self.posting, Choices()
        choices, until = (
            self._choices() if self.rises and not posting.flat.of(Circuit) else [],
            posting.store.work + tuning.PROBING_WORK,
        )
        for tries, choice in enumerate(choices):
            if posting.store.work > until or (not found and tries * tries > tuning.FIRST_TRIES * len(choices)):
                break
            with probing.tried(posting, choice, until) as holds:
                implied = probing.consequences(posting) if holds else []
                if arc := self._first_arc(implied):
                    self.probes.append((choice, implied))
                    tail, head = arc
                    if (holds := tail != head) and all(map(self._is_denied, found.setdefault(tail, {}).values())):
                        found[tail].setdefault(head, choice)
            if not holds and not probing.deny(posting, choice):
                return None
        return found

    def _choices(self) -> list[Meaning]:
        posting, choices = self.posting, list[Meaning]()
        for x in posting.flat.objective.terms:
            index = posting.flat.lookups[x][0] if x in posting.flat.lookups else x
            if posting.span(index) == 2:
                choices.append((kinds.AT_LEAST, index, posting.store.bounds(index)[1]))
            elif index != x and posting.store.keeps_holes(index):
                choices += [(kinds.EQUAL, index, value) for value in posting.values(index)]
        return choices if len(choices) <= tuning.MAX_CHOICES else []

    def _first_arc(self, implied: list[Meaning]) -> tuple[int, int] | None:
        """The tail and the head. Any later arc rather belongs to a choice that this one has forced."""
        posting, store = self.posting, self.posting.store
        for x in dict.fromkeys([variable_of(view) for _, view, _ in implied]):
            store.work += 100 + 100 * len(self.rises.get(x, ()))
            for rise in self.rises.get(x, ()):
                if not posting.literals.holds(rise.guard):
                    continue
                tail, head = self._chosen(rise.tail), self._chosen(rise.head)
                if tail and head and tail[1] + posting.bounds(rise.gap)[0] > head[1]:
                    return tail[0], head[0]
        return None

    def _chosen(self, x: int) -> ShiftedView | None:
        """The variable itself; or for an element's result, its item once the index is fixed."""
        if (element := self.elements.get(x)) is None:
            return x, 0
        low, high = self.posting.store.bounds(element.index)
        return element.items[low - element.first] if low == high else None

    def _is_denied(self, statement: Meaning) -> bool:
        kind, x, value = statement
        store = self.posting.store
        return not store.contains(x, value) if kind == kinds.EQUAL else store.bounds(x)[1] < value
