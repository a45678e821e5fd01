"""Lists, the loops over them and matrices as `.csp` text, for `render`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import Protocol

from cspl.network.expression import Expression, Operation, Variable
from cspl.network.lists import Along, ListFamily, ListVariable, Loop, list_of
from cspl.network.matrix import Keys, Matrix
from cspl.network.spelling import Spelling, quoted

_AGGREGATES = {"sum": "sum", "and": "all", "or": "any", "min": "min", "max": "max"}


class Text(Protocol):
    def __call__(self, expression: Expression, kind: str, before_in: bool = False) -> str: ...


def item_text(item: object, spelling: Spelling) -> str:
    if isinstance(item, tuple):
        parts = (quoted(part) if type(part) is str else item_text(part, spelling) for part in item)
        return f"({', '.join(parts)}{',' * (len(item) == 1)})"
    return spelling.value(item)  # type: ignore[arg-type]


def items_text(items: Sequence[object], spelling: Spelling) -> str:
    first = items[0] if len(items) > 2 else None
    if type(first) is int and list(items) == list(range(first, first + len(items))):
        return f"{first}..{items[-1]}"
    return _listed(items, spelling)


def _listed(items: Sequence[object], spelling: Spelling) -> str:
    return f"[{', '.join(item_text(item, spelling) for item in items)}]"


def family_text(family: ListFamily, spelling: Spelling) -> str:
    """As it would follow `in`."""
    items, optional = items_text(family.shown, spelling), [family.shown[number] for number in sorted(family.optional)]
    if len(family.lists) == 1 and family.length is not None:
        return f"permutations({items}{f', {family.length}' if optional else ''})"
    if len(family.lists) == 1 and len(optional) == len(family.items):
        return f"sequences({items})"
    return f"partitions({items}{f', optional={items_text(optional, spelling)}' if optional else ''})"


def matrix_text(matrix: Matrix, kinds: Sequence[str], spelling: Spelling) -> str:
    """`kinds` says how to show the keys of the rows and of the columns."""

    def indexed(keys: Keys, kind: str, items: Sequence[str]) -> str:
        if kind != "symbol" and list(keys) == list(range(len(keys))):
            return f"[{', '.join(items)}]"
        entries = (f"{spelling.constant(key, kind)}: {item}" for key, item in zip(keys, items, strict=True))
        return f"{{{', '.join(entries)}}}"

    def whole() -> str:
        rows = [indexed(matrix.column_keys, kinds[1], list(map(str, row))) for row in matrix.rows]
        return indexed(matrix.row_keys, kinds[0], rows)

    return spelling.shared((matrix, *kinds), "matrix", whole)


class ListRenderer:
    def __init__(self, spelling: Spelling, text: Text) -> None:
        self.spelling, self.text = spelling, text

    def operation(self, operation: Operation) -> tuple[str, bool]:
        """The text, and whether it is a comparison."""
        operator, operands, spelling = operation.operator, operation.operands, self.spelling
        if operator in ("==", "!="):
            [variable] = [each for each in operands if isinstance(each, ListVariable)]
            [code] = [each for each in operands if isinstance(each, int)]
            items = [variable.family.shown[number] for number in variable.decode(code)]
            return f"{spelling.variable(variable)} {operator} {_listed(items, spelling)}", True
        variable = list_of(operation)
        if isinstance(operation, Along):
            return self._along(variable, operation.loop), False
        if operator == "partition":
            names = ", ".join(map(spelling.variable, variable.family.lists))
            return f"{names} in {family_text(variable.family, spelling)}", True
        if operator == "len":
            return f"len({spelling.variable(variable)})", False
        if operator == "at":
            return f"{self._codes(variable)}[{self.text(operands[1], 'integer')}]", False
        if operator == "in":
            return f"{self.text(operands[1], _kind(variable), before_in=True)} in {self._codes(variable)}", True
        return f"{self._codes(variable)}.index({self.text(operands[1], _kind(variable))})", False

    def _codes(self, variable: ListVariable) -> str:
        """The list with its items as expressions see them."""
        name, family = self.spelling.variable(variable), variable.family
        if family.kind != "numbered":
            return name
        items = self.spelling.shared(family, "items", lambda: _listed(family.shown, self.spelling))
        item = self._fresh("item")
        return f"[{items}.index({item}) for {item} in {name}]"

    def _fresh(self, stem: str) -> str:
        names = (f"{stem}{number if number > 1 else ''}" for number in count(1))
        return next(name for name in names if self.spelling.is_free(name))

    def _along(self, variable: ListVariable, loop: Loop) -> str:
        steps = f"reversed({self._codes(variable)})" if loop.backward else self._codes(variable)
        if loop.ends:
            start, end = ([] if each is None else [self.text(each, _kind(variable))] for each in (loop.start, loop.end))
            steps = f"[{', '.join([*start, f'*{steps}', *end])}]"
        outer = self.spelling.placeholders
        names = self.spelling.placeholders = dict(outer)

        def name(placeholder: Variable, stem: str) -> str:
            names[placeholder] = self._fresh(stem)
            return names[placeholder]

        try:
            if loop.previous is None:
                pattern = name(loop.item, "s")
            else:
                pattern, steps = f"({name(loop.previous, 'a')}, {name(loop.item, 'b')})", f"pairwise({steps})"
            if loop.position is not None:
                pattern, steps = f"({name(loop.position, 'k')}, {pattern})", f"enumerate({steps})"
            for total, term in loop.totals:
                steps = f"zip({steps}, accumulate({self.text(term, 'integer')} for {pattern} in {steps}))"
                pattern = f"({pattern}, {name(total, 'total')})"
            return f"{_AGGREGATES[loop.combine]}({self.text(loop.body, 'integer')} for {pattern} in {steps})"
        finally:
            self.spelling.placeholders = outer


def _kind(variable: ListVariable) -> str:
    return "symbol" if variable.family.kind == "symbol" else "integer"
