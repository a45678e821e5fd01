"""Text, in the font that comes with pygame."""

from __future__ import annotations

from bisect import bisect_right
from functools import lru_cache

import pygame
import pygame.freetype

from cspl.text import printable

from .palette import Color

_OVERSAMPLING = 3  # at its own size, the font spaces letters unevenly
_LONGEST = 400  # characters; more than any line has room for


def _legible(text: str) -> str:
    return printable(text[:_LONGEST]).replace("→", "›")  # the font has no arrow


@lru_cache(maxsize=128)
def _font(size: int) -> pygame.freetype.Font:
    """Not `pygame.font`, which applies the font's poor kerning: it tears "txt" apart and runs "v7" together."""
    pygame.freetype.init()
    font = pygame.freetype.Font(None, max(4, size) * _OVERSAMPLING)
    font.pad = True  # to the height of a line
    return font


@lru_cache(maxsize=2048)
def width_of(text: str, size: float) -> int:
    return _font(round(size)).get_rect(_legible(text)).width // _OVERSAMPLING


@lru_cache(maxsize=2048)
def lettering(text: str, size: float, color: Color, width: float | None = None) -> pygame.Surface:
    """One line, cut short with an ellipsis if it is wider than `width`."""
    text = _legible(text)
    if width is not None and width_of(text, size) > width:
        text = text[: _fitting_length(text, size, width - width_of("…", size))].rstrip() + "…"
    if not width_of(text, size):  # pygame refuses to render a lone combining mark
        text = " "
    # Scaling mixes in the color of transparent pixels, so they must not be black.
    large = _font(round(size)).render(text, color, (*color, 0))[0]
    return pygame.transform.smoothscale(large, [max(1, length // _OVERSAMPLING) for length in large.get_size()])


def write(
    surface: pygame.Surface, text: str, size: float, color: Color, width: float | None = None, **anchor: object
) -> pygame.Rect:
    """Draw a line at an anchor such as `midleft=(x, y)`, and return where it went."""
    image = lettering(text, size, color, width)
    place = image.get_rect(**anchor)
    surface.blit(image, place)
    return place


def size_to_fit(text: str, size: float, width: float) -> int:
    """The largest size, up to the given one, at which the text is no wider than `width`."""
    size = round(size)
    while size > 4 and (wide := width_of(text, size)) > width:
        size = min(size - 1, round(size * width / wide))
    return size


def wrapped(text: str, size: float, width: float) -> list[str]:
    """The text in lines no wider than `width`, broken at spaces where there are any."""
    text, lines = _legible(text), []
    while width_of(text, size) > width and len(text) > 1:
        length = max(1, _fitting_length(text, size, width))
        space = text.rfind(" ", length // 2, length + 1)
        lines.append(text[: space if space > 0 else length])
        text = text[len(lines[-1]) :].lstrip()
    return [*lines, text]


def _fitting_length(text: str, size: float, width: float) -> int:
    return bisect_right(range(1, len(text) + 1), width, key=lambda length: width_of(text[:length], size))
