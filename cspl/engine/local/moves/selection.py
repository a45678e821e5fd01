"""Which moves go with which facts. Neighborhoods build the first assignment in this order."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from cspl.budget import Budget
from cspl.engine.core.chance import Chance
from cspl.engine.local.evaluation.graph import Graph
from cspl.engine.local.evaluation.nodes import Unsupported
from cspl.engine.local.flow.excursion import IteratedGreedy
from cspl.engine.local.model import Model
from cspl.engine.local.moves.change import Change
from cspl.engine.local.moves.cliques import Kempe, RowExchange
from cspl.engine.local.moves.cover import RowWeighting
from cspl.engine.local.moves.neighborhood import Excursion, Neighborhood
from cspl.engine.local.moves.packing import Packing
from cspl.engine.local.moves.placement import Placement, Rectangle
from cspl.engine.local.moves.schedule import TaskList
from cspl.engine.local.moves.tour import Tour
from cspl.engine.local.moves.values import Values
from cspl.engine.local.shop.excursion import CriticalPath
from cspl.network.expression import Expression, Variable, bounds, variables_of
from cspl.structure.assignments import Assignment

LARGEST_CLIQUE = 100  # whose variables are listed as each other's neighbors


def neighborhoods(graph: Graph, chance: Chance, model: Model, budget: Budget) -> Iterator[Neighborhood]:
    structure, change = model.structure, Change(graph, model)
    for circuit in structure.circuits:
        yield Tour(graph, chance, model, circuit, budget)
    rectangles = _rectangles(model)
    if any(each.is_movable for each in rectangles):
        yield Placement(graph, chance, rectangles)
    else:
        for assignment in structure.facts.assignments:
            if items := _packed(assignment, model):
                yield Packing(graph, chance, items)
    if model.runs:
        yield Values(graph, chance, model, change)
    if neighbors := _neighbors(model):
        yield Kempe(graph, chance, change, neighbors)
    for clique in structure.facts.alldiffs:
        rows = [variables_of([term]) for term in clique.terms if not isinstance(term, Variable)]
        rows = [row for row in rows if len(row) == len(rows[0]) > 1 and model.movable.issuperset(row)]
        if len(rows) > 2 and len({x for row in rows for x in row}) == len(rows) * len(rows[0]):
            yield RowExchange(graph, chance, change, [list(map(model.number, row)) for row in rows])
    if structure.tasks.number:
        yield TaskList(graph, chance, model)


def excursions(graph: Graph, chance: Chance, model: Model) -> Iterator[Excursion]:
    for kind in CriticalPath, IteratedGreedy, RowWeighting:
        with suppress(Unsupported):
            yield kind(graph, chance, model)


def _packed(assignment: Assignment, model: Model) -> list[int]:
    """Its items, heaviest first, if all bins have limited room and no item has a price for each."""
    limited = {load.value for load in assignment.loads if load.most is not None}
    domains = {model.structure.reader.domains[item] for item in assignment.items}
    if not model.movable.issuperset(assignment.items) or any(each.size > len(limited) for each in domains):
        return []
    if model.prices({model.translation.value(item) for item in assignment.items})[0]:
        return []
    weights = Counter[Variable]()
    for load in assignment.loads[:: 1 + len(assignment.loads) // 10]:
        weights.update(load.weights)
    return [model.number(item) for item in sorted(assignment.items, key=lambda item: -weights[item])]


def _neighbors(model: Model) -> dict[int, list[int]]:
    facts = model.structure.facts
    groups: list[tuple[Expression, ...]] = [*facts.edges]
    groups += [clique.terms for clique in facts.alldiffs if len(clique.terms) <= LARGEST_CLIQUE]
    neighbors: dict[int, dict[int, None]] = {}
    for group in groups:
        nodes = [model.number(term) for term in group if term in model.movable]
        for node in nodes if len(nodes) > 1 else ():
            neighbors.setdefault(node, {}).update(dict.fromkeys(nodes))
    return {node: [other for other in others if other != node] for node, others in neighbors.items()}


def _rectangles(model: Model) -> list[Rectangle]:
    """Largest first. One corner on several floors is one rectangle."""
    sides: dict[tuple[Expression, Expression], list[tuple[int, Expression, Expression]]] = {}
    for place, floor in enumerate(model.structure.facts.floors):
        for x, y, width, height in zip(floor.xs, floor.ys, floor.widths, floor.heights, strict=True):
            sides.setdefault((x, y), []).append((place, width, height))
    inputs = {
        corner: model.structure.support([term for side in own for term in side[1:]]) for corner, own in sides.items()
    }
    users = Counter(variable for own in inputs.values() for variable in own)
    rectangles = []
    for corner in sorted(sides, key=lambda corner: -max(bounds(w)[1] * bounds(h)[1] for _, w, h in sides[corner])):
        options = [each for each in inputs[corner] if users[each] == 1 and each in model.movable]
        options.sort(key=lambda option: option.low - option.high)  # a floor changes more slowly than a turn
        nodes = [(floor, model.number(width), model.number(height)) for floor, width, height in sides[corner]]
        x, y = map(model.number, corner)
        rectangles.append(Rectangle(x, y, list(map(model.number, options)), nodes, model.movable.issuperset(corner)))
    return rectangles
