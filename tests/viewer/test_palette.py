from itertools import combinations
from math import dist

import numpy
import pytest
from cspl.viewer.drawing.palette import DISTINCT, Palette

# On linear RGB, from the model of Machado, Oliveira and Fernandes, at full severity.
EYES = {
    "typical": numpy.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = numpy.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def cielab(color, eye):
    shares = numpy.array(color) / 255
    linear = numpy.where(shares <= 0.04045, shares / 12.92, ((shares + 0.055) / 1.055) ** 2.4)
    xyz = TO_XYZ @ numpy.dot(eye, linear).clip(0, 1) / TO_XYZ.sum(axis=1)
    x, y, z = numpy.where(xyz > 0.008856, numpy.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return 116 * y - 16, 500 * (x - y), 200 * (y - z)


@pytest.mark.parametrize("eye", EYES)
def test_ten_colors_are_distinct_to_every_eye(eye):
    seen = [cielab(color, EYES[eye]) for color in DISTINCT]
    assert len(seen) == 10 and min(dist(*pair) for pair in combinations(seen, 2)) > 20


def test_other_symbols_keep_clear_of_the_named_colors(problem_of):
    network = problem_of('var x in {plaid, Blue, "light green", striped}\n').network
    colors = [Palette(network).color(network.variables[0], value) for value in network.variables[0].domain]
    assert colors[1][2] > 200 and colors[2] == (144, 238, 144)
    assert min(dist(*pair) for pair in combinations(colors, 2)) > 70
