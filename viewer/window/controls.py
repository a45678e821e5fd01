"""The keys: what each does, and how it is listed on the screen."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import pygame

from ..drawing.screen import Key
from ..playback.problem import Problem
from .session import Session

ZOOM_STEP = 1.25
PAN_STEP = 60  # pixels

Action = Callable[[Session], None]


class Binding(NamedTuple):
    """`actions` goes by the names that pygame gives to keys, or by the characters that they type."""

    keys: str
    purpose: str
    actions: dict[str, Action]
    repeats: bool = False  # while the key is held
    applies: Callable[[Problem], bool] = lambda problem: True


def _zoom(factor: float) -> Action:
    def act(session: Session) -> None:
        view = session.screen.view
        view.look(view.camera.zoomed(factor, session.screen.stage.get_rect().center))

    return act


def _pan(across: int, down: int) -> Action:
    def act(session: Session) -> None:
        view = session.screen.view
        view.look(view.camera.panned(across * PAN_STEP, down * PAN_STEP))

    return act


def _quit(session: Session) -> None:
    pygame.event.post(pygame.event.Event(pygame.QUIT))


def _has_tree(problem: Problem) -> bool:
    return problem.method.has_tree


def _is_plain(problem: Problem) -> bool:
    return problem.is_plain


def _revises(problem: Problem) -> bool:
    return problem.method.has_tree and problem.method.filtering != "none"


def _any_of(*names: str, action: Action) -> dict[str, Action]:
    return dict.fromkeys(names, action)


BINDINGS = (
    Binding("Space", "pause", {"space": lambda session: session.player.toggle_pause()}),
    Binding(
        "Left Right",
        "step",
        # A presenter's clicker sends the page keys.
        _any_of("left", "page up", action=lambda session: session.player.step_back())
        | _any_of("right", "page down", action=lambda session: session.player.step_forward()),
        repeats=True,
    ),
    Binding(
        "Up Down",
        "speed",
        {"up": lambda session: session.player.change_speed(1), "down": lambda session: session.player.change_speed(-1)},
        repeats=True,
    ),
    Binding("V", "REVISE* steps", {"v": lambda session: session.player.toggle_fine()}, applies=_revises),
    Binding("T", "tree", {"t": lambda session: session.screen.toggle_tree()}, applies=_has_tree),
    Binding("G", "graph or picture", {"g": lambda session: session.screen.toggle_graph()}, applies=_is_plain),
    Binding("H", "hint", {"h": Session.ask_hint}, applies=_is_plain),
    Binding("Click", "assume", {}, applies=_is_plain),
    Binding("U", "undo", _any_of("u", "z", "backspace", action=Session.undo), applies=_is_plain),
    Binding("E", "end", _any_of("e", "end", "return", action=lambda session: session.player.jump_to_end())),
    Binding("R", "restart", _any_of("r", "home", action=Session.restart)),
    Binding("S", "save", {"s": Session.save_picture}),
    Binding("Q", "quit", _any_of("q", "escape", action=_quit)),
    Binding(
        "K J",
        "colors",
        {"k": lambda session: session.change_k(1), "j": lambda session: session.change_k(-1)},
        applies=lambda problem: problem.takes_k,
    ),
    Binding(
        "M",
        "fewest",
        {"m": Session.ask_fewest_colors},
        applies=lambda problem: problem.is_graph_file and not problem.asks_fewest_colors,
    ),
    Binding(
        "+ − Wheel",
        "zoom",
        _any_of("+", "=", "[+]", action=_zoom(ZOOM_STEP)) | _any_of("-", "[-]", action=_zoom(1 / ZOOM_STEP)),
        repeats=True,
    ),
    Binding(
        "Drag",
        "pan",
        {"shift left": _pan(1, 0), "shift right": _pan(-1, 0), "shift up": _pan(0, 1), "shift down": _pan(0, -1)},
        repeats=True,
    ),
    Binding("F", "fit", {"f": lambda session: session.screen.view.fit()}),
    Binding("Drop", "a file", {}),
)


def listed_keys(problem: Problem) -> list[Key]:
    return [(binding.keys, binding.purpose) for binding in BINDINGS if binding.applies(problem)]


def press(session: Session, event: pygame.event.Event, held: bool) -> None:
    key = pygame.key.name(event.key)
    shifted = f"shift {key}" if getattr(event, "mod", 0) & pygame.KMOD_SHIFT else ""
    for name in shifted, getattr(event, "unicode", ""), key:
        for binding in BINDINGS:
            if name in binding.actions:
                if (binding.repeats or not held) and binding.applies(session.problem):
                    binding.actions[name](session)
                return
