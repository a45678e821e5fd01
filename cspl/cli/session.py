"""What every command does around its own work: reading the problem, keeping to the limit, showing progress."""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable, Sequence

from cspl.budget import Budget, Stopped
from cspl.cli import exits
from cspl.cli.command import Command
from cspl.cli.output import terminal
from cspl.cli.output.json_text import json_text
from cspl.cli.progress import ProgressBudget
from cspl.errors import Error
from cspl.network.network import Network
from cspl.solving.interruption import Watchdog, interruptible

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Session:
    """One run of a command on one file."""

    def __init__(
        self,
        file: str,
        definitions: Sequence[tuple[str, str]],
        data: str | None,
        k: int | None,
        time_limit: float | None,
    ) -> None:
        self.file = file
        self.definitions = definitions
        self.data = data
        self.k = k
        self.time_limit = time_limit
        self.budget = ProgressBudget(time_limit)
        self.watchdog = Watchdog(self.budget)

    @property
    def inputs(self) -> list[str]:
        return [path for path in (self.file, self.data) if path is not None]

    def params(self) -> dict[str, object]:
        if not self.definitions:
            return {}
        from cspl.language.model import read_value

        return {name: read_value(name, text) for name, text in self.definitions}

    def load(self) -> Network:
        """Read the problem and print its warnings. Raises `Stopped` at the limit."""
        if self.inputs.count("-") > 1:
            raise Error("FILE and --data cannot both come from standard input")
        self.budget.describe = lambda: "reading the problem"
        network = interruptible(self._read)
        self.budget.describe = lambda: "working"
        for warning in network.warnings:
            terminal.tell(str(warning))
        return network

    def _read(self) -> Network:
        from cspl.loading import load_file

        gc.disable()
        try:
            return load_file(self.file, params=self.params(), data=self.data, k=self.k, budget=self.budget)
        finally:
            gc.freeze()  # one walk over a large network takes the collector seconds, and no limit can cut it short
            gc.enable()

    def restart(self, description: str, after: Callable[[], None]) -> None:
        """Give the next piece of work the whole time limit again, once `after` has run under no limit."""
        self.watchdog.watch(Budget())
        after()
        self.budget = ProgressBudget(self.time_limit)
        self.budget.describe = lambda: description
        self.watchdog.watch(self.budget)


def perform(command: Command, values: dict[str, Any]) -> None:
    session = Session(*[values.pop(name) for name in ("file", "definitions", "data", "k", "time_limit")])
    try:
        if command.handles_limits:
            command.run(session, **values)
        else:
            with session.watchdog:
                command.run(session, **values)
    except Stopped as stop:
        if values.get("json"):
            terminal.write(json_text({"status": "unknown", "reason": stop.reason}) + "\n")
        terminal.tell(f"stopped before the end ({stop.reason})")
        sys.exit(exits.for_answer("unknown", stop.reason))
    finally:
        terminal.clear_status()
