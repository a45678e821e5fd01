"""Graphs as other tools keep them."""

import io
import json

import networkx
import pytest

from cspl.errors import Error
from cspl.formats import graph as graphs
from cspl.loading import load_text
from cspl.network.coloring import coloring_edges
from tests.command_line import on_text


def read(text, name="graph"):
    """The vertices with their places, and the edges."""
    network = load_text(text, name=name, k=3)
    labels = [network.captions.get(each.index, each.name.removeprefix("v")) for each in network.variables]
    places = {label: network.places.get(position) for position, label in enumerate(labels)}
    return places, {frozenset(labels[end] for end in edge) for edge in coloring_edges(network)}


def edges(text):
    return {frozenset(pair) for pair in text.split()}


def written(write):
    def text(graph):
        write(graph, stream := io.BytesIO())
        return stream.getvalue().decode()

    return text


WRITERS = {
    "node-link": lambda graph: json.dumps(networkx.node_link_data(graph)),
    "adjacency": lambda graph: json.dumps(networkx.adjacency_data(graph), indent=1),
    "cytoscape": lambda graph: json.dumps(networkx.cytoscape_data(graph)),
    "graphml": written(networkx.write_graphml),
    "gexf": written(networkx.write_gexf),
    "gml": written(networkx.write_gml),
    "neighbors": lambda graph: json.dumps(networkx.to_dict_of_lists(graph)),
    "adjlist": written(networkx.write_adjlist),
}


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("kind", [networkx.Graph, networkx.MultiDiGraph])
@pytest.mark.parametrize("names", [range(12), [f"Zürich{number}" for number in range(12)]], ids=["numbers", "names"])
@pytest.mark.parametrize("form", WRITERS)
def test_what_networkx_writes(form, names, kind):
    graph = kind(networkx.relabel_nodes(networkx.petersen_graph(), dict(enumerate(names))))
    graph.add_nodes_from((name, {"x": number / 2, "y": -1.0}) for number, name in enumerate(names))
    has_places = form not in ("neighbors", "adjlist")
    places = {str(name): (each["x"], each["y"]) if has_places else None for name, each in graph.nodes(data=True)}
    assert read(WRITERS[form](graph)) == (places, {frozenset(map(str, edge)) for edge in graph.edges()})


@pytest.mark.parametrize(
    "text",
    [
        "graph { a -- b -- c; a -- c c -- d }",
        '/* map */ strict digraph "G 1" {\n rankdir=LR\n node [shape=box]; a:n -> {b "c"} [label=<<b>x</b>>]\n'
        " subgraph cluster { b, d -> c }  // two\n}",
        "a: b c\nb: a c\nc: d\n",
        "Borders\na: b, c\nb: c\nc: d\nd:\n",
        "a -> b, c\nb -> c\nc -> d\n",
        "a: ['b', 'c']\nb: ['c']\nc: ['d']\n",
        "vertex,neighbors\na,b,c\nb,c,\nc,d,\nd,,\n",
        '[["a", "b"], ["b", "c"], ["a", "c"], ["c", "d"]]',
        '{"a": {"b": {"weight": NaN}, "c": {}}, "c": {"b": {}, "d": {}}}',
        '{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}, {"name": "d"}], "links": [{"source": 0, "target": 1},'
        '{"source": 1, "target": 2}, {"source": 0, "target": 2}, {"source": 2, "target": 3}]}',
        'Creator "x"\ngraph\n[\n'
        + "".join(f'node [ id {number} label "{name}" ]\n' for number, name in enumerate("abcd"))
        + "".join(f"edge [ source {first} target {second} ]\n" for first, second in ["01", "10", "12", "02", "23"])
        + "]",
    ],
)
def test_as_people_write_them(text):
    assert read(text) == (dict.fromkeys("abcd"), edges("ab bc ac cd"))


@pytest.mark.parametrize(
    "text",
    [
        'graph { a [pos="1,-2.5!"] }',
        'graph [ node [ id 0 label "a" graphics [ x 1 y -2.5 ] ] ]',
        'graph [ node [ id 0 label "a" Longitude 1 Latitude -2.5 ] ]',
        '{"nodes": [{"id": "a", "pos": [1, -2.5]}], "edges": []}',
    ],
)
def test_coordinates(text):
    assert read(text)[0] == {"a": (1, -2.5)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph { a -- b", "graph:1:1: error: the file ends"),
        ("graph {\n a -- ; }", "graph:2:7: error: expected a name"),
        ("graph " + "{" * 5000, "nested more than 30"),
        ("graph [ " + "a [ " * 5000, "nested more than 30"),
        ("<graphml>" + "<a>" * 5000, "nested more than 30"),
        ("[" * 5000, "30"),
        ("graph [\n node [ id 0 ]\n node ! ]", "graph:3:7: error: graph cannot be read as GML"),
        ("graph [ node [ id 0 ] edge [ source 0 target 1 ] ]", "undefined target 1"),
        ('<graphml><graph>\n<node id="a"/>\n<edge source="a" target="b"/></graph></graphml>', ":3:1: error: there is"),
        ("<graphml>\n<graph></graphml>", "graph:2:10: error: this is not valid XML"),
        ('<!DOCTYPE g [<!ENTITY a "aa">]><graphml/>', "entities are not read"),
        ('{"nodes": [1], "edges": [[1, 2]]}', "edge 1 of graph has the end '2'"),
        ('{"n": 8}', "give it as --data"),
        ('{"weights": [3, 4], "values": [5, 6]}', "give it as --data"),
        ("0 1 2\n1 2 3\n2 3 1\n3 0 1\n", "expected 2 fields"),  # a ring with weights
        ("0 1\n1 2\n2", "an edge needs two vertices"),
    ],
    ids=lambda each: each[:30],
)
def test_what_is_broken_is_refused(text, message):
    with pytest.raises(Error) as caught:
        read(text)
    assert message in str(caught.value)


@pytest.mark.parametrize("form", WRITERS)
def test_the_limits_hold(form, monkeypatch):
    monkeypatch.setattr(graphs, "MAX_CONSTRAINTS", 14)
    with pytest.raises(Error, match="more edges than the limit of 14"):
        read(WRITERS[form](networkx.petersen_graph()))


@pytest.mark.parametrize("text", ["9:00 10:00\n10:00 11:00", "Room: A,Room: B\nRoom: B,Room: C", "Day: 1,a\nDay: 2,a"])
def test_names_with_colons_make_no_adjacency_list(text):
    assert len(read(text)[1]) == 2 and len(read(text)[0]) == 3


def test_a_graph_without_lines_is_explained_and_converted():
    text = "[[0, 1], [1, 2], [2, 0], [2, 2]]"
    outcome = on_text("explain", text, "-k", 2)
    assert "v0 != v1" in outcome.out and "the loop at '2'" in outcome.err
    assert "v2 != v0" in on_text("convert", text).out
