"""What the readers of graphs and CNF share: the lines that say something, their fields, and their numbers."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import islice

from cspl import limits
from cspl.budget import Budget
from cspl.errors import Diagnostic, Error
from cspl.source import Source, Span

Line = tuple[Span, str]

CUT_SHORT = "the file may be cut short; if it is whole, correct the header"
MAX_DIGITS = 30
SAMPLE_LINES = 60
MAX_LINES = limits.MAX_VARIABLES + limits.MAX_CONSTRAINTS

_COMMENT_MARKS = ("#", "%", "//", "```", "sep=")  # spreadsheets name their separator on a line `sep=;`
CELL_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!")  # lost data, and no comment
_BLOCK = 8192  # characters between two looks at the budget
# Each is replaced by one character, so that columns stay where they are.
LOOKALIKES = str.maketrans(
    dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000\u200b\u2060\ufeff", " ")
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("‘’", "'")
    | dict(zip("０１２３４５６７８９．，；－", "0123456789.,;-", strict=True))
)


class Lines:
    """The lines of a source, trimmed, without those that are blank or a comment. Reading them heeds the budget."""

    def __init__(self, source: Source, budget: Budget) -> None:
        if source.text.count("\n") > MAX_LINES:
            raise Error(f"{source.name} has more lines than the limit of {MAX_LINES:,}")
        self.source = source
        self.text = source.text if source.text.isascii() else source.text.translate(LOOKALIKES)
        self.budget = budget
        self.warnings: list[Diagnostic] = []

    def __iter__(self) -> Iterator[Line]:
        return self.after(0)

    def after(self, offset: int) -> Iterator[Line]:
        """The lines from a place in the text onward."""
        while offset < len(self.text):
            self.budget.check()
            end = self.text.find("\n", offset + _BLOCK)
            for whole in self.text[offset : len(self.text) if end < 0 else end].split("\n"):
                text = whole.strip()
                start = offset + whole.find(text)
                offset += len(whole) + 1
                if text.startswith(_COMMENT_MARKS):
                    if text.startswith(CELL_ERRORS):
                        span = Span(self.source, start, start + len(text))
                        raise Error("a spreadsheet left an error in this cell", span)
                elif text.strip(',; \t"'):
                    yield Span(self.source, start, start + len(text)), text

    def uncommented(self, offset: int = 0) -> Iterator[Line]:
        """The lines without DIMACS comments either."""
        return (line for line in self.after(offset) if not is_dimacs_comment(line[1]))

    @cached_property
    def sample(self) -> list[str]:
        """The first lines that are no comment of any kind, by which a format is recognized."""
        return [text for _, text in islice(self.uncommented(), SAMPLE_LINES)]

    @property
    def last(self) -> Span:
        """The last line that is not blank."""
        text = self.source.text.rstrip()
        return Span(self.source, text.rfind("\n") + 1, len(text))

    def warn(self, message: str, span: Span | None, hint: str | None = None) -> None:
        self.warnings.append(Diagnostic(message, span, hint=hint, severity="warning"))


def is_dimacs_comment(text: str) -> bool:
    return (text[0] in "cC" and not text[1:2].isalnum()) or text.startswith(('"c"', '"c '))


def without_comment(text: str) -> str:
    """A line of numbers up to the comment at its end."""
    for mark in "#", "%", "//":
        text = text.partition(mark)[0]
    return text


def fields(text: str) -> list[str]:
    """The fields of a line of whole numbers, whatever stands between them."""
    return without_comment(text).replace(",", " ").replace(";", " ").replace('"', " ").split()


def is_number(field: str) -> bool:
    """Whether it is written as a number of any kind."""
    return any(map(str.isdigit, field)) and not field.strip("0123456789+-.,eE") and field[0] not in "eE"


def whole_number(field: str) -> int | None:
    """The value of an integer, which a spreadsheet may have written as `7.0` or `7e+00`. But `7.000` may mean 7000."""
    if field.isdecimal():
        return int(field) if len(field) <= MAX_DIGITS else None
    if field[:1] == "-" and field[1:].isdecimal():
        return -int(field[1:]) if len(field) <= MAX_DIGITS else None
    try:
        value = float(field) if is_number(field) and not field.endswith(".000") else None
    except ValueError:
        return None
    # Beyond eleven digits, a spreadsheet rounds.
    return int(value) if value is not None and value.is_integer() and abs(value) < 1e11 else None


def natural(field: str, line: Span, what: str) -> int:
    """The value of a field that must be 0 or more."""
    value = whole_number(field)
    if value is not None and value >= 0:
        return value
    too_long = field.isdecimal()
    problem = f"has more than {MAX_DIGITS} digits" if too_long else f"must be a whole number, not {shown(field)}"
    raise Error(f"{what} {problem}", field_span(line, field))


def header_count(field: str, line: Span, things: str, limit: int) -> int:
    """How many things a header promises, refused before any room is made for too many."""
    count = natural(field, line, f"the number of {things}")
    if count > limit:
        message = f"the header claims {count:,} {things}, and the limit is {limit:,}"
        raise Error(message, field_span(line, field))
    return count


def field_span(line: Span, field: str) -> Span:
    """Where a field stands in its line."""
    padded = f" {line.text.translate(LOOKALIKES)} ".translate(str.maketrans('\t,;"', "    "))
    place = padded.find(f" {field.replace(',', ' ')} ")
    return line if place < 0 else Span(line.source, line.start + place, line.start + place + len(field))


def shown(field: str) -> str:
    """A user's text, fit to stand in a message."""
    return repr(field if len(field) <= 40 else field[:40] + "...")
