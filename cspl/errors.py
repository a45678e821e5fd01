"""What cspl says when its input is wrong."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.source import Span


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
        if span := self.span:
            underline = "^" * max(1, len(span.text.partition("\n")[0]))
            lines = [f"{span}: {lines[0]}", f"    {span.line_text}", " " * (3 + span.column) + underline]
        lines += [f"  note: {note}" for note in self.notes]
        if self.hint:
            lines.append(f"  hint: {self.hint}")
        return "\n".join(lines)


class Error(Exception):
    """Bad input. `str(error)` is what the command line prints."""

    def __init__(
        self, message: str, span: Span | None = None, *, hint: str | None = None, notes: Sequence[str] = ()
    ) -> None:
        super().__init__(message)
        self.diagnostics = [Diagnostic(message, span, hint=hint, notes=notes)]

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))
