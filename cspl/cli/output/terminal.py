"""Standard output and standard error. A write is never cut short, and never collides with the progress line."""

from __future__ import annotations

import errno
import io
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING, TextIO

from cspl.errors import Error
from cspl.solving.interruption import shielded
from cspl.text import printable

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer
    from rich.live import Live

BATCH = 1000  # lines in one write

_status: Live | None = None
_line_is_open = False  # on the terminal, where the progress line would erase it


class _WindowsPipe(io.FileIO):
    """Windows calls a write to a pipe whose reader has gone an invalid argument."""

    def write(self, content: ReadableBuffer, /) -> int:
        try:
            return super().write(content)
        except OSError as problem:
            raise BrokenPipeError(errno.EPIPE, problem.strerror) if problem.errno == errno.EINVAL else problem from None


def open_streams() -> None:
    """Make both streams take any character, and buffer them: an unbuffered write that a signal cuts loses its end.

    What is redirected is UTF-8, and not in the system's code page, unless `PYTHONIOENCODING` asks for another.
    """
    for name, descriptor in (("stdout", 1), ("stderr", 2)):
        stream = getattr(sys, name)
        is_terminal = stream is not None and stream.isatty()
        raw: io.RawIOBase
        if stream is None:
            raw = io.FileIO(os.devnull, "w")
        elif sys.platform == "win32" and not is_terminal:
            raw = _WindowsPipe(descriptor, "w", closefd=False)
        else:
            raw = open(descriptor, "wb", 0, closefd=False)  # noqa: SIM115
        keeps_encoding = is_terminal or (stream is not None and os.environ.get("PYTHONIOENCODING"))
        encoding = stream.encoding if keeps_encoding else "utf-8"
        setattr(sys, name, io.TextIOWrapper(io.BufferedWriter(raw), encoding, "backslashreplace", line_buffering=True))


def flush_streams() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):  # `write` has reported it
            stream.flush()


def show(*lines: str) -> None:
    """Write lines of a result for a person to read."""
    write("".join([printable(line) + "\n" for line in lines]))


def show_all(lines: Iterable[str]) -> None:
    """As `show`, without holding all the lines at once."""
    lines = iter(lines)
    while batch := list(islice(lines, BATCH)):
        show(*batch)


def write_json(value: object) -> None:
    from cspl.solving.output.json_text import json_text  # most runs write no JSON

    write(json_text(value) + "\n")


def write(text: str) -> None:
    """Write to standard output, as it stands."""
    try:
        shielded(_send, sys.stdout, text)
    except BrokenPipeError:
        raise
    except OSError as problem:
        raise Error(f"cannot write the output: {problem.strerror}") from None


def write_document(text: str) -> None:
    """Write the content of a file. Redirected, it is UTF-8 whatever the terminal takes."""
    if not sys.stdout.isatty() and hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    write(text)


def tell(message: str) -> None:
    """Write a warning, an error or a note, which may have several lines."""
    lines = [printable(line.expandtabs(1)) + "\n" for line in message.split("\n")]
    with suppress(OSError):  # there is nowhere left to say so
        shielded(_send, sys.stderr, "".join(lines))


def _send(stream: TextIO, text: str) -> None:
    global _line_is_open
    if (_status is not None or _line_is_open or not text.endswith("\n")) and _is_terminal(stream):
        clear_status()
        _line_is_open = not text.endswith("\n")
    stream.write(text)
    stream.flush()


@lru_cache(maxsize=2)
def _is_terminal(stream: TextIO) -> bool:
    """To ask is a system call, and there may be millions of solutions."""
    return stream.isatty()


def show_status(text: str) -> None:
    """Show or replace the progress line."""
    if not _line_is_open:
        shielded(_draw_status, printable(text))


def _draw_status(text: str) -> None:
    global _status
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    if _status is None:
        console = Console(stderr=True)
        _status = Live(
            console=console, auto_refresh=False, transient=True, redirect_stdout=False, redirect_stderr=False
        )
        _status.start()
        console.show_cursor()  # or a killed process would leave it hidden
    _status.update(Text(text, "dim", no_wrap=True, overflow="crop"), refresh=True)


def clear_status() -> None:
    global _status
    if _status is not None:
        _status.stop()
        _status = None
