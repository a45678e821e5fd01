"""`explain --steps` and `--hint`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.lowering.lowered import without_lists
from cspl.network.network import Constraint, Network
from cspl.network.search import Settings
from cspl.solving.checker import Checker
from cspl.solving.explaining.explanation import Explanation
from cspl.solving.explaining.stepwise.step import CONTRADICTION, FREE, SOLVED, Facts, Step, facts_fields, facts_text
from cspl.solving.explaining.stepwise.stepper import Stepper
from cspl.solving.interruption import shielded, until_stopped
from cspl.solving.result import SATISFIABLE, UNKNOWN, UNSATISFIABLE, Result
from cspl.solving.searcher import Searcher
from cspl.solving.wording import amount

OPEN = "open"  # the status of a hint, which does not say whether there is a solution


@dataclass(frozen=True)
class Steps(Explanation):
    """The deductions, of which a contradiction is the last. `result` has the solution, if they lead to it."""

    steps: Sequence[Step] = ()
    given: Facts = field(default_factory=dict)  # the clues, which need no step
    end: Step | None = None  # how it ended, unless it was cut short

    @property
    def minimal(self) -> bool:
        return False

    def _finding(self) -> str:
        after = f"after {amount(len(self.steps), 'step')}"
        if self.end is None:
            return "this is the next step"
        if self.end.kind == FREE:
            return f"{after}, {self.end.headline}" if self.steps else self.end.headline
        return f"a contradiction {after}" if self.end.kind == CONTRADICTION else f"solved {after}"

    def __str__(self) -> str:
        given = [given_line(self.network, self.given)] if self.given else []
        return "\n".join([*given, *(f"{number}. {step}" for number, step in enumerate(self.steps, 1)), self.verdict])

    def _repr_html_(self) -> str:
        from html import escape

        return f"<pre>{escape(str(self))}</pre>"

    def fields(self) -> dict[str, object]:
        """As JSON has it."""
        end = self.end
        return {
            "status": self.status,
            "given": facts_fields(self.network, self.given),
            "steps": [step.fields() for step in self.steps],
            "end": end.kind if end else None,
            **({"choice": facts_fields(self.network, end.choice)} if end and end.choice else {}),
            "solutions": [self.result.solution] if self.result else [],
            **({"reason": self.reason} if self.reason else {}),
        }


def given_line(network: Network, given: Facts) -> str:
    return f"given: {facts_text(network, given)}"


def next_step(network: Network, domains: Sequence[Domain] | None = None, settings: Settings | None = None) -> Step:
    """The simplest deduction from these domains, or the step that says why there is none. Raises `Stopped`."""
    return Stepper(network, domains, settings).next()


def explain_steps(
    network: Network,
    settings: Settings,
    *,
    hint: bool = False,
    on_start: Callable[[Facts], object] = lambda given: None,
    on_step: Callable[[int, Step], object] = lambda number, step: None,
) -> Steps:
    """Every step, or with `hint` the first. At a limit, it has those found so far."""
    network, _, _ = without_lists(network, (), settings.budget)
    steps: list[Step] = []
    given: Facts = {}
    end, result = None, None

    def work() -> None:
        nonlocal given, end, result
        stepper = Stepper(network, settings=settings)
        shielded(on_start, given := stepper.given)
        while end is None and not (hint and steps):
            step = stepper.next()
            if step.kind not in (FREE, SOLVED):
                steps.append(step)
                shielded(on_step, len(steps), step)
            result = _solved(network, step.domains, settings) if step.kind == SOLVED else None
            end = step if step.is_last else None

    reason = until_stopped(work)
    status = UNKNOWN if reason else OPEN if end is None else UNSATISFIABLE if end.kind == CONTRADICTION else SATISFIABLE
    return Steps(status, reason=reason, network=network, result=result, steps=steps, given=given, end=end)


def _solved(network: Network, domains: Sequence[Domain], settings: Settings) -> Result:
    """The solution, checked. A search finds values for any hidden variables that are still open."""
    values: Sequence[int] | None = [domain.low for domain in domains]
    if any(domain.size > 1 for domain in domains):
        held = [Constraint(build.member(each, domains[each.index])) for each in network.variables]
        part = network.with_constraints([*network.feasible().constraints, *held])
        values = Searcher(part, settings=settings).first(part)
    assert values is not None
    Checker(network).require(values)
    result = Result(None, settings.budget.elapsed, network, [values])
    result.status, result.count = SATISFIABLE, 1
    return result
