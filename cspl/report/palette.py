"""Colors that color-blind eyes can tell apart, and on which black text is legible. None is ever the only sign."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from cspl.network.network import Value

# Paul Tol's "light" scheme, with the most distinct first.
COLORS = ("#77aadd", "#ee8866", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#bbcc33", "#aaaa00")
GRAY, WHITE = "#dddddd", "#ffffff"
SLATE = "#34506e"  # of a piece, or of a cell that is set

# The text of a cell, by where its value comes from.
INKS = {
    "given": "#000000",
    "deduced": "#1f5fbf",
    "guessed": "#8a2ba8",
    "open": "#606978",
    "untouched": "#a9b0bc",
    "empty": "#d6202c",
}
# What stands out in a step of a search or an explanation: the color and the width of its outline, and its name.
MARKS = {
    "assumed": ("#1b212d", 3, "assumed"),
    "forced": ("#f0a800", 2, "forced"),
    "revised": ("#e2580e", 3, "revised"),
    "dead": ("#d6202c", 3, "dead end"),
    "conflict": ("#f07a82", 2, "in conflict"),
    "found": ("#0e8454", 3, "deduced"),
    "known": ("#3a86f0", 3, "known"),
    "rule": ("#b4d2f9", 2, "in its rules"),
    "changed": ("#c0121f", 3, "changed"),
    "reason": ("#3a86f0", 2, "involved"),
}

_NAMED = {
    "red": "#ee7766",
    "green": "#44bb99",
    "blue": "#77aadd",
    "yellow": "#eedd66",
    "orange": "#f5a952",
    "purple": "#bb99dd",
    "pink": "#ffaabb",
    "cyan": "#99ddff",
    "brown": "#c49a6c",
    "ivory": "#fffff0",
    "white": WHITE,
    "gray": GRAY,
    "grey": GRAY,
    "black": "#999999",
}
_INITIALS = {name[0]: name for name in ("red", "green", "blue", "yellow", "orange", "purple", "cyan", "white")}
_NOTHING = frozenset(["off", "none", "free", "rest", "empty", "idle", "", "-", "."])


def spelled_out(words: Sequence[str]) -> list[str]:
    """The values of one domain in lower case, with the names of colors for initials such as R, G and B."""
    names = [word.lower() for word in words]
    are_colors = sum(name in ("r", "g", "b", "y") for name in names) > 1 or set(names) <= _INITIALS.keys() - {"c"}
    # In A, B, ..., G the letters only count.
    return [_INITIALS.get(name, name) for name in names] if are_colors and "a" not in names else names


def color(number: int) -> str:
    """After the first eight come paler ones, and then they repeat."""
    base = COLORS[number % len(COLORS)]
    return tint(base, 0.5) if number // len(COLORS) % 2 else base


def tint(shade: str, strength: float) -> str:
    """The color thinned with white: 1 leaves it as it is."""
    parts = (int(shade[start : start + 2], 16) for start in (1, 3, 5))
    return "#" + "".join(f"{round(255 - (255 - part) * strength):02x}" for part in parts)


def darker(shade: str) -> str:
    return "#" + "".join(f"{round(0.75 * part):02x}" for part in bytes.fromhex(shade[1:]))


def colors_of(values: Sequence[Value]) -> dict[Value, str]:
    """A color for each value: its own if it names one, a shade by size among many numbers, and white for `off` or 0."""
    numbers = sorted({value for value in values if isinstance(value, int | Fraction)})
    words = sorted({value for value in values if not isinstance(value, int | Fraction)}, key=str)
    names = spelled_out(list(map(str, words)))
    if words and not numbers and all(name in _NAMED for name in names):
        return {word: _NAMED[name] for word, name in zip(words, names, strict=True)}
    if len(numbers) > len(COLORS) + 1 and not words:
        low, high = numbers[0], numbers[-1]
        return {
            number: tint(COLORS[0], round(0.1 + 0.9 * float((number - low) / (high - low)), 1)) for number in numbers
        }
    distinct: list[Value] = [*numbers, *words]
    plain = [value for value in distinct if value == 0 or str(value).lower() in _NOTHING][:1]
    others = [value for value in distinct if value not in plain]
    return dict.fromkeys(plain, WHITE) | {value: color(place) for place, value in enumerate(others)}
