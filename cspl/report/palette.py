"""Colors that color-blind eyes can tell apart, and on which black text is legible. None is ever the only sign."""

from __future__ import annotations

from collections.abc import Sequence

from cspl.network.network import Value

# Paul Tol's "light" scheme, with the most distinct first.
COLORS = ("#77aadd", "#ee8866", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#bbcc33", "#aaaa00")
GRAY, WHITE = "#dddddd", "#ffffff"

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
_NOTHING = frozenset(["off", "none", "free", "rest", "empty", "idle", "", "-", "."])


def color(number: int) -> str:
    """After the first eight come paler ones, and then they repeat."""
    base = COLORS[number % len(COLORS)]
    return tint(base, 0.5) if number // len(COLORS) % 2 else base


def tint(shade: str, strength: float) -> str:
    """The color thinned with white: 1 leaves it as it is."""
    parts = (int(shade[start : start + 2], 16) for start in (1, 3, 5))
    return "#" + "".join(f"{round(255 - (255 - part) * strength):02x}" for part in parts)


def colors_of(values: Sequence[Value]) -> dict[Value, str]:
    """A color for each value: its own if it names one, a shade by size among many numbers, and white for `off` or 0."""
    words = sorted({value for value in values if isinstance(value, str)})
    numbers = sorted({value for value in values if not isinstance(value, str)})
    if words and not numbers and all(word.lower() in _NAMED for word in words):
        return {word: _NAMED[word.lower()] for word in words}
    if len(numbers) > len(COLORS) + 1 and not words:
        low, high = numbers[0], numbers[-1]
        return {
            number: tint(COLORS[0], round(0.1 + 0.9 * float((number - low) / (high - low)), 1)) for number in numbers
        }
    distinct: list[Value] = [*numbers, *words]
    plain = [value for value in distinct if value == 0 or str(value).lower() in _NOTHING][:1]
    others = [value for value in distinct if value not in plain]
    return dict.fromkeys(plain, WHITE) | {value: color(place) for place, value in enumerate(others)}
