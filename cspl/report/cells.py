"""What a cell stands for, once a spreadsheet program has rewritten it in its own way."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from unicodedata import normalize

from cspl.formats.data.numerals import COMMA, POINT, numeral
from cspl.formats.data.sheet import Cell, cell_text
from cspl.formats.lines import LOOKALIKES
from cspl.moments import DATE, DATETIME, moment
from cspl.network.codings import Coding, Rows, Steps
from cspl.network.expression import Variable
from cspl.network.lists import ListVariable
from cspl.network.network import Network
from cspl.network.numbers import Number, unscaled
from cspl.network.written_dates import DAY_FIRST, MONTH_FIRST, read_moment, readings
from cspl.report.labels import value_text

_TRUTH = {
    **dict.fromkeys(["true", "yes", "wahr", "vrai", "vero", "verdadero", "verdadeiro", "waar", "sant", "sann"], True),
    **dict.fromkeys(["false", "no", "falsch", "faux", "falso", "onwaar", "falskt", "usann"], False),
}
_ROUNDING = Fraction(1, 10**8)  # the relative error of a fraction such as 1/3, as it is written out
_SECONDS = 86_400  # in a day
# A spreadsheet holds a moment as a serial number of days, which shows once its cell has lost its format.
_FIRST_SERIAL = {DATE: 36_892, DATETIME: 36_892}  # that of our day 0


class Matcher:
    """Finds the indexes or the values of a model that cells stand for."""

    def __init__(self, known: Sequence[object]) -> None:
        self._places: dict[object, int | None] = {}  # None for a reading that several share
        for place, value in enumerate(known):
            text = value_text(value)  # type: ignore[arg-type]
            when = read_moment(text, DAY_FIRST)
            serial = [("serial", round((when.days + _FIRST_SERIAL.get(when.sort, 0)) * _SECONDS))] if when else []
            for reading in chain(_readings(text, day_first=True), serial):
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
        found = (self._places.get(reading) for reading in chain(_readings(text, day_first), _serials(text)))
        return next((place for place in found if place is not None), None)


def date_orders(cells: Iterable[Cell]) -> set[str]:
    """The orders of day and month that fit all the dates among the cells."""
    orders = {DAY_FIRST, MONTH_FIRST}
    for text in {cell for cell in cells if isinstance(cell, str) and cell[:1].isdigit()}:
        orders &= orders.intersection(readings(text)) or orders
    return orders


def value_in(
    cell: Cell, variable: Variable, network: Network, *, decimal_comma: bool, orders: Collection[str]
) -> object:
    """The value as users see it, or the cell itself if the variable has none like it, or two."""
    text = cell_text(cell)
    if variable.kind == "symbol":
        symbols = tuple(network.symbols[code] for code in variable.domain)
        places = [*{_symbols(symbols).place(text, order == DAY_FIRST) for order in orders} - {None}]
        return symbols[places[0] or 0] if len(places) == 1 else text
    if isinstance(coding := variable.kind, Coding) and (found := readings(text)).keys() & orders:
        codes = {coding.code_of(moment(*found[order])) for order in orders if order in found}
        fitting = [code for code in codes if code is not None and code in variable.domain]
        return coding.decode(fitting[0]) if len(fitting) == 1 else text
    if isinstance(coding, Steps) and coding.sort and (serial := number_in(cell, decimal_comma)) is not None:
        with suppress(OverflowError):
            days = Fraction(round(serial * _SECONDS), _SECONDS) - _FIRST_SERIAL.get(coding.sort, 0)
            if (code := coding.code_of(moment(coding.sort, days))) is not None and code in variable.domain:
                return coding.decode(code)
    if isinstance(coding, Rows) or (isinstance(coding, Steps) and coding.sort):
        return text
    if (number := number_in(cell, decimal_comma)) is None:
        return _TRUTH.get(text.casefold(), cell)
    nearest = unscaled(round(number * variable.scale), variable.scale)
    return nearest if variable.scale != 1 and abs(Fraction(nearest - number)) <= abs(_ROUNDING * number) else number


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


def _serials(text: str) -> Iterator[object]:
    """A number as the serial number of a moment, to the second."""
    if found := numeral(text):
        yield from (("serial", round(number * _SECONDS)) for number in found.values.values())


def _readings(text: str, day_first: bool) -> Iterator[object]:
    """The strictest first."""
    yield "text", text
    yield "words", (folded := " ".join(normalize("NFKC", text.translate(LOOKALIKES)).casefold().split()))
    if folded in _TRUTH:
        yield "truth", _TRUTH[folded]
    elif known := read_moment(folded, DAY_FIRST if day_first else MONTH_FIRST):
        yield "moment", known.sort in (DATE, DATETIME), known.days
    elif (found := numeral(text)) is not None:
        yield "number", next(iter(found.values.values()))
    else:
        yield "letters", folded.replace("’", "'").rstrip(".")
