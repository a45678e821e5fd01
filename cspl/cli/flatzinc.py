"""The `fzn-cspl` command, which MiniZinc runs. As in `cspl.cli`, the slow imports wait until it has begun."""

import sys

from cspl import cli


def run(arguments: list[str]) -> None:
    """Run one command line. It always ends by raising `SystemExit`, with 0 for any answer."""
    from cspl.cli import exits
    from cspl.cli.commands.flatzinc import command
    from cspl.cli.failure import Failure

    try:
        sys.exit(command.main(arguments, "fzn-cspl", standalone_mode=False) or exits.DONE)
    except Exception as fault:
        failure = Failure.of(fault)
    if failure.code in (exits.BAD_INPUT, exits.INTERNAL_ERROR):
        print("=====ERROR=====")
    failure.exit()


def main() -> None:
    cli.main(run)
