"""Writes files so that nothing is lost: never over an input, and never halfway."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable
from contextlib import suppress

from cspl.errors import Error


def require_not_input(path: str, inputs: Iterable[str]) -> None:
    """Raise `Error` if the path leads to one of the inputs, by whatever name or link."""
    for name in inputs:
        with suppress(OSError, ValueError):  # what does not exist cannot be overwritten
            source = os.fstat(0) if name == "-" else os.stat(name)
            if stat.S_ISREG(source.st_mode) and os.path.samestat(source, os.stat(path)):
                what = "standard input" if name == "-" else f"the input {name}"
                raise Error(f"writing {path} would overwrite {what}", hint="choose another name for the output")


def require_place(path: str, inputs: Iterable[str]) -> None:
    """Raise `Error` before the work is done, if its result could not be written there."""
    require_not_input(path, inputs)
    folder = os.path.dirname(os.path.realpath(path))
    if not os.path.isdir(folder):
        raise Error(f"cannot write {path}: there is no folder {os.path.dirname(path) or folder}")
    if os.path.isdir(path):
        raise Error(f"cannot write {path}: it is a folder")
    if not os.access(folder, os.W_OK) or (os.path.exists(path) and not os.access(path, os.W_OK)):
        raise Error(f"cannot write {path}: permission denied")


def write_atomically(path: str, content: bytes) -> None:
    """After a failure or a crash, the file is as it was."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe must not be replaced
            with open(path, "wb") as stream:
                stream.write(content)
        else:
            _replace(os.path.realpath(path), content)
    except OSError as problem:
        raise Error(f"cannot write {path}: {problem.strerror}") from None


def _replace(target: str, content: bytes) -> None:
    draft = os.path.join(os.path.dirname(target), f".cspl-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            with suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(draft, target)
    finally:
        with suppress(FileNotFoundError):
            os.remove(draft)
