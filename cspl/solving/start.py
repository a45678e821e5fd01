"""An earlier answer as the values that a search tries first."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

from cspl.errors import Error
from cspl.network.network import Network
from cspl.solving.assignments import Names


def start_values(network: Network, assignment: Mapping[str, object]) -> tuple[dict[int, int], list[str]]:
    """The values by variable index, and the names that were left out: the model may have changed since."""
    names = Names(network)
    values: dict[int, int] = {}
    unused: list[str] = []
    for name, given in assignment.items():
        pairs = None
        with suppress(Error):  # an array of another shape
            pairs = names.resolve(str(name), given) if names.knows(str(name)) else None
        if pairs is None:
            unused.append(str(name))
        for variable, value in pairs or ():
            if (code := names.encode(variable, value)) is not None:
                values[variable.index] = code
            elif value is not None:
                unused.append(variable.name)
    return values, unused
