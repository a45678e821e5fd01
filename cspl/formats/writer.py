"""Writes a network as a `.csp` file that reads back with the same meaning."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import groupby

from cspl.network.coloring import coloring_edges
from cspl.network.domain import Domain
from cspl.network.network import Constraint, Declaration, Network, Value
from cspl.network.render import render, render_domain
from cspl.network.spelling import Spelling, quoted, spelling_of

WIDTH = 100


def write_model(network: Network, heading: Sequence[str] = (), comments: Mapping[Constraint, str] | None = None) -> str:
    """The text of the model, under the comment lines of `heading`. Each of `comments` goes above its constraint."""
    spelling = spelling_of(network)
    variables = network.variables
    sections: list[Iterable[str]] = [
        [*map(_comment, heading or [_summary(network)]), *_declarations(network)],
        (_comment(f"{variables[index].name} is {quoted(caption)}") for index, caption in network.captions.items()),
        (
            f"place {spelling.variable(variables[index])} at ({_decimal(x)}, {_decimal(y)})"
            for index, (x, y) in network.places.items()
        ),
        _constraints(network, comments or {}),
        _goals(network),
    ]
    return "\n\n".join(filter(None, ("\n".join(section).strip("\n") for section in sections))) + "\n"


def unused_names(network: Network, candidates: Iterable[str]) -> Iterator[str]:
    """The candidates that name no variable, array or symbol."""
    taken = {*network.symbols, *(declaration.name for declaration in network.declarations)}
    return (name for name in candidates if name not in taken)


def _summary(network: Network) -> str:
    name = os.path.basename(network.name)
    return f"From {name}. Variables: {len(network.variables)}. Constraints: {len(network.constraints)}."


def _declarations(network: Network) -> Iterator[str]:
    spelling = spelling_of(network)
    colors = _colors_name(network)
    if colors:
        yield f"param {colors} = {network.variables[0].domain.size}"
    if symbols := _symbols_outside_domains(network):
        name = next(unused_names(network, ("Symbols" + "_" * more for more in range(10**9))))
        yield _wrapped(f"let {name} = {{{', '.join(map(spelling.value, symbols))}}}")

    def domain(declaration: Declaration) -> str:
        if colors:
            return f"1..{colors}"
        first = declaration.variables[0] if declaration.variables else None
        return render_domain(first, first.domain, network) if first else "bool"

    for values, declarations in groupby(network.declarations, domain):
        names = [_declared(declaration, spelling) for declaration in declarations]
        for line in _filled(names, max(WIDTH // 2, WIDTH - len(f"var  in {values}"))):
            yield f"var {line} in {_wrapped(values)}"


def _colors_name(network: Network) -> str | None:
    """The name for the number of colors, if the network is the coloring of a graph."""
    if coloring_edges(network) is None or any(declaration.axes for declaration in network.declarations):
        return None
    domain = network.variables[0].domain
    if domain != Domain.between(1, domain.size) or any(variable.kind != "integer" for variable in network.variables):
        return None
    return next(unused_names(network, ["k", "colors", "number_of_colors"]), None)


def _symbols_outside_domains(network: Network) -> list[str]:
    domains = {variable.domain for variable in network.variables if variable.kind == "symbol"}
    inside = {value for domain in domains for value in domain}
    return [symbol for value, symbol in enumerate(network.symbols) if value not in inside]


def _declared(declaration: Declaration, spelling: Spelling) -> str:
    axes = ", ".join(_axis(axis, spelling) for axis in declaration.axes)
    return f"{declaration.name}[{axes}]" if axes else declaration.name


def _axis(keys: Sequence[Value], spelling: Spelling) -> str:
    if keys and type(first := keys[0]) is int and list(keys) == list(range(first, first + len(keys))):
        return f"{first}..{keys[-1]}"
    return f"[{', '.join(map(spelling.value, keys))}]"


def _constraints(network: Network, comments: Mapping[Constraint, str]) -> Iterator[str]:
    for constraint in network.constraints:
        if constraint in comments:
            yield "\n" + _comment(comments[constraint])
        yield _wrapped(_label(constraint) + render(constraint.expression, network, "boolean"))


def _goals(network: Network) -> Iterator[str]:
    for preference in network.preferences:
        weight = "" if preference.weight == 1 else f" weight {preference.weight}"
        yield _wrapped(f"prefer {render(preference.constraint.expression, network, 'boolean')}{weight}")
    if objective := network.objective:
        yield _wrapped(f"{'maximize' if objective.maximize else 'minimize'} {render(objective.expression, network)}")


def _label(constraint: Constraint) -> str:
    return "" if constraint.label is None else f"{quoted(constraint.label)}: "


def _comment(text: str) -> str:
    return "# " + "".join(character if character.isprintable() else " " for character in text)


def _decimal(value: float) -> str:
    """The shortest decimal that reads back as the same float, with no exponent."""
    text = repr(value)
    return (format(Decimal(text), "f") if "e" in text else text).removesuffix(".0")


def _wrapped(statement: str) -> str:
    """Break a long statement after commas, which in an expression stand only inside brackets."""
    if len(statement) <= WIDTH:
        return statement
    pieces = re.findall(r'((?:"(?:[^"\\]|\\.)*+"|[^,"]++|,(?! ))++)(?:, |$)', statement)
    return ",\n    ".join(_filled(pieces, WIDTH - 5))


def _filled(items: Iterable[str], width: int) -> Iterator[str]:
    """Lines of items with commas between them."""
    line = ""
    for item in items:
        if line and len(line) + len(item) + 2 > width:
            yield line
            line = ""
        line = f"{line}, {item}" if line else item
    yield line
