"""The meaning of each global constraint. `cspl.network.decompositions` says each in simpler constraints."""

from cspl.network.globals import (
    alldiff,
    alldiff_rows,
    automaton,
    circuit,
    connected,
    cumulative,
    inverse,
    no_overlap,
    no_overlap_2d,
    subcircuit,
)
from cspl.network.globals.definition import GlobalConstraint

GLOBALS: dict[str, GlobalConstraint] = {
    definition.name: definition
    for definition in (
        alldiff.DEFINITION,
        alldiff_rows.DEFINITION,
        automaton.DEFINITION,
        circuit.DEFINITION,
        connected.DEFINITION,
        cumulative.DEFINITION,
        inverse.DEFINITION,
        no_overlap.DEFINITION,
        no_overlap_2d.DEFINITION,
        subcircuit.DEFINITION,
    )
}
