"""Writes pictures, whole or not at all."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from itertools import count
from pathlib import Path
from secrets import token_hex
from typing import BinaryIO

import pygame

from cspl.errors import Error


def require_target(path: str, suffix: str, inputs: Iterable[str | None]) -> None:
    """Raise `Error` before the work is done, if its picture could not go there."""
    target = Path(path)
    try:
        if target.exists() and any(name and Path(name).exists() and target.samefile(name) for name in inputs):
            raise Error(f"{path} is an input, and will not be overwritten", hint="choose another name")
        if target.suffix.lower() != suffix:
            raise Error(f"{path!r} is no name for a {suffix[1:].upper()} picture", hint=f"end it with {suffix}")
        if not target.parent.is_dir():
            raise Error(f"cannot write {path}: there is no folder {target.parent}")
    except OSError as failure:
        raise _cannot_write(path, failure) from None


def save_png(surface: pygame.Surface, path: str) -> None:
    write_atomically(path, lambda file: pygame.image.save(surface, file, "picture.png"))


def save_numbered_png(surface: pygame.Surface, stem: str) -> str:
    """Save under the first of `stem-1.png`, `stem-2.png`, ... that is free, and return that name."""
    path = next(name for number in count(1) if not os.path.lexists(name := f"{stem}-{number}.png"))
    save_png(surface, path)
    return path


def write_atomically(path: str, write: Callable[[BinaryIO], object]) -> None:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".cspl-{token_hex(6)}.tmp")
    try:
        try:
            with draft.open("xb") as file:
                write(file)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, pygame.error) as failure:
        raise _cannot_write(path, failure) from None


def _cannot_write(path: str, failure: Exception) -> Error:
    return Error(f"cannot write {path}: {getattr(failure, 'strerror', None) or failure}")
