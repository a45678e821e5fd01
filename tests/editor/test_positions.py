import pytest
from lsprotocol.types import Position

from cspl.editor.positions import EditedText
from cspl.formats.decoding import source_of


@pytest.mark.parametrize(
    ("before", "line", "columns"),
    [
        ("ab ", 0, (3, 3, 3)),
        ("a\r\nb\rc\n ", 3, (1, 1, 1)),
        ("\f\u2028\x85", 0, (6, 3, 3)),
        ("\ufeffa ", 0, (5, 3, 3)),
        ("\ufeffa\n", 1, (0, 0, 0)),
        ("\U0001f600é ", 0, (7, 4, 3)),
        ("e\u0301e\u0323\u0302", 0, (8, 5, 5)),
        ("\u1112\u1161\u11ab ", 0, (10, 4, 4)),  # three parts of one Korean syllable
        ("\u0958 ", 0, (4, 2, 2)),  # normalizing makes this longer
        ("\ud800", 0, (3, 1, 1)),
    ],
)
def test_columns_count_the_units_of_the_editors_own_text(before, line, columns):
    for encoding, column in zip(("utf-8", "utf-16", "utf-32"), columns, strict=True):
        content = f"{before}X e\u0301\r\n\x1a"
        text = EditedText("m", content, encoding)
        assert text.source.text == source_of(content, "m").text
        offset = text.source.text.index("X")
        assert text.position(offset) == Position(line, column)
        assert text.offset(Position(line, column)) == offset


def test_a_place_past_an_end_means_that_end():
    text = EditedText("m", "é\r\nab")
    assert [text.offset(Position(*place)) for place in [(0, 9), (1, 9), (7, 0)]] == [1, 4, 4]
    assert text.position(5) == Position(1, 2)
