"""How large an input may be. Each limit lies well above real use, and well below what would exhaust a laptop."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

MAX_VARIABLES = 3_000_000
MAX_CONSTRAINTS = 3_000_000

# The work of expansion: about one step for each name, number and operator, were every loop and call written out.
MAX_STEPS = 25_000_000

# The nodes of one ground expression, and of all together. A shared part counts each time, as every solver meets it so.
MAX_EXPRESSION_SIZE = 5_000_000
MAX_TOTAL_SIZE = 30_000_000

# Levels of operators, calls and blocks. Walking or pickling an expression takes up to five of Python's 1,000 frames
# for each level.
MAX_DEPTH = 150
MAX_BRACKETS = 1_000

# The names, numbers and signs of one statement with its blocks, whose syntax tree is held whole.
MAX_TOKENS = 4_000_000

MAX_ERRORS = 20  # reported in one run

DEEP_FRAMES = 1000 + 12 * MAX_DEPTH  # Python's usual allowance, and what flattening takes for the deepest expression

_lock = Lock()
_limits_found: list[int] = []  # one for each `deep_recursion` that is open, in any thread; the first is the program's
_NEVER = 2**30  # as a threshold of the garbage collector


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Allow `DEEP_FRAMES` frames for a while. All threads share one limit, so the last to leave puts it back."""
    with _lock:
        _limits_found.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_limits_found[-1], DEEP_FRAMES))
    try:
        yield
    finally:
        with _lock:
            found = _limits_found.pop()
            if not _limits_found and sys.getrecursionlimit() == DEEP_FRAMES:
                sys.setrecursionlimit(found)


@contextmanager
def without_collection(*, for_good: bool = False) -> Iterator[None]:
    """Loading makes and keeps millions of objects; scanning them for garbage again and again would double its time.

    A command, which owns its process, hides them from the collector `for_good`: one later scan of a large network
    would take seconds, and no time limit could cut it short.
    """
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if for_good:
            gc.freeze()
        if collecting:
            gc.enable()


@contextmanager
def without_long_pauses() -> Iterator[None]:
    """Only young objects are scanned for garbage. A scan of all can take half a second, in which nothing can stop."""
    young, middle, old = gc.get_threshold()
    gc.set_threshold(young, middle, _NEVER)
    try:
        yield
    finally:
        if old != _NEVER:  # or else another thread has set that, and will put it back
            gc.set_threshold(young, middle, old)
