from fractions import Fraction

import pytest

from cspl.blank import Blank
from cspl.errors import Error
from cspl.formats.data.json_values import parse_json
from cspl.source import Source

TEXT = '{"n": -8,\n "rows": [[1, 2], {"n": true}],\n "café": "l’été – “x”"}'
DATA = {"n": -8, "rows": [[1, 2], {"n": True}], "café": "l’été – “x”"}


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
    assert parse_json(Source("data", text)) == DATA


def test_decimals_are_exact_and_whole_values_are_integers():
    values = parse_json(Source("data", "[2.29, -0.1, 1e3, 2.0, 25e-3]"))
    assert values == [Fraction(229, 100), Fraction(-1, 10), 1000, 2, Fraction(1, 40)]
    assert type(values[2]) is type(values[3]) is int


def test_null_knows_its_place():
    data = parse_json(Source("data", '{"null": [null, "\\"null"],\n "b": null}'))
    assert data == {"null": [Blank(), '"null'], "b": Blank()}
    assert [data["null"][0].origin, data["b"].origin] == ["data, line 1, column 11", "data, line 2, column 7"]


def test_long_integers_are_exact():
    assert parse_json(Source("data", f'{{"n": {10**200 + 1}}}')) == {"n": 10**200 + 1}


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ('{"n": 1,\n "n": 2}', "2:2", "twice, first on line 1"),
        ('{"m": {"a": 1, "\\u0061": 2}}', "1:16", "twice"),
        ('{"n": NaN}', "1:7", "NaN"),
        ('{"m": -Infinity, "n": NaN}', "1:23", "NaN"),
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
        ('{"n": 1e-99999999}', "1:7", "too small"),
        ("", "1:1", "expected a value"),
    ],
    ids=lambda value: value[:20],
)
def test_faults_are_located(text, place, cause):
    with pytest.raises(Error) as caught:
        parse_json(Source("data", text))
    assert str(caught.value).startswith(f"data:{place}: error:") and cause in str(caught.value)
