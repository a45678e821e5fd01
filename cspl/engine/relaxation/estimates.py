"""What can be said of a linear program before it is built, and without loading the rest of the relaxation."""

from __future__ import annotations

from cspl.engine.core.views import variable_of
from cspl.engine.flatten import primitives
from cspl.engine.flatten.primitives import TRUE, FlatModel
from cspl.engine.parameters import Parameters
from cspl.engine.relaxation import tuning


def is_promising(flat: FlatModel) -> bool:
    """Whether the model adds anything up, and is not too large: else a program would say no more than propagation."""
    rows = [row.form for row in (*flat.of(primitives.Inequality), *flat.of(primitives.Equation))]
    rows = [form for form in rows if len(form.terms) > 2]
    size = sum(len(form.terms) for form in rows) + sum(len(values) for _, values in flat.lookups.values())
    has_load = bool(flat.objective.terms) and has_tasks(flat)
    return size <= tuning.MAX_SIZE and (bool(rows) or len(flat.objective.terms) > 1 or has_load)


def has_tasks(flat: FlatModel) -> bool:
    return bool(flat.of(primitives.Disjunctive) or flat.of(primitives.Cumulative))


def building_work(flat: FlatModel, parameters: Parameters) -> int:
    """About how much `attach` will take."""
    rows = [*flat.of(primitives.Inequality), *flat.of(primitives.Equation)]
    rows = [row for row in rows if not flat.orderings or row.guard == TRUE]
    effort = sum(tuning.ROW_EFFORT + len(row.form.terms) for row in rows)
    clauses = max(0, len(flat.clauses) - len(flat.flags))  # the two clauses of a flag make one shared column
    effort += clauses // 2 if flat.orderings else 2 * tuning.ROW_EFFORT * clauses
    effort += sum(tuning.ROW_EFFORT * len(each.items) for each in flat.of(primitives.Element))
    effort += sum(len(each.forward) * len(each.backward) for each in flat.of(primitives.BinaryTable)) // 2
    return tuning.FIXED_WORK + tuning.WORK_PER_ENTRY * min(effort, parameters.max_effort)


def promise(flat: FlatModel) -> float:
    """From 0 to 1, by the part of the variables on which the cost bears directly."""
    sizes = {variable_of(each.result): len(each.terms) for each in flat.of(primitives.Maximum)}
    sizes = sizes if len(flat.objective.terms) > tuning.MAX_HORIZONS else {}  # a makespan is not meant
    priced = sum(len(flat.lookups[x][1]) if x in flat.lookups else sizes.get(x, 1) for x in flat.objective.terms)
    if priced:  # the cost of a schedule bears on all its tasks, and that of a route on all its nodes
        priced += len(flat.orderings) // 10
        priced += max((len(each.successors) for each in flat.of(primitives.Circuit)), default=0)
    return min(1.0, priced / (tuning.PRICED_PART * len(flat.domains) + 1)) ** 2
