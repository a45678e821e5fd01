"""Posts circuits and connected pieces."""

from __future__ import annotations

from cspl.engine.flatten import primitives
from cspl.engine.posting.posting import Posting
from cspl.engine.propagators.circuit import NoSubtours, Reachability
from cspl.engine.propagators.connected import Connectivity
from cspl.engine.tuning import MAX_REACHED_NODES


def post(posting: Posting) -> None:
    for circuit in posting.flat.of(primitives.Circuit):
        posting.add(NoSubtours(posting.store, circuit.successors, circuit.partial))
        if len(circuit.successors) <= MAX_REACHED_NODES:
            posting.add(Reachability(posting.store, circuit.successors, circuit.partial))
    for piece in posting.flat.of(primitives.Piece):
        posting.add(Connectivity(posting.store, piece.nodes, piece.edges))
