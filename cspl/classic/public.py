"""The classes that `import cspl` offers for subclassing. The public A*-GAC is the one with every shortcut."""

from cspl.classic.accelerated.astar_coloring import AcceleratedAStarColoring as AStarColoring
from cspl.classic.accelerated.astar_gac import AcceleratedAStarGAC as AStarGAC
from cspl.classic.search.astar import AStar
from cspl.classic.state import State

__all__ = ["AStar", "AStarColoring", "AStarGAC", "State"]
