"""What is on the screen matches the state of the search."""

from itertools import combinations
from math import inf

import pygame
import pytest
from cspl.viewer.drawing import palette
from cspl.viewer.drawing.palette import WHITE, mix, number_color
from cspl.viewer.drawing.shapes import on_circle

from cspl.classic import events

MAP = "graphs/map-10.txt"


def clique(size):
    return "".join(f"{a} {b}\n" for a, b in combinations(range(size), 2))


def assert_vertices_match(user, k):
    for vertex, domain in enumerate(user.frame.domains):
        if domain.size == 1:
            assert user.sees(number_color(domain.low), user.pixel_of(vertex, 0.75))
        for color in range(1, k + 1) if domain.size > 1 else ():
            expected = mix(number_color(color), WHITE, 0.3) if color in domain else WHITE
            assert user.sees(expected, user.pixel_of(vertex, *on_circle(0.78, (color - 0.8) / k)), 1)


def beside(user, vertex):
    """A pixel of the halo."""
    return user.pixel_of(vertex, -1 - 0.5 * user.canvas.reach(vertex) / user.canvas.radii[vertex])


def between(user, first, second, share=0.5):
    return tuple(round(a + share * (b - a)) for a, b in zip(user.pixel_of(first), user.pixel_of(second), strict=True))


@pytest.mark.parametrize("search", ["astar", "backtrack", "min-conflicts"])
def test_every_vertex_shows_its_domain_at_every_step(watch, search):
    user = watch(MAP, 4, search=search)
    while not user.frame.outcome:
        assert_vertices_match(user, 4)
        user.step()
    assert_vertices_match(user, 4)
    assert [domain.low for domain in user.frame.domains] == list(user.frame.outcome.solution)
    assert user.frame.step > 3


@pytest.mark.parametrize("seconds_for_edges", [inf, 0])
def test_every_edge_is_drawn(watch, monkeypatch, seconds_for_edges):
    monkeypatch.setattr("cspl.viewer.window.loop.EDGE_SECONDS", seconds_for_edges)
    monkeypatch.setattr("cspl.viewer.drawing.lines.BATCH", 4)
    user = watch(MAP, 4, size=(1280, 800))
    user.wait_until(lambda: user.canvas.lines.is_exact(user.canvas.camera))
    for edge in user.canvas.graph.edges:
        x, y = between(user, *edge)
        assert min(sum(user.color_at((x + across, y))) for across in (-1, 0, 1)) < sum(palette.PAPER) - 120


def test_the_assumption_what_it_forced_and_a_dead_end_stand_out(watch):
    user = watch(clique(4), 3)
    dead_end = user.step_until(lambda frame: isinstance(frame.event, events.DeadEnd)).event
    assumed, dead, (forced,) = dead_end.node.assumption.variable.index, dead_end.variable.index, dead_end.node.forced
    (earlier,) = {0, 1, 2, 3} - {assumed, dead, forced}
    assert user.sees(palette.INK, beside(user, assumed), 2)
    assert user.sees(palette.GLOW, beside(user, forced), 2)
    assert user.sees(palette.ALARM, user.pixel_of(dead))
    assert not any(user.sees(color, beside(user, earlier), 2) for color in (palette.GLOW, palette.ALARM))


def test_a_revision_shows_its_arc_the_arcs_waiting_and_the_value_removed(watch, written):
    user = watch(MAP, 4, size=(1280, 800))
    user.step()
    user.press("v")
    revision = user.step_until(lambda frame: isinstance(frame.event, events.Revised) and frame.event.removed).event
    assert user.sees(palette.ACTIVE, between(user, *(variable.index for variable in revision.constraint.scope)), 1)
    variable, constraint = revision.waiting[0]
    (other,) = set(constraint.scope) - {variable}
    assert user.sees(palette.WAITING, between(user, variable.index, other.index, 0.42), 1)
    assert f"{revision.variable.name} loses {{{revision.removed.low}}}" in written
    assert_vertices_match(user, 4)


