"""The click commands, built from the option tables. They give help, usage errors and shell completion."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from inspect import cleandoc
from typing import Any

import click
from click.shell_completion import CompletionItem

from cspl.cli import commands, exits
from cspl.cli.command import Call, Option
from cspl.cli.output import terminal
from cspl.version import VERSION

HELP = """Solve constraint problems.

FILE is a .csp model, a graph (VC, DIMACS or an edge list), a DIMACS CNF file, or - for standard input.
`cspl FILE` is short for `cspl solve FILE`, and `cspl COMMAND --help` tells more.
"""
EXAMPLES = ["queens.csp -D n=12", "view map.txt -k 4"]
COMPLETION = """
\b
Shell completion:
  eval "$(_CSPL_COMPLETE=bash_source cspl)"    (or zsh_source)
  _CSPL_COMPLETE=fish_source cspl | source
"""


class Group(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(commands.NAMES)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        return super().parse_args(ctx, commands.spelled_out(args))

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        """What starts no command is taken for the FILE of `cspl FILE`."""
        return super().shell_complete(ctx, incomplete) or [CompletionItem(incomplete, type="file")]


class Converted(click.ParamType[object, str]):
    name = "value"

    def __init__(self, option: Option) -> None:
        self.option = option

    def convert(self, value: str, param: click.Parameter | None, ctx: click.Context | None) -> object:
        try:
            return self.option.convert(str(value))
        except ValueError as problem:
            self.fail(str(problem), param, ctx)


def parse(arguments: list[str]) -> Call:
    """Raises `SystemExit` once it has given help or reported a mistake."""
    try:
        call: Call | int = build().main(arguments, "cspl", standalone_mode=False, windows_expand_args=False)
    except click.ClickException as mistake:
        mistake.show()
        sys.exit(exits.BAD_INPUT)
    except click.Abort:
        sys.exit(exits.INTERRUPTED)
    if isinstance(call, int):
        sys.exit(call)
    return call


def build() -> click.Group:
    version = click.Option(
        ["--version"],
        is_flag=True,
        expose_value=False,
        is_eager=True,
        callback=_show_version,
        help="Show the version, and whether the engine is compiled.",
    )
    return Group(
        "cspl",
        [_command(name) for name in commands.NAMES],
        params=[version],
        help=HELP,
        epilog=_examples(EXAMPLES) + "\n" + COMPLETION,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )


def _command(name: str) -> click.Command:
    command = commands.load(name)
    file = click.Argument(["file"], type=click.Path(readable=False, allow_dash=True))
    return click.Command(
        name,
        params=[file, *map(_option, command.options)],
        callback=lambda **values: (command, values),
        help=cleandoc(command.run.__doc__ or ""),
        epilog=_examples([f"{name} {example}" for example in command.examples]),
    )


def _option(option: Option) -> click.Option:
    details: dict[str, Any] = {"is_flag": True}
    if option.metavar is not None:
        kind = click.Path(readable=False, allow_dash=True) if option.is_path else Converted(option)
        details = {
            "type": click.Choice(list(option.choices)) if option.choices else kind,
            "metavar": option.metavar,
            "multiple": option.multiple,
            "default": option.default,
            "show_default": True,
        }
    return click.Option([*option.flags, option.name], help=option.help, **details)


def _examples(lines: Sequence[str]) -> str:
    return "\b\nExamples:\n" + "\n".join(f"  cspl {line}" for line in lines)  # \b keeps click from wrapping them


def _show_version(context: click.Context, option: click.Parameter, wanted: bool) -> None:
    if wanted and not context.resilient_parsing:
        from cspl.engine import COMPILED

        terminal.show(f"cspl {VERSION} ({'compiled engine' if COMPILED else 'engine not compiled: pure Python'})")
        context.exit()
