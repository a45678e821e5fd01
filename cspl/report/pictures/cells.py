"""What a cell shows of its variable: the value and where it comes from, or the values that are left."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from math import ceil, sqrt

from cspl.budget import Budget
from cspl.network.codings import Steps
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Variable, conjuncts
from cspl.report import palette
from cspl.report.labels import LONGEST_CELL, value_text
from cspl.report.pictures.description import LETTER, SET, Box, Cell, Legend, Option, Point
from cspl.report.pictures.scene import Outline, Scene
from cspl.structure.normal.unary import narrowed
from cspl.text import width

MOST_PENCIL_MARKS = 25
CROSS = "×"
_CLUE, _UNKNOWN = "#e8e8e4", "#e4e9f0"


def clues(outline: Outline) -> dict[Variable, int]:
    """The values that the model gives outright."""
    declared = {variable: variable.domain for variable in outline.network.variables}
    unary = (part for each in outline.network.constraints for part in conjuncts(each.expression) if _is_small(part))
    domains, _ = narrowed(declared, unary, Budget())
    return {variable: domain.low for variable, domain in domains.items() if domain.size == 1}


def _is_small(condition: Expression) -> bool:
    return not isinstance(condition, int) and condition.size <= 3


def is_yes_or_no(variable: Variable) -> bool:
    return variable.kind in ("integer", "boolean") and variable.scale == 1 and 0 <= variable.low <= variable.high <= 1


class Cells:
    """The cells of some variables that are shown together.

    Numbers among which are clues make a puzzle: there the ink tells clues, deductions and guesses apart. Other values
    have a color each if `colored`, and with `as_marks` a yes is a dark cell.
    """

    def __init__(self, scene: Scene, variables: Sequence[Variable], *, colored: bool, as_marks: bool = False) -> None:
        self._scene = scene
        self._as_marks = as_marks
        self._clues = scene.outline.once(clues)
        has_clues = not self._clues.keys().isdisjoint(variables)
        self.is_puzzle = has_clues and not as_marks and all(each.kind == "integer" for each in variables)
        self._kinds = list({(each.kind, each.scale, each.domain): each for each in variables}.values())
        if scene.is_searching:  # a value keeps its color, whichever others are in use
            values = [scene.network.shown(each, value) for each in self._kinds for value in _sample(each.domain)]
        else:
            values = [scene.network.shown(each, scene.values[each.index]) for each in variables]
        self._texts = {value_text(value) for value in values}
        colors = palette.colors_of(values if colored and not self.is_puzzle else ())
        self._colors = {value: palette.tint(color, 0.7) for value, color in colors.items()}
        self._options: dict[tuple[str, int, Domain], list[Option]] = {}
        self.cells = list(map(self._cell, variables))

    @property
    def size(self) -> Point | None:
        """During a search, the room that any cell may need."""
        if not self._scene.is_searching:
            return None
        if self._as_marks:
            return 26, 26
        longest = min(LONGEST_CELL, max(map(width, self._texts), default=1))
        across, down = max(32, 8 * longest + 10), 32
        for variable in self._kinds:
            if options := self._pencil_marks(variable):
                columns = ceil(sqrt(len(options)))
                across = max(across, columns * (6 * max(width(each.text) for each in options) + 4) + 6)
                down = max(down, 10 * ceil(len(options) / columns) + 6)
            else:
                across = max(across, LETTER * (2 * longest + 2) + 6)
        return (max(across, down),) * 2 if across <= down + 4 else (across, down)

    def legend(self) -> Legend:
        """What the inks of a puzzle mean."""
        keys = [(_CLUE, "clue"), (palette.INKS["deduced"], "follows" if self._scene.is_searching else "filled in")]
        keys += [(palette.INKS["guessed"], "assumed")] * bool(self._scene.guessed)
        return Legend([(Box((1, 2, 13, 14), fill), text) for fill, text in keys])

    def _cell(self, variable: Variable) -> Cell:
        scene, clue = self._scene, self._clues.get(variable)
        domain, mark = scene.domains[variable.index], scene.mark(variable)
        if not domain:
            return Cell(CROSS, classes=["empty"], variable=variable, mark=mark)
        # A clue is there to be seen before any filtering has found it.
        is_clue = clue is not None and clue in domain and (domain.size == 1 or mark != "revised")
        if domain.size > 1 and not is_clue:
            ink = ["untouched"] * (domain.size == variable.domain.size)
            return self._open(variable, domain)._replace(classes=[*ink, "open"], variable=variable, mark=mark)
        value = scene.network.shown(variable, clue if is_clue and clue is not None else domain.low)
        classes = ["given"] if is_clue else ["guessed"] if variable.index in scene.guessed else []
        if self._as_marks:
            return Cell(SET if value else "", palette.SLATE if value else palette.WHITE, (), variable, mark)
        if self.is_puzzle:
            return Cell(value_text(value), _CLUE if is_clue else palette.WHITE, classes or ["deduced"], variable, mark)
        return Cell(value_text(value), self._colors.get(value, palette.WHITE), classes, variable, mark)

    def _open(self, variable: Variable, domain: Domain) -> Cell:
        if options := self._pencil_marks(variable):
            left = [option if option.value in domain else None for option in options]
            return Cell("", _UNKNOWN if self._as_marks else palette.WHITE, options=left)
        low, high = (value_text(self._scene.network.shown(variable, end)) for end in (domain.low, domain.high))
        is_ordered = variable.kind == "integer" or isinstance(variable.kind, Steps)
        return Cell(f"{low}..{high}" if is_ordered else f"{domain.size:,} left")

    def _pencil_marks(self, variable: Variable) -> list[Option]:
        """None if there would be too many."""
        kind = variable.kind, variable.scale, variable.domain
        if kind not in self._options:
            values = list(variable.domain) if variable.domain.size <= MOST_PENCIL_MARKS else []
            shown = [value if self._as_marks else self._scene.network.shown(variable, value) for value in values]
            texts = tuple(map(value_text, shown))
            briefs = _abbreviated(texts) if variable.kind in ("symbol", "boolean") else texts
            self._options[kind] = list(map(Option, briefs, values))
        return self._options[kind]


def _sample(domain: Domain) -> list[int]:
    return [*islice(domain, 64), domain.low, domain.high] if domain else []


@lru_cache(maxsize=64)
def _abbreviated(words: tuple[str, ...]) -> list[str]:
    """Whole if they are few and short, and else cut to a length that still tells them apart."""
    longest = max(map(len, words), default=0)
    least = 6 if len(words) <= 4 else 3
    length = next((size for size in range(least, 9) if len({word[:size] for word in words}) == len(words)), None)
    return [word[: length or min(longest, 12)] for word in words]
