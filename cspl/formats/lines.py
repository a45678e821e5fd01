"""What the readers of graphs and CNF share: the lines that say something, their fields, and their numbers."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from cspl import limits
from cspl.budget import Budget
from cspl.errors import Diagnostic, Error
from cspl.source import Source, Span

Line = tuple[Span, str]

CUT_SHORT = "the file may be cut short; if it is whole, correct the header"
MAX_DIGITS = 30

_COMMENT_MARKS = ("#", "%", "//", "sep=")  # spreadsheets name their separator on a line `sep=;`
_SAMPLE_LINES = 60
# Each is replaced by one character, so that columns stay where they are.
LOOKALIKES = str.maketrans(
    dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000\u200b\u2060\ufeff", " ")
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("‘’", "'")
)


class Lines:
    """The lines of a source, trimmed, without those that are blank or a comment. Reading them heeds the budget."""

    __slots__ = ("_sample", "_texts", "budget", "source", "warnings")

    def __init__(self, source: Source, budget: Budget) -> None:
        self.source = source
        self.budget = budget
        self.warnings: list[Diagnostic] = []
        self._texts = (source.text if source.text.isascii() else source.text.translate(LOOKALIKES)).split("\n")
        self._sample: list[str] | None = None

    def __iter__(self) -> Iterator[Line]:
        source, end = self.source, -1
        for block in range(0, len(self._texts), 1024):
            self.budget.check()
            for text in self._texts[block : block + 1024]:
                start = end + 1
                end = start + len(text)
                if not (text[:1].isalnum() and text[-1].isdigit()):  # most lines need no closer look
                    start += len(text) - len(text.lstrip())
                    text = text.strip()
                    if text.startswith(_COMMENT_MARKS) or not text.strip(',; \t"'):
                        continue
                yield Span(source, start, start + len(text)), text

    def uncommented(self) -> Iterator[Line]:
        """The lines without DIMACS comments either."""
        return (line for line in self if not is_dimacs_comment(line[1]))

    @property
    def sample(self) -> list[str]:
        """The first lines that are no comment of any kind, by which a format is recognized."""
        if self._sample is None:
            self._sample = [text for _, text in islice(self.uncommented(), _SAMPLE_LINES)]
        return self._sample

    @property
    def last(self) -> Span:
        """The last line that is not blank."""
        text = self.source.text.rstrip()
        return Span(self.source, text.rfind("\n") + 1, len(text))

    def warn(self, message: str, span: Span, hint: str | None = None) -> None:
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
    """The value of an integer, which a spreadsheet may have written as `7.0`."""
    digits, _, decimals = (field[1:] if field[:1] in ("+", "-") else field).partition(".")
    if not digits.isdecimal() or decimals.strip("0") or len(digits) > MAX_DIGITS:
        return None
    return -int(digits) if field[0] == "-" else int(digits)


def natural(field: str, line: Span, what: str) -> int:
    """The value of a field that must be 0 or more."""
    value = whole_number(field)
    if value is not None and value >= 0:
        return value
    too_long = field.isdecimal()
    problem = f"has more than {MAX_DIGITS} digits" if too_long else f"must be a whole number, not {shown(field)}"
    raise Error(f"{what} {problem}", field_span(line, field))


def variable_count(field: str, line: Span, things: str) -> int:
    """How many vertices or variables a header promises, refused before any room is made for too many."""
    count = natural(field, line, f"the number of {things}")
    if count > limits.MAX_VARIABLES:
        message = f"the header claims {count:,} {things}, and the limit is {limits.MAX_VARIABLES:,}"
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


def counted(number: int, singular: str, plural: str = "") -> str:
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"
