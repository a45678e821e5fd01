"""The race's graphs: made where they have a formula, and otherwise found in a folder of public files."""

import re
from itertools import combinations
from pathlib import Path

Graph = tuple[int, list[tuple[int, int]]]  # the number of vertices, and the edges between them, numbered from 0


def mycielski(order: int) -> Graph:
    """DIMACS's myciel<order>: it has no triangle, and needs order + 1 colors."""
    size, edges = 2, [(0, 1)]
    for _ in range(order - 1):
        edges += [edge for a, b in edges for edge in ((a, b + size), (b, a + size))]
        edges += [(vertex + size, 2 * size) for vertex in range(size)]
        size = 2 * size + 1
    return size, sorted(edges)


def queen(rows: int, columns: int) -> Graph:
    """DIMACS's queen<rows>_<columns>: two squares are joined when a queen can move from one to the other."""

    def in_line(a: int, b: int) -> bool:
        down, across = b // columns - a // columns, b % columns - a % columns
        return down == 0 or across in (0, down, -down)

    return rows * columns, [pair for pair in combinations(range(rows * columns), 2) if in_line(*pair)]


def graph_file(name: str, data: Path | None, scratch: Path) -> Path | None:
    """The file of the graph with this name; None if it is a public one that `data` lacks."""
    if match := re.fullmatch(r"myciel(\d+)\.col", name):
        size, edges = mycielski(int(match[1]))
    elif match := re.fullmatch(r"queen(\d+)_(\d+)\.col", name):
        size, edges = queen(int(match[1]), int(match[2]))
    else:
        return min(data.rglob(name), default=None) if data else None
    path = scratch / name
    path.write_text("".join([f"p edge {size} {len(edges)}\n", *(f"e {a + 1} {b + 1}\n" for a, b in edges)]))
    return path


def read_graph(path: Path) -> Graph:
    """Read a well-formed VC or DIMACS file for the peers, without cspl's help. Loops and repeated edges are dropped."""
    rows = [line.split() for line in path.read_text().splitlines() if line.strip()]
    if rows[0][0].isdigit():
        size = int(rows[0][0])
        edges = [(int(a), int(b)) for a, b in rows[1 + size :]]
    else:
        size = next(int(row[2]) for row in rows if row[0] == "p")
        edges = [(int(row[1]) - 1, int(row[2]) - 1) for row in rows if row[0] == "e"]
    return size, sorted({(min(a, b), max(a, b)) for a, b in edges if a != b})
