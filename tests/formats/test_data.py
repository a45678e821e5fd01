import pytest

from cspl.errors import Error
from cspl.formats.data import parse_data, read_data
from cspl.source import Source

TEXT = '{"n": -8,\n "rows": [[1, 2], {"n": true}],\n "café": "l’été – “x”"}'
DATA = {"n": -8, "rows": [[1, 2], {"n": True}], "café": "l’été – “x”"}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file(tmp_path, encoding):
    (tmp_path / "data.json").write_text(TEXT, encoding)
    assert read_data(tmp_path / "data.json") == DATA


@pytest.mark.parametrize(
    "text",
    [
        TEXT.replace('"n"', "“n”"),
        TEXT.replace('"rows"', '"rows”\n'),
        TEXT.replace("-8", "\u22128"),
        TEXT.replace(": ", ":\u00a0"),
        TEXT.replace("café", "cafe\\u0301"),
    ],
)
def test_pasted_punctuation_is_mended_outside_strings(text):
    assert parse_data(Source("data", text)) == DATA


def test_long_integers_are_exact():
    assert parse_data(Source("data", f'{{"n": {10**200 + 1}}}')) == {"n": 10**200 + 1}


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ('{"n": 1,\n "n": 2}', "2:2", "twice, first on line 1"),
        ('{"m": {"a": 1, "\\u0061": 2}}', "1:16", "twice"),
        ('{"n": NaN}', "1:7", "NaN"),
        ('{"n": -Infinity}', "1:7", "Infinity"),
        ('{"n": 1e999}', "1:7", "too large"),
        ('{"n": ' + "9" * 50_000 + "}", "1:7", "digits"),
        ('{"n": ' + "[" * 50_000, "1:36", "nested"),
        ('{"n": ' + "[" * 40 + "]" * 40 + "}", "1:36", "nested"),
        ('{"n": [1, 2,]}', "1:12", "no comma"),
        ('{"n": [1, 2}', "1:12", "expected ]"),
        ('{"n": [1,\n2', "1:7", "never closed"),
        ('{"n": "red}', "1:7", "never closed"),
        ('{"n": "\\ud800"}', "1:7", "escape"),
        ('{"n": 1 "m": 2}', "1:9", "comma"),
        ('{"n": 08}', "1:7", "start with 0"),
        ('{"n": True}', "1:7", "write true"),
        ("{n: 1}", "1:2", "double quotes"),
        ("{'n': 1}", "1:2", "double quotes"),
        ('{"n": 1} // eight', "1:10", "comments"),
        ("\n[1, 2]", "2:1", "must be a JSON object"),
        ("", "1:1", "expected a value"),
    ],
    ids=lambda value: value[:20],
)
def test_faults_are_located(text, place, cause):
    with pytest.raises(Error) as caught:
        parse_data(Source("data", text))
    assert str(caught.value).startswith(f"data:{place}: error:") and cause in str(caught.value)
