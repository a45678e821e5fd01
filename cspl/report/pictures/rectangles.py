"""The rectangles of a `no_overlap_2d`, with y growing upward."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from textwrap import wrap

from cspl.network.expression import variables_of
from cspl.report import palette
from cspl.report.labels import shortened
from cspl.report.pictures.chart import Axis, number_label
from cspl.report.pictures.description import LETTER, Box, Figure, Frame, Label, Note, Pen, Shape, Sketch, Thing
from cspl.report.pictures.plane import one_for_each
from cspl.report.pictures.scene import Call, Scene
from cspl.text import counted, width

MAX_RECTANGLES = 5_000
_LINE = 13  # the height of a line of text


def packings(scene: Scene) -> Iterator[Figure]:
    return one_for_each(scene.calls("no_overlap_2d"), "Layout", partial(_packing, scene))


def _packing(scene: Scene, call: Call, caption: str) -> Figure:
    """A rectangle that is not yet placed is a dashed outline of all that it may cover."""
    subjects = map(scene.subject, *call.expression.arguments[:2])
    pieces = [piece for piece in zip(subjects, *scene.spans(call), strict=True) if min(piece[3][1], piece[4][1]) > 0]
    if not pieces or len(pieces) > MAX_RECTANGLES:
        reason = f"A picture shows at most {MAX_RECTANGLES:,} rectangles." if pieces else "It is empty."
        return Figure("rectangles", caption, [Note(reason)])
    names = scene.outline.names([piece[0] for piece in pieces])
    xs = Axis(min(x[0] for _, x, *_ in pieces), max(x[1] + across[1] for _, x, _, across, _ in pieces))
    ys = Axis(min(y[0] for _, _, y, *_ in pieces), max(y[1] + up[1] for _, _, y, _, up in pieces))
    size = min(720, 340 + 8 * len(pieces))
    # True to scale, unless that would leave a sliver.
    ratio = float(max(Fraction(1, 6), min(Fraction(6), Fraction(ys.high - ys.low) / (xs.high - xs.low))))
    wide, tall = (size, size * ratio) if ratio <= 1 else (size / ratio, size)
    xs, ys = Axis(xs.low, xs.high, max(2, int(wide / 50))), Axis(ys.low, ys.high, max(2, int(tall / 36)))
    heights = {scene.subject(x, y): scene.subject(y) for x, y in zip(*call.expression.arguments[:2], strict=True)}
    placed: list[Shape] = []
    open_: list[Shape] = []
    for number, (subject, *spans) in enumerate(pieces):
        (x, last_x), (y, last_y), (_, across), (_, up) = spans
        left, right = wide * xs.share(x), wide * xs.share(last_x + across)
        frame = left, tall * (1 - ys.share(last_y + up)), right, tall * (1 - ys.share(y))
        fill, name = palette.color(number) if subject else palette.GRAY, names[subject]
        mark = scene.mark(heights[subject]) or scene.mark(subject)
        title = f"{name}: {number_label(across)} × {number_label(up)}"
        if all(low == high for low, high in spans):
            title += f" at ({number_label(x)}, {number_label(y)})"
            placed.append(Thing("piece", title, [Box(frame, fill), *_name(name, frame)], subject, mark))
        else:
            open_.append(
                Thing("region", title, [Box(frame, None, Pen(palette.darker(fill), 1.5, (5, 4)))], subject, mark)
            )
    shapes = [Box((0, 0, wide, tall), "#f5f5f3", Pen("#bbbbbb")), *open_, *placed]
    shapes += [Label(number_label(tick), (wide * xs.share(tick), tall + 11), style="tick") for tick in xs.ticks]
    shapes += [Label(number_label(tick), (-6, tall * (1 - ys.share(tick))), "end", "tick") for tick in ys.ticks]
    margin = LETTER * max(len(number_label(tick)) for tick in ys.ticks) + 10
    extent = f"{number_label(xs.high - xs.low)} × {number_label(ys.high - ys.low)}"
    caption += f": {counted(len(pieces), 'rectangle')} in {extent}"
    corners = variables_of(term for part in call.expression.arguments[:2] for term in part)
    return Figure("rectangles", caption, [Sketch((-margin, -8, wide + 20, tall + 20), shapes)], corners)


def _name(name: str, frame: Frame) -> Iterator[Label]:
    """In the middle, on several lines or turned upright where only that gives it room."""
    left, top, right, bottom = frame
    across, up = right - left, bottom - top
    turned = up > across and LETTER * max(map(width, name.split() or [name])) > across - 4
    letters, rows = int(((up if turned else across) - 4) / LETTER), int((across if turned else up) / _LINE)
    if not rows or letters < min(4, width(name)) or not name.strip():
        return
    lines = wrap(name, letters, break_long_words=False)
    lines = lines if len(lines) <= rows else [name]
    for row, line in enumerate(lines):
        away = _LINE * (row - (len(lines) - 1) / 2)
        middle = (left + right) / 2 + away * turned, (top + bottom) / 2 + away * (not turned)
        yield Label(shortened(line, letters), middle, is_upright=turned)
