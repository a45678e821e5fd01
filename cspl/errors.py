"""What cspl says when its input is wrong."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.source import Span

_WINDOW = 100  # the most characters of a source line that are shown
_LEAD = 40  # of which this many may come before the place


class Diagnostic:
    """One error or warning: its cause, its place, and what may help."""

    __slots__ = ("hint", "message", "notes", "severity", "span")

    def __init__(
        self,
        message: str,
        span: Span | None = None,
        *,
        hint: str | None = None,
        notes: Sequence[str] = (),
        severity: str = "error",
    ) -> None:
        self.message = message
        self.span = span
        self.hint = hint
        self.notes = list(notes)
        self.severity = severity

    def __str__(self) -> str:
        lines = [f"{self.severity}: {self.message}"]
        if self.span:
            lines = [f"{self.span}: {lines[0]}", *(f"    {line}" for line in _excerpt(self.span))]
        lines += [f"  note: {note}" for note in self.notes]
        if self.hint:
            lines.append(f"  hint: {self.hint}")
        return "\n".join(map(printable, lines))


class Error(Exception):
    """Bad input. `str(error)` is what the command line prints."""

    def __init__(
        self, message: str, span: Span | None = None, *, hint: str | None = None, notes: Sequence[str] = ()
    ) -> None:
        super().__init__(message)
        self.diagnostics = [Diagnostic(message, span, hint=hint, notes=notes)]

    @staticmethod
    def of(diagnostics: Sequence[Diagnostic]) -> Error:
        """One error that reports several findings."""
        error = Error(diagnostics[0].message)
        error.diagnostics = list(diagnostics)
        return error

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


def printable(text: str) -> str:
    """The text as one line that cannot steer a terminal: blanks become spaces, and other unprintables escapes."""
    return text if text.isprintable() else "".join(map(_printable_character, text))


def _printable_character(character: str) -> str:
    from unicodedata import category

    if character.isprintable() or character in "\u200c\u200d":  # some scripts spell with these joiners
        return character
    if character == "\t":
        return "    "
    return " " if category(character) == "Zs" else ascii(character)[1:-1]


def _excerpt(span: Span) -> tuple[str, str]:
    """The line of a span, or a window on it if it is long, and the underline."""
    line, start = span.line_text, span.column - 1
    end = min(start + span.end - span.start, len(line))
    left = max(0, min(start - _LEAD, len(line) - _WINDOW))
    right = left + _WINDOW
    before = ("... " if left else "") + printable(line[left:start])
    place = printable(line[start : min(end, right)])
    after = printable(line[end:right]) + (" ..." if right < len(line) else "")
    return (before + place + after).rstrip(), " " * _width(before) + "^" * max(1, _width(place))


def _width(text: str) -> int:
    """The columns that printable text takes on a terminal."""
    from unicodedata import category, east_asian_width

    spacing = [character for character in text if category(character) not in ("Mn", "Me", "Cf")]
    return sum(2 if east_asian_width(character) in "WF" else 1 for character in spacing)
