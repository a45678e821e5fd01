"""Whatever the input, reading ends in a result or an `Error`."""

import json
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from cspl.errors import Error
from cspl.formats.data.json_values import parse_json
from cspl.formats.decoding import decode
from cspl.formats.writer import write_model
from cspl.loading import load_text
from cspl.network.coloring import coloring_edges
from cspl.source import Source

FILES = [
    "3 2\n0 0 5\n1 1,5 -2\n2 3 7\n0 1\n1 2\n",
    "c title\np edge 3 2\ne 1 2\ne 2 3\n",
    "p cnf 3 2\n1 -2 0\n2 3 0\n%\n0\n",
    "from to\n0 1\n1 2\n",
    'source,target\nNew York,"a, b"\nk,max\n',
    "1 2\n",
    "",
]
PIECES = st.sampled_from(
    [*"\n\n  \t,;|\"'#%-+.0123cepx()[]{}:\\", "²", "٣", "\xa0", "“", "”", "−", "\x0c", "\x1f", "1e999", "nan", "9" * 40]
) | st.characters(exclude_categories=["Cs"])


@st.composite
def damaged(draw, texts):
    text = draw(st.sampled_from(texts))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(text)))
        text = text[:start] + "".join(draw(st.lists(PIECES, max_size=4))) + text[start + draw(st.integers(0, 6)) :]
    return text


@settings(max_examples=200)
@given(damaged(FILES), st.sampled_from([None, 3]))
def test_a_damaged_file_is_refused_or_converts_faithfully(text, k):
    try:
        network = load_text(text, k=k)
    except Error as error:
        assert "error:" in str(error)
        return
    again = load_text(write_model(network))
    assert [variable.name for variable in again.variables] == [variable.name for variable in network.variables]
    assert (coloring_edges(again), again.places) == (coloring_edges(network), network.places)


@settings(max_examples=200)
@given(damaged(['{"n": -8, "a": [[1.5, true], {"b": "c\\u00e9"}]}', "{}"]))
def test_damaged_data_is_refused_with_a_place_or_read_as_json_would(text):
    try:
        data = parse_json(Source("data", text))
    except Error as error:
        assert str(error).startswith("data:")
        return
    with suppress(json.JSONDecodeError):
        expected = json.loads(text)
        assert not isinstance(expected, dict) or len(expected) == len(data)


@given(st.sampled_from([b"", b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf", b"\xff\xfe\0\0"]), st.binary(max_size=20))
def test_any_bytes(mark, content):
    try:
        assert "\r" not in decode(mark + content, "file").text
    except Error as error:
        assert "file" in str(error)
