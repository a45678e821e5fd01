"""Finds the dates and times in what a data file has given, whatever the kind of file."""

from __future__ import annotations

from collections import Counter

from cspl.errors import Diagnostic
from cspl.formats.lines import shown
from cspl.language.expand.values import Labelled
from cspl.moments import Moment
from cspl.network.written_dates import DateReader, looks_dated

_WITH_TEXT = (str, list, dict, Labelled)


def with_dates(value: object, reader: DateReader, name: str, warnings: list[Diagnostic]) -> object:
    """The value with a `Moment` for each text that spells one. `name` is that of the file or the sheet."""
    counts: Counter[str] = Counter()  # of the different moments at each place
    strays: dict[str, str] = {}  # the first text at each place that only looks like one

    def read(part: object, place: str) -> object:
        if isinstance(part, str):
            cell = reader.cell(part, lambda: place)
            if isinstance(cell, Moment):
                counts[place] += 1
            elif place not in strays and type(cell) is str and looks_dated(cell):
                strays[place] = cell
            return cell
        if isinstance(part, dict):
            return {
                read(key, name): read(item, f"{name}, column `{key}`") if isinstance(item, _WITH_TEXT) else item
                for key, item in part.items()
            }
        if isinstance(part, Labelled):
            labelled = Labelled(read(item, place) for item in part)
            labelled.labels = {read(label, place): position for label, position in part.labels.items()}
            return labelled
        if not isinstance(part, list) or {int}.issuperset(map(type, part)):
            return part
        if all(type(row) is dict and row.keys() == part[0].keys() for row in part):
            return read_records(part)
        return [read(item, place) for item in part]

    def read_records(rows: list[dict[object, object]]) -> list[dict[object, object]]:
        """Column by column, with each text read once."""
        for key in list(rows[0]):
            place, known = f"{name}, column `{key}`", dict[str, object]()
            for row in rows:
                if type(cell := row[key]) is str:
                    row[key] = known.get(cell) or known.setdefault(cell, read(cell, place))
                elif isinstance(cell, _WITH_TEXT):
                    row[key] = read(cell, place)
        headings = {key: read(key, name) for key in rows[0]}
        if Moment not in map(type, headings.values()):
            return rows
        return [{headings[key]: cell for key, cell in row.items()} for row in rows]

    result = read(value, name)
    reader.finish()
    for place, text in strays.items():
        if counts[place]:
            message = f"{place}: {shown(text)} is no date or time, unlike other cells there, so it is plain text"
            warnings.append(Diagnostic(message, hint="mend the cell", severity="warning"))
    return result
