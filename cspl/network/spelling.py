"""How the symbols and variables of a network are written in `.csp` text."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from weakref import WeakKeyDictionary

from cspl.network.expression import Expression, Variable
from cspl.network.globals import GLOBALS
from cspl.network.network import Network, Value

# The keywords and built-in functions of the language. A symbol with such a name is written in quotes.
_RESERVED = frozenset(
    """
    var param let def for if elif else minimize maximize prefer weight place at in not and or bool true false True False
    abs min max sum any all len range zip enumerate count
    """.split()  # noqa: SIM905
).union(*((definition.name, *definition.aliases) for definition in GLOBALS.values()))
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t"}


def quoted(text: str) -> str:
    """The text as a string literal, with no control character left in it."""
    return '"' + "".join(_ESCAPES.get(character) or _visible(character) for character in text) + '"'


def _visible(character: str) -> str:
    if character.isprintable() and character not in "“”„":
        return character
    code = ord(character)
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"


class Spelling:
    """A symbol is written bare unless that would mean something else, in the names of array elements too."""

    def __init__(self, network: Network) -> None:
        self._symbols = network.symbols
        self._declared = {declaration.name for declaration in network.declarations}
        self._arrays = {array.variables[0]: array for array in network.declarations if array.axes and array.variables}
        self._elements: dict[Variable, str] = {}
        for array in self._arrays.values():
            if any(isinstance(axis[0], str) for axis in array.axes):
                indexes = product(*([self.value(key) for key in axis] for axis in array.axes))
                names = (f"{array.name}[{','.join(index)}]" for index in indexes)
                self._elements.update(zip(array.variables, names, strict=True))

    def value(self, value: Value) -> str:
        if not isinstance(value, str):
            return str(value).lower()
        is_word = value.isidentifier() and value.replace("_", "").isalnum()
        bare = is_word and value not in _RESERVED and value not in self._declared
        return value if bare else quoted(value)

    def constant(self, value: int, kind: str) -> str:
        if kind == "symbol":
            return self.value(self._symbols[value])
        return self.value(bool(value) if kind == "boolean" and value in (0, 1) else int(value))

    def variable(self, variable: Variable) -> str:
        return self._elements.get(variable, variable.name)

    def array(self, keys: Sequence[str], items: Sequence[Expression]) -> str | None:
        """The name of the array that has just these items under keys so written, if there is one."""
        array = self._arrays.get(items[0]) if items and isinstance(items[0], Variable) else None
        if array is None or len(array.axes) != 1 or list(array.variables) != list(items):
            return None
        return array.name if list(map(self.value, array.axes[0])) == list(keys) else None


_known: WeakKeyDictionary[Network, Spelling] = WeakKeyDictionary()


def spelling_of(network: Network) -> Spelling:
    """Worked out once for each network, since a trace renders its constraints one at a time."""
    if network not in _known:
        _known[network] = Spelling(network)
    return _known[network]
