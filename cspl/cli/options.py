"""The options that several commands share."""

from __future__ import annotations

from collections.abc import Callable

from cspl.cli.command import Option
from cspl.solving.searches import CHOICES, SEARCHES


def whole_number(least: int | None = None) -> Callable[[str], int]:
    def convert(text: str) -> int:
        try:
            number = int(text)
        except ValueError:
            raise ValueError(f"{text!r} is not a whole number") from None
        if least is not None and number < least:
            raise ValueError(f"it must be at least {least}")
        return number

    return convert


def seconds(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        raise ValueError(f"{text!r} is not a number of seconds, such as 10 or 0.5") from None
    if not number >= 0:  # which also refuses nan
        raise ValueError("it must be 0 or more")
    return number


def definition(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise ValueError(f"{text!r} is not of the form name=value")
    return name.strip(), value


def search(default: str) -> Option:
    return Option("--search", f"The algorithm: {', '.join(SEARCHES)}.", "NAME", choices=SEARCHES, default=default)


def _choice(name: str, help: str) -> Option:
    return Option(f"--{name}", f"{help}: {', '.join(CHOICES[name])}.", "NAME", choices=CHOICES[name])


INPUT = (
    Option("-D", "Set a param. May be repeated.", "NAME=VALUE", definition, name="definitions", multiple=True),
    Option("--data", "Set params from a JSON object.", "FILE", is_path=True),
    Option("-k", "For a graph, the number of colors. Without it, the fewest are sought.", "K", whole_number(0)),
)
STRATEGY = (
    _choice("inference", "What backtrack infers from an assumption"),
    _choice("variable", "Which variable backtrack or astar takes next"),
    _choice("value", "In which order backtrack or astar tries values"),
)
SEED = Option("--seed", "Seed the random choices. One seed gives one answer.", "N", whole_number(), default=0)
TIME_LIMIT = Option("--time-limit", "Stop after so many seconds, reading the file included.", "SECONDS", seconds)
JSON = Option("--json", "Write the result as JSON.")
