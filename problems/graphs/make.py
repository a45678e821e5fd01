"""Makes planar graphs in VC format. Being planar, each can be colored with four colors.

python problems/graphs/make.py                         rewrites the graphs in this folder
python problems/graphs/make.py map 10000 > big.txt     prints a map of any size; --seed picks another
"""

import argparse
import math
import random
import sys
from collections import defaultdict
from pathlib import Path

Point = tuple[float, float]
Edge = tuple[int, int]

SPACING = 10  # about the length of an edge
BUNDLED = [("map", 10), ("map", 50), ("map", 100), ("spiral", 500)]


def map_points(count: int, rng: random.Random) -> list[Point]:
    """Points that keep their distance but follow no pattern, grown outward from one (Poisson-disk sampling)."""
    points: list[Point] = [(0.0, 0.0)]
    grid = Grid(SPACING)
    grid.add(0, points[0])
    for x, y in points:  # the list grows while it is walked
        turn = rng.uniform(0, math.tau)
        for step in range(12):
            angle, distance = turn + step * math.tau / 12, SPACING * rng.uniform(1, 1.25)
            point = x + distance * math.cos(angle), y + distance * math.sin(angle)
            if all(math.dist(point, points[other]) >= SPACING for other in grid.near(point)):
                grid.add(len(points), point)
                points.append(point)
        if len(points) > 1.6 * count + 20:
            break
    # Keep a rounded oblong, which fills a window better than a disc does.
    return sorted(points, key=lambda point: (point[0] / 1.3) ** 4 + point[1] ** 4)[:count]


def spiral_points(count: int, rng: random.Random) -> list[Point]:
    """Points at even steps along a spiral whose turns lie a little further apart than the steps are long."""
    growth = 1.3 * SPACING / math.tau
    points, angle = [], 0.6 * math.pi
    for _ in range(count):
        points.append((growth * angle * math.cos(angle), growth * angle * math.sin(angle)))
        angle += SPACING * rng.uniform(0.95, 1.05) / (growth * math.hypot(1, angle))
    return points


class Grid:
    """Finds the points that may lie within `reach` of a place."""

    def __init__(self, reach: float) -> None:
        self.reach = reach
        self.cells: defaultdict[Point, list[int]] = defaultdict(list)

    def add(self, index: int, point: Point) -> None:
        column, row = point[0] // self.reach, point[1] // self.reach
        for across in (-1, 0, 1):
            for up in (-1, 0, 1):
                self.cells[column + across, row + up].append(index)

    def near(self, point: Point) -> list[int]:
        return self.cells[point[0] // self.reach, point[1] // self.reach]


def borders(points: list[Point]) -> list[Edge]:
    """Join two near points when no third lies in or on the circle of which they are a diameter.

    That is a Gabriel graph, whose edges never cross.
    """
    reach = 2 * SPACING
    grid = Grid(reach)
    for index, point in enumerate(points):
        grid.add(index, point)
    edges = []
    for first, point in enumerate(points):
        x, y = point
        near = [other for other in grid.near(point) if other != first and math.dist(point, points[other]) < reach]
        for second in near:
            if first < second:
                far_x, far_y = points[second]
                thirds = (points[third] for third in near if third != second)
                if all((x - a) * (far_x - a) + (y - b) * (far_y - b) > 1e-6 for a, b in thirds):
                    edges.append((first, second))
    return edges


SHAPES = {"map": map_points, "spiral": spiral_points}


def make(shape: str, count: int, seed: int = 1, keep: float = 1) -> str:
    """The text of a VC file, with about the share `keep` of the edges."""
    rng = random.Random(seed)
    points = [(round(x, 1) + 0.0, round(y, 1) + 0.0) for x, y in SHAPES[shape](count, rng)]
    edges = borders(points)
    if shape == "spiral":  # with fewer edges between the outer turns, the eye can follow the coil
        edges = [(first, second) for first, second in edges if first < 25 or second == first + 1 or rng.random() < 0.55]
    edges = [edge for edge in edges if rng.random() < keep]
    lines = [f"{count} {len(edges)}"]
    lines += [f"{index} {x} {y}" for index, (x, y) in enumerate(points)]
    lines += [f"{first} {second}" for first, second in edges]
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("shape", nargs="?", choices=SHAPES)
    parser.add_argument("vertices", nargs="?", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=float, default=1, help="the share of the edges to keep; fewer are easier")
    arguments = parser.parse_args()
    if arguments.vertices < 0:
        parser.error("the number of vertices cannot be negative")
    if arguments.shape:
        sys.stdout.write(make(arguments.shape, arguments.vertices, arguments.seed, arguments.keep))
    else:
        for shape, count in BUNDLED:
            Path(__file__).with_name(f"{shape}-{count}.txt").write_text(
                make(shape, count, arguments.seed, arguments.keep)
            )


if __name__ == "__main__":
    main()
