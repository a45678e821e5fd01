"""What A*-GAC and backtracking are assembled from."""

from typing import NamedTuple

from cspl.classic.consistency.gac import GAC
from cspl.classic.consistency.reviser import Reviser
from cspl.classic.search.value_order import ValueOrder
from cspl.classic.search.variable_order import VariableOrder


class Parts(NamedTuple):
    """The textbook's by default. `accelerated.parts` has a subclass in the place of each."""

    reviser: type[Reviser] = Reviser
    gac: type[GAC] = GAC
    variable_order: type[VariableOrder] = VariableOrder
    value_order: type[ValueOrder] = ValueOrder
