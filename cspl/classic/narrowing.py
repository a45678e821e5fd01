"""The few ways in which filtering cuts a domain."""

from bisect import bisect_left
from collections.abc import Collection, Iterator

from cspl.network.domain import Domain, Interval

EMPTY = Domain(())


def only(value: int) -> Domain:
    return _from_sorted(((value, value),), 1)


def without(domain: Domain, value: int) -> Domain:
    """The domain less one value; the same object if it never had it."""
    intervals = domain.intervals
    position = _last_starting_by(domain, value)
    if position < 0 or intervals[position][1] < value:
        return domain
    if domain.written is not intervals or domain.size == 1:
        return domain.difference(only(value))
    low, high = intervals[position]
    below = ((low, value - 1),) if low < value else ()
    above = ((value + 1, high),) if value < high else ()
    return _from_sorted(intervals[:position] + below + above + intervals[position + 1 :], domain.size - 1)


def keeping(domain: Domain, kept: Collection[int]) -> Domain:
    """Some values of a small domain, in its own order; the same object if that is all of them."""
    if len(kept) == domain.size:
        return domain
    lost = set(domain).difference(kept)
    return without(domain, lost.pop()) if len(lost) == 1 else domain.difference(Domain.of(lost))


def within(domain: Domain, low: int, high: int) -> Domain:
    """The values in `low..high`; the same object if that is all of them."""
    if low <= domain.low and domain.high <= high:
        return domain
    return Domain((max(start, low), min(end, high)) for start, end in domain.written)


def halves(domain: Domain, low: int, high: int) -> tuple[Interval, Interval]:
    """Cut the stretch between two values of the domain in two. Both halves start and end on values of the domain."""
    middle = (low + high) // 2
    position = _last_starting_by(domain, middle)
    end = domain.intervals[position][1]
    if middle < end:
        return (low, middle), (middle + 1, high)
    return (low, end), (domain.intervals[position + 1][0], high)


def values_between(domain: Domain, low: int, high: int) -> Iterator[int]:
    """The values of a short stretch, rising."""
    values = range(low, high + 1)
    return iter(values) if len(domain.intervals) == 1 else filter(domain.__contains__, values)


def _last_starting_by(domain: Domain, value: int) -> int:
    return bisect_left(domain.intervals, (value + 1,)) - 1


def _from_sorted(intervals: tuple[Interval, ...], size: int) -> Domain:
    """Skip the sorting and merging of the constructor, which would be most of the cost of a revision."""
    domain = Domain.__new__(Domain)
    domain.intervals = domain.written = intervals
    domain.size, domain.low, domain.high = size, intervals[0][0], intervals[-1][1]
    return domain
