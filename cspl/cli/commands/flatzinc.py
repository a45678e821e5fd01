"""The options of `fzn-cspl`."""

from __future__ import annotations

from typing import Any

import click

from cspl.version import VERSION

AMOUNT = click.IntRange(min=0)


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("file", type=click.Path(allow_dash=True))
@click.option("-a", "--all-solutions", is_flag=True, help="Print every solution, or every better one.")
@click.option("-n", "--num-solutions", type=AMOUNT, metavar="N", help="Stop after N solutions, if not optimizing.")
@click.option("-i", "--intermediate", is_flag=True, help="Print every better solution.")
@click.option("-f", "--free-search", is_flag=True, help="Use the search annotations as one strategy among others.")
@click.option("-p", "--parallel", type=AMOUNT, metavar="N", default=1, help="Search on N processes; 0 is all cores.")
@click.option("-r", "--random-seed", type=int, metavar="N", default=0, help="One seed gives one answer.")
@click.option("-s", "--statistics", is_flag=True, help="Print statistics.")
@click.option("-t", "--time-limit", type=AMOUNT, metavar="MS", default=0, help="Stop after so many milliseconds.")
@click.option("-v", "--verbose", is_flag=True, help="Report progress on standard error.")
@click.version_option(VERSION, message="%(prog)s %(version)s")
def command(file: str, **flags: Any) -> None:
    """Solve a FlatZinc file (.fzn or .fzn.json) and answer as MiniZinc expects of a solver.

    `cspl minizinc --register` lets `minizinc --solver cspl` run it.
    """
    from cspl.minizinc.solver import Flags, solve  # `--help` needs none of it, and by now collections are rare

    solve(file, Flags(**flags))
