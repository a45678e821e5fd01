"""Builds the linear program of a posted model, and adds it to the solver."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from cspl.engine import kinds
from cspl.engine.core.views import is_negated, variable_of
from cspl.engine.flatten import primitives
from cspl.engine.flatten.form import Form
from cspl.engine.posting.posting import Posting
from cspl.engine.relaxation import dimensions, probing, scheduling, tuning
from cspl.engine.relaxation.capacities import capacity_separators
from cspl.engine.relaxation.cliques import Cliques
from cspl.engine.relaxation.cutting import Cutting, Separator
from cspl.engine.relaxation.encoding import Encoding
from cspl.engine.relaxation.estimates import has_tasks, is_promising
from cspl.engine.relaxation.linearization import Linearization
from cspl.engine.relaxation.nearest import nearest_separators
from cspl.engine.relaxation.potentials import Choices, Potentials
from cspl.engine.relaxation.program import LinearProgram
from cspl.engine.relaxation.rows import Row
from cspl.engine.relaxation.subtours import Forest, Subtours


def attach(posting: Posting) -> LinearProgram | None:
    """The solver must stand at its root, which probing may narrow. None if there is no program worth having."""
    if not is_promising(posting.flat) or not probing.settle(posting.solver):
        return None
    if has_tasks(posting.flat) and not probing.raise_bound(posting):
        return None
    potentials = Potentials(posting)
    if (chosen := potentials.arcs()) is None:
        return None
    allows = posting.store.parameters.allows
    if (probes := probing.probe(posting) if allows("linear-probing") else []) is None:
        return None
    encoding = Encoding(posting)
    linearization = Linearization(encoding)
    linearization.share_columns()
    objective = linearization.objective()
    separators: list[Separator] = []
    separators += scheduling.completion_separators(encoding) if allows("completion-cuts") else []
    separators += _route_separators(posting, encoding, chosen) if allows("route-cuts") else []
    separators += nearest_separators(encoding) if allows("nearest-cuts") else []
    scheduling.add_loads(encoding)
    dimensions.add_totals(encoding)
    linearization.add_rows()
    encoding.most_effort = min(encoding.most_effort, 2 * encoding.effort + tuning.FREE_EFFORT)
    strengthening = probing.Strengthening(encoding)
    for statement, implied in probes:
        strengthening.add(statement, implied)
    fixings = [(encoding.statement(*choice), strengthening.narrowed(implied)) for choice, implied in potentials.probes]
    encoding.link()
    rows = [(dict(terms), least, most) for terms, (least, most) in encoding.rows.items()]
    goal, cost_column = _goal(encoding, objective, rows)
    if not rows and not separators:
        return None
    posting.store.work += tuning.WORK_PER_ENTRY * encoding.effort
    cutting = Cutting([*separators, Cliques(encoding, fixings)] if allows("clique-cuts") else separators)
    if (checker := posting.solver.checker) is not None:
        cutting.check = partial(checker.check_row, encoding.columns)
        for row in [goal, *rows]:
            cutting.check(row)
    program = LinearProgram(posting.store, encoding.columns, [goal, *rows], cost_column, posting.guide, cutting)
    posting.add(program)
    return program


def _route_separators(posting: Posting, encoding: Encoding, chosen: Choices) -> Iterator[Separator]:
    for circuit in posting.flat.of(primitives.Circuit):
        if all(encoding.can_list(x) for x, _ in circuit.successors):
            arcs = {
                tail: {value + offset: encoding.equal(x, value) for value in posting.values(x)}
                for tail, (x, offset) in enumerate(circuit.successors)
            }
            yield Subtours(encoding, arcs)
            yield from capacity_separators(posting, encoding, circuit, arcs)
    if chosen:
        arcs = {tail: {head: encoding.statement(*each) for head, each in out.items()} for tail, out in chosen.items()}
        yield Forest(encoding, arcs)


def _goal(encoding: Encoding, objective: Form, rows: list[Row]) -> tuple[Row, int]:
    """The row that the program optimizes, and the cost's column in it. With no cost it is the row that is most like
    one, since reduced costs prune far more than a test for feasibility does."""
    view, offset = encoding.root.flat.cost
    if objective.terms:
        column = encoding.add_column((kinds.NONE, variable_of(view), 0))
        goal = encoding.row_of(objective - Form({column: -1 if is_negated(view) else 1}, offset))
        if goal is not None:
            return goal, column
        del encoding.columns[column], encoding.bounds[column]
    weighted = [row for row in rows if row[1] < row[2]]
    if not weighted:
        return ({}, 0, 0), kinds.NONE
    factors, least, most = max(weighted, key=lambda row: (len(set(row[0].values())), len(row[0])))
    if most < encoding.range_of(Form(factors))[1]:
        return (factors, least, most), kinds.NONE
    return ({column: -factor for column, factor in factors.items()}, -most, -least), kinds.NONE
