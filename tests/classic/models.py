"""Small ways to get a network and to read an answer."""

from collections import Counter
from pathlib import Path

from cspl.loading import load_file, load_text
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.network import Constraint, Network

PROBLEMS = Path(__file__).parents[2] / "problems"


def model(*lines):
    return load_text("\n".join(lines), name="model.csp", params=None, k=None, budget=None)


def problem(name, **options):
    return load_file(str(PROBLEMS / name), **options)


def coloring(vertices, edges, k):
    network = Network()
    variables = [network.declare(f"v{index}", Domain.between(1, k)) for index in range(vertices)]
    network.constraints = [Constraint(build.apply("!=", variables[a], variables[b])) for a, b in edges]
    return network


def shown(network, domains):
    return {each.name: [network.shown(each, value) for value in domains[each.index]] for each in network.variables}


def solves(values, network):
    inside = all(value in variable.domain for variable, value in zip(network.variables, values, strict=True))
    return inside and all(constraint.holds(values) for constraint in network.constraints)


class ChunkCalls(Counter):
    """From now on, how often the chunk of each constraint is called."""

    def __init__(self, monkeypatch):
        super().__init__()
        make_chunk = Constraint.chunk.fget

        def counting_chunk(constraint):
            def chunk(values):
                self[constraint] += 1
                return make_chunk(constraint)(values)

            return chunk

        monkeypatch.setattr(Constraint, "chunk", property(counting_chunk))
