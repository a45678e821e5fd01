"""Writes a network as a `.csp` file that reads back with the same meaning."""

from __future__ import annotations

import os
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import count, cycle, groupby, islice

from cspl.errors import Diagnostic
from cspl.network.coloring import coloring_edges
from cspl.network.domain import Domain
from cspl.network.expression import Variable
from cspl.network.lists import ListVariable, is_partition
from cspl.network.network import Constraint, Declaration, Network, Value
from cspl.network.render import render, render_domain, render_objective
from cspl.network.render_lists import items_text
from cspl.network.spelling import Spelling, number_text, quoted, spelling_of

WIDTH = 100


def write_model(network: Network, heading: Sequence[str] = (), comments: Mapping[Constraint, str] | None = None) -> str:
    """The text of the model, under the comment lines of `heading`. Each of `comments` goes above its constraint."""
    spelling = spelling_of(network)
    variables = network.variables
    lets: dict[Hashable, tuple[str, str]] = {}
    spelling.lets = lets
    try:
        constraints, goals = list(_constraints(network, comments or {})), list(_goals(network))
    finally:
        spelling.lets = None
    sections: list[Iterable[str]] = [
        [*map(_comment, [*(heading or [_summary(network)]), *_left_out(network)]), *_declarations(network)],
        (_comment(f"{variables[index].name} is {quoted(caption)}") for index, caption in network.captions.items()),
        (
            f"place {spelling.variable(variables[index])} at ({_decimal(x)}, {_decimal(y)})"
            for index, (x, y) in network.places.items()
        ),
        (
            _comment(f"{name} is {quoted(each.name)}")
            for each, name in spelling.names.items()
            if _is_renamed(each, name)
        ),
        (_wrapped(f"let {name} = {value}") for name, value in lets.values()),
        constraints,
        goals,
        [] if spelling.names or network.constraints else ["0 == 0  # a file of comments alone would be an error"],
    ]
    return "\n\n".join(filter(None, ("\n".join(section).strip("\n") for section in sections))) + "\n"


def losses(network: Network) -> list[Diagnostic]:
    """Warnings of what a user would miss in the written model."""
    hint = "its params, `let`s and functions are expanded away; write the prints again in terms of the variables"
    message = (
        f"the converted model has no `{'print' if network.printer else 'show'}`, so it lists its variables instead"
    )
    has_output = network.printer or (network.outputs and network.outputs.shows)
    return [Diagnostic(message, hint=hint, severity="warning")] if has_output else []


def unused_names(network: Network, candidates: Iterable[str]) -> Iterator[str]:
    """The candidates that name no variable, array or symbol."""
    taken = _taken_names(network)
    return (name for name in candidates if name not in taken)


def _taken_names(network: Network) -> set[str]:
    axes = (axis for array in network.declarations for axis in array.axes if not isinstance(axis, range))
    keys = (key for axis in axes for key in axis if isinstance(key, str))
    return {*network.symbols, *spelling_of(network).names.values(), *keys}


def _summary(network: Network) -> str:
    name = os.path.basename(network.name)
    return f"From {name}. Variables: {len(network.variables)}. Constraints: {len(network.constraints)}."


def _left_out(network: Network) -> Iterator[str]:
    if network.printer:
        yield "The original's `print` statements are left out."
    if network.phases or network.warm_start:
        yield "The original's search annotations are left out."


def _is_renamed(declaration: Declaration, name: str) -> bool:
    return name != declaration.name and not all(variable.hidden for variable in declaration.variables)


