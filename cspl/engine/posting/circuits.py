"""Posts circuits and connected pieces."""

from __future__ import annotations

from cspl.engine.flatten import primitives
from cspl.engine.posting.posting import DIVING, Posting
from cspl.engine.propagators.circuit import NoSubtours, Reachability
from cspl.engine.propagators.connected import Connectivity
from cspl.engine.propagators.tour_bound import TourBound
from cspl.engine.tuning import MAX_REACHED_NODES


def post(posting: Posting) -> None:
    for circuit in posting.flat.of(primitives.Circuit):
        posting.add(NoSubtours(posting.store, circuit.successors, circuit.partial))
        if len(circuit.successors) <= MAX_REACHED_NODES:
            posting.add(Reachability(posting.store, circuit.successors, circuit.partial))
    for piece in posting.flat.of(primitives.Piece):
        posting.add(Connectivity(posting.store, piece.nodes, piece.edges))
    bounds_tours = posting.purpose == DIVING and posting.store.parameters.allows("tour-bound")
    for tour in posting.flat.of(primitives.TourLength) if bounds_tours else ():
        posting.add(TourBound(posting.store, tour.successors, tour.distances, tour.total, posting.guide))
