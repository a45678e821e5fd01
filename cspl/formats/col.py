"""DIMACS graphs: `p edge VERTICES EDGES`, then a line `e FROM TO` for each edge. Vertices count from 1."""

from __future__ import annotations

from cspl.errors import Error
from cspl.formats import dimacs
from cspl.formats.code import looks_like_code
from cspl.formats.graph import Graph
from cspl.formats.lines import Lines, field_span, fields, header_count, is_number, shown
from cspl.limits import MAX_CONSTRAINTS, MAX_VARIABLES

HEADER = "p edge VERTICES EDGES"
_KINDS = ("edge", "edges", "col", "graph")
_IGNORED = ("n", "d", "v", "x")  # vertex weights, and notes on how the graph was made


def recognizes(lines: Lines) -> bool:
    if dimacs.header_kind(lines) is not None:
        return True
    if lines.sample:
        return 2 * sum(map(_is_edge, lines.sample)) > len(lines.sample)
    # Nothing but `c` lines: a file cut short above its header, unless each joins the vertex c to another.
    texts = [text for _, text in lines]
    return any(len(fields(text)) != 2 for text in texts) and not all(map(looks_like_code, texts))


def read(lines: Lines) -> Graph:
    header, text = dimacs.read_header(lines, HEADER, _is_edge)
    _, kind, vertices, edges = fields(text)
    if kind.lower() not in _KINDS:
        message = f"cspl does not read DIMACS problems of the kind {shown(kind)}"
        raise Error(message, field_span(header, kind), hint="it reads `p edge` and `p cnf`")
    count = header_count(vertices, header, "vertices", MAX_VARIABLES)
    promised = header_count(edges, header, "edges", MAX_CONSTRAINTS)

    graph = Graph(lines)
    for number in range(1, count + 1):
        lines.budget.check()
        graph.add_vertex(str(number), header)
    for span, text in lines.after(graph.add_clean_edges(header.end, "e ")):
        words = text.split()
        if len(words) != 3 or words[0] != "e" or not (words[1].isdigit() and words[2].isdigit()):
            words = fields(text.lower()) or [text]
            if dimacs.is_comment(text) or (words[0] in _IGNORED and len(words) > 1):
                continue
            dimacs.refuse_second_header(span, text, header)
            if len(words) != 3 or words[0] != "e":
                raise Error("expected an edge, written `e FROM TO`", span)
        graph.add_edge(words[1], words[2], span)

    if _counts_twice(graph, promised):
        message = f"the header promises {promised:,} edges and the file lists half as many"
        lines.warn(message, header, "it is read as counting each edge twice; check that the file is not cut short")
    else:
        graph.check_edge_count(promised, header)
    return graph


def _counts_twice(graph: Graph, promised: int) -> bool:
    """Some published files count each edge from both its ends, yet list it once.

    So does a file cut short at the middle, which is the likelier when vertices are left without an edge.
    """
    if not 0 < promised == 2 * graph.edge_lines == 2 * len(graph.edges):
        return False
    count = len(graph.spans)
    return promised > count * (count - 1) // 2 or len({end for edge in graph.edges for end in edge}) == count


def _is_edge(text: str) -> bool:
    words = fields(text)
    return len(words) == 3 and words[0] in ("e", "E") and is_number(words[1]) and is_number(words[2])