def _declarations(network: Network) -> Iterator[str]:
    spelling = spelling_of(network)
    colors = _colors_name(network)
    if colors:
        yield f"param {colors} = {network.variables[0].domain.size}"
    if symbols := _symbols_outside_domains(network):
        name = next(unused_names(network, ("Symbols" + "_" * more for more in count())))
        yield _wrapped(f"let {name} = {{{', '.join(map(spelling.value, symbols))}}}")

    def form(declaration: Declaration) -> tuple[str, str | None, object]:
        """Its first words, its domain unless each element has its own, and what its lists share."""
        variables = declaration.variables
        opening = "hidden var" if variables and variables[0].hidden else "var"
        if colors or not variables:
            return opening, f"1..{colors}" if colors else "bool", None
        if isinstance(first := variables[0], ListVariable):
            domains = {_domain(each, network) for each in variables[: 1 if first.family.lists[1:] else None]}
            return opening, domains.pop() if len(domains) == 1 else None, first.family
        return opening, _domain(variables[0], network) if _has_one_domain(declaration) else None, None

    taken = _taken_names(network)
    for (opening, values, family), declarations in groupby(spelling.names, form):
        if values is None:
            for array in declarations:
                yield from _with_own_domains(opening, array, network, taken)
            continue
        names = [_declared(declaration, spelling) for declaration in declarations]
        for line in (
            [", ".join(names)] if family else _filled(names, max(WIDTH // 2, WIDTH - len(f"{opening}  in {values}")))
        ):
            yield f"{opening} {line} in {_wrapped(values)}"


def _domain(variable: Variable, network: Network) -> str:
    return render_domain(variable, variable.domain, network)


def _has_one_domain(declaration: Declaration) -> bool:
    return len({(each.domain.written, each.kind, each.scale) for each in declaration.variables}) <= 1


def _with_own_domains(opening: str, array: Declaration, network: Network, taken: set[str]) -> Iterator[str]:
    """A map from the indexes to the domains, and the declaration that looks them up."""
    spelling = spelling_of(network)
    name = spelling.names[array]
    table = next(each for more in count() if (each := f"{name}_domains{'_' * more}") not in taken)
    taken.add(table)
    indexes = list(islice((each for number in count(1) if (each := f"i{number}") not in taken), len(array.axes)))
    domains = [_domain(variable, network) for variable in array.variables]
    lookup = f"{table}[{']['.join(indexes)}]"
    if families := [each.family for each in array.variables if isinstance(each, ListVariable)]:
        is_fixed = all(family.length is not None for family in families)
        domains = [f"[{items_text(each.shown, spelling)}{f', {each.length}' * is_fixed}]" for each in families]
        lookup = f"{'permutations' if is_fixed else 'sequences'}(*{lookup})"
    maps = ["{false, true}" if domain == "bool" else domain for domain in domains]
    for keys in map(spelling.keys, reversed(array.axes)):
        entries = [f"{key}: {inner}" for key, inner in zip(cycle(keys), maps)]
        maps = [f"{{{', '.join(entries[start : start + len(keys)])}}}" for start in range(0, len(maps), len(keys))]
    clauses = (f"for {index} in {_axis(axis, spelling)}" for index, axis in zip(indexes, array.axes, strict=True))
    yield _wrapped(f"let {table} = {maps[0]}")
    yield _wrapped(f"{opening} {name}[{', '.join(indexes)}] in {lookup} {' '.join(clauses)}")


def _colors_name(network: Network) -> str | None:
    """The name for the number of colors, if the network is the coloring of a graph."""
    if coloring_edges(network) is None or any(declaration.axes for declaration in network.declarations):
        return None
    domain = network.variables[0].domain
    if domain != Domain.between(1, domain.size) or any(
        each.kind != "integer" or each.scale != 1 for each in network.variables
    ):
        return None
    return next(unused_names(network, ["k", "colors", "number_of_colors"]), None)


def _symbols_outside_domains(network: Network) -> list[str]:
    """Those that no plain `var` statement defines."""
    shared = [each.variables[0] for each in network.declarations if each.variables and _has_one_domain(each)]
    domains = {variable.domain for variable in shared if variable.kind == "symbol"}
    inside = {value for domain in domains for value in domain}
    return [symbol for value, symbol in enumerate(network.symbols) if value not in inside]


def _declared(declaration: Declaration, spelling: Spelling) -> str:
    axes = ", ".join(_axis(axis, spelling) for axis in declaration.axes)
    return spelling.names[declaration] + (f"[{axes}]" if axes else "")


def _axis(keys: Sequence[Value], spelling: Spelling) -> str:
    if keys and type(first := keys[0]) is int and list(keys) == list(range(first, first + len(keys))):
        return f"{first}..{keys[-1]}"
    return f"[{', '.join(spelling.keys(keys))}]"


def _constraints(network: Network, comments: Mapping[Constraint, str]) -> Iterator[str]:
    for constraint in network.constraints:
        if is_partition(constraint.expression):  # the declaration says it
            continue
        if constraint in comments:
            yield "\n" + _comment(comments[constraint])
        yield _wrapped(_label(constraint) + render(constraint.expression, network, "boolean"))


def _goals(network: Network) -> Iterator[str]:
    for preference in network.preferences:
        weight = "" if preference.weight == 1 else f" weight {number_text(preference.weight)}"
        yield _wrapped(f"prefer {render(preference.constraint.expression, network, 'boolean')}{weight}")
    for objective in network.objectives:
        falls = objective.outer is not None and objective.outer.factor < 0
        yield _wrapped(
            f"{'maximize' if objective.maximize != falls else 'minimize'} {render_objective(objective, network)}"
        )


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
