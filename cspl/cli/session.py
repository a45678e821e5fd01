"""What every command does around its own work: reading the problem, keeping to the limit, showing progress."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

from cspl.budget import Budget, Stopped
from cspl.cli import exits
from cspl.cli.output import terminal
from cspl.cli.progress import ProgressBudget
from cspl.errors import Diagnostic, Error
from cspl.formats.data import data_paths
from cspl.limits import without_collection
from cspl.loading import load_file
from cspl.network.network import Network
from cspl.solving.interruption import Watchdog, interruptible
from cspl.solving.scenario import Scenario
from cspl.solving.wording import listing

if TYPE_CHECKING:
    from cspl.solving.plan import Plan


class Session:
    """One run of a command on one file. Within it, the time limit, Ctrl-C and SIGTERM stop interruptible work."""

    def __init__(
        self,
        file: str,
        definitions: Mapping[str, str],
        data: Sequence[str],
        k: int | None,
        time_limit: float | None,
        *,
        json: bool,
    ) -> None:
        self.file = file
        self.definitions = definitions
        self.data = data or None
        self.k = k
        self.time_limit = time_limit
        self.json = json
        self.budget = ProgressBudget(time_limit)
        self.watchdog = Watchdog(self.budget)

    def __enter__(self) -> Session:
        self.watchdog.start()
        return self

    def __exit__(self, kind: object, exception: BaseException | None, traceback: object) -> None:
        self.watchdog.stop()
        terminal.clear_status()
        if isinstance(exception, Stopped):
            if self.json:
                terminal.write_json({"status": "unknown", "reason": exception.reason})
            terminal.tell(f"stopped before the end ({exception.reason})")
            sys.exit(exits.for_answer("unknown", exception.reason))

    @property
    def inputs(self) -> list[str]:
        return [self.file, *data_paths(self.data)]

    def require_readable_too(self, *paths: str | None) -> None:
        """For files that the command reads besides the problem."""
        if "-" in paths and [*paths, *self.inputs].count("-") > 1:
            raise Error("only one file can come from standard input")

    def params(self) -> dict[str, object]:
        if not self.definitions:
            return {}
        from cspl.language.model import read_value

        return {name: read_value(name, text) for name, text in self.definitions.items()}

    def load(self) -> Network:
        """Read the problem and print its warnings. At the limit, say how far that got and raise `Stopped`."""
        self.budget.describe = lambda: "reading the problem"
        try:
            network = interruptible(self._read)
        except Stopped as stop:
            message = f"stopped ({stop.reason}) while reading the problem, before any search"
            terminal.tell(str(Diagnostic(message, stop.span, severity="note")))
            raise
        self.budget.describe = lambda: "working"
        for warning in network.warnings:
            terminal.tell(str(warning))
        return network

    def _read(self) -> Network:
        with without_collection(for_good=True):
            return load_file(self.file, params=self.params(), data=self.data, k=self.k, budget=self.budget)

    def finish_with(self, work: Callable[[], None]) -> None:
        """Save what was found. Only a Ctrl-C that comes after the search cuts that short."""
        if self.budget.reason is not None:
            return work()
        self.watchdog.watch(Budget())
        return interruptible(work)

    def plan(self, network: Network, path: str, option: str) -> Plan:
        """Read an earlier answer, and say what the model does not take of it."""
        from cspl.solving.assignments import read_assignments
        from cspl.solving.plan import Plan

        assignments, unknown = interruptible(read_assignments, path, network, self.budget)
        plan = interruptible(Plan, network, assignments[0], unknown)
        if plan.variables or option != "--near":
            lost = [f"{variable.name} = {value}" for variable, value in plan.lost.items()]
            self.warn_of_unused(option, network, [*plan.unknown, *lost])
        return plan

    def warn_of_unused(self, option: str, network: Network, names: Sequence[str]) -> None:
        if names:
            unused = listing([*dict.fromkeys(names)])
            message = f"{option} has values that {network.name} does not take, which are left out: {unused}"
            terminal.tell(str(Diagnostic(message, severity="warning")))

    def scenario(
        self,
        network: Network,
        assume: Sequence[str],
        near: str | None = None,
        keep: Sequence[str] = (),
        *,
        assigning: bool = False,
    ) -> Scenario:
        if not assume and not keep and near is None:
            return Scenario()
        from cspl.scenarios import read_scenario

        plan = None if near is None else self.plan(network, near, "--near")
        return interruptible(
            lambda: read_scenario(
                network, assume, plan, keep, assigning=assigning, warn=lambda each: terminal.tell(str(each))
            )
        )

    def restart(self, description: str, after: Callable[[], None]) -> None:
        """Give the next piece of work the whole time limit again, once `after` has run under no limit."""
        self.watchdog.watch(Budget())
        after()
        self.budget = ProgressBudget(self.time_limit)
        self.budget.describe = lambda: description
        self.watchdog.watch(self.budget)
