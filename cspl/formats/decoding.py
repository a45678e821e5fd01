"""From bytes as people save them to text: composed (NFC), with `\\n` as its only line end."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
from collections.abc import Iterable
from functools import partial
from unicodedata import normalize

from cspl.errors import Error
from cspl.formats.compression import is_compressed, unpacked_blocks
from cspl.source import Source, Span
from cspl.text import closest

FilePath = str | os.PathLike[str]

STANDARD_INPUT = "-"
MAX_FILE_BYTES = 256 * 2**20
_BLOCK = 2**20

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_ARCHIVES = (b"PK\x03\x04", b"\x28\xb5\x2f\xfd", b"\xd0\xcf\x11\xe0")  # zip, Zstandard, and Office before 2007
_SAVE_AS_TEXT = "save it as plain text in UTF-8"


def read_source(path: FilePath) -> Source:
    """The text of a file, or of standard input for `-`."""
    source = decode(*read_bytes(path))
    source.path = None if os.fsdecode(path) == STANDARD_INPUT else os.fsdecode(path)
    return source


def read_bytes(path: FilePath, most_lines: int = MAX_FILE_BYTES) -> tuple[bytes, str]:
    """The content of a file, unpacked if it is compressed, and the name by which messages call it."""
    name = os.fsdecode(path)
    try:
        if name == STANDARD_INPUT:
            name = "<stdin>"
            content = _standard_input(name, most_lines)
        else:
            with open(name, "rb") as file:
                content = _joined(iter(partial(file.read, _BLOCK), b""), name, most_lines)
    except FileNotFoundError:
        raise Error(f"cannot read {name}: there is no such file", hint=_similar_file(name)) from None
    except OSError as error:
        raise Error(f"cannot read {name}: {str(error.strerror or error).lower()}") from None
    except ValueError:
        raise Error(f"cannot read {name!r}: that is no file name") from None
    if is_compressed(content):
        content = _joined(unpacked_blocks(content, name), f"{name}, once unpacked,", most_lines)
    return content, name


def decode(content: bytes, name: str, encoding: str | None = None) -> Source:
    """Decode as the user says, or else as whichever fits of UTF-8, UTF-16, UTF-32 and Windows-1252."""
    if content.startswith(_ARCHIVES) or is_compressed(content):
        raise Error(f"{name} is a compressed archive or an office document", hint=f"unpack it, or {_SAVE_AS_TEXT}")
    guessed = encoding is None
    encoding = encoding or _encoding(content)
    try:
        source = source_of(content.decode(encoding), name)
    except UnicodeDecodeError as error:
        source = source_of(content.decode(encoding, "replace"), name)
        place = len(source_of(content[: error.start].decode(encoding), name).text)
        message = f"the byte 0x{content[error.start]:02X} is no valid {encoding.upper()} here"
        span = None if "\0" in source.text else Span(source, place, place + 1)
        raise Error(message if span else f"{name} is no text file", span, hint=_SAVE_AS_TEXT) from None
    if "\0" in source.text:
        line = source.position(source.text.index("\0"))[0]
        raise Error(f"{name} is no text file: line {line} holds a zero byte", hint=_SAVE_AS_TEXT)
    if guessed and encoding == "windows-1252":
        _refuse_other_code_page(source)
    return source


def source_of(text: str, name: str) -> Source:
    """Text in the one form that the readers expect, without a byte-order mark or a DOS end-of-file mark."""
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    if "\r" in text:
        # CR CR LF is what CRLF becomes when Windows translates it a second time.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return Source(name, composed(text))


def composed(text: str) -> str:
    """The text with each accent joined to its letter."""
    return normalize("NFC", text)


def _standard_input(name: str, most_lines: int) -> bytes:
    if sys.stdin is None:
        raise Error("cannot read standard input: it is closed")
    if not hasattr(sys.stdin, "buffer"):  # replaced by a stream of text, as in a notebook
        return sys.stdin.read().encode(errors="replace")
    return _joined(iter(partial(sys.stdin.buffer.read, _BLOCK), b""), name, most_lines)


def _joined(blocks: Iterable[bytes], what: str, most_lines: int) -> bytes:
    content, lines = io.BytesIO(), 0
    for block in blocks:
        content.write(block)
        if content.tell() > MAX_FILE_BYTES:
            raise Error(f"{what} is larger than the limit of {MAX_FILE_BYTES >> 20} MB")
        if (lines := lines + block.count(b"\n")) > most_lines:
            raise Error(f"{what} has more lines than the limit of {most_lines:,}")
    return content.getvalue()


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero that goes with each digit, space and Latin letter.
    even, odd = content[0:400:2], content[1:400:2]
    for zeros, others, encoding in (odd, even, "utf-16-le"), (even, odd, "utf-16-be"):
        if zeros.count(0) > len(zeros) / 3 + others.count(0):
            return encoding
    if content.isascii():
        return "utf-8"
    # A file that is mostly UTF-8 is damaged; read as Windows-1252, its other letters would change in silence.
    valid = content.decode("utf-8", "ignore")
    stray_bytes = len(content) - len(valid.encode())
    wide_characters = len(valid) - len(valid.encode("ascii", "ignore"))
    return "utf-8" if wide_characters >= stray_bytes else "windows-1252"


def _refuse_other_code_page(source: Source) -> None:
    """Western words never have four accented letters in a row; Cyrillic or Chinese read this way has little else.

    In Japanese, every other character is one of a few rare signs.
    """
    for match in re.finditer(
        r"(?m)#.*|^c\s.*|((?:([¡-ÿ])(?!\2\2)){4,}|(?:[\u201a\u0192\u02c6\u2030\u2039\u0152][^\s,;]){3,})", source.text
    ):
        if match[1]:  # in a comment it does no harm
            message = "this text is neither in UTF-8 nor in Windows-1252"
            raise Error(message, Span(source, *match.span()), hint=_SAVE_AS_TEXT)


def _similar_file(name: str) -> str | None:
    folder, file_name = os.path.split(name)
    try:
        match = closest(file_name, os.listdir(folder or os.curdir), 0.75)
    except OSError:
        return None
    return f"did you mean {os.path.join(folder, match)}?" if match else None
