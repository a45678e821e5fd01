"""Arrays of variables that a permutation indexes, such as the loads and the times along a route."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

from cspl.engine.flatten.form import Form
from cspl.engine.flatten.primitives import AllDifferent, Element, FlatModel, ShiftedView
from cspl.engine.relaxation.encoding import Encoding


@dataclass
class Dimension:
    """A term for each node, such as a load or a time, and for each node the variable that equals its successor's."""

    terms: dict[int, ShiftedView] = field(default_factory=dict)
    following: dict[int, int] = field(default_factory=dict)


def elements_by_index(flat: FlatModel) -> dict[int, list[Element]]:
    """Those with a variable among their items."""
    found = defaultdict(list)
    for element in flat.of(Element):
        if element.result not in flat.lookups:
            found[element.index].append(element)
    return dict(found)


def dimensions(elements: dict[int, list[Element]], successors: list[ShiftedView]) -> list[Dimension]:
    found: list[Dimension] = []
    for node, (x, offset) in enumerate(successors):
        for element in elements.get(x, ()):
            terms = dict(enumerate(element.items, element.first + offset))
            alike = (each for each in found if all(each.terms.get(at, term) == term for at, term in terms.items()))
            if (dimension := next(alike, None)) is None:
                found.append(dimension := Dimension())
            dimension.terms.update(terms)
            dimension.following[node] = element.result
    return found


def add_totals(encoding: Encoding) -> None:
    """Indexes that take each of some values once choose items that add up to the same in any order.

    So the steps of `time[next[i]] >= time[i] + distance[i][next[i]]` add up to the length of the route.
    """
    root = encoding.root
    elements = elements_by_index(root.flat)
    for alldiff in root.flat.of(AllDifferent) if elements else ():
        for dimension in dimensions(elements, alldiff.terms) if not encoding.is_full() else ():
            indexes = [alldiff.terms[node] for node in dimension.following]
            taken = {value + offset for x, offset in indexes for value in root.values(x)}
            encoding.effort += len(indexes) * len(taken) // 4
            if len(taken) == len(indexes):
                chosen = [(1, Form.of_view(result)) for result in dimension.following.values()]
                items = [(-1, Form.of_view(*dimension.terms[value])) for value in sorted(taken)]
                encoding.zero(encoding.over_columns(Form.total([*chosen, *items])))
