"""What a search came to."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from cspl.errors import Error
from cspl.moments import plain
from cspl.network.evaluator import Values
from cspl.network.expression import Variable
from cspl.network.network import Constraint, Declaration, Network, Preference
from cspl.network.numbers import Number
from cspl.solving.goals import Goals
from cspl.solving.history import Point
from cspl.solving.objective_wording import ObjectiveWording
from cspl.solving.request import Request
from cspl.solving.scenario import Scenario
from cspl.solving.solution import Solution, computed_frame, frame, named, namer, nested, visible_declarations
from cspl.solving.wording import amount, listing
from cspl.text import closest

if TYPE_CHECKING:
    from cspl.report.answer import Answer
    from cspl.report.changes import Change, Move

SATISFIABLE = "satisfiable"
OPTIMAL = "optimal"
UNSATISFIABLE = "unsatisfiable"
UNKNOWN = "unknown"


class NoValue(Error, KeyError):
    """A result was asked for a name that it has no value for."""


class Result:
    """The answer to one request. Only a proof makes `status` "optimal" or "unsatisfiable"."""

    json: ClassVar[Callable[[Result], str]]  # set by the API, since the writer depends on this class

    def __init__(
        self,
        reason: str | None = None,
        seconds: float = 0.0,
        network: Network | None = None,
        rows: Sequence[Values] = (),
    ) -> None:
        self.network = network or Network()
        self.rows = rows  # the solutions that were kept, as the evaluator takes them
        self.status = UNKNOWN
        self.reason = reason  # why the search stopped short, if it did
        self.count = 0  # of the solutions found
        self.request = Request()
        self.unranked = 0  # how many of the best few, at the end, are not proved to come next
        self.reached: list[Number] = []  # the objectives by rank, where a date or a time is its number of days
        self.proved: Number | None = None  # no solution has a better first objective
        self.distance: int | None = None  # near a plan: the number of changes
        self.least_distance: int | None = None  # proved: no solution has fewer
        self.history: Sequence[Point] = ()
        self.empty_domains: Sequence[Variable] = ()
        self.best_values: Values | None = None  # where a local search that found no solution came closest
        self.broken_constraints: Sequence[Constraint] = ()  # by `best_values`
        self.strategies: list[dict[str, Any]] = []  # what each of the engine's did, or why it stayed out
        self.stats: dict[str, float] = {
            "unsatisfied_constraints": 0,
            "unassigned_variables": 0,
            "nodes_generated": 0,
            "nodes_expanded": 0,
            "path_length": 0,
            "constraint_checks": 0,
            "conflicts": 0,
            "seconds": round(seconds, 4),
        }

    @staticmethod
    def of(network: Network, values: Values, seconds: float, scenario: Scenario, reason: str | None = None) -> Result:
        """For a solution that comes with an explanation."""
        result = Result(reason, seconds, network, [values])
        result.status, result.count, result.request = SATISFIABLE, 1, Request(scenario=scenario)
        result.reached = list(Goals(network).candidate(values).objectives) if network.optimizes else []
        result.distance = len(result.changes) if scenario.near else None
        return result

    @property
    def complete(self) -> bool:
        """Whether the request was answered in full."""
        return self.reason is None

    @property
    def objectives(self) -> list[Any]:
        """By rank. Each is a number, or a date, a time or a duration."""
        return [plain(self.network.stated(each, rank)) for rank, each in enumerate(self.reached)]

    @property
    def objective(self) -> Any:
        return self.objectives[0] if self.reached else None

    @property
    def bound(self) -> Any:
        """Proved: no solution has a better first objective."""
        return None if self.proved is None else plain(self.network.stated(self.proved))

    @cached_property
    def solution(self) -> Solution | None:
        """The first found, or the best."""
        return named(self.network, self.rows[0]) if self.rows else None

    @cached_property
    def solutions(self) -> list[Solution]:
        """All that were listed."""
        return list(map(namer(self.network), self.rows))

    @cached_property
    def solution_objectives(self) -> list[Any]:
        """The objective of each of `solutions`; a list, if there are several."""
        goals = Goals(self.network) if self.network.optimizes else None
        numbers = (goals.candidate(values).objectives if goals else () for values in self.rows)
        rows = ([plain(self.network.stated(each, rank)) for rank, each in enumerate(row)] for row in numbers)
        return [row[0] if len(row) == 1 else row for row in rows]

    @cached_property
    def changes(self) -> list[Change | Move]:
        """How `solution` differs from the plan that it was to be near."""
        from cspl.report.changes import Change, Move

        near = self.request.scenario.near
        changes = near.changes(self.rows[0]) if near and self.rows else []
        return [each if isinstance(each, Move) else Change(each.variable, *map(plain, each[1:])) for each in changes]

    @property
    def ranked(self) -> int:
        """How many of `solutions` are proved to be in their place."""
        return self.count - self.unranked

    @property
    def worth(self) -> list[Number]:
        """All that was optimized: the number of changes, if they count, and the objectives."""
        return self.reached if self.distance is None else [self.distance, *self.reached]

    @cached_property
    def best_assignment(self) -> Solution | None:
        return None if self.best_values is None else named(self.network, self.best_values)

    @cached_property
    def broken_preferences(self) -> Sequence[Preference]:
        """Those that `solution` breaks."""
        if not self.rows:
            return ()
        return [each for each in self.network.preferences if not each.constraint.holds(self.rows[0])]

    @cached_property
    def output(self) -> str | None:
        """What the model prints of `solution`. A mistake in a `print` raises `Error`."""
        return self.network.printer(self.rows[0]) if self.network.printer and self.rows else None

    @property
    def verdict(self) -> str:
        """The answer in one line, such as `optimal: objective 22`."""
        return f"{self.status}: {'; '.join(self._findings())}"

    def __getitem__(self, name: str) -> Any:
        """The value of a variable, a `show` or a `let`; or an array, as nested dicts by the model's own indexes."""
        solution = self._solution(name)
        if name in solution:
            return solution[name]
        return plain(self._computed(name)) if self._is_computed(name) else nested(self._declaration(name), solution)

    __iter__ = None  # or Python would ask `__getitem__` for 0, 1, ...

    def __contains__(self, name: str) -> bool:
        names = (declaration.name for declaration in visible_declarations(self.network))
        return self.solution is not None and (name in self.solution or name in names or self._is_computed(name))

    def frame(self, name: str) -> Any:
        """An array, or a table that a `show` or a `let` gives, as a pandas frame."""
        solution = self._solution(name)
        if self._is_computed(name):
            return computed_frame(name, plain(self._computed(name)))
        return frame(self._declaration(name), solution)

    def to_json(self) -> str:
        """What `cspl solve --json` prints."""
        return Result.json(self)

    def __bool__(self) -> bool:
        """Whether a solution was found."""
        return self.status in (SATISFIABLE, OPTIMAL)

    def __repr__(self) -> str:
        shown = [name for name in ("status", "reason", "objective", "solution") if getattr(self, name) is not None]
        return f"Result({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"

    def _repr_html_(self) -> str:
        from cspl.report.page import answer_fragment

        try:
            output, shown = self.output or "", [self._shown]
        except Error as error:
            output, shown = str(error), []
        return answer_fragment(self.answer([output], shown))

    def answer(self, outputs: Sequence[str], shown: Sequence[Mapping[str, object]]) -> Answer:
        """What a page or a workbook is made from."""
        from cspl.report.answer import Answer

        near, request = self.request.scenario.near, self.request
        changes = [near.changes(values) for values in self.rows] if near else []
        goals = Goals(request.scenario.applied_to(self.network)) if request.pareto else None
        points = [goals.candidate(values).objectives for values in self.rows] if goals else []
        return Answer(self.network, self.verdict, self.rows, outputs, self.history, self.stats, shown, changes, points)

    @cached_property
    def _shown(self) -> dict[str, object]:
        outputs = self.network.outputs
        return outputs.shown(self.rows[0]) if outputs and outputs.shows and self.rows else {}

    def _is_computed(self, name: str) -> bool:
        """A variable keeps its name, if a `show` has the same."""
        outputs = self.network.outputs
        if outputs is None or any(each.name == name for each in visible_declarations(self.network)):
            return False
        return name in outputs.lets or name in self._shown

    def _computed(self, name: str) -> object:
        assert self.network.outputs
        return self._shown[name] if name in self._shown else self.network.outputs.value(self.rows[0], name)

    def _solution(self, name: str) -> Solution:
        if self.solution is None:
            raise NoValue(f"there is no value for {name!r}, since the result has no solution", notes=[self.verdict])
        return self.solution

    def _declaration(self, name: str) -> Declaration:
        declarations = {declaration.name: declaration for declaration in visible_declarations(self.network)}
        if name not in declarations:
            lets = self.network.outputs.lets if self.network.outputs else ()
            nearest = closest(str(name), [*declarations, *self._shown, *lets])
            hint = f"did you mean {nearest!r}?" if nearest else f"it has {listing(list(declarations)) or 'none'}"
            raise NoValue(f"the solution has no variable or array named {name!r}", hint=hint)
        return declarations[name]

    def _findings(self) -> list[str]:
        if self.empty_domains:
            return [f"the domain of {listing([variable.name for variable in self.empty_domains])} is empty"]
        if self.status == UNSATISFIABLE:
            found = "no solution" if self.request.limit == 1 else "0 solutions"
            return [found, "`cspl explain` names the constraints that conflict"]
        wording, worth = ObjectiveWording(self.network, self.distance is not None), self.worth
        parts = ["no answer"] if self.status == UNKNOWN else []
        if worth and not self.request.pareto:
            parts.append((wording.value if self.status == OPTIMAL else wording.unproved)(worth))
        if self.least_distance and self.status != OPTIMAL:
            is_least = self.least_distance == self.distance
            parts.append(
                "no fewer changes will do" if is_least else f"it takes at least {amount(self.least_distance, 'change')}"
            )
        if self.proved is not None and self.status != OPTIMAL:
            parts.append(wording.bound(self.proved))
        if self.count and self.request.is_ranked:
            parts.append(self._ranking())
        elif self.count and (not worth or (self.status == OPTIMAL and self.request.limit != 1)):
            solutions = amount(self.count, "optimal solution" if worth else "solution")
            found = f"found {solutions}" if self.count == self.request.limit else f"{solutions} in all"
            parts.append(found if self.complete else f"at least {solutions}")
        return parts if self.complete else [*parts, f"stopped ({self.reason})"]

    def _ranking(self) -> str:
        solutions = amount(self.count, "solution")
        if self.request.pareto:
            points = amount(self.count, "trade-off")
            return f"{points} in all" if self.complete else f"found {points}, {self.ranked or 'none'} of them proved"
        if self.unranked:
            return f"found {solutions}, {self.ranked or 'none'} of them proved to be in the right place"
        return f"{solutions} in all" if self.complete and self.count != self.request.limit else f"the best {solutions}"
