"""All the pictures of a scene, in the order in which a page and the window show them."""

from __future__ import annotations

from cspl.report.pictures.description import Figure, Printed
from cspl.report.pictures.graph import coloring
from cspl.report.pictures.grid import value_grids
from cspl.report.pictures.lists import list_figures
from cspl.report.pictures.rectangles import packings
from cspl.report.pictures.route import routes
from cspl.report.pictures.scene import Scene
from cspl.report.pictures.schedule import schedules


def figures(scene: Scene, output: str = "") -> list[Figure]:
    """`output` is what the model prints of the scene."""
    printed = [Figure("printed", "", [Printed(output.rstrip("\n"))])] if output.strip() else []
    drawn = [*schedules(scene), *packings(scene), *routes(scene), *list_figures(scene), *coloring(scene)]
    return [*printed, *drawn, *value_grids(scene, {each for figure in drawn for each in figure.variables})]
