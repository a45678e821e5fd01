"""Posts tables."""

from __future__ import annotations

from cspl.engine.flatten.primitives import BinaryTable, Table
from cspl.engine.posting.posting import Posting
from cspl.engine.propagators.compact_table import CompactTable, RowBitsets
from cspl.engine.propagators.supports import SupportArc, Supports


def post(posting: Posting) -> None:
    _post_binary_tables(posting)
    bitsets: dict[int, RowBitsets] = {}  # by the identity of the rows
    for table in posting.flat.of(Table):
        if id(table.rows) not in bitsets:
            bitsets[id(table.rows)] = RowBitsets(table.rows, posting.budget)
        posting.add(CompactTable(posting.store, table.variables, bitsets[id(table.rows)]))


def _post_binary_tables(posting: Posting) -> None:
    """One propagator serves all arcs from a variable, and tables on the same pair are intersected."""
    arcs: dict[tuple[int, int, int], dict[tuple[int, int], list[int]]] = {}  # by source, base and span; target and base
    for table in posting.flat.of(BinaryTable):
        x, y = (table.x, table.x_base), (table.y, table.y_base)
        for source, target, supports in ((x, y, table.forward), (y, x, table.backward)):
            known = arcs.setdefault((*source, len(supports)), {})
            if target in known:
                supports = [old & new for old, new in zip(known[target], supports, strict=True)]
            known[target] = supports
    for (variable, base, _), targets in arcs.items():
        leaving: list[SupportArc] = [(*target, supports) for target, supports in targets.items()]
        posting.add(Supports(posting.store, variable, base, leaving))
