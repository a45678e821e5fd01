from math import dist

import numpy
import pytest
from cspl.viewer.layout.placement import nearest_distances

from cspl.report.layout.springs import spring_points


def test_the_places_of_the_file_are_kept_with_y_upward(watch):
    user = watch("3 2\n0 0 0\n1 40 0\n2 0 30\n0 1\n0 2\n", 2)
    origin, right, above = map(user.canvas.center, range(3))
    assert right[0] > origin[0] and above[1] < origin[1]
    assert dist(origin, right) / dist(origin, above) == pytest.approx(4 / 3)


@pytest.mark.parametrize(
    "text",
    [
        "4 3\n0 1 1\n1 1 1\n2 1 1\n3 1 1\n0 1\n0 2\n0 3\n",
        "6 1\n0 0 0\n1 0 0\n2 9 0\n3 9.1 0\n4 0 9\n5 9 9\n0 1\n",
        "p edge 6 2\ne 1 2\ne 2 3\n",
        "var a, b, c, d in 1..3\nplace a at (0, 0)\nplace b at (1, 1)\na + b < c\n",
    ],
)
def test_points_without_places_of_their_own_are_kept_apart(problem_of, text):
    layout = problem_of(text).layout
    assert nearest_distances(layout.points).min() > 0.4 * layout.spacing


def test_a_sudoku_is_a_grid_with_its_blocks(problem_of):
    layout = problem_of("sudoku.csp").layout
    assert layout.points[:81].tolist() == [[column, -row] for row in range(9) for column in range(9)]
    assert len(layout.blocks) == 9 and nearest_distances(layout.points).min() > 0.6


@pytest.mark.parametrize("side", [6, 25])  # with and without networkx's springs
def test_springs_are_seeded_and_keep_neighbors_near(side):
    edges = [(v, v + step) for v in range(side**2) for step in (1, side) if v + step < side**2 and (v + step) % side]
    points = spring_points(side**2, edges, seed=1)
    assert (points == spring_points(side**2, edges, seed=1)).all()
    assert numpy.mean([dist(points[a], points[b]) for a, b in edges]) < 2
    assert nearest_distances(points).min() > 0.2


def test_no_edge_of_a_small_map_passes_behind_a_vertex():
    edges = [(a, b) for a, later in enumerate([(1, 2, 3), (2, 4), (3, 4, 5), (4, 5, 6), (5, 6)]) for b in later]
    points = spring_points(7, edges, seed=0)
    for a, b in edges:
        line = numpy.linspace(points[a], points[b], 50)
        assert min(dist(points[other], spot) for other in {*range(7)} - {a, b} for spot in line) > 0.2


def test_nearest_distances_agree_with_comparing_all_pairs():
    points = numpy.random.default_rng(0).random((300, 2))
    expected = [min(dist(point, other) for other in points if (other != point).any()) for point in points[:40]]
    assert nearest_distances(points)[:40] == pytest.approx(expected)


def test_boxes_on_the_same_column_line_up(problem_of):
    layout = problem_of("var x[3, 3] in 1..3\nalldiff(x[i, 1] for i in 0..2)\nsum(x[i, 1] for i in 0..2) > 2\n").layout
    assert layout.points[9:, 0].tolist() == [1, 1] and layout.points[9, 1] < layout.points[10, 1]
