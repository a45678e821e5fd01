"""Measures the viewer's frames a second, while a search plays and while the picture is panned and zoomed.

Each is measured without the search tree and with it. The last rows show the tree of a search that runs for hours,
after ever more nodes.

    python benchmarks/viewer.py [--seconds 3]

It opens a real window; with SDL_VIDEODRIVER=dummy it needs no display, and leaves out the copy to the screen. The loop
runs without its usual limit of about 60 frames a second, and only frames that were drawn are counted.
"""

import argparse
import itertools
import math
import runpy
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from cspl.viewer.playback.problem import Input, Method, Problem
from cspl.viewer.window.loop import SWITCH_INTERVAL, Window, open_display

import pygame  # isort: skip  (cspl.viewer, imported first, silences its greeting)

GRAPHS = Path(__file__).parent.parent / "problems" / "graphs"
ROWS = [("spiral", 500, 60), ("map", 5000, 20)]  # shape, vertices, and the frames a second to reach
PIGEONS = "var pigeon[13] in 1..12\nalldiff(pigeon)\n"
TREE_SIZES = [100, 10_000, 100_000]  # nodes


def play(window: Window, frame: int) -> None:
    """Nothing but the search moves."""


def pan(window: Window, frame: int) -> None:
    middle = window.session.screen.stage.get_rect().center
    move = round(9 * math.cos(frame / 12)), round(9 * math.sin(frame / 12))
    pygame.event.post(pygame.event.Event(pygame.MOUSEBUTTONDOWN, button=pygame.BUTTON_LEFT, pos=middle))
    moved = middle[0] + move[0], middle[1] + move[1]
    pygame.event.post(pygame.event.Event(pygame.MOUSEMOTION, pos=moved, rel=move))


def zoom(window: Window, frame: int) -> None:
    pygame.event.post(pygame.event.Event(pygame.MOUSEWHEEL, y=1 if frame % 12 < 6 else -1))


ACTS = {"playing": play, "panning": pan, "zooming": zoom}


def grow_tree(window: Window, nodes: int) -> None:
    """Rush the search until it has made so many nodes, and let it play on from there."""
    player = window.session.player
    player.jump_to_end()
    while player.frame.work.nodes_generated < nodes:
        window.tick(0)
        window.rest(time.perf_counter())
    player.change_speed(0)


def measure(
    problem: Problem, act: Callable[[Window, int], None], seconds: float, tree: bool, nodes: int = 0
) -> tuple[float, float]:
    """Frames a second with one step of the search in each, and the longest frame in milliseconds."""
    window = Window(problem, report=lambda outcome: None)
    session = window.session
    if tree:
        session.screen.toggle_tree()
    if nodes:
        grow_tree(window, nodes)
    durations: list[float] = []
    while sum(durations) < seconds:
        if session.player.frame.outcome:
            session.restart()
        while session.player.frame.step == 0:  # the root's filtering draws nothing
            window.tick(1)
            time.sleep(0.01)
        began, drawn = time.perf_counter(), window.frames_drawn
        act(window, len(durations))
        while window.frames_drawn == drawn:
            window.tick(1 / session.player.speed)
            time.sleep(0.001)  # the search's turn, as in the window's own loop
        durations.append(time.perf_counter() - began)
    session.stop()
    pygame.event.clear()
    return len(durations) / sum(durations), 1000 * max(durations)


def cases(folder: Path) -> Iterator[tuple[Problem, str, bool, int, int]]:
    """The problem, the act, whether the tree is shown, the nodes to start with, and the frames a second to reach."""
    make = runpy.run_path(str(GRAPHS / "make.py"))["make"]
    for shape, vertices, target in ROWS:
        file = folder / f"{shape}-{vertices}.txt"
        file.write_text(make(shape, vertices))
        problem = Problem.load(Input(str(file), k=4), Method())
        for act, tree in itertools.product(ACTS, (False, True)):
            yield problem, act, tree, 0, target
    file = folder / "pigeons.csp"
    file.write_text(PIGEONS)
    problem = Problem.load(Input(str(file)), Method("backtrack"))
    for nodes in TREE_SIZES:
        yield problem, "playing", True, nodes, 60


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=3, help="for each row")
    seconds = parser.parse_args().seconds
    open_display()
    sys.setswitchinterval(SWITCH_INTERVAL)
    print(f"{'problem':12} {'while':8} {'tree':14} {'frames/s':>8} {'target':>7} {'longest':>9}")
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        for problem, act, tree, nodes, target in cases(Path(folder)):
            rate, longest = measure(problem, ACTS[act], seconds, tree, nodes)
            missed |= rate < target
            name, shown = Path(problem.input.file).stem, f"{nodes:,} nodes" if nodes else "shown" if tree else "hidden"
            print(f"{name:12} {act:8} {shown:14} {rate:8.0f} {target:7} {longest:6.0f} ms", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
