"""One version of an open file, with the work on it. That runs in threads, so the server goes on answering."""

from __future__ import annotations

import asyncio
import gc
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial
from time import monotonic
from typing import TypeVar

from cspl.budget import INTERRUPTED, Budget
from cspl.editor.checking import Findings, check
from cspl.editor.index import Index
from cspl.editor.positions import EditedText
from cspl.errors import Diagnostic

# All in seconds.
TYPING_PAUSE = 0.2  # without a change, before a check starts
PATIENCE = 0.5  # for a full answer, before a partial one is given
INDEX_LIMIT = 20.0
CHECK_LIMIT = 5.0

_Result = TypeVar("_Result")
# Indexes have threads of their own, so that no request waits for a check. One check at a time bounds the memory.
_INDEXERS = ThreadPoolExecutor(2, "index")
_CHECKER = ThreadPoolExecutor(1, "check")


class Revision:
    def __init__(
        self, name: str, content: str, encoding: str, previous: Revision | None = None, path: str | None = None
    ) -> None:
        self._read = partial(EditedText, name, content, encoding, path)
        self._indexing: asyncio.Task[Index] | None = None
        self._checking: asyncio.Task[None] | None = None
        self.latest_index: Index | None = previous.latest_index if previous else None  # perhaps of an older text
        self.values: dict[int, str] = {}  # those of `Findings`, once the check is done
        self.is_retired = False

    @cached_property
    def text(self) -> EditedText:
        """Made on first use: most revisions last only until the next key."""
        return self._read()

    def start_check(self, publish: Callable[[list[Diagnostic]], None]) -> None:
        self._checking = asyncio.create_task(self._check(publish))

    def retire(self) -> None:
        """Stop all work, for the text has changed or is closed. Nothing is published after this."""
        self.is_retired = True
        for task in (self._checking, self._indexing):
            if task:
                task.cancel()

    async def index(self, timeout: float | None = None) -> Index | None:
        """None if the time passes, or the revision is retired, before it is ready."""
        if self.is_retired:
            return None
        if not self._indexing:
            self._indexing = asyncio.create_task(_run(_INDEXERS, INDEX_LIMIT, partial(Index, self.text.source)))
        await asyncio.wait([self._indexing], timeout=timeout)
        if not self._indexing.done() or self._indexing.cancelled():
            return None
        self.latest_index = self._indexing.result()
        return self.latest_index

    async def _check(self, publish: Callable[[list[Diagnostic]], None]) -> None:
        await asyncio.sleep(TYPING_PAUSE)
        try:
            findings = await self._findings(publish)
        except Exception as fault:  # or the messages about an older text would stay
            logging.getLogger(__name__).exception("the check failed")
            findings = Findings([Diagnostic(f"cspl failed to check this model, which is a bug in cspl: {fault!r}")])
        self.values = findings.values
        publish(findings.diagnostics)

    async def _findings(self, publish: Callable[[list[Diagnostic]], None]) -> Findings:
        """If they take long, the syntax errors are published ahead of them."""
        index = await self.index()
        assert index, "retiring a revision cancels its check"

        def publish_early() -> None:
            if not self.is_retired:
                publish(index.syntax_errors)

        early = asyncio.get_running_loop().call_later(PATIENCE, publish_early)
        try:
            return await _run(_CHECKER, CHECK_LIMIT, partial(check, self.text.source, index.syntax_errors))
        finally:
            early.cancel()
            _CHECKER.submit(gc.collect)  # an expanded model is large, and its closures refer to one another


async def _run(threads: ThreadPoolExecutor, seconds: float, work: Callable[[Budget], _Result]) -> _Result:
    """Do the work in a thread. Its time counts from when it starts, and cancelling this stops it."""
    budget = Budget()

    def start() -> _Result:
        budget.deadline = monotonic() + seconds
        return work(budget)

    try:
        return await asyncio.get_running_loop().run_in_executor(threads, start)
    finally:
        budget.stop(INTERRUPTED)
