"""Fetching a propagator. The C form, in `dispatch.pxd`, spares the check of its type at every call."""

from cspl.engine.core.propagator import Propagator


def propagator(propagators: list[Propagator], index: int) -> Propagator:
    return propagators[index]
