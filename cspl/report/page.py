"""An answer, a network or a conflict as HTML with no script and nothing to fetch: a page, or a part of a notebook."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from xml.etree.ElementTree import Element

from cspl.network.evaluator import Values
from cspl.network.network import Constraint, Declaration, Network, Value
from cspl.network.render import render_domain, render_objective
from cspl.report import style
from cspl.report.answer import Answer, broken_preferences
from cspl.report.changes import HEADER, Change, Move, change_cells
from cspl.report.labels import bindings_text, shortened, statement_text, value_text, visible_declarations
from cspl.report.markup import Content, figure, html, listing, note, tag
from cspl.report.painting import painted
from cspl.report.pictures.figures import figures
from cspl.report.pictures.graph import bare_graph
from cspl.report.pictures.grid import marked_grids
from cspl.report.pictures.progress import progress
from cspl.report.pictures.scene import Outline, Scene
from cspl.report.pictures.trade_offs import trade_offs
from cspl.report.summary import Shown, shown_lines, shown_tables, telling_totals, titled_parts
from cspl.report.tables import question_tables
from cspl.text import counted

MAX_SOLUTIONS = 10
MAX_ROWS = 500  # in a list of constraints
MAX_SHOWN_ROWS = 5000
_OVERVIEW_ROWS = 25
_CITATION = ("Line", "Condition")
_NOTHING_FROM_OUTSIDE = "default-src 'none'; style-src 'unsafe-inline'"


def answer_page(answer: Answer) -> str:
    name = os.path.basename(answer.network.name)
    return document(f"{name}: {answer.verdict}", [tag("h1", name), _answer(answer)])


def document(title: str, content: Content, more_style: str = "", policy: str = _NOTHING_FROM_OUTSIDE) -> str:
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("title", title),
        tag("style", style.PAGE, style.STYLE, more_style),
    )
    body = tag("body", tag("main", content, class_="cspl"))
    return f"<!DOCTYPE html>\n{html(tag('html', head, body, lang='en'))}\n"


def answer_fragment(answer: Answer) -> str:
    return _fragment(_answer(answer))


def network_fragment(network: Network) -> str:
    """Its variables, its constraints by the statement that made them, and its graph if it is one."""
    sizes = f"{counted(len(network.variables), 'variable')}, {counted(len(network.constraints), 'constraint')}"
    graph = list(map(painted, bare_graph(network)))
    goals = [
        note(f"{'maximize' if each.maximize else 'minimize'} {shortened(render_objective(each, network), 120)}")
        for each in network.objectives
    ]
    heading = tag("p", f"{os.path.basename(network.name)}: {sizes}", class_="verdict")
    return _fragment(heading, graph or [_declarations(network), _statements(network)], goals)


def conflict_fragment(
    network: Network, verdict: str, constraints: Sequence[Constraint], values: Values | None = None
) -> str:
    """Some constraints that an explanation names, where they lie, and perhaps a solution that goes with them."""
    rows = [_citation(constraint, network) for constraint in constraints[:MAX_ROWS]]
    table = [listing(_CITATION, rows), _more(len(constraints) - len(rows), "constraint")] if rows else None
    if values is not None:
        pictures: Content = _solution(Scene.of(Outline(network.with_constraints(_holding(network, values))), values))
    else:
        involved = {variable for constraint in constraints for variable in constraint.scope}
        pictures = map(painted, [*bare_graph(network, constraints), *marked_grids(network, involved)] if rows else [])
    return _fragment(tag("p", verdict, class_="verdict"), table, pictures)


def _fragment(*content: Content) -> str:
    return html(tag("div", tag("style", style.STYLE), content, class_="cspl"))


def _holding(network: Network, values: Values) -> list[Constraint]:
    """A picture of a constraint that was given up, such as a route that is none, would make no sense."""
    return [constraint for constraint in network.constraints if constraint.holds(values)]


def _answer(answer: Answer) -> Iterator[Content]:
    outline = Outline(answer.network)
    yield tag("p", answer.verdict, class_="verdict")
    if answer.trade_offs:
        points = next(question_tables(answer))
        yield map(painted, trade_offs(answer.goals, answer.trade_offs)), _table(points.header, points.rows[:MAX_ROWS])
    for place, values in enumerate(answer.solutions[:MAX_SOLUTIONS]):
        if len(answer.solutions) > 1:
            yield tag("h2", f"Solution {place + 1}")
        changed = answer.changed(place)
        marks = {variable.index: "changed" for variable in answer.network.variables if variable.name in changed}
        yield _changes(answer.changes[place]) if answer.changes else None
        yield _shown(answer.shown[place] if place < len(answer.shown) else {})
        yield _solution(Scene.of(outline, values, marks), answer.outputs[place] if place < len(answer.outputs) else "")
    yield _more(len(answer.solutions) - MAX_SOLUTIONS, "solution")
    yield map(painted, progress(answer.history, answer.stats.get("seconds", 0), answer.network.objectives))


def _solution(scene: Scene, output: str = "") -> Iterator[Content]:
    yield map(painted, figures(scene, output))
    for title, parts in titled_parts(scene.network, scene.values) if scene.network.objectives else ():
        yield figure("parts", title.capitalize(), _table(["Part", "Value"], parts))
    yield _broken(scene)


def _changes(changes: Sequence[Change | Move]) -> Element:
    rows = list(map(change_cells, changes[:MAX_ROWS]))
    caption = f"Changes: {f'{len(changes):,}' if changes else 'none'}"
    return figure(
        "changes", caption, listing(HEADER, rows) if rows else None, _more(len(changes) - len(rows), "change")
    )


def _shown(shown: Shown) -> Iterator[Content]:
    yield (tag("p", f"{title}: ", tag("b", value_text(value))) for title, value in shown_lines(shown))
    for title, header, rows, _ in shown_tables(shown):
        yield figure("shown", title, _table(header, rows[:MAX_SHOWN_ROWS]), _more(len(rows) - MAX_SHOWN_ROWS, "row"))


def _table(header: Sequence[Value], rows: Sequence[Sequence[Value]]) -> Element:
    """Columns of numbers are set to the right."""
    are_numbers = [
        all(type(each) in (int, Fraction) or each == "" for each in column) for column in zip(*rows, strict=True)
    ]

    def row(kind: str, cells: Sequence[Value]) -> Element:
        pairs = zip(cells, are_numbers, strict=True)
        return tag(
            "tr", (tag(kind, value_text(each), class_="number" if is_number else "text") for each, is_number in pairs)
        )

    table = tag(
        "table", tag("thead", row("th", header)), tag("tbody", (row("td", each) for each in rows)), class_="listing"
    )
    return tag("div", table, class_="scroll")


def _broken(scene: Scene) -> Iterator[Element]:
    network = scene.network
    if not network.preferences:
        return
    broken = sorted(broken_preferences(network, scene.values), key=lambda preference: -preference.weight)
    rows = [(*_citation(each.constraint, network), value_text(each.weight)) for each in broken[:MAX_ROWS]]
    caption = f"Broken preferences: {f'{len(broken):,}' if broken else 'none'} of {len(network.preferences):,}"
    table: Content = listing([*_CITATION, "Weight"], rows) if rows else None
    counts = [
        (*_citation(each.rule, network), f"{each.broken:,} of {each.made:,}", value_text(each.weight))
        for each in telling_totals(network, broken)
    ]
    if counts:
        table = [
            listing(["Line", "Rule", "Broken", "Weight"], counts),
            tag("details", tag("summary", "One by one"), table),
        ]
    yield figure("preferences", caption, table, _more(len(broken) - len(rows), "preference"))


def _citation(constraint: Constraint, network: Network, *, one_pass: bool = True) -> tuple[Content, Content]:
    """Its line; and its label, its text and, below that, the values of its loop names."""
    line = constraint.span.where.removeprefix("line ") if constraint.span else ""
    label = f"{constraint.label}: " if constraint.label else None
    bindings = tag("small", bindings_text(constraint)) if one_pass and constraint.bindings else None
    return line, [label, tag("code", statement_text(constraint, network)), bindings]


def _more(count: int, noun: str) -> Element | None:
    return note(f"Not shown: {counted(count, f'further {noun}')}.") if count > 0 else None


def _declarations(network: Network) -> Content:
    def row(declaration: Declaration) -> tuple[Content, ...]:
        first = declaration.variables[0]
        alike = all(variable.domain == first.domain for variable in declaration.variables)
        domain = shortened(render_domain(first, first.domain, network), 80) if alike else "each its own"
        return declaration.name, " × ".join(f"{len(axis):,}" for axis in declaration.axes), tag("code", domain)

    declarations = visible_declarations(network)
    table = listing(["Variable", "Size", "Domain"], map(row, declarations[:_OVERVIEW_ROWS]))
    return table, _more(len(declarations) - _OVERVIEW_ROWS, "name")


def _statements(network: Network) -> Content:
    every = [*network.constraints, *(preference.constraint for preference in network.preferences)]
    starts = [each.span.start if each.span else -1 - place for place, each in enumerate(every)]
    firsts, counts = dict(zip(reversed(starts), reversed(every), strict=True)), Counter(starts)
    rows = [
        (*_citation(firsts[start], network, one_pass=False), f"{counts[start]:,}")
        for start in list(counts)[:_OVERVIEW_ROWS]
    ]
    return listing([*_CITATION, "Times"], rows), _more(len(counts) - len(rows), "statement")