def test_local_search_shows_its_conflicts(watch, monkeypatch):
    monkeypatch.setattr("cspl.classic.local.search.LEAST_WORK", 1000)
    user = watch("0 1\n", 1, search="min-conflicts")
    user.step()
    assert user.sees(palette.ALARM, between(user, 0, 1), 1)
    outcome = user.finish()
    assert (outcome.status, outcome.counts.unsatisfied_constraints) == ("unknown", 1)


def test_the_panel_has_the_numbers_of_the_frame(watch, written):
    user = watch("graphs/map-50.txt", 4)
    user.step_until(lambda frame: frame.step == 5)
    written.clear()
    node, work = (event := user.step().event).node, event.counts
    open_vertices = sum(domain.size > 1 for domain in node.domains)
    rows = {
        "Unsatisfied constraints": 0,
        "Uncolored vertices": open_vertices,
        "Nodes in the tree": work.nodes_generated,
        "Nodes expanded": work.nodes_expanded,
        "Path length": node.g,
        "Agenda": work.agenda_size,
    }
    latest = written[::-1]
    assert {name: int(latest[latest.index(name) + 1]) for name in rows} == rows
    assert [int(latest[latest.index(name) - 1]) for name in ("f = g + h", "g", "h")] == [node.f, node.g, node.h]


@pytest.mark.parametrize(("k", "word"), [(4, "Solved"), (3, "Impossible")])
def test_the_end_is_named_and_its_counts_fit_the_picture(watch, written, k, word):
    user = watch(clique(4), k)
    outcome = user.finish()
    assert word in written and user.window.is_open
    assert outcome.counts.unassigned_variables == sum(domain.size != 1 for domain in user.frame.domains)


def test_a_symbol_that_names_a_color_is_drawn_in_it(watch):
    user = watch("australia.csp")
    network = user.session.problem.network
    for variable, value in zip(network.variables, user.finish().solution, strict=True):
        color = user.color_at(user.pixel_of(variable.index, 0, 0.7))
        assert ("red", "green", "blue")[color.index(max(color))] == network.shown(variable, value)
        assert max(color) > 1.8 * sorted(color)[1]


def test_more_than_ten_colors_differ(watch):
    user = watch(clique(14), 14)
    user.finish()
    assert_vertices_match(user, 14)
    assert len({number_color(color) for color in range(1, 200)}) == 199


def test_any_model_is_drawn_with_names_domains_and_boxes(watch, written):
    user = watch("var x, y, z in 0..3\nvar wide in 0..10**9\nx < wide\ntotal: x + y == z\n")
    assert {"x", "wide", "{0, 1, 2, 3}", "0..1000000000", "total"} <= set(written)
    assert user.sees(palette.MUTED, user.pixel_of(4))
    user.post(pygame.MOUSEMOTION, pos=user.pixel_of(4), rel=(0, 0))
    assert any("x + y == z" in text for text in written)


@pytest.mark.parametrize(
    "model",
    [
        "# nothing\nlet n = 1\n",
        "var x in 1..0\n",
        "var x in 1..3\n1 > 2\n",
        "var b, c in bool\nb or c\n",
        "var x, y in -10**30..10**30\nx + 1 == y\nx == 7\n",
        'var 名 in {"\\t", "🙂", "a very long symbol indeed"}\n',
        "var g[2, 2] in 0..99\nvar extra in 0..1\nsum(g) + extra == 3\n",
        "var x, y in 0..3\nprefer x > y\nmaximize x + y\n",
    ],
)
def test_odd_models_are_drawn_from_start_to_end(watch, model):
    user = watch(model)
    user.press("v")
    for _ in range(4):
        user.frame.outcome or user.step()
    assert user.finish().reason is None
    assert user.session.notice is None


def test_fractions_hidden_variables_and_ranked_objectives_are_shown(watch, written):
    user = watch("var dose in {0.5, 1, 2.5}\nhidden var h in 1..3\ndose < h\nmaximize dose\nminimize h\n")
    assert "{0.5, 1, 2.5}" in written
    user.post(pygame.MOUSEMOTION, pos=user.pixel_of(1), rel=(0, 0))
    assert "3 values left, degree 1, hidden" in written
    assert user.finish().status == "optimal"
    assert {"2.5", "Solved with objectives 2.5, 3, and none is better."} <= set(written)
