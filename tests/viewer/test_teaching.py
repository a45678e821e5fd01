"""The search tree, and assumptions made by hand."""

import random
from fractions import Fraction
from itertools import combinations, pairwise
from math import inf

import pygame
import pytest
from cspl.viewer.drawing import palette
from cspl.viewer.drawing.shapes import on_circle
from cspl.viewer.layout import tree_layout
from cspl.viewer.layout.tree_layout import TreeLayout
from cspl.viewer.playback import history
from cspl.viewer.playback.tree import SearchTree

import cspl
from cspl.classic import events
from tests.classic.models import ChunkCalls

MAP = "graphs/map-10.txt"
K4 = "".join(f"{a} {b}\n" for a, b in combinations(range(4), 2))
QUEENS = "var q[5] in 1..5\nalldiff(q)\nalldiff(q[i] + i for i in 0..4)\nalldiff(q[i] - i for i in 0..4)\n"
# With a = 1 there is no solution, but GAC cannot see it.
TRAP = "var a in 1..3\nvar x, y, z in 1..3\nalldiff(x, y, z)\nfor v in [x, y, z]: a == 1 -> v != 1\n"


def drawn_nodes(user):
    """Each node that is drawn, with its pixel in the window."""
    screen = user.session.screen
    left, top = screen.stage.get_width(), 200 - screen.on_stage((0, 200))[1]
    return {node: (x + left, y + top) for node, (x, y) in screen.tree.centers.items()}


def assume(user, vertex, value):
    """Click on the value's sector, and wait for the next frame."""
    values = list(user.session.problem.network.variables[vertex].domain)
    before = user.player
    user.click(user.pixel_of(vertex, *on_circle(0.7, (values.index(value) + 0.5) / len(values))))
    assert user.player is not before
    user.wait_until(lambda: user.frame.serial > 0)
    return user.frame


