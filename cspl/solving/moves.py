"""How the lists of a solution differ from those of a plan: a change is an item with a new list or a new predecessor."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.evaluator import Values
from cspl.network.expression import Expression, Variable
from cspl.network.lists import ListFamily, ListVariable, Loop
from cspl.report.changes import Move

FIRST, GONE = -1, -2  # in the place of a predecessor's number: there is none, or the model no longer has it

Items = Sequence[tuple[int | None, object]]  # of a list, each with its number if it still has one


class Place(NamedTuple):
    list: ListVariable | str  # just the name, of one that the model no longer has
    after: int  # the number of the predecessor
    name: object  # of that one, as users see it


class Lineup:
    """Where the items of a family stood."""

    def __init__(self, family: ListFamily, lists: Mapping[ListVariable | str, Items]) -> None:
        self.family = family
        self.places: dict[int, Place] = {}
        for variable, items in lists.items():
            after, name = FIRST, None
            for number, item in items:
                if number is not None:
                    self.places.setdefault(number, Place(variable, after, name))
                after, name = GONE if number is None else number, item

    def distance(self) -> Expression:
        """Each item that had a place counts unless it stays, and each other one if it is given a place."""
        family = self.family
        if not family.items:
            return 0
        start = family.domain.low - 1
        domain = Domain([(start, start), *family.domain.intervals])
        previous, item = Variable("previous", -1, domain), Variable("item", -2, domain)
        new = [number for number in range(len(family.items)) if number not in self.places]
        optional = Domain.of(family.items[number] for number in new if number in family.optional)
        terms: list[tuple[int, Expression]] = []
        for variable in family.lists:
            followers = {
                start if place.after == FIRST else family.items[place.after]: family.items[number]
                for number, place in self.places.items()
                if place.list is variable and place.after != GONE
            }
            if followers:
                stays = build.apply("==", build.element(previous, tuple(followers), [*followers.values()]), item)
                terms.append((-1, build.along(variable, Loop("sum", stays, item, previous, start=start))))
            if optional:
                terms.append((1, build.along(variable, Loop("sum", build.member(item, optional), item))))
        return build.linear(terms, len(self.places) + len(new) - optional.size)

    def changes(self, values: Values) -> list[Move]:
        shown = self.family.shown
        lists: dict[ListVariable | str, Items] = {
            each: [(at, shown[at]) for at in each.decode(values[each.index])] for each in self.family.lists
        }
        today, changes = Lineup(self.family, lists).places, []
        for number in [*today, *(number for number in self.places if number not in today)]:
            was, now = self.places.get(number), today.get(number)
            if (was and was[:2]) != (now and now[:2]):
                holder = now or self.places[number]
                changes.append(Move(_name(holder), _fields(was), _fields(now), shown[number]))
        return changes


def _name(place: Place) -> str:
    return place.list if isinstance(place.list, str) else place.list.name


def _fields(place: Place | None) -> dict[str, object] | None:
    return None if place is None else {"list": _name(place), "after": place.name}
