"""The window shows what the page would, and takes clicks on it."""

from itertools import product

import pygame
import pytest
from cspl.viewer.drawing import captions
from cspl.viewer.drawing.painter import rgb
from cspl.viewer.drawing.palette import Palette
from cspl.viewer.playback.supports import supports
from cspl.viewer.window.controls import listed_keys

from cspl.classic import events
from cspl.report.palette import SLATE

QUEENS = "var q[4] in 0..3\nfor i, j in combinations(0..3, 2): abs(q[i] - q[j]) not in [0, j - i]\n"
CHAIN = "var x, y, z in 1..4\nx < y\ny < z\n"


def pixel_for(user, variable, value=None, share=0.5):
    """Of the square, the pencil mark or the bar."""
    screen = user.session.screen
    place = next(
        target.place
        for target in screen.picture.targets
        if target.variable and target.variable.index == variable and (value is None or target.choice == (value, value))
    )
    return place.left + round(share * place.width), place.centery + 200 - screen.on_stage((0, 200))[1]


def click(user, pixel):
    user.click(pixel)
    user.wait_until(lambda: user.frame.is_by_hand)
    return [list(domain) for domain in user.frame.domains]


def test_queens_stand_on_a_board_and_a_key_shows_their_graph(watch):
    user = watch(QUEENS)
    solution = user.finish().solution
    taken = {square for square in product(range(4), repeat=2) if user.sees(rgb(SLATE), pixel_for(user, *square))}
    assert taken <= set(enumerate(solution)) and taken
    user.press("g")
    assert user.session.screen.point_at(user.pixel_of(2)) == 2


@pytest.mark.parametrize(
    ("inference", "left"), [("none", [0, 1, 2, 3]), ("forward", [2, 3]), ("gac", None)], ids=["none", "forward", "gac"]
)
def test_a_click_on_a_square_infers_as_the_search_does(watch, inference, left):
    user = watch(QUEENS, search="backtrack", inference=inference)
    user.step()
    domains = click(user, pixel_for(user, 0, 0))
    assert domains[1] == left if left else isinstance(user.frame.event, events.DeadEnd)


def test_a_click_in_a_tasks_window_starts_it_there(watch, written):
    user = watch("var s[[dig, pour]] in 0..7\nno_overlap(s, [3, 2])\ns[dig] < s[pour]\n")
    user.step()
    assert {"window", "dig", "pour"} <= set(written)
    assert click(user, pixel_for(user, 0, share=0.5)) == [[4], [7]]  # the middle of 0..9


def test_the_engine_shows_each_better_solution_with_what_the_model_prints(watch, written, monkeypatch):
    monkeypatch.setattr("cspl.engine.engine_search.EngineSearch.improvements", lambda _: iter([[3, 1], [2, 1], [1, 1]]))
    user = watch('var x[2] in 1..3\nminimize x[0]\nprint("#" * x[0])\n', search="auto")
    user.wait_until(lambda: user.player.history.latest.outcome)  # the search does not wait for the watcher
    seen = []
    while not user.frame.outcome:
        written.clear()
        user.window.tick(1 / user.player.speed)
        seen.append((user.frame.best, written.count("#")))
    assert seen[:3] == [((3,), 3), ((2,), 2), ((1,), 1)]


def test_a_click_on_a_waiting_arc_revises_it_and_the_search_goes_on(watch):
    user = watch(CHAIN)
    user.press("v")
    first = user.step()
    assert list(first.domains) == [each.domain for each in user.session.problem.network.variables]
    (x, y), (far_x, far_y) = user.pixel_of(2), user.pixel_of(1)
    user.click((round(0.7 * x + 0.3 * far_x), round(0.7 * y + 0.3 * far_y)))
    assert (user.frame.event.variable.name, list(user.frame.event.removed)) == ("z", [1])
    user.press("left")
    assert user.frame is first
    user.click(user.session.screen._arc_rows[2].center)
    assert (user.frame.event.variable.name, list(user.frame.event.removed)) == ("y", [4])
    last = user.step_until(lambda frame: not frame.event.waiting)
    root = user.step()
    assert root.step == 1 and list(root.domains) == list(last.domains) and user.finish().status == "satisfiable"


