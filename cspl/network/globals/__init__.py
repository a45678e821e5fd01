"""The global constraints. A module here and its line below give the language a function that every search can solve."""

from cspl.network.globals.alldiff import ALLDIFF
from cspl.network.globals.circuit import CIRCUIT
from cspl.network.globals.cumulative import CUMULATIVE
from cspl.network.globals.no_overlap import NO_OVERLAP

GLOBALS = {
    definition.name: definition
    for definition in (
        ALLDIFF,
        CIRCUIT,
        CUMULATIVE,
        NO_OVERLAP,
    )
}
