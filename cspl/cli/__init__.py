"""The `cspl` command."""

from __future__ import annotations

import gc
import os
import sys

from cspl.cli import exits, quick
from cspl.cli.output import terminal
from cspl.errors import Error

# The collector would walk a large network again and again, to find nothing: a network has no cycles.
RARE_COLLECTIONS = (100_000, 20, 1000)


def main() -> None:
    """The console entry point. It sets the process up for a command, and ends it."""
    gc.set_threshold(*RARE_COLLECTIONS)
    terminal.open_streams()
    try:
        run(sys.argv[1:])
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
    try:
        _dispatch(arguments)
    except Error as error:
        _fail(str(error), exits.BAD_INPUT)
    except RecursionError:
        _fail("error: the problem is nested too deeply", exits.BAD_INPUT)
    except MemoryError as error:
        error.__traceback__ = None  # frees the memory
        _fail("error: out of memory", exits.STOPPED)
    except KeyboardInterrupt:
        sys.exit(exits.INTERRUPTED)
    except BrokenPipeError:
        sys.exit(exits.CLOSED_PIPE)
    except Exception as fault:
        if sys.flags.dev_mode:
            raise
        _fail(_internal_error(fault), exits.INTERNAL_ERROR)


def _dispatch(arguments: list[str]) -> None:
    call = None if "_CSPL_COMPLETE" in os.environ else quick.parse(arguments)
    if call is None:
        from cspl.cli import click_group

        call = click_group.parse(arguments)
    from cspl.cli.session import perform

    perform(*call)


def _internal_error(fault: Exception) -> str:
    from traceback import extract_tb

    place = extract_tb(fault.__traceback__)[-1]
    return (
        f"internal error: {fault}\n"
        f"  note: {type(fault).__name__} in {os.path.basename(place.filename)}, line {place.lineno}\n"
        "  hint: this is a fault in cspl, not in your input; set PYTHONDEVMODE=1 to see where it came from"
    )


def _fail(message: str, code: int) -> None:
    terminal.tell(message)
    sys.exit(code)
