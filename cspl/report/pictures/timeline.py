"""A lane for each route: its stops at their times, or else at their distances, under a load."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from cspl.network.codings import Steps
from cspl.network.expression import Variable
from cspl.network.network import Network
from cspl.network.numbers import Number
from cspl.report import palette
from cspl.report.pictures import chart
from cspl.report.pictures.chart import Axis, measured
from cspl.report.pictures.description import Disc, Figure, Fitted, Lane, Lines, Polygon, Shape, Thing
from cspl.report.pictures.route_map import trip_pen
from cspl.text import counted

_MOST_IN_A_WINDOW = 10  # lanes; more would leave the map no room
_LANE_HEIGHT, _ROAD = 48, 28  # the y of the line along which the stops lie


class Visit(NamedTuple):
    stop: str
    time: Number
    load: Number = 0


class Journey(NamedTuple):
    name: str
    visits: Sequence[Visit]
    length: int  # without the depots


def is_measure(network: Network, variable: Variable) -> bool:
    """Whether its values lie along an axis."""
    sort = measured(network, variable, variable.low)[1]
    return bool(sort) or variable.kind == "integer" or isinstance(variable.kind, Steps)


def rises(numbers: Sequence[Number | None]) -> bool:
    return all(earlier <= later for earlier, later in pairwise(each for each in numbers if each is not None))


def timeline(journeys: Sequence[Journey], name: str, sort: str | None, load: str | None) -> Figure:
    """`name` and `load` are what the model calls the two."""
    _, times, loads = zip(*(visit for journey in journeys for visit in journey.visits), strict=True)
    axis, amounts = Axis(min(times), max(times), sort=sort), Axis(min(0, *loads), max(0, *loads))
    lanes = []
    for number, journey in enumerate(journeys):
        pen, xs = trip_pen(number), [axis.share(visit.time) for visit in journey.visits]
        shapes: list[Shape] = [chart.rules(axis, _LANE_HEIGHT)]
        if load:
            heights = [_ROAD - (_ROAD - 3) * amounts.share(visit.load) for visit in journey.visits]
            ends = [*xs[1:], xs[-1] + 0.008]  # the last stop's load needs some width too
            outline = [(x, y) for start, end, y in zip(xs, ends, heights, strict=True) for x in (start, end)]
            shapes.append(Polygon([(xs[0], _ROAD), *outline, (ends[-1], _ROAD)], palette.tint(pen.color, 0.3), None))
        shapes.append(Lines([[(xs[0], _ROAD), (xs[-1], _ROAD)]], pen))
        gaps = [1, *(later - earlier for earlier, later in pairwise(xs)), 1]
        for order, (visit, x) in enumerate(zip(journey.visits, xs, strict=True)):
            title = f"{visit.stop}: {name} {axis.text(visit.time)}"
            title += f", {load} {amounts.text(visit.load)}" if load else ""
            label = Fitted([visit.stop], (x, _ROAD + 10), 0.8 * min(*gaps[order : order + 2], 0.3))
            shapes.append(Thing("visit", title, [Disc((x, _ROAD), 2.5, "#222222", None), label]))
        lanes.append(Lane(journey.name, _LANE_HEIGHT, shapes, f"{journey.name}: {counted(journey.length, 'stop')}"))
    caption = f"Stops along {name}" + (f"; shaded: {load} so far, at most {amounts.text(amounts.high)}" if load else "")
    band = chart.band((lane.name for lane in lanes), [*lanes, chart.time_lane(axis)])
    return Figure("timeline", caption, [band], is_repeat=len(lanes) > _MOST_IN_A_WINDOW)
