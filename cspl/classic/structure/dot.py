"""Writes the constraint graph in Graphviz's DOT language."""

from __future__ import annotations

from cspl.network.network import Network
from cspl.text import printable


def write_dot(network: Network) -> str:
    """A node for each variable, an edge for each pair under a binary constraint, and a box for each wider one.

    A hidden variable is dashed.
    """
    # Captions may repeat, so the name identifies a node. No variable's name starts with `#`, as a box's does.
    lines = [f"graph {_quoted(network.name)} {{"]
    for variable in network.variables:
        caption = network.captions.get(variable.index)
        looks = ([] if caption is None else [f"label={_quoted(caption)}"]) + ["style=dashed"] * variable.hidden
        lines.append(f"  {_quoted(variable.name)} [{', '.join(looks)}];" if looks else f"  {_quoted(variable.name)};")

    labels: dict[tuple[int, ...], list[str]] = {}
    boxes = []
    for number, constraint in enumerate(network.constraints, 1):
        if len(constraint.scope) == 2:
            pair = tuple(sorted(variable.index for variable in constraint.scope))
            labels.setdefault(pair, []).extend([constraint.label] if constraint.label else [])
        elif len(constraint.scope) > 2:
            box = _quoted(f"#{number}")
            place = constraint.span.where if constraint.span else f"constraint {number}"
            boxes.append(f"  {box} [shape=box, label={_quoted(constraint.label or place)}];")
            boxes += [f"  {box} -- {_quoted(variable.name)};" for variable in constraint.scope]

    for pair, names in labels.items():
        edge = " -- ".join(_quoted(network.variables[index].name) for index in pair)
        lines.append(f"  {edge} [label={_quoted(', '.join(dict.fromkeys(names)))}];" if names else f"  {edge};")
    return "\n".join([*lines, *boxes, "}", ""])


def _quoted(text: str) -> str:
    """A DOT string that Graphviz shows as it stands. It would read `\\n` and `&lt;` as markup."""
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'
