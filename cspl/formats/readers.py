"""The readers of files that are made of lines: graphs and formulas."""

from __future__ import annotations

from typing import Protocol

from cspl.formats import cnf, col, edge_list, vc
from cspl.formats.graph import Graph
from cspl.formats.lines import Lines
from cspl.network.network import Network


class Reader(Protocol):
    def recognizes(self, lines: Lines) -> bool:
        """Whether the file is meant to be of this kind, even if it is broken."""

    def read(self, lines: Lines) -> Graph | Network:
        """Its content, or an `Error` that names the line."""


READERS: tuple[Reader, ...] = (cnf, col, vc, edge_list)  # in the order in which they are asked
