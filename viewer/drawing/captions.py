"""Says in words what a frame shows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple
from decimal import Decimal
from math import inf

from cspl.classic import events
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.network import Constraint, Network
from cspl.network.numbers import Number
from cspl.network.render import constraint_text
from cspl.report import labels
from cspl.report.labels import domain_text
from cspl.solving.explaining.stepwise.step import CONTRADICTION, Step
from cspl.solving.searches import search_name
from cspl.text import counted

from ..layout.graph import ConstraintGraph
from ..playback.frames import Frame, Improved
from ..playback.outcome import BRANCH_SEARCHED, Counts, Outcome
from ..playback.passes import PassEvent
from ..playback.problem import Problem
from ..playback.supports import supports

LISTED = 4  # names in a caption
LONGEST_FILLED_IN = 90  # characters of a constraint
SEARCH_TITLES = {"astar": "A*-GAC", "backtrack": "Backtracking", "auto": "The engine"}
INFERENCE_TITLES = {"none": "no inference", "forward": "forward checking", "gac": "GAC"}


def value_text(network: Network, variable: Variable, value: int) -> str:
    return labels.value_text(network.shown(variable, value))


def number_text(number: float) -> str:
    if abs(number) < 1000:
        return f"{float(number):.4g}"  # a student's own h may be a fraction
    return (
        f"{round(number):,}"
        if abs(number) < 10**9
        else f"{Decimal(round(number)) if abs(number) < inf else number:.2g}"
    )


def objectives_text(network: Network, objectives: Sequence[Number]) -> str:
    stated = (network.stated(each, rank) for rank, each in enumerate(objectives))
    return ", ".join(f"{each:,}" if isinstance(each, int) else labels.value_text(each) for each in stated)


def assignment_text(graph: ConstraintGraph, variable: Variable, domain: Domain) -> str:
    name = graph.name(variable.index)
    if domain.size == 1:
        return f"{name} = {value_text(graph.network, variable, domain.low)}"
    return f"{name} in {domain_text(graph.network, variable, domain)}"


def constraint_name(network: Network, constraint: Constraint) -> str:
    """With its loop values filled in, if it was written in a loop and that keeps it short."""
    is_short = constraint.bindings and len(constraint.scope) <= LISTED
    text = " ".join(constraint_text(Constraint(constraint.expression) if is_short else constraint, network).split())
    if constraint.bindings and constraint.quoted and (not is_short or len(text) > LONGEST_FILLED_IN):
        text = labels.statement_text(constraint, network) + f", with {labels.bindings_text(constraint)}"
    return f"{constraint.label}: {text}" if constraint.label else text


def caption(problem: Problem, frame: Frame) -> str:
    graph, event = problem.graph, frame.event
    assumed = frame.assumption and assignment_text(graph, frame.assumption.variable, frame.assumption.values)
    if step := frame.deduction:
        return _deduction(frame, step)
    match event:
        case events.Visited(node):
            verb = "You assume" if frame.is_by_hand else "Assume"
            root = (
                "Start again from your assumption: filtering"
                if frame.g
                else "The root: nothing is assumed, and filtering"
            )
            if assumed and node.assumption and node.assumption.variable.index not in frame.guessed:
                return f"Assign {assumed}, its last value, which {_effect(graph, node)}."
            return f"{f'{verb} {assumed}, which' if assumed else root} {_effect(graph, node)}."
        case events.Generated(node):
            return f"Waiting in the agenda: {assumed}, which {_effect(graph, node)}."
        case events.DeadEnd():
            when = f"with {assumed}" if assumed else "from your assumption" if frame.g else "before any assumption"
            return f"Dead end: {when}, {_failure(graph, event)}." + " U undoes it." * frame.is_by_hand
        case events.Backtracked(variable):
            return f"Backtrack: every value of {graph.name(variable.index)} has been tried."
        case events.Assumed():
            return f"Try {assumed}, and filter."
        case events.Queued(waiting):
            return f"The queue starts with {counted(len(waiting), 'arc')}."
        case events.Revised():
            return _revision(graph, event)
        case events.Started(_, conflicts):
            return f"Start from a full assignment, with {counted(conflicts, 'conflict')}."
        case events.Moved(_, _, conflicts):
            return f"Set {assumed}, which leaves {counted(conflicts, 'conflict')}."
        case events.Rejected(variable, value, change):
            move = f"{graph.name(variable.index)} = {value_text(graph.network, variable, value)}"
            return f"Reject {move}, which would add {counted(change, 'conflict')}."
        case events.Planned() | events.Conditioned() | events.PassedUp() | events.PassedDown():
            return _pass(graph, event)
        case Improved(objectives):
            return f"Found a solution with {_objective(problem, objectives)}. Is there a better one?"
        case Outcome():
            return _ending(problem, event)
    if problem.method.explain:
        return "The puzzle as it is given."
    if problem.method.shows_solutions_only:
        return "Looking for a solution."
    return "Before the search: every " + ("vertex may take any color." if graph.is_coloring else "domain is full.")


def aside(problem: Problem, frame: Frame) -> str:
    """What stands for the lists, the temperature of annealing, or a departure from the textbook in this frame."""
    if problem.legend and frame.solution is None:
        return f"{problem.legend}."
    if frame.temperature is not None and not frame.outcome:
        return f"The temperature is {frame.temperature:.3g}."
    assumption, parent = next(frame.assumptions, (None, None))
    skipped = parent and parent.skipped
    if not skipped or assumption is None or assumption is not frame.assumption or frame.is_by_hand:
        return ""
    if assumption.variable is not skipped.variable or skipped.tried not in assumption.values:
        return ""
    network, variable = problem.network, skipped.variable
    colors, tried = domain_text(network, variable, skipped.values), value_text(network, variable, skipped.tried)
    return (
        f"Skipped {colors}: unused so far, like {tried}, so only the names would differ. --textbook tries every color."
    )


def search_title(problem: Problem, frame: Frame) -> str:
    """The search, and what it is after."""
    method, name = problem.method, search_name(problem.method.search)
    if method.explain and not frame.node:
        return "One deduction at a time"
    search = SEARCH_TITLES.get(name, name[0].upper() + name[1:])
    if problem.asks_fewest_colors:
        task = f"fewest colors: ≤ {objectives_text(problem.network, frame.best)}" if frame.best else "fewest colors"
    elif problem.network.optimizes:
        task = f"best so far {objectives_text(problem.network, frame.best)}" if frame.best else "optimizing"
    else:
        task = "" if problem.k is None else f"K = {problem.k:,}"
    if frame.outcome and frame.outcome.status == "optimal":
        task = task.replace("≤ ", "").replace("best so far", "optimum")
    task = task or (INFERENCE_TITLES[method.filtering] if name == "backtrack" else "")
    return f"{search}, {task}" if task else search


def named_counts(problem: Problem, counts: Counts) -> list[tuple[str, str]]:
    is_local = problem.method.is_local
    names = (
        "Unsatisfied constraints",
        "Uncolored vertices" if problem.graph.is_coloring else "Unassigned variables",
        "Values weighed" if is_local else "Nodes in the tree",
        "Moves" if is_local else "Nodes expanded",
        "Path length",
    )
    rows = [(name, f"{count:,}") for name, count in zip(names, astuple(counts), strict=True)]
    return rows[1:2] if problem.method.explain else rows


def arc_text(graph: ConstraintGraph, arc: events.Arc) -> str:
    return f"({graph.name(arc.variable.index)},  {constraint_name(graph.network, arc.constraint)})"


def support_rows(graph: ConstraintGraph, revision: events.Revised) -> list[tuple[str, str]]:
    """Each value that stays, and the values of the other variables with which it satisfies the constraint."""
    network, revised, scope = graph.network, revision.variable, revision.constraint.scope
    rows = []
    for value, support in supports(revision):
        others = [(each, given) for each, given in zip(scope, support or (), strict=False) if each is not revised]
        if len(others) > LISTED:  # a row of a puzzle reads best whole
            pairs = zip(scope, support or (), strict=True)
            text = " ".join(
                str(given) if each.kind == "boolean" else value_text(network, each, given) for each, given in pairs
            )
        else:
            text = ", ".join(f"{graph.name(each.index)} = {value_text(network, each, given)}" for each, given in others)
        rows.append((value_text(network, revised, value), text or ("satisfies it" if support else "none found yet")))
    if rows and (more := revision.domains[revised.index].size - len(rows)):
        rows.append(("…", f"{counted(more, 'further value')}"))
    return rows


def verdict(outcome: Outcome) -> str:
    if outcome.reason == BRANCH_SEARCHED:
        return "Dead end" if outcome.solution is None else "Solved"
    if outcome.reason is not None:
        return "Stopped"
    if outcome.status == "satisfiable" and outcome.solution is None:
        return "Free choice"
    return "Impossible" if outcome.status == "unsatisfiable" else "Solved"


def _pass(graph: ConstraintGraph, event: PassEvent) -> str:
    def names(variables: Sequence[Variable]) -> str:
        return ", ".join(graph.name(variable.index) for variable in variables)

    match event:
        case events.Planned(cutset, bags):
            is_plain = all(len(shared) + len(own) <= 2 for shared, own in bags)
            tree = f"a tree of {counted(len(bags), 'variable' if is_plain else 'bag')}"
            return f"Without the cutset {names(cutset)}, this part is {tree}." if cutset else f"This part is {tree}."
        case events.PassedUp(shared, own, removed, is_empty):
            if not shared:
                return f"At the root, {'no' if is_empty else 'some'} values fit {names(own)}."
            gone = counted(len(removed), "combination") if removed else "nothing"
            if removed and len(shared) == 1:
                gone = domain_text(graph.network, shared[0], Domain.of(value for (value,) in removed))
            return f"Up from {names(own)} to {names(shared)}: remove {gone}{', which leaves none' * is_empty}."
    pairs = zip(event.variables, event.values, strict=True)
    values = ", ".join(assignment_text(graph, variable, Domain.between(value, value)) for variable, value in pairs)
    return f"Assume {values} for the cutset." if isinstance(event, events.Conditioned) else f"Down: take {values}."


def _deduction(frame: Frame, step: Step) -> str:
    if step.deduced:
        return f"Hint: {step.headline}" if frame.detour_from else f"It follows that {step.headline}."
    if step.kind == CONTRADICTION:
        return f"A contradiction: the rules cannot all hold{' with what is known' * bool(step.known)}."
    return f"{step.headline[0].upper()}{step.headline[1:]}."


def _effect(graph: ConstraintGraph, node: events.Node) -> str:
    forced = node.forced
    narrowed = len(set(node.narrowed) - {*forced, node.assumption and node.assumption.variable.index})
    names = ", ".join(map(graph.name, forced)) if len(forced) <= LISTED else f"{len(forced):,} values"
    effects = [f"forces {names}"] * bool(forced) + [f"narrows {counted(narrowed, 'domain')}"] * bool(narrowed)
    return " and ".join(effects) or "changes no other domain"


def _failure(graph: ConstraintGraph, event: events.DeadEnd) -> str:
    if event.variable is not None:
        return f"{graph.name(event.variable.index)} has no {'color' if graph.is_coloring else 'value'} left"
    return f"{constraint_name(graph.network, event.constraint)} fails" if event.constraint else "no solution is left"


def _revision(graph: ConstraintGraph, event: events.Revised) -> str:
    removed = domain_text(graph.network, event.variable, event.removed) if event.removed else "nothing"
    name = graph.name(event.variable.index)
    return f"REVISE* removes {removed} from {name}, under {constraint_name(graph.network, event.constraint)}"


def _objective(problem: Problem, objectives: Sequence[Number]) -> str:
    if problem.asks_fewest_colors:
        return counted(int(objectives[0]), "color")
    return f"objective{'s' * (len(objectives) > 1)} {objectives_text(problem.network, objectives)}"


def _ending(problem: Problem, outcome: Outcome) -> str:
    best = _objective(problem, outcome.objectives) if outcome.objectives else ""
    colors = counted(problem.k, "color") if problem.k is not None and problem.graph.is_coloring else ""
    if outcome.reason == BRANCH_SEARCHED:
        found = f"Solved with {best}, the best" if best else "There is no solution"
        return f"{found} under your assumption. U undoes it."
    if outcome.reason is not None:
        return f"Stopped: {outcome.reason}. " + (f"The best so far has {best}." if best else "Nothing is proved.")
    if outcome.status == "unsatisfiable":
        why = "every branch is a dead end" if problem.method.has_tree else "it is proved that there is no solution"
        return f"Impossible{colors and f' with {colors}'}: {why}."
    if best:
        return f"Solved with {best}, and {'no fewer will do' if problem.asks_fewest_colors else 'none is better'}."
    return f"Solved{colors and f' with {colors}'}: every constraint is checked, and holds."
