"""Reads what a question adds to a model: `--assume`, `--near` and `--keep`.

A condition is spelled as in the model, `pick["G0"] == "G0-1"`, or as cspl prints an answer, `pick[G0] = G0-1`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import TypeVar

from cspl.errors import Diagnostic, Error
from cspl.formats.decoding import composed
from cspl.language.model import read_condition, read_kept
from cspl.network import build
from cspl.network.expression import Variable
from cspl.network.lists import ListVariable
from cspl.network.network import Constraint, Network
from cspl.network.render import render_domain
from cspl.solving.assignments import Names
from cspl.solving.plan import Plan
from cspl.solving.restrictions import fixed
from cspl.solving.scenario import Scenario
from cspl.solving.wording import listing
from cspl.text import closest

Read = TypeVar("Read")

# A name, perhaps with indexes; `=` or `==`; a value, perhaps in quotes or a list; and a comma if another follows.
_ASSUMPTION = re.compile(r"""\s*([^=\[]+?(?:\[.*?\])?)\s*==?\s*(?:"(.*?)"|'(.*?)'|(\[.*?\]|[^,=]+?))\s*(?:,|$)""")
_LIST_ITEM = re.compile(r""""(.*?)"|'(.*?)'|([^,\s][^,]*)""")
_NUMBER = re.compile(r"[-+]?(\d{1,2000}(/[1-9]\d{0,99})?|(\d{1,99}\.?\d{0,99}|\.\d{1,99})([eE][-+]?\d{1,3})?)")
_TRUTH = {"true": 1, "True": 1, "false": 0, "False": 0}
_LONE_EQUALS = re.compile(r"(?<![=!<>])=(?!=)")
_CHAINED = re.compile(r"(?<![=!<>])=\s*\w+\s*=(?!=)")  # as in `a=b=c`, which is taken for a slip
_ELEMENT = re.compile(r"\w+\[[^\[\]]*\]")


class OutsideDomain(Error):
    """An assignment is well formed, so it has no other reading."""


def read_scenario(
    network: Network,
    assume: Sequence[str] = (),
    near: Plan | None = None,
    keep: Sequence[str] = (),
    *,
    prefix: str = "--",
    assigning: bool = False,
    warn: Callable[[Diagnostic], object] = lambda _: None,
) -> Scenario:
    """Messages put `prefix` before the name of an option. With `assigning`, `x == v` is read as `x=v` is."""
    conditions = [
        Constraint(each.expression, label="assumed")
        for text in assume
        for each in _conditions(network, text, f"{prefix}assume", assigning)
    ]
    if near is None:
        if keep:
            raise Error(f"{prefix}keep holds values of an earlier answer, so it needs {prefix}near")
        return Scenario(conditions)
    if not near.variables:
        notes = [f"it has {listing(near.unknown)}"] if near.unknown else []
        raise Error(f"{prefix}near has no value for any variable of {network.name}", notes=notes)
    named = [each for text in keep for each in _kept(near, text, f"{prefix}keep")]
    kept = {each for each in named if isinstance(each, Variable)}
    conditions += (each for each in named if isinstance(each, Constraint))
    if new := sorted(kept.difference(near.variables), key=lambda variable: variable.index):
        names = listing([variable.name for variable in new])
        message = f"{prefix}keep names variables that had no value, which stay free: {names}"
        warn(Diagnostic(message, severity="warning"))
    return Scenario([*conditions, *near.keeping(kept)], near)


def read_wish(network: Network, text: str, option: str) -> Constraint:
    """A condition in either spelling, as one constraint."""
    first, *others = conditions = _conditions(network, text, option)
    return Constraint(build.apply("and", *(each.expression for each in conditions))) if others else first


def _kept(near: Plan, text: str, option: str) -> list[Variable | Constraint]:
    """Several may stand side by side, with commas between them."""
    read = partial(read_kept, earlier=near.values)
    try:
        return _in_either_spelling(read, near.network, text, option)
    except Error:
        with suppress(Error):
            if "," in text:
                return _in_either_spelling(read, near.network, f"[{text}]", option)
        raise


def _conditions(network: Network, text: str, option: str, assigning: bool = False) -> list[Constraint]:
    """Text with a lone `=` is first read as assignments, and any other as a condition."""
    readers: list[Callable[[], list[Constraint]]] = [
        lambda: [_in_either_spelling(read_condition, network, text, option)],
        lambda: [fixed(*pair) for pair in _assignments(network, composed(text), option)],
    ]
    if assigning:
        try:
            return readers[1]()
        except OutsideDomain:
            raise
        except Error:
            pass
    first, second = reversed(readers) if _LONE_EQUALS.search(text) and "(" not in text else readers
    second = first if _CHAINED.search(text) else second
    try:
        return first()
    except OutsideDomain:
        raise
    except Error:
        with suppress(Error):
            return second()
        raise


def _in_either_spelling(
    read: Callable[[Network, str, str, Mapping[str, Variable]], Read], network: Network, text: str, option: str
) -> Read:
    """The model's spelling comes first, and its error is the one that is told."""
    try:
        return read(network, text, option, {})
    except Error:
        by_name, stand_ins = _by_name(network), dict[str, Variable]()

        def stand_in(element: re.Match[str]) -> str:
            if (variable := _named(by_name, element[0])) is None:
                return element[0]
            stand_ins[word := f"_element_{variable.index}"] = variable
            return word

        plain = _ELEMENT.sub(stand_in, composed(text))
        with suppress(Error):
            return read(network, plain, option, stand_ins)
        raise


def _assignments(network: Network, text: str, option: str) -> Iterator[tuple[Variable, int]]:
    """One `x=v`, or several with commas between them."""
    by_name, names, position = _by_name(network), Names(network), 0
    while position < len(text) or not text:
        if (match := _ASSUMPTION.match(text, position)) is None:
            raise Error(f"{option} {text!r} is neither a condition nor of the form variable=value")
        name, written, position = match[1], match[2] or match[3] or match[4] or "", match.end()
        if (variable := _named(by_name, name)) is None:
            hint = f"did you mean '{nearest}'?" if (nearest := closest(name, by_name)) else None
            raise Error(f"{option} names {name!r}, which is no variable of {network.name}", hint=hint)
        number = None if variable.kind == "symbol" else _number(written)
        given: object = written if number is None else number
        if isinstance(variable, ListVariable) and written.startswith("["):
            items = _LIST_ITEM.findall(written[1:-1].strip())
            given = ["".join(each).strip() if (item := _number(each[2].strip())) is None else item for each in items]
        if (value := names.encode(variable, given)) is None:
            domain = render_domain(variable, variable.domain, network)
            why = names.fault_of(variable, given) or f"is not in its domain {domain}"
            fault = Error if number is None and written not in network.symbols else OutsideDomain
            raise fault(f"{option} gives {variable.name} the value {written}, which {why}")
        yield variable, value


def _by_name(network: Network) -> dict[str, Variable]:
    captioned = {caption: network.variables[index] for index, caption in network.captions.items()}
    return captioned | {variable.name: variable for variable in network.variables}


def _named(by_name: Mapping[str, Variable], name: str) -> Variable | None:
    unquoted = re.sub(r"""\s*([\[,\]])\s*""", r"\1", re.sub(r""""(.*?)"|(?<=[\[, ])'(.*?)'""", r"\1\2", name))
    return by_name.get(name) or by_name.get(unquoted) or by_name.get(name.replace(" ", ""))


def _number(text: str) -> int | Fraction | None:
    return Fraction(text) if _NUMBER.fullmatch(text) else _TRUTH.get(text)
