"""Errors in a model, on their way from where they are found to the report."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from cspl.errors import Diagnostic, Error
from cspl.language.syntax.nodes import Node
from cspl.limits import MAX_DEPTH, MAX_ERRORS, MAX_TOKENS, deep_recursion
from cspl.network.intervals import MAX_INTEGER_BITS, TooLarge
from cspl.source import Source


class ModelError(Exception):
    """Something wrong with a model. It gains its place, its loop values and its calls as it travels outward.

    `culprit` is the value at fault, if there is one; the operand that gave it is underlined.
    """

    def __init__(self, message: str, hint: str | None = None, *, node: Node | None = None, culprit: object = None):
        super().__init__(message)
        self.message = message
        self.hint = hint
        self.node = node
        self.culprit = culprit
        self.source: Source | None = None  # of its node, once it has left the function that it arose in
        self.notes: list[str] = []
        self.loop_values: list[str] = []

    def at(self, node: Node) -> ModelError:
        """Point it at this node, unless it already points at one."""
        self.node = self.node or node
        return self

    def close_loops(self) -> None:
        """Turn the loop values gathered so far into a note."""
        if self.loop_values:
            self.notes.append(f"with {', '.join(self.loop_values)}")
            self.loop_values = []


class NoSuchItem(ModelError):
    """A constant index that its collection lacks."""


class OverLimit(ModelError):
    """A model too large to expand. Nothing after it is read."""


class Excused(ModelError):
    """A consequence of an error that is already reported."""

    def __init__(self) -> None:
        super().__init__("")


def too_deep() -> OverLimit:
    return OverLimit(f"this is nested too deeply: the limit is {MAX_DEPTH} levels of operators, calls and blocks")


def too_long() -> OverLimit:
    message = f"this statement is too long: the limit is {MAX_TOKENS:,} names, numbers and signs"
    return OverLimit(message, "put large tables in a JSON file, and pass it with `--data`")


def too_large() -> ModelError:
    return ModelError(f"this number can be too large: the limit is {MAX_INTEGER_BITS:,} bits, about 1,200 digits")


def sized(number: int) -> int:
    """The number, if it is within the limit."""
    if number.bit_length() > MAX_INTEGER_BITS:
        raise too_large()
    return number


def order_of(diagnostic: Diagnostic) -> tuple[bool, str, int]:
    """By file, the model's own last, and then by place."""
    span = diagnostic.span
    return (not span.source.is_imported, span.source.name, span.start) if span else (False, "", -1)


class Report:
    """The errors and warnings about one source. That of an imported file shares them with its importer's."""

    def __init__(self, source: Source, importer: Report | None = None) -> None:
        self.source = source
        self.errors: list[Diagnostic] = importer.errors if importer else []
        self.warnings: list[Diagnostic] = importer.warnings if importer else []

    def add(self, error: ModelError) -> None:
        """Record an error. Raises the whole report when there is no point in going on."""
        if isinstance(error, Excused):
            return
        error.close_loops()
        span = error.node.span(error.source or self.source) if error.node else None
        notes = error.notes
        if len(notes) > 6:
            notes = [*notes[:3], f"and {len(notes) - 5} more", *notes[-2:]]
        self.errors.append(Diagnostic(error.message, span, hint=error.hint, notes=notes))
        if len(self.errors) >= MAX_ERRORS:
            self.errors[-1].notes.append(f"stopped after {MAX_ERRORS} errors; there may be more")
        if isinstance(error, OverLimit) or len(self.errors) >= MAX_ERRORS:
            self.raise_errors()

    @property
    def wants_warnings(self) -> bool:
        return len(self.warnings) < MAX_ERRORS

    def warn(self, message: str, node: Node | None = None, hint: str | None = None) -> None:
        """Record a warning, but only one for each place, however often a loop passes it."""
        span = node.span(self.source) if node else None
        repeated = span and any(order_of(known) == order_of(Diagnostic(message, span)) for known in self.warnings)
        if self.wants_warnings and not repeated:
            self.warnings.append(Diagnostic(message, span, hint=hint, severity="warning"))

    @contextmanager
    def raising(self) -> Iterator[None]:
        """A block that may nest as deeply as a model can. Whatever is wrong by its end is raised as an `Error`."""
        try:
            with deep_recursion():
                yield
        except ModelError as error:
            self.add(error)
        except (RecursionError, TooLarge) as error:
            self.add(too_large() if isinstance(error, TooLarge) else too_deep())
        self.raise_errors()

    def raise_errors(self) -> None:
        """Raise the errors, if there are any, in the order of the text."""
        if self.errors:
            raise Error.of(sorted(self.errors, key=order_of)) from None
