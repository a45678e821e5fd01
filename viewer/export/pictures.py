"""Writes pictures, whole or not at all."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from io import BytesIO
from itertools import count

import pygame

from cspl.errors import Error
from cspl.formats.saving import require_place, write_atomically


def require_target(path: str, endings: Sequence[str], inputs: Iterable[str]) -> str:
    """The ending of a path that can be written."""
    require_place(path, inputs)
    if (ending := os.path.splitext(path)[1].lower()) not in endings:
        raise Error(f"cannot tell what kind of file {path} should be", hint=f"end it with {' or '.join(endings[:2])}")
    return ending


def save_png(surface: pygame.Surface, path: str) -> None:
    content = BytesIO()
    pygame.image.save(surface, content, "picture.png")
    write_atomically(path, content.getvalue())


def save_numbered_png(surface: pygame.Surface, stem: str) -> str:
    """Save under the first of `stem-1.png`, `stem-2.png`, ... that is free, and return that name."""
    path = next(name for number in count(1) if not os.path.lexists(name := f"{stem}-{number}.png"))
    save_png(surface, path)
    return path
