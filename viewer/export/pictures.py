"""Writes pictures, whole or not at all."""

from __future__ import annotations

import os
from collections.abc import Iterable
from io import BytesIO
from itertools import count

import pygame

from cspl.errors import Error
from cspl.formats.saving import require_place, write_atomically


def require_target(path: str, suffix: str, inputs: Iterable[str]) -> None:
    require_place(path, inputs)
    if os.path.splitext(path)[1].lower() != suffix:
        raise Error(f"{path!r} is no name for a {suffix[1:].upper()} picture", hint=f"end it with {suffix}")


def save_png(surface: pygame.Surface, path: str) -> None:
    content = BytesIO()
    pygame.image.save(surface, content, "picture.png")
    write_atomically(path, content.getvalue())


def save_numbered_png(surface: pygame.Surface, stem: str) -> str:
    """Save under the first of `stem-1.png`, `stem-2.png`, ... that is free, and return that name."""
    path = next(name for number in count(1) if not os.path.lexists(name := f"{stem}-{number}.png"))
    save_png(surface, path)
    return path
