"""Bit tricks and flat arrays: the little of the engine that has a second form in C, in `native.pxd`.

Compiled modules get machine instructions and bare pointers. These forms run when nothing is compiled, and then an index
or a number out of range is an exception. Call them as `native.name(...)`, which is how Cython finds the C form.

An array lives as long as the `Memory` it was made in. After a `grow`, only the array returned may be used.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence

Memory = dict[int, object]


def bit(position: int) -> int:
    """The word with only bit `position` modulo 64 set."""
    return 1 << (position & 63)


def bits_from(position: int) -> int:
    """The word with bit `position` modulo 64 and all above it set."""
    return (1 << 64) - bit(position)


def bits_through(position: int) -> int:
    """The word with bit `position` modulo 64 and all below it set."""
    return 2 * bit(position) - 1


def bit_count(word: int) -> int:
    return word.bit_count()


def lowest_bit(word: int) -> int:
    return (word & -word).bit_length() - 1


def highest_bit(word: int) -> int:
    return word.bit_length() - 1


def next_random(state: int) -> int:
    """One step of a 64-bit linear congruential generator. Only the high bits are any good."""
    return (state * 6364136223846793005 + 1442695040888963407) % (1 << 64)


def chars(memory: Memory, count: int) -> array[int]:
    """Zeroed 8-bit integers."""
    return array("b", bytes(count))


def ints(memory: Memory, count: int) -> array[int]:
    """Zeroed 32-bit integers."""
    return array("i", bytes(4 * count))


def longs(memory: Memory, count: int) -> array[int]:
    """Zeroed 64-bit integers."""
    return array("q", bytes(8 * count))


def words(memory: Memory, count: int) -> array[int]:
    """Zeroed unsigned 64-bit words."""
    return array("Q", bytes(8 * count))


def reals(memory: Memory, count: int) -> array[float]:
    return array("d", bytes(8 * count))


def longs_from(memory: Memory, values: Sequence[int]) -> array[int]:
    return array("q", values)


def grow_chars(memory: Memory, old: array[int], count: int) -> array[int]:
    return old + chars(memory, count - len(old))


def grow_ints(memory: Memory, old: array[int], count: int) -> array[int]:
    return old + ints(memory, count - len(old))


def grow_longs(memory: Memory, old: array[int], count: int) -> array[int]:
    return old + longs(memory, count - len(old))


def grow_words(memory: Memory, old: array[int], count: int) -> array[int]:
    return old + words(memory, count - len(old))


def grow_reals(memory: Memory, old: array[float], count: int) -> array[float]:
    return old + reals(memory, count - len(old))
