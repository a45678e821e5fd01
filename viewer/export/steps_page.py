"""One page that steps through a search or an explanation, with nothing to fetch.

Its script only builds elements from a list of tags, attributes and texts, so nothing that a user wrote can become
markup. Each distinct element is listed once, so a step costs only what it changes.
"""

from __future__ import annotations

import json
from base64 import b64encode
from collections.abc import Iterator
from hashlib import sha256
from importlib.resources import files
from os.path import basename
from xml.etree.ElementTree import Element

from cspl.classic import events
from cspl.formats.saving import write_atomically
from cspl.report.markup import Content, figure, listing, note, tag
from cspl.report.page import document
from cspl.report.painting import painted
from cspl.report.pictures.graph import graph_of
from cspl.text import counted

from ..drawing import captions
from ..drawing.marks import listed_marks, mark_name
from ..drawing.scenes import Scenes
from ..playback.frames import Frame
from ..playback.problem import Problem
from ..playback.tally import Tally
from .graph_figure import GraphFigure

MOST_STEPS, FEWEST_STEPS = 1000, 30
MOST_VALUES = 1_500_000  # in all steps, where each variable counts with up to nine; a third as many in the revisions
MOST_LATE_SOLUTIONS = 20  # that are kept beyond those steps
LISTED_ARCS = 12
_BUTTONS = ("first", "«", "First step"), ("back", "‹ Back", None), ("next", "Next ›", None), ("last", "»", "Last step")


class StepsPage:
    """Keeps the first steps of a search, their revisions while those are few, the latest solutions, and the end."""

    def __init__(self, problem: Problem, shows_graph: bool = False) -> None:
        self._problem = problem
        size = sum(min(variable.domain.size, 9) for variable in problem.network.variables)
        self._most_steps = max(FEWEST_STEPS, min(MOST_STEPS, MOST_VALUES // max(1, size)))
        self._details_left = min(MOST_STEPS, MOST_VALUES // 3 // max(1, size))
        self._frames: list[Frame] = []
        self._late: list[Frame] = []
        self._scenes, self._tally = Scenes(problem), Tally(problem.graph)
        wants_graph = (shows_graph or problem.is_a_graph) and not problem.outline.once(
            graph_of
        )  # as a coloring has one
        self._graph = GraphFigure.if_legible(problem) if wants_graph else None

    @property
    def wants_details(self) -> bool:
        return self._details_left > 0 and not self._late

    def keep(self, frame: Frame) -> None:
        if frame.is_detail:
            if self.wants_details:
                self._frames.append(frame)
                self._details_left -= 1
                while not self._details_left and self._frames[-1].is_detail:  # a step has all its revisions, or none
                    self._frames.pop()
        elif frame.step <= self._most_steps:
            self._frames.append(frame)
        else:
            self._late = [*[each for each in self._late if each.solution is not None][-MOST_LATE_SOLUTIONS:], frame]

    def save(self, path: str) -> None:
        write_atomically(path, self._text().encode(errors="backslashreplace"))

    def _text(self) -> str:
        frames, elements = [*self._frames, *self._late], _Elements()
        steps = [
            [elements.number(self._step(frame, before)), frame.step, int(frame.is_detail)]
            for frame, before in zip(frames, [frames[0], *frames], strict=False)
        ]
        data = tag("script", type="application/json", id="steps")
        # With no `<` in it, no text can end the element.
        data.text = json.dumps([list(elements.numbers), steps], separators=(",", ":")).replace("<", "\\u003c")
        script = tag("script")
        script.text = files(__package__).joinpath("steps.js").read_text("utf-8")
        digest = b64encode(sha256(script.text.encode()).digest()).decode()
        policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
        name = basename(self._problem.network.name)
        stage = tag(
            "div", self._step(frames[-1], frames[-1]), id="stage", aria_live="polite"
        )  # without scripts, the end
        content = [tag("h1", name), stage, _controls(any(frame.is_detail for frame in frames)), data, script]
        return document(f"{name}, step by step", content, files(__package__).joinpath("steps.css").read_text(), policy)

    def _step(self, frame: Frame, before: Frame) -> Element:
        problem, method = self._problem, self._problem.method
        counts = captions.named_counts(problem, self._tally.counts(frame))
        if method.has_agenda and frame.h is not None:
            counts.append(("f = g + h", f"{frame.g:,} + {captions.number_text(frame.h)}"))
        gap = frame.step - before.step - 1
        aside = (
            f"{counted(gap, 'step')} before this one had no room here." if gap > 0 else captions.aside(problem, frame)
        )
        heading = tag("header", tag("p", captions.caption(problem, frame), class_="verdict"), note(aside))
        graphs = [self._graph.of(frame, self._tally.broken)] if self._graph else []
        figures = [*graphs, *self._scenes.figures(frame, self._tally.broken)]
        pictures = [painted(each) for each in figures if not each.is_repeat]
        marks = [
            tag("span", tag("b", class_=f"marked {mark}"), mark_name(method, mark))
            for mark in listed_marks(method, frame)
        ]
        numbers = figure("counts", captions.search_title(problem, frame), listing(["", ""], counts))
        left = tag("section", pictures, tag("div", marks, class_="legend"))
        return tag("div", heading, left, tag("aside", self._working(frame), numbers), class_="step")

    def _working(self, frame: Frame) -> Iterator[Element]:
        graph, revision = self._problem.graph, frame.event
        if frame.deduction and (reasons := frame.deduction.reasons):
            yield figure("reasons", "Why", (tag("small" if text.startswith(" ") else "p", text) for text in reasons))
        if isinstance(revision, events.Revised) and (rows := captions.support_rows(graph, revision)):
            yield figure("supports", "Supports", listing([graph.name(revision.variable.index), "With"], rows))
        if isinstance(revision, events.Filtering):
            arcs = [tag("small", captions.arc_text(graph, arc)) for arc in revision.waiting[:LISTED_ARCS]]
            more = tag("small", "…") if len(revision.waiting) > LISTED_ARCS else None
            yield figure("queue", f"{counted(len(revision.waiting), 'arc')} waiting", arcs, more)


def _controls(has_details: bool) -> Content:
    buttons = [tag("button", text, id=name, type="button", aria_label=label) for name, text, label in _BUTTONS]
    slider = tag("input", id="slider", type="range", min=0, value=0, aria_label="Step")
    fine = tag("label", tag("input", id="fine", type="checkbox"), " Each REVISE*") if has_details else None
    return tag("nav", tag("div", buttons), tag("div", slider, tag("output", id="place"), fine), hidden="")


class _Elements:
    """Numbers each distinct text, and each distinct element as `(tag, attributes, *the numbers of its children)`."""

    def __init__(self) -> None:
        self.numbers: dict[object, int] = {}
        self._cells: dict[Element, int] = {}  # these come again as the same objects

    def number(self, node: Element | str) -> int:
        if isinstance(node, str) or node.tag != "td":
            return self._numbered(node)
        if node not in self._cells:
            self._cells[node] = self._numbered(node)
        return self._cells[node]

    def _numbered(self, node: Element | str) -> int:
        key: object = node
        if isinstance(node, Element):
            children = [node.text, *(part for child in node for part in (child, child.tail))]
            key = node.tag, tuple(node.attrib.items()), *(self.number(each) for each in children if each is not None)
        return self.numbers.setdefault(key, len(self.numbers))
