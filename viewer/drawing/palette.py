"""The colors of the window, and of values."""

from __future__ import annotations

from colorsys import hls_to_rgb
from itertools import count
from math import dist

from pygame.colordict import THECOLORS

from cspl.network.expression import Variable
from cspl.network.network import Network
from cspl.report.palette import spelled_out

Color = tuple[int, int, int]

PAPER: Color = (250, 249, 246)
WHITE: Color = (255, 255, 255)
INK: Color = (27, 33, 45)
MUTED: Color = (96, 105, 120)
LINE: Color = (146, 154, 167)
FAINT: Color = (230, 231, 233)
GLOW: Color = (255, 208, 84)  # around the assumption and what it forced
ALARM: Color = (214, 32, 44)
ACTIVE: Color = (226, 88, 14)  # the arc being revised
WAITING: Color = (58, 134, 240)
SUCCESS: Color = (14, 132, 84)
PANEL: Color = (27, 33, 45)
PANEL_WELL: Color = (41, 49, 65)
PANEL_MUTED: Color = (166, 177, 195)

# Any two stay well apart in CIELAB under simulated protanopia, deuteranopia and tritanopia.
DISTINCT: tuple[Color, ...] = (
    (42, 108, 219),
    (246, 174, 27),
    (16, 166, 117),
    (207, 48, 68),
    (143, 213, 255),
    (86, 37, 138),
    (244, 238, 122),
    (241, 114, 187),
    (91, 56, 10),
    (22, 64, 74),
)
ZERO: Color = (196, 201, 210)

# Calmer than pygame's own colors of these names.
_NAMED: dict[str, Color] = {
    "red": (220, 40, 44),
    "green": (36, 168, 76),
    "blue": (36, 92, 224),
    "yellow": (250, 220, 50),
    "purple": (128, 56, 176),
    "brown": (128, 78, 38),
}


class Palette:
    """The color of each value of a network. A symbol that names a color has that color."""

    def __init__(self, network: Network) -> None:
        names = [symbol.lower().replace(" ", "").replace("_", "") for symbol in network.symbols]
        for domain in {variable.domain for variable in network.variables if variable.kind == "symbol"}:
            words = [network.symbols[value] for value in domain]
            for value, word, name in zip(domain, words, spelled_out(words), strict=True):
                names[value] = name if len(word) == 1 and len(name) > 1 else names[value]
        named = [_named_color(name) for name in names]
        taken = [color for color in named if color]
        spare = (
            color
            for number in count(1)
            for color in [number_color(number)]
            if number > len(DISTINCT) or all(dist(color, other) > 70 for other in taken)
        )
        self._symbols = [color or next(spare) for color in named]

    def color(self, variable: Variable, value: int) -> Color:
        return self._symbols[value] if variable.kind == "symbol" else number_color(value)


def number_color(number: int) -> Color:
    if number == 0:
        return ZERO
    if 1 <= number <= len(DISTINCT):
        return DISTINCT[number - 1]
    # Each turn by the golden angle lands in the widest gap between the hues so far.
    red, green, blue = hls_to_rgb(number * 381_966 % 10**6 / 10**6, (0.40, 0.72, 0.56)[number % 3], 0.62)
    return round(255 * red), round(255 * green), round(255 * blue)


def mix(color: Color, other: Color, share: float) -> Color:
    """The color with a share of another."""
    red, green, blue = (round(own + (added - own) * share) for own, added in zip(color, other, strict=True))
    return red, green, blue


def ink_on(color: Color) -> Color:
    red, green, blue = color
    return INK if 0.299 * red + 0.587 * green + 0.114 * blue > 145 else WHITE


def _named_color(name: str) -> Color | None:
    return _NAMED.get(name) or (THECOLORS[name][:3] if name in THECOLORS else None)
