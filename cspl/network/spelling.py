"""How the symbols and variables of a network are written in `.csp` text."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import count, product
from weakref import WeakKeyDictionary

from cspl.moments import DATE, DURATION, TIME, Moment, moment
from cspl.network.codings import Coding, Rows, Steps
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Variable
from cspl.network.globals import GLOBALS
from cspl.network.network import Declaration, Network, Value
from cspl.network.numbers import Number, decimal_places, decimal_text, normalized

_KEYWORDS = frozenset(
    """
    var param let def for if elif else minimize maximize prefer place in not and or bool true false True False
    """.split()  # noqa: SIM905
)
# A symbol that is named like a keyword or a built-in is written in quotes.
_RESERVED = _KEYWORDS.union(
    """
    weight at hidden lambda None abs min max sum any all len range zip enumerate count round floor ceil int sqrt hypot
    sorted reversed list tuple set dict str combinations permutations product pairwise matches print tour
    accumulate sequences partitions
    """.split(),  # noqa: SIM905
    *((definition.name, *definition.aliases) for definition in GLOBALS.values()),
)
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t"}


def quoted(text: str) -> str:
    """The text as a string literal, with no control character left in it."""
    return '"' + "".join(_ESCAPES.get(character) or _visible(character) for character in text) + '"'


def _visible(character: str) -> str:
    if character.isprintable() and character not in "“”„":
        return character
    code = ord(character)
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"


def number_text(number: Number) -> str:
    """The number exactly: as a decimal where that ends, and else as a quotient."""
    return str(number) if decimal_places(number) is None else decimal_text(number)


def coded_value(value: object) -> str:
    """A value that a `Coding` gives."""
    if isinstance(value, tuple):
        return f"({', '.join(map(coded_value, value))}{',' if len(value) == 1 else ''})"
    if isinstance(value, Moment) and not value.is_cell:
        if value.sort == DURATION or (value.sort == TIME and not 0 <= value.days < 40):
            length = f"timedelta(minutes={number_text(normalized(value.days * 24 * 60))})"
            return length if value.sort == DURATION else f"(time(0) + {length})"
        return f'{value.sort}("{value}")'
    if isinstance(value, str):
        return quoted(value)
    return number_text(value) if isinstance(value, Fraction) else str(value)


def coded_values(domain: Domain, coding: Coding) -> str:
    """As they would follow `in`."""
    if not isinstance(coding, Steps):
        return f"{{{', '.join(coded_value(coding.decode(code)) for code in domain)}}}"
    step = "" if (coding.sort, coding.step) == (DATE, 1) else f" step {_step(coding)}"
    runs = [
        coded_value(coding.decode(low)) + (f"..{coded_value(coding.decode(high))}{step}" if high > low else "")
        for low, high in domain.written
    ]
    return runs[0] if len(runs) == 1 and domain.size > 1 else f"{{{', '.join(runs)}}}"


def code_of(name: str, coding: Coding) -> str:
    """The integer that a search holds for a variable."""
    if isinstance(coding, Rows):
        return f"[{', '.join(map(coded_value, coding.rows))}].index({name})"
    assert isinstance(coding, Steps)
    since = f"({name} - {coded_value(coding.decode(0))})"
    return f"{since}.days" if (coding.sort, coding.step) == (DATE, 1) else f"({since} / ({_step(coding)}))"


def _step(steps: Steps) -> str:
    return coded_value(moment(DURATION, steps.step) if steps.sort else steps.step)


class Spelling:
    """A symbol is written bare unless that would mean something else, in the names of array elements too.

    `names` has each declaration under a name that a model can use. That is its own, unless it is a keyword, holds odd
    signs as FlatZinc allows, or is shared, as by the passes of a loop.
    """

    def __init__(self, network: Network) -> None:
        self._symbols = network.symbols
        declared = {variable for declaration in network.declarations for variable in declaration.variables}
        others = (Declaration(each.name, (), (each,)) for each in network.variables if each not in declared)
        self.names = _usable_names([*network.declarations, *others])
        self._declared = set(self.names.values())
        self._arrays = {array.variables[0]: array for array in self.names if array.axes and array.variables}
        self.placeholders: dict[Variable, str] = {}  # of the loops that are being written
        self.lets: dict[Hashable, tuple[str, str]] | None = None  # a name and a value, while a whole model is written
        self._elements: dict[Variable, str] = {}
        for declaration, name in self.names.items():
            if not declaration.axes:
                self._elements[declaration.variables[0]] = name
            elif declaration.variables and not _is_spelled_as_named(declaration, name):
                indexes = product(*map(self.keys, declaration.axes))
                names = (f"{name}[{','.join(index)}]" for index in indexes)
                self._elements.update(zip(declaration.variables, names, strict=True))

    def value(self, value: Value) -> str:
        if isinstance(value, Fraction):
            return number_text(value)
        if isinstance(value, tuple):
            return coded_value(value)
        if not isinstance(value, str):
            return str(value).lower()
        is_word = value.isidentifier() and value.replace("_", "").isalnum()
        bare = is_word and value not in _RESERVED and value not in self._declared
        return value if bare else quoted(value)

    def keys(self, axis: Sequence[Value]) -> list[str]:
        """An axis holds a fraction as its decimal, which beside integers must be written as a number again."""
        has_numbers = not all(isinstance(key, str) for key in axis)
        return [key if has_numbers and isinstance(key, str) else self.value(key) for key in axis]

    def constant(self, value: int, kind: str) -> str:
        if kind == "symbol":
            return self.value(self._symbols[value])
        return self.value(bool(value) if kind == "boolean" and value in (0, 1) else int(value))

    def variable(self, variable: Variable) -> str:
        return (self.placeholders if variable.index < 0 else self._elements).get(variable, variable.name)

    def is_free(self, name: str) -> bool:
        """Whether a loop or a `let` can have that name."""
        own = [*self.placeholders.values(), *(each for each, _ in (self.lets or {}).values())]
        return name not in self._declared and name not in own and name not in self._words

    @cached_property
    def _words(self) -> set[str]:
        axes = (axis for array in self.names for axis in array.axes if not isinstance(axis, range))
        return {*self._symbols, *(key for axis in axes for key in axis if isinstance(key, str))}

    def shared(self, key: Hashable, stem: str, text: Callable[[], str]) -> str:
        """A large constant that many terms use: the name of its `let`, or else its text."""
        if self.lets is None:
            return text()
        if key not in self.lets:
            self.lets[key] = next(name for number in count(1) if self.is_free(name := f"{stem}{number}")), text()
        return self.lets[key][0]

    def array(self, keys: Sequence[str], items: Sequence[Expression]) -> str | None:
        """The name of the array that has just these items under keys so written, if there is one."""
        array = self._arrays.get(items[0]) if items and isinstance(items[0], Variable) else None
        if array is None or len(array.axes) != 1 or list(array.variables) != list(items):
            return None
        whole = all(variable.scale == 1 for variable in array.variables)
        return self.names[array] if whole and self.keys(array.axes[0]) == list(keys) else None


def _is_spelled_as_named(array: Declaration, name: str) -> bool:
    plain = all(isinstance(axis, range) or all(type(key) is int for key in axis) for axis in array.axes)
    return plain and array.variables[0].name == f"{name}[{','.join(str(axis[0]) for axis in array.axes)}]"


def _usable_names(declarations: Sequence[Declaration]) -> dict[Declaration, str]:
    owners: dict[str, Declaration] = {}
    for each in declarations:
        if each.name.isidentifier() and each.name not in _KEYWORDS:
            owners.setdefault(each.name, each)
    names, last_suffix = {}, dict[str, int]()
    for each in declarations:
        name = each.name
        if owners.get(name) is not each:
            stem = re.sub(r"\W+", "_", name).strip("_")
            stem = f"{stem}_" if stem in _KEYWORDS else stem if stem.isidentifier() else f"v{stem}"
            name = stem = stem if stem.isidentifier() else "v"
            while name in owners:
                last_suffix[stem] = last_suffix.get(stem, 1) + 1
                name = f"{stem}_{last_suffix[stem]}"
            owners[name] = each
        names[each] = name
    return names


_known: WeakKeyDictionary[Network, Spelling] = WeakKeyDictionary()


def spelling_of(network: Network) -> Spelling:
    """Worked out once for each network, since a trace renders its constraints one at a time."""
    if network not in _known:
        _known[network] = Spelling(network)
    return _known[network]
