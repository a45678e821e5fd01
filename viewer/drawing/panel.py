"""The side panel: what is searched, how far it has come, and the numbers."""

from __future__ import annotations

from collections.abc import Sequence
from os.path import basename

import pygame

from cspl.classic import events
from cspl.report.pictures.description import Figure, Printed
from cspl.text import counted

from ..playback.frames import Frame
from ..playback.outcome import Counts
from ..playback.problem import Problem
from . import shapes
from .captions import arc_text, named_counts, number_text, search_title, support_rows, verdict
from .painter import Painter
from .palette import (
    ACTIVE,
    ALARM,
    GLOW,
    INK,
    PANEL,
    PANEL_MUTED,
    PANEL_WELL,
    SUCCESS,
    WAITING,
    WHITE,
    Color,
    ink_on,
    mix,
)
from .plot import draw_plot
from .sheet import sheet
from .text import size_to_fit, width_of, wrapped, write

WIDTH = 340  # lengths here are for a window of the usual size, and are scaled by `unit`
MARGIN = 24
VERDICT_COLORS = {"Solved": SUCCESS, "Impossible": ALARM, "Dead end": ALARM, "Stopped": GLOW}


class Panel:
    """Draws itself from the top down."""

    def __init__(self, surface: pygame.Surface, unit: float, problem: Problem) -> None:
        self.arc_rows: list[pygame.Rect] = []  # where the waiting arcs are listed, in their order
        self._surface = surface
        self._unit = unit
        self._problem = problem
        self._rest = surface.get_rect().inflate(-2 * MARGIN * unit, -2 * MARGIN * unit)

    def draw(self, frame: Frame, counts: Counts, trend: Sequence[tuple[int, float]], pace: str, output: str) -> None:
        """`output` is what the model prints, if the stage does not show that."""
        self._surface.fill(PANEL)
        self._heading(frame)
        self._status(frame, pace)
        if frame.deduction and frame.deduction.reasons:
            self._reasons(frame.deduction.reasons)
            return
        for name, count in named_counts(self._problem, counts):
            self._row(self._take(24 if frame.is_detail else 35), name, count)
        if frame.is_detail:
            self._take(12)
            self._revision(frame.event if isinstance(frame.event, events.Filtering) else None)
            return
        if self._problem.method.has_agenda:
            self._estimates(frame)
        else:
            self._take(12)
        if output.strip():
            self._printed(output)
        else:
            self._plot(frame, trend)

    def _take(self, height: float, gap: float = 0) -> pygame.Rect:
        """The next strip."""
        strip = pygame.Rect(self._rest.topleft, (self._rest.width, round(height * self._unit)))
        used = round((height + gap) * self._unit)
        self._rest.update(self._rest.left, self._rest.top + used, self._rest.width, self._rest.height - used)
        return strip

    def _line(self, text: str, size: float, color: Color, height: float, gap: float = 0) -> pygame.Rect:
        strip = self._take(height, gap)
        size = max(size_to_fit(text, size * self._unit, strip.width), 0.75 * size * self._unit)
        write(self._surface, text, size, color, strip.width, midleft=strip.midleft)
        return strip

    def _row(self, strip: pygame.Rect, name: str, value: str, color: Color = PANEL_MUTED) -> None:
        size = size_to_fit(value, min(22 * self._unit, 0.72 * strip.height), strip.width / 2.6)
        place = write(self._surface, value, size, WHITE, midright=strip.midright)
        write(self._surface, name, 16 * self._unit, color, place.left - strip.left - 6, midleft=strip.midleft)

    def _heading(self, frame: Frame) -> None:
        problem, graph = self._problem, self._problem.graph
        if graph.is_coloring:
            sizes = counted(graph.vertex_count, "vertex", "vertices"), counted(len(graph.edges), "edge")
        else:
            sizes = counted(graph.vertex_count, "variable"), counted(len(problem.network.constraints), "constraint")
        self._line(basename(problem.network.name), 25, WHITE, 30, 4)
        self._line(", ".join(sizes), 16, PANEL_MUTED, 24, 2)
        self._line(search_title(problem, frame), 19, GLOW, 28, 14)

    def _status(self, frame: Frame, pace: str) -> None:
        strip = self._take(50, 14)
        text = verdict(frame.outcome) if frame.outcome else pace
        color = VERDICT_COLORS.get(text, PANEL_WELL)
        shapes.plate(self._surface, color, strip, 10 * self._unit)
        inside = strip.inflate(-28 * self._unit, 0).move(0, 1)
        step_color = mix(ink_on(color), color, 0.2)
        step = write(self._surface, f"step {frame.step:,}", 15 * self._unit, step_color, midright=inside.midright)
        size = size_to_fit(text, (25 if frame.outcome else 18) * self._unit, step.left - inside.left - 8)
        write(self._surface, text, size, ink_on(color), midleft=inside.midleft)

    def _estimates(self, frame: Frame) -> None:
        pygame.draw.rect(self._surface, PANEL_WELL, self._take(2, 6).move(0, 3 * self._unit))
        self._row(self._take(35, 12), "Agenda", f"{frame.work.agenda_size:,}")
        strip = self._take(70, 14)
        f = None if frame.h is None else frame.g + frame.h
        gap = 8 * self._unit
        width = (strip.width - 2 * gap) / 3
        for column, (name, value) in enumerate([("f = g + h", f), ("g", frame.g), ("h", frame.h)]):
            tile = pygame.Rect(round(strip.left + column * (width + gap)), strip.top, round(width), strip.height)
            shapes.plate(self._surface, PANEL_WELL, tile, 10 * self._unit)
            text = "–" if value is None else number_text(value)
            size = size_to_fit(text, 25 * self._unit, width - gap)
            write(self._surface, name, 15 * self._unit, PANEL_MUTED, center=(tile.centerx, tile.top + tile.height // 4))
            write(self._surface, text, size, WHITE, center=(tile.centerx, tile.top + round(0.67 * tile.height)))

    def _well(self) -> None:
        self._rest.height = min(self._rest.height, round(400 * self._unit))
        shapes.plate(self._surface, PANEL_WELL, self._rest, 10 * self._unit)
        self._rest.inflate_ip(-28 * self._unit, -20 * self._unit)

    def _plot(self, frame: Frame, trend: Sequence[tuple[int, float]]) -> None:
        method = self._problem.method
        if (
            method.explain
            or method.makes_passes
            or (method.shows_solutions_only and not self._problem.network.optimizes)
        ):
            return
        title = "h" if method.has_agenda else "Depth" if method.has_tree else "Conflicts"
        self._well()
        self._line(
            "Each better solution" if method.shows_solutions_only else f"{title} over time", 15, PANEL_MUTED, 24, 6
        )
        points = [point for point in trend if point[0] < frame.step]
        if (progress := frame.progress(method)) is not None:
            points.append((frame.step, progress))
        draw_plot(self._surface, self._rest, points, self._unit, from_zero=not method.shows_solutions_only)

    def _printed(self, output: str) -> None:
        self._rest.height = min(self._rest.height, round(400 * self._unit))
        block = sheet([Figure("printed", "", [Printed(output.rstrip("\n"))])], 0)
        scale = min(1.2 * self._unit, self._rest.width / block.width, self._rest.height / block.height)
        Painter(self._surface, self._rest.topleft, scale).paint(block)

    def _reasons(self, reasons: Sequence[str]) -> None:
        """Where they do not fit, the rules are not spelled out a second time."""
        shapes.plate(self._surface, PANEL_WELL, self._rest, 10 * self._unit)
        self._rest.inflate_ip(-28 * self._unit, -20 * self._unit)
        self._line("Why", 16, GLOW, 26)
        size, pitch = 14.5 * self._unit, 19
        paragraphs = [(wrapped(text.strip(), size, self._rest.width), text.startswith(" ")) for text in reasons]
        if sum(pitch * len(lines) + 5 for lines, _ in paragraphs) * self._unit > self._rest.height:
            paragraphs = [(lines, is_repeat) for lines, is_repeat in paragraphs if not is_repeat]
        for lines, is_repeat in paragraphs:
            for line in lines:
                if self._rest.height < 2 * pitch * self._unit:
                    self._line("…", 14.5, WHITE, pitch)
                    return
                self._line(line, 14.5, PANEL_MUTED if is_repeat else WHITE, pitch)
            self._take(5)

    def _revision(self, revision: events.Filtering | None) -> None:
        """The supports of the values that stay, and the queue."""
        shapes.plate(self._surface, PANEL_WELL, self._rest, 10 * self._unit)
        self._rest.inflate_ip(-28 * self._unit, -20 * self._unit)
        graph, ink, size = self._problem.graph, mix(WHITE, INK, 0.15), 15 * self._unit
        if isinstance(revision, events.Revised) and (rows := support_rows(graph, revision)):
            self._line(f"Supports of {graph.name(revision.variable.index)}", 16, mix(ACTIVE, WHITE, 0.45), 26)
            indent = min(max(width_of(value, size) for value, _ in rows), self._rest.width / 3)
            for value, support in rows:
                strip = self._take(21)
                write(self._surface, value, size, WHITE, indent, midleft=strip.midleft)
                room = strip.width - indent - size
                fitted = max(size_to_fit(support, size, room), 0.7 * size)
                write(self._surface, support, fitted, PANEL_MUTED, room, midleft=(strip.right - room, strip.centery))
            self._take(8)
        waiting = revision.waiting if revision else ()
        self._row(
            self._take(28, 2), "Arcs waiting", f"{len(waiting):,}" if revision else "–", mix(WAITING, WHITE, 0.45)
        )
        for arc in waiting[: max(0, int(self._rest.height / (22 * self._unit)))]:
            self.arc_rows.append(self._line(arc_text(graph, arc), 15, ink, 22))
