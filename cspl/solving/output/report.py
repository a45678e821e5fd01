"""What the reports of `solve` share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

from cspl.errors import Diagnostic, Error
from cspl.network.evaluator import Values
from cspl.network.network import Network
from cspl.network.numbers import Number
from cspl.solving.goals import Goals
from cspl.solving.request import Request
from cspl.solving.result import Result


class Report(ABC):
    """It is told each improvement and each solution as they come, and then the result."""

    def __init__(self, network: Network, request: Request) -> None:
        self.network = network
        self.request = request
        self.errors: list[Diagnostic] = []  # that must not cost the user an answer that took long to find
        self.has_begun = False  # whether it has written a part of something that must be closed
        self.shows = bool(network.outputs and network.outputs.shows)
        self._failed_at: set[str] = set()

    @abstractmethod
    def improvement(self, objectives: Sequence[Number]) -> None: ...

    @abstractmethod
    def solution(self, values: Values) -> None: ...

    @abstractmethod
    def finish(self, result: Result) -> None: ...

    def abort(self, diagnostics: Sequence[Diagnostic]) -> None:  # noqa: B027
        """Close what has begun, after a fault in the middle of the search."""

    def replay(self, result: Result) -> None:
        """Report a search that is over."""
        for values in result.rows:
            self.solution(values)
        self.finish(result)

    def printed(self, values: Values) -> str | None:
        """What the model prints of a solution; None if it has no `print`, or one fails."""
        try:
            return self.network.printer(values) if self.network.printer else None
        except Error as error:
            self._note(error)
            return None

    def shown(self, values: Values) -> dict[str, object]:
        """What the model shows of a solution; nothing if a `show` fails."""
        outputs = self.network.outputs
        try:
            return outputs.shown(values) if outputs and outputs.shows else {}
        except Error as error:
            self._note(error)
            return {}

    def _note(self, error: Error) -> None:
        """Each mistake once, however many solutions meet it."""
        for diagnostic in error.diagnostics:
            if (place := str(diagnostic.span)) not in self._failed_at:
                self._failed_at.add(place)
                self.errors.append(diagnostic)

    def objectives(self, values: Values) -> Sequence[Number]:
        """Near a plan, they begin with the number of changes."""
        return self._goals.candidate(values).objectives

    @cached_property
    def _goals(self) -> Goals:
        return Goals(self.request.scenario.applied_to(self.network))
