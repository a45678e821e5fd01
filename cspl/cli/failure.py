"""What a command says, and with which code it exits, when it cannot do its job."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NoReturn

import click

from cspl.cli import exits
from cspl.cli.output import terminal
from cspl.errors import Diagnostic, Error
from cspl.solving.output.fields import error_fields

_RESERVE = [bytes(2**23)]  # never touched, and given up to have room for saying that memory ran out


@dataclass
class Failure:
    code: int
    diagnostics: Sequence[Diagnostic] = ()
    usage: str | None = None  # click's own words for a mistake on the command line

    @staticmethod
    def of(fault: Exception) -> Failure:
        match fault:
            case Error():
                return Failure(exits.BAD_INPUT, fault.diagnostics)
            case click.ClickException():
                fault.show(usage := io.StringIO())
                return Failure(exits.BAD_INPUT, [Diagnostic(fault.format_message())], usage.getvalue().rstrip())
            case click.Abort() | RuntimeError(__cause__=KeyboardInterrupt()):
                return Failure(exits.INTERRUPTED)
            case BrokenPipeError():
                return Failure(exits.CLOSED_PIPE)
            case RecursionError():
                return Failure(exits.BAD_INPUT, [Diagnostic("the problem is nested too deeply")])
            case MemoryError():
                fault.__traceback__ = fault.__context__ = None  # frees the memory
                _RESERVE.clear()
                return Failure(exits.STOPPED, [Diagnostic("out of memory")])
        if sys.flags.dev_mode:
            raise fault
        return Failure(exits.INTERNAL_ERROR, [_internal_error(fault)])

    def write_json(self) -> None:
        if self.diagnostics:
            with suppress(Error, BrokenPipeError):  # the failure may be that very output
                terminal.write_json({"status": "error", "errors": error_fields(self.diagnostics)})

    def exit(self) -> NoReturn:
        if self.diagnostics:
            terminal.tell(self.usage or "\n".join(map(str, self.diagnostics)))
        sys.exit(self.code)


def _internal_error(fault: Exception) -> Diagnostic:
    from traceback import extract_tb  # slow to import, and seldom needed

    place = extract_tb(fault.__traceback__)[-1]
    return Diagnostic(
        str(fault),
        notes=[f"{type(fault).__name__} in {os.path.basename(place.filename)}, line {place.lineno}"],
        hint="this is a fault in cspl, not in your input; set PYTHONDEVMODE=1 to see where it came from",
        severity="internal error",
    )
