"""What cspl says when its input is wrong."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field

from cspl.source import Span
from cspl.text import spaced, width

_WINDOW = 100  # the most characters of a source line that are shown
_LEAD = 40  # of which this many may come before the place


@dataclass(slots=True, eq=False)
class Diagnostic:
    """One error or warning: its cause, its place, and what may help."""

    message: str
    span: Span | None = None
    _: KW_ONLY
    hint: str | None = None
    notes: list[str] = field(default_factory=list)
    severity: str = "error"

    def __str__(self) -> str:
        lines = [f"{self.severity}: {self.message}"]
        if self.span:
            lines = [f"{self.span}: {lines[0]}", *(f"    {line}" for line in _excerpt(self.span))]
        lines += [f"  note: {note}" for note in self.notes]
        if self.hint:
            lines.append(f"  hint: {self.hint}")
        return "\n".join(map(spaced, lines))


class Error(Exception):
    """Bad input. `str(error)` is what the command line prints."""

    def __init__(
        self, message: str, span: Span | None = None, *, hint: str | None = None, notes: Sequence[str] = ()
    ) -> None:
        super().__init__(message)
        self.diagnostics = [Diagnostic(message, span, hint=hint, notes=list(notes))]

    @staticmethod
    def of(diagnostics: Sequence[Diagnostic]) -> Error:
        """One error that reports several findings."""
        error = Error(diagnostics[0].message)
        error.diagnostics = list(diagnostics)
        return error

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class InternalError(RuntimeError):
    """A fault in cspl itself, and not in its input."""


def _excerpt(span: Span) -> tuple[str, str]:
    """The line of a span, or a window on it if it is long, and the underline."""
    line, start = span.line_text, span.column - 1
    end = min(start + span.end - span.start, len(line))
    left = max(0, min(start - _LEAD, len(line) - _WINDOW))
    right = left + _WINDOW
    before = ("... " if left else "") + spaced(line[left:start])
    place = spaced(line[start : min(end, right)])
    after = spaced(line[end:right]) + (" ..." if right < len(line) else "")
    return (before + place + after).rstrip(), " " * width(before) + "^" * max(1, width(place))
