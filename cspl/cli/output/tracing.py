"""Where `--trace` goes. Under `--json`, standard output holds nothing else, so it goes to standard error."""

from __future__ import annotations

from cspl.classic.trace import RevisionTable, SearchTrace
from cspl.cli.output import terminal
from cspl.network.lowering.lowered import Lowered
from cspl.network.network import Network


class SearchTracer:
    """The observer for `solve --trace`."""

    def __init__(self, search: str, network: Network, *, json: bool) -> None:
        self.search = search
        self._trace = SearchTrace(network, terminal.tell if json else terminal.show, scores=search == "astar")
        self._used = False

    def __call__(self, event: object) -> None:
        self._used = True
        self._trace(event)

    def follow(self, lowered: Lowered) -> None:
        self._trace.network = lowered.network
        for legend in () if self._used else lowered.legends:
            terminal.tell(f"note: {legend}")

    def finish(self) -> None:
        if not self._used:
            terminal.tell(f"note: --search {self.search} gave no steps to trace; try --search backtrack or astar")


def revision_tracer(network: Network, *, json: bool) -> RevisionTable:
    return RevisionTable(network, terminal.tell if json else terminal.show)
