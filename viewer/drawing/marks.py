"""What stands out in a frame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from cspl.classic import events
from cspl.network.network import Constraint

from ..playback.frames import Frame
from ..playback.outcome import Outcome

MOST_ARCS = 1500  # of those waiting, the ones that are drawn


@dataclass(frozen=True, slots=True)
class Marks:
    assumed: int | None = None
    forced: Sequence[int] = ()
    dead: int | None = None
    failed: Constraint | None = None
    revision: events.Revised | None = None
    waiting: Sequence[events.Arc] = ()


def marks_of(frame: Frame) -> Marks:
    assumed = frame.assumption.variable.index if frame.assumption else None
    match frame.event:
        case events.Visited(node) | events.Generated(node):
            return Marks(assumed, node.forced)
        case events.DeadEnd(node, variable, constraint):
            return Marks(assumed, node.forced, variable.index if variable else None, constraint)
        case events.Revised() as revision:
            return Marks(assumed, revision=revision, waiting=list(islice(revision.waiting, MOST_ARCS)))
        case events.Backtracked(variable):
            return Marks(dead=variable.index)
        case Outcome():
            return Marks(dead=next((vertex for vertex, domain in enumerate(frame.domains) if not domain.size), None))
    return Marks(assumed)
