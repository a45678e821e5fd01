"""The readers of files that are made of lines: graphs and formulas."""

from __future__ import annotations

from typing import NamedTuple, Protocol

from cspl.budget import Budget
from cspl.errors import Error
from cspl.formats import adjacency, cnf, col, edge_list, exchange, vc
from cspl.formats.coloring import coloring_network
from cspl.formats.graph import Graph
from cspl.formats.lines import Lines
from cspl.network.network import Network
from cspl.source import Source


class Reader(Protocol):
    def recognizes(self, lines: Lines) -> bool:
        """Whether the file is meant to be of this kind, even if it is broken."""

    def read(self, lines: Lines) -> Graph | Network:
        """Its content, or an `Error` that names the line."""


READERS: tuple[Reader, ...] = (exchange, cnf, col, adjacency, vc, edge_list)  # asked in this order


class Found(NamedTuple):
    network: Network
    is_graph: bool


def read_lines(source: Source, k: object, budget: Budget) -> Found | None:
    """What the first reader that knows the file makes of it. A graph gets `k` colors, or else the fewest."""
    lines = Lines(source, budget)
    reader = next((reader for reader in READERS if reader.recognizes(lines)), None)
    if reader is None:
        return None
    try:
        content = reader.read(lines)
    except Error:
        if reader not in (vc, edge_list) or not adjacency.fits(lines):
            raise
        content = adjacency.read(lines)
    network = content if isinstance(content, Network) else coloring_network(content, _colors(k))
    network.warnings += lines.warnings
    return Found(network, isinstance(content, Graph))


def _colors(k: object) -> int | None:
    if k is None or (isinstance(k, int) and not isinstance(k, bool) and 0 <= k < 2**62):
        return k
    raise Error("k, the number of colors, must be a whole number from 0 up to 2**62")
