"""Positions in the plane."""

import numpy
from numpy.typing import NDArray

Points = NDArray[numpy.float64]  # a row of x and y for each
