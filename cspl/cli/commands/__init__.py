"""The commands. Each is a module here that defines `COMMAND`, and a word in `NAMES`."""

from __future__ import annotations

import os

from cspl.cli.command import Command

NAMES = ("solve", "view", "propagate", "explain", "check", "info", "convert", "compare")


def load(name: str) -> Command:
    command: Command = __import__(f"{__name__}.{name}", fromlist=["COMMAND"]).COMMAND
    return command


def spelled_out(arguments: list[str]) -> list[str]:
    """`cspl FILE` is short for `cspl solve FILE`. A bare word that names no file is taken for a command."""
    if not arguments or arguments[0] in (*NAMES, "-h", "--help", "--version"):
        return arguments
    if arguments[0].isalpha() and not os.path.isfile(arguments[0]):
        return [*arguments[1:2], "--help"] if arguments[0] == "help" else arguments
    return ["solve", *arguments]
