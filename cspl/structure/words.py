"""The facts in a user's words, for `cspl info`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from cspl.network.expression import Expression, Variable, variables_of
from cspl.structure.facts import Facts
from cspl.structure.reader import asserted_global
from cspl.text import counted

if TYPE_CHECKING:
    from cspl.structure.routing.fact import Routing

MOST_NAMES = 3


def describe(facts: Facts) -> list[str]:
    """One phrase for each thing that was understood. Like things are counted together."""
    parts = (_routes, _schedule, _rectangles, _orders, _assignments, _differences, _definitions)
    return [] if facts.form.refuted else [phrase for part in parts for phrase in part(facts)]


def _routes(facts: Facts) -> Iterator[str]:
    if routing := facts.routing:
        yield _fleet(routing)
        return
    calls = [call for clause in facts.clauses if (call := asserted_global(clause, "circuit", "subcircuit"))]
    for (stops, names), count in Counter((call.lengths[0], _names(call.arguments[0])) for call in calls).items():
        yield f"{counted(count, 'route')} of {counted(stops, 'stop')}{names}"


def _fleet(routing: Routing) -> str:
    vehicles, variables = len(routing.vehicles), routing.spelling.variables
    quantities = {each.kind for vehicle in routing.vehicles for each in vehicle.quantities}
    along = [kind for kind in ("a load", "a length", "a time") if kind in quantities]
    details = [f"{_joined(along)} along {'it' if vehicles == 1 else 'each'}"] if along else []
    details += ["legs that are ruled out"] if "a ban" in quantities else []
    counts = {
        "optional stop": len(routing.optional),
        "pair": len(routing.pairs),
        "further rule": sum(len(scope.rules) for scope in routing.scopes),
    }
    details += [counted(count, noun) for noun, count in counts.items() if count]
    stops = counted(len(routing.stops) if vehicles > 1 else routing.spelling.size, "stop")
    routes = f"1 route of {stops}" if vehicles == 1 else f"{vehicles:,} routes through {stops}"
    return routes + _names(variables) + (f", with {', '.join(details)}" if details else "")


def _schedule(facts: Facts) -> Iterator[str]:
    schedule = facts.schedule
    if not schedule.times:
        return
    machines = sum(resource.is_machine for resource in schedule.resources)
    uses = Counter(task.time for resource in schedule.resources for task in resource.tasks if task.present != 1)
    choosing = sum(count > 1 for count in uses.values())
    details = {
        "machine": machines,
        "shared resource": len(schedule.resources) - machines,
        "precedence": sum(each.before is not None for each in schedule.precedences),
    }
    phrases = [counted(count, noun) for noun, count in details.items() if count]
    phrases += [f"{counted(len(schedule.exclusions), 'pair')} kept apart"] if schedule.exclusions else []
    phrases += [f"a choice of resource for {choosing:,}"] if choosing else []
    phrases += [f"{len(uses):,} optional"] if uses and not choosing else []
    yield f"{counted(len(schedule.times), 'task')}{_names(schedule.times)}, with {_joined(phrases)}"


def _rectangles(facts: Facts) -> Iterator[str]:
    if facts.floors:
        corners = {(x, y) for floor in facts.floors for x, y in zip(floor.xs, floor.ys, strict=True)}
        names = _names([term for floor in facts.floors for term in (*floor.xs, *floor.ys)])
        yield f"{counted(len(corners), 'rectangle')}{names} on {counted(len(facts.floors), 'floor')}"


def _orders(facts: Facts) -> Iterator[str]:
    shapes = Counter(
        (len(each.values), len(set(each.values)), _names(each.variables, facts)) for each in facts.permutations
    )
    for (size, kinds, names), count in shapes.items():
        of_kinds = f" of {counted(kinds, 'kind')}" if kinds < size else ""
        yield f"{counted(count, 'order')} of {counted(size, 'thing')}{of_kinds}{names}"
    if flow := facts.flow:
        times = counted(len(flow.times[1]), "time") + _names(flow.times[1])
        yield f"{times} passed on from each position of the order to the next"


def _assignments(facts: Facts) -> Iterator[str]:
    ordered = {each.variables for each in facts.permutations}
    loaded = [each for each in facts.assignments if each.items not in ordered]
    shapes = Counter(
        (len(each.items), len({load.value for load in each.loads}), _names(each.items, facts)) for each in loaded
    )
    for (items, places, names), count in shapes.items():
        times = "" if count == 1 else f"{count:,} times "
        yield f"{times}{counted(items, 'item')}{names} shared among {counted(places, 'place')} with limited loads"
    placed = {item for each in facts.assignments for item in each.items}
    choices = [choice for variable, choice in facts.choices.items() if variable not in placed]
    for names, count in Counter(_names(choice.parts) for choice in choices).items():
        yield f"{counted(count, 'choice')} of one among several{names}"
    if cover := facts.cover:
        options = counted(len(cover.prices), "option") + _names(cover.prices)
        yield f"{counted(len(cover.rows), 'need')} to be covered by {options}"


def _differences(facts: Facts) -> Iterator[str]:
    ordered = {each.sources for each in facts.permutations}
    groups = [each for each in facts.alldiffs if each.sources not in ordered]
    if groups:
        names = _names([term for each in groups for term in each.terms])
        yield f"{counted(len(groups), 'group')} in which all differ{names}"
    if facts.edges:
        yield f"{counted(len(facts.edges), 'pair')} that must differ{_names([x for edge in facts.edges for x in edge])}"


def _definitions(facts: Facts) -> Iterator[str]:
    if defined := list(facts.definitions):
        yield f"{counted(len(defined), 'variable')} that the others decide{_names(defined)}"
    if len(facts.objective.terms) > 1:
        yield f"an objective that adds up {counted(len(facts.objective.terms), 'part')}"


def _names(terms: Iterable[Expression], facts: Facts | None = None) -> str:
    """The declared names of their variables, as in ` (start, end)`. A choice goes by the name of its parts."""
    variables: Collection[Variable] = variables_of(terms)
    if facts:
        variables = [facts.choices[each].parts[0] if each in facts.choices else each for each in variables]
    names = list(dict.fromkeys(variable.name.partition("[")[0] for variable in variables))
    return f" ({', '.join(names[:MOST_NAMES])}{', …' * (len(names) > MOST_NAMES)})" if names else ""


def _joined(phrases: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))