@pytest.mark.parametrize("search", ["astar", "backtrack"])
def test_the_tree_grows_with_the_search_and_shows_its_dead_ends_and_path(watch, search):
    user = watch(K4, 3, size=(1280, 800), search=search)
    user.press("t")
    dead_ends = 0
    while not user.step().outcome:
        dead_ends += isinstance(user.frame.event, events.DeadEnd)
        nodes = drawn_nodes(user)
        assert len(nodes) == user.frame.work.nodes_generated
        assert sum(user.sees(palette.ALARM, pixel) for pixel in nodes.values()) == dead_ends
        node = user.frame.node
        assert node.depth == user.frame.g and node.event.node.domains is user.frame.domains
        while node.parent:
            (x, y), (above_x, above_y) = nodes[node], nodes[node.parent]
            assert user.sees(palette.INK, ((x + above_x) // 2, (y + above_y) // 2), 1)
            node = node.parent
    assert dead_ends
    user.press("t")
    assert user.session.screen.node_at(nodes[node]) is None


def test_a_click_on_a_node_goes_to_its_step_and_the_later_nodes_stay(watch):
    user = watch(QUEENS, search="backtrack")
    user.press("t")
    frames = [user.step() for _ in range(5)]
    for frame in frames[1], frames[4], frames[0]:
        user.click(drawn_nodes(user)[frame.node])
        assert user.frame is frame and len(drawn_nodes(user)) == 5
    assert user.step() is frames[1]


def test_a_node_that_waits_in_the_agenda_is_shown_and_the_search_keeps_its_place(watch, written):
    user = watch(QUEENS)
    user.press("t")
    outcome = user.finish()
    waiting, pixel = next((node, pixel) for node, pixel in drawn_nodes(user).items() if node.is_waiting)
    user.click(pixel)
    assert user.frame.domains is waiting.event.node.domains
    assert any(text.startswith("Waiting in the agenda: q[") for text in written)
    assert user.step().outcome is outcome and user.reports == [outcome]


def test_a_long_search_keeps_a_bounded_tree_whose_path_leads_back_to_the_root(watch, monkeypatch):
    monkeypatch.setattr(history, "MOST_FRAMES", 16)
    user = watch("var p[5] in 1..4\nalldiff(p)\n", search="backtrack", inference="none")
    user.press("t")
    assert user.finish().counts.nodes_generated > 100 > 32 == len(user.player.recorder.tree)
    user.click(min(drawn_nodes(user).values(), key=lambda pixel: pixel[1]))
    assert user.frame.g == 0 and all(domain.size == 4 for domain in user.frame.domains)


@pytest.mark.parametrize("reach", [1, 4, 300, None], ids=["a chain", "deep", "bushy", "one row"])
def test_the_layout_looks_at_a_bounded_part_of_any_tree_and_no_nodes_collide(monkeypatch, reach):
    rng, tree = random.Random(0), SearchTree(10**6)
    nodes = [tree.add(None, None, 0)]
    for serial in range(1, 5000):
        nodes.append(tree.add(rng.choice(nodes[-reach:]) if reach else nodes[0], None, serial))
    tree.shown, looks, look = 5000, [], tree_layout._shown_children
    monkeypatch.setattr(tree_layout, "_shown_children", lambda node: looks.append(node) or look(node))
    for current in nodes[::500]:
        looks.clear()
        layout = TreeLayout(current, rows=20, columns=18)
        assert len(looks) == len(layout.across) <= tree_layout.MOST_NODES + 1 and len(layout.rows) <= 20
        assert current in layout.across and max(map(abs, layout.across.values())) <= 8.5 + 1e-9
        assert all(layout.across[b] - layout.across[a] > 0.999 for row in layout.rows for a, b in pairwise(row))


def test_the_revisions_that_are_shown_call_the_chunks(watch, monkeypatch):
    calls, user = ChunkCalls(monkeypatch), watch(MAP, 4)
    user.step()
    edges = user.session.problem.network.constraints
    assert all(calls[edge] >= 2 * 4 for edge in edges)  # the root alone tries each color of both its ends


def test_a_click_on_a_color_assumes_it_and_can_be_undone(watch, written):
    user = watch("australia.csp")
    root = user.step()
    red, green, blue = range(3)
    first = assume(user, 0, red)
    assert [list(first.domains[vertex]) for vertex in (0, 1, 2)] == [[red], [green, blue], [red, green, blue]]
    assert "You assume WA = red, which narrows 2 domains." in written
    second = assume(user, 2, green)
    assert isinstance(second.event, events.DeadEnd) and second.node.parent is first.node and second.g == 2
    user.press("u")
    assert user.frame is first
    user.press("u")
    assert user.frame is root and user.finish().status == "satisfiable"


@pytest.mark.parametrize("search", ["astar", "backtrack", "min-conflicts", "decompose"])
def test_the_search_goes_on_from_an_assumption(watch, search):
    user = watch(MAP, 4, search=search)
    user.press("t")
    user.press("space")
    assume(user, 7, 4)
    assume(user, 2, 3)
    outcome = user.finish()
    assert (outcome.status, outcome.reason, outcome.solution[7], outcome.solution[2]) == ("satisfiable", None, 4, 3)
    if search in ("astar", "backtrack"):
        assert outcome.counts.path_length == user.frame.node.depth > 2


def test_fine_steps_show_the_revisions_of_an_assumption(watch):
    user = watch(MAP, 4)
    user.step()
    user.press("v")
    assert isinstance(assume(user, 3, 2).event, events.Assumed)
    assert user.step_until(lambda frame: not frame.is_detail).serial > len(user.canvas.graph.neighbors[3]) + 1
    assert user.frame.is_by_hand


@pytest.mark.parametrize(
    ("model", "value", "status", "objective"),
    [(TRAP, 1, "unknown", None), (TRAP + "maximize a\n", 2, "satisfiable", 2)],
)
def test_a_branch_proves_nothing_about_the_whole_problem(watch, written, model, value, status, objective):
    user = watch(model)
    user.step()
    assume(user, 0, value)
    outcome = user.finish()
    assert (outcome.status, outcome.ended_on_request) == (status, True)
    assert outcome.objectives == (() if objective is None else (objective,))
    assert any("under your assumption" in text for text in written) and "Impossible" not in written
    user.press("r")
    assert user.finish().status == ("optimal" if objective else "satisfiable")


def test_a_pencil_mark_can_be_clicked(watch):
    user = watch("var g[2, 2] in 1..9\nalldiff(g)\n")
    user.press("g")
    user.step()
    user.click(user.pixel_of(1, 0.6, 0))
    user.wait_until(lambda: user.frame.is_by_hand)
    assert list(user.frame.domains[1]) == [6] and 6 not in user.frame.domains[0]


def test_no_assumption_comes_of_a_drag_a_value_that_is_gone_or_a_click_while_playing(watch):
    user = watch("var x, y in 1..4\nx > 1\nx != y\n")
    player, gone, left = user.player, user.pixel_of(0, 0.5, -0.5), user.pixel_of(0, 0.5, 0.5)
    user.click(left)
    assert "Pause" in user.session.notice.text
    user.step()
    user.click(gone)
    user.post(pygame.MOUSEBUTTONDOWN, button=1, pos=left)
    user.post(pygame.MOUSEMOTION, pos=(left[0] + 9, left[1]), rel=(9, 0))
    user.post(pygame.MOUSEBUTTONUP, button=1, pos=(left[0] + 9, left[1]))
    assert user.player is player


@pytest.mark.parametrize("h", [inf, Fraction(1, 3)])
def test_any_number_may_be_a_heuristic(tmp_path, h):
    search = type("Mine", (cspl.AStarGAC,), {"heuristic": lambda self, state: h})
    assert cspl.view(cspl.parse("var x, y in 1..4\nx < y"), search, screenshot=tmp_path / "end.png")
