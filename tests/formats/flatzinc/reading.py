"""Reads FlatZinc for tests."""

import json

from cspl.budget import Budget
from cspl.formats import flatzinc
from cspl.source import Source
from tests.random_networks import brute_force


def read(text, name="model.fzn"):
    return flatzinc.read(Source(name, text if isinstance(text, str) else json.dumps(text, indent=1)), Budget())


def solutions(network, *names):
    """The values of these variables in each solution, by the evaluator alone."""
    places = {variable.name: variable.index for variable in network.variables}
    return sorted(tuple(values[places[name]] for name in names) for values in brute_force(network))
