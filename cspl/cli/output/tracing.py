"""Where a trace goes. Under `--json`, standard output holds nothing else, so it goes to standard error."""

from __future__ import annotations

from cspl.classic.trace import RevisionTable, SearchTrace, Trace
from cspl.cli.options import Tracing
from cspl.cli.output import terminal
from cspl.cli.session import Session
from cspl.network.network import Network


class Tracer:
    """Its `trace` observes the search of that name, or without one a consistency algorithm."""

    def __init__(self, session: Session, network: Network, asked: Tracing, search: str | None = None) -> None:
        self._session, self._file, self._search = session, asked.file, search
        if asked.file is not None:
            from cspl.report.handout import require_handout

            require_handout(asked.file, session.inputs)
        write = None if not asked.shown else terminal.tell if session.json else terminal.show
        shape = {"domains": asked.domains, "in_full": asked.in_full, "keeps_rows": asked.file is not None}
        self.trace: Trace
        if search is None or (asked.removals and search in ("astar", "backtrack")):
            self.trace = RevisionTable(network, write, removals=asked.removals, **shape)
        else:
            self.trace = SearchTrace(network, write, scores=search == "astar", **shape)

    def finish(self) -> None:
        if self._search is not None and self.trace.is_empty:
            terminal.tell(f"note: --search {self._search} gave no steps to trace; try --search backtrack or astar")
        if (file := self._file) is not None:
            from cspl.report.handout import save_table

            self._session.finish_with(lambda: save_table(file, self.trace.headings, self.trace.rows, right=[0]))
