"""Reads a well-formed command line without click, whose import takes longer than most solves.

Whatever is not plainly right (help, a mistake, `--`) is left to `click_group`, which reads the same option tables.
"""

from __future__ import annotations

from collections.abc import Iterator

from cspl.cli import commands
from cspl.cli.command import Call, Option


def parse(arguments: list[str]) -> Call | None:
    arguments = commands.spelled_out(arguments)
    if not arguments or arguments[0] not in commands.NAMES:
        return None
    command = commands.load(arguments[0])
    options = {flag: option for option in command.options for flag in option.flags}
    given: dict[str, list[object]] = {option.name: [] for option in command.options}
    files = []
    words = iter(arguments[1:])
    try:
        for word in words:
            if word == "-" or not word.startswith("-"):
                files.append(word)
            else:
                flag, attached = _split(word)
                given[options[flag].name].append(_value(options[flag], attached, words))
        (file,) = files
    except (KeyError, ValueError, StopIteration):
        return None
    values: dict[str, object] = {"file": file}
    for option in command.options:
        found = given[option.name]
        values[option.name] = option.default if not found else tuple(found) if option.multiple else found[-1]
    return command, values


def _split(word: str) -> tuple[str, str | None]:
    """`--seed=3` and `-k4` carry their values."""
    if word.startswith("--"):
        flag, equals, text = word.partition("=")
        return flag, text if equals else None
    return word[:2], word[2:] or None


def _value(option: Option, attached: str | None, words: Iterator[str]) -> object:
    if option.metavar is None:
        if attached is not None:
            raise ValueError(attached)
        return True
    text = next(words) if attached is None else attached
    if option.choices and text not in option.choices:
        raise ValueError(text)
    return option.convert(text)
