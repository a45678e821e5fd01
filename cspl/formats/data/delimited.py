"""CSV and its kin: cells parted by commas, semicolons, tabs or bars."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import dropwhile, islice

from cspl.budget import Budget
from cspl.errors import Error
from cspl.formats.data.files import DataFile
from cspl.formats.data.sheet import MAX_CELLS, Cell, Row, Sheet, is_numeric, require_size_of_text, trimmed
from cspl.source import Source, Span

_SEPARATORS = "\t;|,"  # in order of trust: cells parted by any of the others may hold commas
_NAMED = {"tab": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_NO_SEPARATOR = "\x1f"  # for a table of one column
_SAMPLE_ROWS, _SAMPLE_CHARACTERS = 60, 2**18
# Markdown's fence and rule, and the line that tells Excel the separator.
_NO_ROW = re.compile(r'```\w*|"?sep=.?"?|\|?( *:?-{3,}:? *\|)+( *:?-{3,}:?)?')
# How exports keep a spreadsheet from changing or running a text: `="007"` and `'=A1`.
_GUARDED = re.compile(r"""="([^"]*)"|'([-+=@].*)""")


def read_delimited(source: Source, file: DataFile, budget: Budget) -> Sheet:
    separator = _separator(source, file)
    require_size_of_text(source, separator + "\n\n")  # a row counts as one cell more
    rows, cells = [], 0
    for row in _rows(source, separator):
        budget.check()
        rows.append(row)
        if (cells := cells + len(row.cells) + 1) > MAX_CELLS:
            raise Error(f"{source.name} has more cells than the limit of {MAX_CELLS:,}", row.span)
    return Sheet(source.name, rows, file, separator)


def has_separators(source: Source) -> bool:
    return _separator(source, DataFile(source.name)) != _NO_SEPARATOR


def _rows(source: Source, separator: str) -> Iterator[Row]:
    text = source.text
    start = end = 0
    exhausted = False

    def lines() -> Iterator[str]:
        nonlocal end, exhausted
        while end < len(text):
            first, end = end, text.find("\n", end) + 1 or len(text)
            yield text[first:end]
        exhausted = True

    try:
        for number, cells in enumerate(csv.reader(lines(), delimiter=separator, skipinitialspace=True), 1):
            span = Span(source, start, end - (text[end - 1] == "\n"))
            if exhausted:  # the reader asks for a further line only inside quotes
                raise Error(f"{source.name}, row {number}: a quote is opened and never closed", span)
            yield Row(number, [] if _NO_ROW.fullmatch(span.text.strip()) else list(map(_cell, cells)), span)
            start = end
    except csv.Error:
        message = f"a cell in this row of {source.name} is longer than {csv.field_size_limit():,} characters"
        raise Error(message, Span(source, start, start + 1), hint="a quote may be left open") from None


def _cell(text: str) -> Cell:
    text = trimmed(text)
    guarded = _GUARDED.fullmatch(text) if text.startswith(("=", "'")) else None
    return guarded[1] or guarded[2] or "" if guarded else text


def _separator(source: Source, file: DataFile) -> str:
    """The one that is named, or else the one that gives the most rows of equal width."""
    if named := file.options.get("separator"):
        return _NAMED.get(named, named)
    if declared := re.match(r'"?sep=([^\w"\n])', source.text):
        return declared[1]
    source = Source(source.name, source.text[:_SAMPLE_CHARACTERS])
    samples = {separator: _sample(source, separator) for separator in _SEPARATORS}
    separator = max(samples, key=lambda separator: _agreement(samples[separator]))
    sample = samples[separator]
    table = list(dropwhile(lambda row: len(row.cells) == 1, sample))
    if not table:
        return _NO_SEPARATOR
    if len(table) == len(sample):
        return separator
    if not all(is_numeric(row.cells[column]) for row in table for column in row.filled):
        # Below a lone heading, a few cells may hold a comma.
        return separator if 2 * sum(len(row.cells) > 1 for row in table) > len(table) else _NO_SEPARATOR
    just_below = sample[-len(table) - 1].number + 1 == table[0].number and not is_numeric(sample[0].cells[0])
    one_number_each = all(row.span and is_numeric(row.span.text.strip()) for row in table)
    if just_below and one_number_each and not file.options.keys() & {"skip", "header"}:
        hint = (
            f"for one column of numbers, give {file.with_option('separator=semicolon')}; "
            f"for a title above rows of numbers, {file.with_option('separator=comma')}"
        )
        message = f"{source.name}, row {table[0].number}: this could be one number with a comma in it, or several"
        raise Error(message, table[0].span, hint=hint)
    return separator


def _sample(source: Source, separator: str) -> list[Row]:
    rows: list[Row] = []
    with suppress(Error):  # with the wrong separator, quotes fall out of step
        rows += islice((row for row in _rows(source, separator) if row.filled), _SAMPLE_ROWS)
    return rows


def _agreement(rows: list[Row]) -> int:
    return max(Counter(len(row.cells) for row in rows if len(row.cells) > 1).values(), default=0)
