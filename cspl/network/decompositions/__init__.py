"""Each global constraint in simpler constraints, for a search that has no filtering of its own for it."""

from __future__ import annotations

from collections.abc import Callable

from cspl.network import build
from cspl.network.decompositions.automata import automaton
from cspl.network.decompositions.cycles import circuit, subcircuit
from cspl.network.decompositions.decomposition import Decomposition, NewVariable
from cspl.network.decompositions.graphs import connected
from cspl.network.decompositions.permutations import alldiff, alldiff_rows, inverse
from cspl.network.decompositions.resources import cumulative, no_overlap, no_overlap_2d
from cspl.network.expression import Global

# A rule takes the decomposition to fill, and then the global's arguments, all of which are defined everywhere.
RULES: dict[str, Callable[..., None]] = {
    "alldiff": alldiff,
    "alldiff_rows": alldiff_rows,
    "automaton": automaton,
    "circuit": circuit,
    "connected": connected,
    "cumulative": cumulative,
    "inverse": inverse,
    "no_overlap": no_overlap,
    "no_overlap_2d": no_overlap_2d,
    "subcircuit": subcircuit,
}


def decompose(call: Global, new_variable: NewVariable, *, asserted: bool = False) -> Decomposition:
    """`new_variable` makes a helper with the given domain. `asserted` promises that the call must hold.

    Of the globals, the result holds only `alldiff`, whose own decomposition holds none.
    """
    decomposition = Decomposition(new_variable, asserted)
    arguments = []
    for argument in call.arguments:
        terms = []
        for term in argument:
            if not isinstance(term, int) and not term.total:  # the call is false where the term is undefined
                defined = build.apply("==", term, term)
                decomposition.require(defined)
                term = decomposition.helper_for(build.apply("if", defined, term, term.low))
            terms.append(term)
        arguments.append(terms)
    RULES[call.operator](decomposition, *arguments)
    return decomposition
