"""Says in words what a frame shows."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from cspl.classic import events
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.network import Constraint, Network
from cspl.network.numbers import Number, decimal_text
from cspl.network.render import constraint_text, render_domain
from cspl.report import labels
from cspl.text import counted

from ..layout.graph import ConstraintGraph
from ..playback.frames import Frame, Improved
from ..playback.outcome import BRANCH_SEARCHED, Outcome
from ..playback.problem import Problem

LISTED = 4  # names in a caption
LISTED_VALUES = 40
LISTED_FRACTIONS = 6


def value_text(network: Network, variable: Variable, value: int) -> str:
    return labels.value_text(network.shown(variable, value))


def objectives_text(objectives: Sequence[Number]) -> str:
    return ", ".join(f"{each:,}" if isinstance(each, int) else decimal_text(each) for each in objectives)


def domain_text(network: Network, variable: Variable, domain: Domain) -> str:
    if len(domain.written) > LISTED_VALUES or (variable.scale != 1 and domain.size > LISTED_FRACTIONS):
        low, high = (value_text(network, variable, value) for value in (domain.low, domain.high))
        return f"{domain.size:,} values from {low} to {high}"
    if variable.kind == "integer" and variable.scale == 1 and domain.size > 4:
        return render_domain(variable, domain, network)
    return "{" + ", ".join(value_text(network, variable, value) for value in islice(domain, LISTED_VALUES)) + "}"


def assignment_text(graph: ConstraintGraph, variable: Variable, domain: Domain) -> str:
    name = graph.name(variable.index)
    if domain.size == 1:
        return f"{name} = {value_text(graph.network, variable, domain.low)}"
    return f"{name} in {domain_text(graph.network, variable, domain)}"


def constraint_name(network: Network, constraint: Constraint) -> str:
    """With its loop values filled in, if it was written in a loop."""
    plain = Constraint(constraint.expression) if constraint.bindings else constraint
    text = " ".join(constraint_text(plain, network).split())
    return f"{constraint.label}: {text}" if constraint.label else text


def caption(problem: Problem, frame: Frame) -> str:
    graph, event = problem.graph, frame.event
    assumed = frame.assumption and assignment_text(graph, frame.assumption.variable, frame.assumption.values)
    match event:
        case events.Visited(node):
            verb = "You assume" if frame.is_by_hand else "Assume"
            root = (
                "Start again from your assumption: filtering"
                if frame.g
                else "The root: nothing is assumed, and filtering"
            )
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
        case events.Revised():
            return _revision(graph, event)
        case events.Started(_, conflicts):
            return f"Start from a full assignment, with {counted(conflicts, 'conflict')}."
        case events.Moved(_, _, conflicts):
            return f"Set {assumed}, which leaves {counted(conflicts, 'conflict')}."
        case Improved(objectives):
            return f"Found a solution with {_objective(problem, objectives)}. Is there a better one?"
        case Outcome():
            return _ending(problem, event)
    return "Before the search: every " + ("vertex may take any color." if graph.is_coloring else "domain is full.")


def verdict(outcome: Outcome) -> str:
    if outcome.reason == BRANCH_SEARCHED:
        return "Dead end" if outcome.solution is None else "Solved"
    if outcome.reason is not None:
        return "Stopped"
    return "Impossible" if outcome.status == "unsatisfiable" else "Solved"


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
    return f"objective{'s' * (len(objectives) > 1)} {objectives_text(objectives)}"


def _ending(problem: Problem, outcome: Outcome) -> str:
    best = _objective(problem, outcome.objectives) if outcome.objectives else ""
    colors = counted(problem.k, "color") if problem.k is not None and problem.graph.is_coloring else ""
    if outcome.reason == BRANCH_SEARCHED:
        found = f"Solved with {best}, the best" if best else "There is no solution"
        return f"{found} under your assumption. U undoes it."
    if outcome.reason is not None:
        return f"Stopped: {outcome.reason}. " + (f"The best so far has {best}." if best else "Nothing is proved.")
    if outcome.status == "unsatisfiable":
        return f"Impossible{colors and f' with {colors}'}: every branch is a dead end."
    if best:
        return f"Solved with {best}, and {'no fewer will do' if problem.asks_fewest_colors else 'none is better'}."
    return f"Solved{colors and f' with {colors}'}: every constraint is checked, and holds."
