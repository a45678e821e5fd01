"""Stops a search while there is still memory left to report what it found."""

import mmap
import sys
from collections.abc import Iterator
from pathlib import Path

from cspl.budget import Stopped

MEMORY_LIMIT = "memory limit"
CALLS_PER_LOOK = 128
RESERVE = 48 << 20
ASSUMED_ROOM = 2 << 30  # where the system does not say how much is free
BYTES_PER_OBJECT = 100  # where it does not say how much is used


class MemoryWatch:
    """Lets the process grow by half of the memory that the machine, its cgroup and its ulimit leave free."""

    def __init__(self) -> None:
        self._calls = 0
        self._ceiling: int | None = None

    def check(self) -> None:
        """Call for each thing stored."""
        self._calls += 1
        if self._calls % CALLS_PER_LOOK:
            return
        mapped, resident = memory_used()
        if self._ceiling is None:
            self._ceiling = resident + max(0, min(rooms(mapped, resident), default=ASSUMED_ROOM) - RESERVE) // 2
        if resident > self._ceiling:
            raise Stopped(MEMORY_LIMIT)


def memory_used() -> tuple[int, int]:
    """The bytes that this process has mapped, and those that are resident."""
    if pages := _read("/proc/self/statm").split():
        return int(pages[0]) * mmap.PAGESIZE, int(pages[1]) * mmap.PAGESIZE
    guess = sys.getallocatedblocks() * BYTES_PER_OBJECT
    return guess, guess


def rooms(mapped: int, resident: int) -> Iterator[int]:
    """The bytes left under each cap that can be found."""
    if sys.platform != "win32":
        import resource

        for kind, used in (resource.RLIMIT_AS, mapped), (resource.RLIMIT_DATA, resident):
            if (cap := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield cap - used
    for line in _read("/proc/meminfo").splitlines():
        if line.startswith("MemAvailable:"):
            yield int(line.split()[1]) << 10
    for line in _read("/proc/self/cgroup").splitlines():
        _, controllers, group = line.split(":", 2)
        if controllers in ("", "memory"):
            name = "memory.limit_in_bytes" if controllers else "memory.max"
            for folder in (Path(group), *Path(group).parents):
                if (text := _read(f"/sys/fs/cgroup/{controllers}{folder}/{name}").strip()).isdigit():
                    yield int(text) - resident


def _read(path: str) -> str:
    try:
        with open(path, encoding="ascii", errors="replace") as file:
            return file.read()
    except OSError:
        return ""
