"""What a cell stands for, once a spreadsheet program has rewritten it in its own way."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache

from cspl.formats.data.numerals import COMMA, POINT, numeral
from cspl.formats.data.sheet import Cell, cell_text
from cspl.network.expression import Variable
from cspl.network.lists import ListVariable
from cspl.network.network import Network
from cspl.network.numbers import Number, unscaled
from cspl.report.labels import value_text

_TRUTH = {
    **dict.fromkeys(["true", "yes", "wahr", "vrai", "vero", "verdadero", "verdadeiro", "waar", "sant", "sann"], True),
    **dict.fromkeys(["false", "no", "falsch", "faux", "falso", "onwaar", "falskt", "usann"], False),
}
_MONTHS = "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"
_DATE = r"(\d{1,4})[-/. ]+(\d{1,2}|[a-z]{3,9})[-/. ]+(\d{1,4})\.?"
_TIME = r"(\d{1,3}):(\d\d)(?::(\d\d))? ?([ap]m)?"
_MOMENT = re.compile(rf"(?:{_DATE})?[ t]*(?:{_TIME})?")
_ROUNDING = Fraction(1, 10**8)  # the relative error of a fraction such as 1/3, as it is written out


class Matcher:
    """Finds the indexes or the values of a model that cells stand for."""

    def __init__(self, known: Sequence[object]) -> None:
        self._places: dict[object, int | None] = {}  # None for a reading that several share
        for place, value in enumerate(known):
            for reading in _readings(value_text(value), day_first=True):  # type: ignore[arg-type]
                self._places[reading] = place if self._places.get(reading, place) == place else None

    def places(self, cells: Sequence[Cell]) -> list[int | None]:
        """Dates such as 3/4/2027 are all read in one order: the one that fits more, or else leaves them in sequence."""
        texts = list(map(cell_text, cells))
        orders = [[self.place(text, day_first) for text in texts] for day_first in (True, False)]

        def misfit(places: list[int | None]) -> tuple[int, int]:
            found = [place for place in places if place is not None]
            return -len(found), sum(map(int.__gt__, found, found[1:]))

        return min(orders, key=misfit)

    def place(self, text: str, day_first: bool = True) -> int | None:
        found = (self._places.get(reading) for reading in _readings(text, day_first))
        return next((place for place in found if place is not None), None)


def value_in(cell: Cell, variable: Variable, network: Network, *, decimal_comma: bool) -> object:
    """The value as users see it, or the cell itself if the variable has none like it."""
    text = cell_text(cell)
    if variable.kind == "symbol":
        place = _symbols(tuple(network.symbols[code] for code in variable.domain)).place(text, decimal_comma)
        return text if place is None else network.symbols[list(variable.domain)[place]]
    if (number := number_in(cell, decimal_comma)) is None:
        return _TRUTH.get(text.casefold(), cell)
    nearest = unscaled(round(number * variable.scale), variable.scale)
    return nearest if variable.scale != 1 and abs(nearest - number) <= _ROUNDING * abs(number) else number


def items_in(cells: Sequence[Cell], variable: ListVariable, *, decimal_comma: bool) -> list[object]:
    """The same for the items of a list."""
    items = variable.family.shown
    if all(isinstance(item, (int, Fraction)) and not isinstance(item, bool) for item in items):
        return [cell if (number := number_in(cell, decimal_comma)) is None else number for cell in cells]
    return [cell if at is None else items[at] for cell, at in zip(cells, _symbols(items).places(cells), strict=True)]


_symbols = lru_cache(maxsize=64)(Matcher)


def number_in(cell: Cell, decimal_comma: bool) -> Number | None:
    if not isinstance(cell, str):
        return None if isinstance(cell, bool) else cell
    if (found := numeral(cell)) is None:
        return None
    return found.values.get(COMMA if decimal_comma else POINT, next(iter(found.values.values())))


def _readings(text: str, day_first: bool) -> Iterator[object]:
    """The strictest first."""
    yield "text", text
    yield "words", (folded := " ".join(text.casefold().split()))
    if folded in _TRUTH:
        yield "truth", _TRUTH[folded]
    elif folded and (moment := _MOMENT.fullmatch(folded)):
        yield "moment", _day(moment[1], moment[2], moment[3], day_first), _seconds(*moment.groups("")[3:])
    elif (found := numeral(text)) is not None:
        yield "number", next(iter(found.values.values()))


def _day(first: str | None, middle: str, last: str, day_first: bool) -> tuple[int, int, int] | None:
    if first is None:
        return None
    month = int(middle) if middle.isdigit() else _MONTHS.index(middle[:3]) + 1 if middle[:3] in _MONTHS else 0
    if len(first) > 2:
        return int(first), month, int(last)
    year = int(last) + (2000 if len(last) < 3 else 0)
    return (year, month, int(first)) if day_first or not middle.isdigit() else (year, int(first), month)


def _seconds(hours: str, minutes: str, seconds: str, half: str) -> int:
    hour = int(hours or 0) % 12 + 12 * (half == "pm") if half else int(hours or 0)
    return 3600 * hour + 60 * int(minutes or 0) + int(seconds or 0)
