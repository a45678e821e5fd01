import gzip
import io

import pytest

from cspl.errors import Error
from cspl.formats import decoding
from cspl.formats.decoding import decode, read_source

TEXT = "var café in {“à”, b}\n# 5 €\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(encoding, line_end):
    assert decode(TEXT.replace("\n", line_end).encode(encoding), "file").text == TEXT


def test_accents_are_composed():
    assert decode("cafe\u0301".encode(), "file").text == "caf\u00e9"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("é é\n".encode() + b"ab\xe9\n", "file:2:3: error: the byte 0xE9"),
        (b"one\n\x81\n", "file:2:1: error: the byte 0x81"),
        ("a\nb".encode("utf-16")[:-1], "file:2:1"),
        (gzip.compress(b"1 2\n"), "compressed"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "no text file"),
    ],
)
def test_what_is_no_text_is_refused(content, message):
    with pytest.raises(Error, match=message):
        decode(content, "file")


def test_files_that_cannot_be_read(tmp_path, monkeypatch):
    (tmp_path / "queens.csp").write_text("var x in 1..3")
    with pytest.raises(Error, match=r"(?s)no such file.*did you mean .*queens\.csp"):
        read_source(tmp_path / "quens.csp")
    with pytest.raises(Error, match="cannot read"):
        read_source(tmp_path)
    monkeypatch.setattr(decoding, "MAX_FILE_BYTES", 5)
    with pytest.raises(Error, match="larger than the limit"):
        read_source(tmp_path / "queens.csp")


@pytest.mark.parametrize("stream", [io.TextIOWrapper(io.BytesIO(TEXT.encode("utf-16"))), io.StringIO(TEXT)])
def test_standard_input(monkeypatch, stream):
    monkeypatch.setattr("sys.stdin", stream)
    source = read_source("-")
    assert (source.name, source.text) == ("<stdin>", TEXT)


@pytest.mark.parametrize(("word", "encoding"), [("Москва", "cp1251"), ("北京市", "gbk"), ("서울시", "cp949")])
def test_another_code_page_is_refused_unless_it_is_in_a_comment(word, encoding):
    with pytest.raises(Error, match="^file:2:3: error: this text is neither"):
        decode(f"a b\na {word}".encode(encoding), "file")
    assert decode(f"a b # {word}".encode(encoding), "file").text.startswith("a b #")


def test_japanese_in_its_code_page_is_not_read_as_western_text():
    with pytest.raises(Error, match="neither in UTF-8"):
        decode("name\nサラダ\n".encode("cp932"), "t.csv")
