"""Seeded random numbers, the same compiled or not."""

from __future__ import annotations

from cspl.engine import native


class Chance:
    def __init__(self, seed: int) -> None:
        self.state = (seed * 0x9E3779B97F4A7C15 + 1) % 2**64

    def below(self, count: int) -> int:
        """A number from 0 to `count - 1`; for a count beyond 2**31, one of the first 2**31."""
        self.state = native.next_random(self.state)
        drawn = self.state >> 33
        return drawn if count >> 31 else (drawn * count) >> 31
