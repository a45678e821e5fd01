"""What stands out in a frame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from cspl.classic import events
from cspl.network.network import Constraint
from cspl.report.palette import MARKS

from ..playback.frames import Frame
from ..playback.outcome import Outcome
from ..playback.passes import PassEvent
from ..playback.problem import Method

MOST_ARCS = 1500  # of those waiting, the ones that are drawn


@dataclass(frozen=True, slots=True)
class Marks:
    assumed: int | None = None
    forced: Sequence[int] = ()
    dead: int | None = None
    failed: Constraint | None = None
    revision: events.Revised | None = None
    waiting: Sequence[events.Arc] = ()
    rules: Sequence[Constraint] = ()  # of a deduction, which builds on the `known` variables
    known: Sequence[int] = ()
    found: Sequence[int] = ()

    def by_variable(self) -> dict[int, str]:
        """The key of `report.palette.MARKS` for each variable. Of several, the last counts."""
        revision = self.revision
        marked = {
            "rule": [variable.index for rule in self.rules for variable in rule.scope],
            "known": self.known,
            "found": self.found,
            "forced": self.forced,
            "reason": [variable.index for variable in revision.constraint.scope] if revision else (),
            "conflict": [variable.index for variable in self.failed.scope] if self.failed else (),
            "assumed": [self.assumed],
            "revised": [revision.variable.index] if revision else (),
            "dead": [self.dead],
        }
        return {index: name for name, indexes in marked.items() for index in indexes if index is not None}


def listed_marks(method: Method, frame: Frame) -> list[str]:
    """Those that a legend explains."""
    if frame.deduction:
        return ["rule", "known", "found"] if frame.deduction.rules else []
    if isinstance(frame.event, PassEvent):
        return []
    if method.is_local:
        return ["assumed", "conflict"]
    if frame.is_detail:
        return ["assumed", "revised", "reason"]
    return ["assumed", "forced", "conflict", "dead"] if method.has_tree or frame.node else []


def mark_name(method: Method, mark: str) -> str:
    return "moved" if method.is_local and mark == "assumed" else MARKS[mark][2]


def marks_of(frame: Frame) -> Marks:
    assumed = frame.assumption.variable.index if frame.assumption else None
    if step := frame.deduction:
        known, found = ([variable.index for variable in facts] for facts in (step.known, step.deduced or step.choice))
        return Marks(rules=step.rules, known=known, found=found)
    match frame.event:
        case events.Visited(node) | events.Generated(node):
            return Marks(assumed, node.forced)
        case events.DeadEnd(node, variable, constraint):
            return Marks(assumed, node.forced, variable.index if variable else None, constraint)
        case events.Queued(waiting):
            return Marks(assumed, waiting=list(islice(waiting, MOST_ARCS)))
        case events.Revised() as revision:
            return Marks(assumed, revision=revision, waiting=list(islice(revision.waiting, MOST_ARCS)))
        case events.Planned(variables) | events.Conditioned(variables) | events.PassedDown(variables):
            return Marks(found=[variable.index for variable in variables])
        case events.PassedUp(shared, own):
            return Marks(known=[each.index for each in own], found=[each.index for each in shared])
        case events.Rejected(variable):
            return Marks(variable.index)
        case events.Backtracked(variable):
            return Marks(dead=variable.index)
        case Outcome():
            return Marks(dead=next((vertex for vertex, domain in enumerate(frame.domains) if not domain.size), None))
    return Marks(assumed)