def test_each_value_that_stays_has_a_support(watch, written):
    user = watch("var a, b, c, d, e, f in 0..9\n100000*a + 10000*b + 1000*c + 100*d + 10*e == 987000 + 20*f + 30\n")
    user.press("v")
    user.step()
    for _ in range(6):
        revision = user.step().event
        found = supports(revision)
        assert [value for value, _ in found] == list(revision.domains[revision.variable.index])[:9]
        for value, support in found:
            assert revision.constraint.chunk(support) and support[revision.variable.index] == value
    assert "Supports of f" in written and "9 8 7 0 3 0" in written


def test_constraints_carry_their_text_or_label(watch, written):
    user = watch("var x, y, z in 1..4\nx < y\napart: y != z + 1\nz != 2\nx + y + z > 4\n")
    assert {"x < y", "apart", "z != 2", "x + y + z > 4"} <= set(written)
    (x, y), (far_x, far_y) = user.pixel_of(1), user.pixel_of(2)
    user.post(pygame.MOUSEMOTION, pos=((x + far_x) // 2, (y + far_y) // 2), rel=(0, 0))
    assert "apart: y != z + 1" in written


@pytest.mark.parametrize(("textbook", "asides"), [(False, ["Skipped {2, 3}", "Skipped {3}"]), (True, [])])
def test_a_skipped_color_is_named(watch, textbook, asides):
    user, said = watch("a b\nb c\n", 3, textbook=textbook), []
    while not user.step().outcome:
        said.append(captions.aside(user.session.problem, user.frame).partition(":")[0])
    assert list(filter(None, said)) == asides


def test_only_what_applies_is_listed(watch, problem_of, written):
    def keys(*what, **method):
        return {name for name, _ in listed_keys(problem_of(*what, **method))} & {"V", "T", "K J", "M"}

    assert keys("a b\n", 2) == {"V", "T", "K J", "M"} and keys("australia.csp", search="anneal") == set()
    assert keys("param k = 2\nvar a, b in 1..k\na != b\n", search="backtrack", inference="none") == {"T", "K J"}
    watch(CHAIN, search="backtrack").step()
    assert "Depth over time" in written and "f = g + h" not in written


@pytest.mark.parametrize("values", ["R, G, B", "B, R", "R, G, B, W"])
def test_initials_have_the_colors_that_they_stand_for(problem_of, values):
    network = problem_of(f"var size in {{small, large}}\nvar x in {{{values}}}\n").network
    red, green, blue = Palette(network).color(network.variables[1], network.symbols.index("R"))
    assert red > 3 * max(green, blue)


def test_a_hint_gives_one_deduction_and_leaves_the_search_alone(watch, written):
    user = watch("var x, y, z in 1..9\nx == 2\nsquare: y == x * x\nz == y + 1\n")
    start, hints = user.frame, []
    for _ in range(2):
        before = user.frame
        user.press("h")
        user.wait_until(lambda before=before: user.frame is not before)
        hints.append(user.frame.event.values)
    assert hints == [{"y": 4}, {"z": 5}] and {"Hint: y = 4", "since x = 2"} <= set(written)
    user.press("u")
    user.press("left")
    assert user.frame is start and user.finish().status == "satisfiable"


def test_a_list_model_is_searched_in_plain_variables_and_answered_in_its_own(watch):
    user = watch("var r in permutations(1..3)\nr[0] > r[1] > r[2]\n")
    assert user.step().domains and user.finish().result().solution == {"r": [3, 2, 1]}


def test_the_passes_over_a_tree_are_steps(watch):
    user, steps = watch(CHAIN, search="tree"), []
    while not user.step().outcome:
        steps.append((captions.caption(user.session.problem, user.frame), list(user.frame.domains[0])))
    assert ("Up from y to x: remove {3, 4}.", [1, 2]) in steps and steps[-1] == ("Down: take z = 3.", [1])


def test_closing_the_window_keeps_the_best_solution_so_far(watch):
    user = watch("var x, y in 1..3\nx != y\nmaximize x + y\n", search="backtrack")
    best = user.step_until(lambda frame: frame.best).best
    user.step()
    result = user.session.close("closed").result()
    assert (result.status, sum(result.solution.values())) == ("satisfiable", best[0])
