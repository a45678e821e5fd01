"""The commands, one to a module. Each needs its own parts of cspl, so only the one that runs is imported."""

import click

NAMES = ("solve", "view", "propagate", "explain", "check", "info", "convert", "compare", "examples", "minizinc", "lsp")


def load_command(name: str) -> click.Command | None:
    command: click.Command
    match name:
        case "solve":
            from cspl.cli.commands.solve import solve as command
        case "view":
            from cspl.cli.commands.view import view as command
        case "propagate":
            from cspl.cli.commands.propagate import propagate as command
        case "explain":
            from cspl.cli.commands.explain import explain as command
        case "check":
            from cspl.cli.commands.check import check as command
        case "info":
            from cspl.cli.commands.info import info as command
        case "convert":
            from cspl.cli.commands.convert import convert as command
        case "compare":
            from cspl.cli.commands.compare import compare as command
        case "examples":
            from cspl.cli.commands.examples import examples as command
        case "minizinc":
            from cspl.cli.commands.minizinc import minizinc as command
        case "lsp":
            from cspl.cli.commands.lsp import lsp as command
        case _:
            return None
    return command
