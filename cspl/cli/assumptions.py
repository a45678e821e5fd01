"""Reads `--assume x=v`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from cspl.errors import Error
from cspl.formats.decoding import composed
from cspl.network.expression import Variable
from cspl.network.network import Network
from cspl.network.render import render_domain
from cspl.solving.assignments import Names
from cspl.text import closest

# A name, perhaps with indexes; `=` or `==`; a value, perhaps in quotes; and a comma if another follows.
_ASSUMPTION = re.compile(r"""\s*([^=\[]+?(?:\[.*?\])?)\s*==?\s*(?:"(.*?)"|'(.*?)'|([^,=]+?))\s*(?:,|$)""")
_NUMBER = re.compile(r"[-+]?(\d{1,2000}(/[1-9]\d{0,99})?|(\d{1,99}\.?\d{0,99}|\.\d{1,99})([eE][-+]?\d{1,3})?)")
_TRUTH = {"true": 1, "True": 1, "false": 0, "False": 0}


def read_assumptions(texts: Iterable[str], network: Network) -> list[tuple[Variable, int]]:
    """Each text has one assumption, or several with commas between them."""
    by_name = {variable.name: variable for variable in network.variables}
    by_name = {caption: network.variables[index] for index, caption in network.captions.items()} | by_name
    names, assumptions = Names(network), []
    for text in texts:
        for name, value in _pairs(composed(text)):
            variable = by_name.get(name) or by_name.get(name.replace(" ", ""))
            if variable is None:
                nearest = closest(name, by_name)
                hint = f"did you mean '{nearest}'?" if nearest else None
                raise Error(f"--assume names {name!r}, which is no variable of {network.name}", hint=hint)
            assumptions.append((variable, _value(variable, value, names)))
    return assumptions


def _pairs(text: str) -> Iterator[tuple[str, str]]:
    position = 0
    while position < len(text) or not text:
        match = _ASSUMPTION.match(text, position)
        if match is None:
            raise Error(f"--assume {text!r} is not of the form variable=value")
        yield match[1], match[2] or match[3] or match[4] or ""
        position = match.end()


def _value(variable: Variable, text: str, names: Names) -> int:
    value = names.encode(variable, text if variable.kind == "symbol" or (number := _number(text)) is None else number)
    if value is None:
        domain = render_domain(variable, variable.domain, names.network)
        raise Error(f"--assume gives {variable.name} the value {text}, which is not in its domain {domain}")
    return value


def _number(text: str) -> int | Fraction | None:
    return Fraction(text) if _NUMBER.fullmatch(text) else _TRUTH.get(text)
