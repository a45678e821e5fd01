"""The latest frames of a search, handed from its thread to the window's."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from math import inf
from operator import attrgetter
from threading import Condition

from cspl.classic import events

from .frames import Frame

MOST_FRAMES = 10_000  # of steps, and again of details
MOST_DOMAINS = 10_000_000  # in those frames, should they share nothing
FEWEST_FRAMES = 16

_SERIAL = attrgetter("serial")


def capacity_for(frame: Frame) -> int:
    """How many frames like this one may be kept."""
    return max(FEWEST_FRAMES, min(MOST_FRAMES, MOST_DOMAINS // max(1, len(frame.domains))))


class History:
    """Bounded in memory: the oldest frames are forgotten. Details have a bound of their own, as they are many."""

    def __init__(self, start: Frame) -> None:
        self.capacity = capacity_for(start)
        self.latest = start
        self._steps = [start]
        self._details: list[Frame] = []
        self._last_step: float = 0
        self._last_serial: float = 0
        self._changed = Condition()

    def __len__(self) -> int:
        return len(self._steps) + len(self._details)

    def add(self, frame: Frame) -> None:
        with self._changed:
            frames = self._details if frame.is_detail else self._steps
            frames.append(frame)
            if len(frames) > self.capacity:
                del frames[: self.capacity // 8]
            self.latest = frame

    def is_ahead(self) -> bool:
        """Whether the search has come as far as it is allowed to."""
        return self.latest.step >= self._last_step or self.latest.serial >= self._last_serial

    def wait_while_ahead(self) -> None:
        with self._changed:
            self._changed.wait_for(lambda: not self.is_ahead())

    def allow(self, *, step: float = inf, serial: float = inf) -> None:
        """Let the search run until it has made that step, or the frame with that serial number."""
        with self._changed:
            self._last_step, self._last_serial = step, serial
            self._changed.notify()

    def after(self, frame: Frame, distance: int, fine: bool) -> Frame:
        """The frame so many steps on, details counted if `fine`; the furthest there is, if that is too far."""
        with self._changed:
            later = [
                each
                for frames in self._kept(fine)
                for start in [bisect_right(frames, frame.serial, key=_SERIAL)]
                for each in frames[start : start + distance]
            ]
        return [frame, *sorted(later, key=_SERIAL)[:distance]][-1]

    def before(self, frame: Frame, fine: bool) -> Frame:
        """The step before, or the detail if `fine`; the frame itself if all before it are forgotten."""
        with self._changed:
            earlier = [
                frames[place - 1]
                for frames in self._kept(fine)
                if (place := bisect_left(frames, frame.serial, key=_SERIAL))
            ]
        return max(earlier, key=_SERIAL, default=frame)

    def after_revisions(self, frame: Frame) -> Frame | None:
        """The first frame after the filtering that this one is part of, once the search has come so far."""
        with self._changed:
            later = [
                next((each for each in frames[start:] if not isinstance(each.event, events.Filtering)), None)
                for frames in self._kept(fine=True)
                for start in [bisect_right(frames, frame.serial, key=_SERIAL)]
            ]
        return min(filter(None, later), key=_SERIAL, default=None)

    def step_at(self, serial: float) -> Frame | None:
        """The step with that serial number, unless it is forgotten."""
        with self._changed:
            place = bisect_left(self._steps, serial, key=_SERIAL)
            return next((frame for frame in self._steps[place : place + 1] if frame.serial == serial), None)

    def _kept(self, fine: bool) -> list[list[Frame]]:
        return [self._steps, self._details] if fine else [self._steps]
