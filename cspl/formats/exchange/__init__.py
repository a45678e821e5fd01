"""The formats in which graph tools exchange graphs: JSON, DOT, GraphML, GEXF and GML."""

from __future__ import annotations

import re

from cspl.formats.compression import stem_and_ending
from cspl.formats.graph import Graph
from cspl.formats.lines import Lines

_COMMENTS = r"(?:\s++|(?:#|//|```).*+|/\*(?s:.*?)\*/)*+"
_OPENINGS = {
    "dot": rf"""(?i){_COMMENTS}(?:strict\s+)?(?:di)?graph\b\s*(?:[\w.]+|"[^"]*")?{_COMMENTS}\{{""",
    "gml": r"""(?:\s++|#.*+|(?i:creator|version|comment)\s+(?:"[^"]*"|[\d.]+))*+graph\s*\[""",
    "xml": r"\s*<(?:\?xml|!--|!DOCTYPE|graphml|gexf)",
    "json": rf"""{_COMMENTS}(?:\{{\s*["}}]|\[\s*[\[{{])""",
}


def recognizes(lines: Lines) -> bool:
    return stem_and_ending(lines.source.name)[1] != ".csp" and _kind(lines) is not None


def read(lines: Lines) -> Graph:
    """Most graphs come in none of these formats, so each reader is imported when it is needed."""
    match _kind(lines):
        case "dot":
            from cspl.formats.exchange.dot import read_dot as reader
        case "json":
            from cspl.formats.exchange.json_graphs import read_json as reader
        case "gml":
            from cspl.formats.exchange.markup import read_gml as reader
        case _:
            from cspl.formats.exchange.markup import read_xml as reader
    return reader(lines)


def _kind(lines: Lines) -> str | None:
    return next((kind for kind, opening in _OPENINGS.items() if re.match(opening, lines.text)), None)
