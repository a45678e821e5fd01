"""The current domains of all variables, kept so that search states share what they do not change."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, overload

from cspl.network.domain import Domain

BITS = 4
WIDTH = 1 << BITS
Branch = tuple[Any, ...]  # of branches, or at the lowest level of domains


class Domains(Sequence[Domain]):
    """An immutable sequence of domains, by variable index.

    It is a tree with `WIDTH` children to a branch. A change copies only the branches above it.
    """

    __slots__ = ("_length", "_root", "_shifts")

    def __init__(self, root: Branch, shifts: tuple[int, ...], length: int) -> None:
        self._root = root
        self._shifts = shifts  # for each level from the top, the bits of an index that lie below it
        self._length = length

    @staticmethod
    def of(domains: Iterable[Domain]) -> "Domains":
        level: Branch = tuple(domains)
        length, shifts = len(level), [0]
        while len(level) > WIDTH:
            level = tuple(level[start : start + WIDTH] for start in range(0, len(level), WIDTH))
            shifts.insert(0, shifts[0] + BITS)
        return Domains(level, tuple(shifts), length)

    def updated(self, changes: Mapping[int, Domain]) -> "Domains":
        root = self._root
        for index, domain in changes.items():
            root = _replace(root, self._shifts[0], index, domain)
        return Domains(root, self._shifts, self._length)

    def differences(self, other: "Domains") -> list[int]:
        """The variables whose domains these two do not share, found without looking at the shared branches."""
        pairs = [(0, self._root, other._root)]
        for shift in self._shifts:
            pairs = [
                (start + (slot << shift), mine, theirs[slot])
                for start, branch, theirs in pairs
                for slot, mine in enumerate(branch)
                if mine is not theirs[slot]
            ]
        return [index for index, _, _ in pairs]

    def at(self, index: int) -> Domain:
        """`self[index]` for an index that is known to be valid."""
        found: Any = self._root
        for shift in self._shifts:
            found = found[(index >> shift) % WIDTH]
        domain: Domain = found
        return domain

    @overload
    def __getitem__(self, index: int) -> Domain: ...
    @overload
    def __getitem__(self, index: slice) -> list[Domain]: ...
    def __getitem__(self, index: int | slice) -> Domain | list[Domain]:
        chosen = range(self._length)[index]
        return self.at(chosen) if isinstance(chosen, int) else [self.at(each) for each in chosen]

    def __iter__(self) -> Iterator[Domain]:
        level: Iterator[Any] = iter(self._root)
        for _ in self._shifts[1:]:
            level = chain.from_iterable(level)
        return level

    def __len__(self) -> int:
        return self._length


def _replace(branch: Branch, shift: int, index: int, domain: Domain) -> Branch:
    slot = (index >> shift) % WIDTH
    copy = list(branch)
    copy[slot] = _replace(branch[slot], shift - BITS, index, domain) if shift else domain
    return tuple(copy)
