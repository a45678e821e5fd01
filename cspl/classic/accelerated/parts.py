"""The subclasses that the accelerated searches are assembled from."""

from cspl.classic.accelerated.gac import AcceleratedGAC
from cspl.classic.accelerated.reviser import AcceleratedReviser
from cspl.classic.accelerated.value_order import AcceleratedValueOrder
from cspl.classic.accelerated.variable_order import AcceleratedVariableOrder
from cspl.classic.search.parts import Parts

ACCELERATED = Parts(AcceleratedReviser, AcceleratedGAC, AcceleratedVariableOrder, AcceleratedValueOrder)
