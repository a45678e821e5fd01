"""The `cspl` command."""

import gc
import os
import sys
from collections.abc import Callable
from itertools import takewhile

# The collector would walk a large network again and again, to find nothing: a network has no cycles.
RARE_COLLECTIONS = (100_000, 20, 1000)
_INTERRUPTED = 130  # as in `exits`, which may not have been imported yet


def main(run_line: Callable[[list[str]], None] | None = None) -> None:
    """The console entry point. It does the slow imports itself, so that Ctrl-C ends it quietly from the start."""
    try:
        _run_and_exit(run_line or run)
    except KeyboardInterrupt:
        os._exit(_INTERRUPTED)
    except RuntimeError as fault:  # how Python 3.11 wraps an interruption while it makes a class
        if isinstance(fault.__cause__, KeyboardInterrupt):
            os._exit(_INTERRUPTED)
        raise


def _run_and_exit(run_line: Callable[[list[str]], None]) -> None:
    gc.set_threshold(*RARE_COLLECTIONS)
    from cspl.cli import exits
    from cspl.cli.output import terminal

    terminal.open_streams()
    try:
        run_line(sys.argv[1:])
    except SystemExit as leaving:
        # The traceback still holds the command's memory. Freeing it object by object can take longer than the solve.
        # Only an orderly end cleans up after spawned workers, but after a closed pipe it would complain.
        orderly = "multiprocessing.resource_tracker" in sys.modules and leaving.code != exits.CLOSED_PIPE
        if isinstance(leaving.code, int) and not orderly:
            terminal.flush_streams()
            os._exit(leaving.code)
        raise


def run(arguments: list[str]) -> None:
    """Run one command line. It always ends by raising `SystemExit`."""
    from cspl.cli import exits
    from cspl.cli.failure import Failure
    from cspl.cli.group import group  # `fzn-cspl` needs none of its commands

    try:
        sys.exit(group.main(arguments, "cspl", standalone_mode=False, windows_expand_args=False) or exits.DONE)
    except Exception as fault:
        failure = Failure.of(fault)
    # A line that click refuses has no parsed options to ask.
    if "--json" in takewhile("--".__ne__, arguments):
        failure.write_json()
    failure.exit()
