"""Files packed by gzip, bzip2 or xz, known by their first bytes."""

from __future__ import annotations

import io
import os
import re
import zlib
from collections.abc import Iterator

from cspl.errors import Error

_GZIP = b"\x1f\x8b"
_XZ = b"\xfd7zXZ\0"
_BZIP2 = re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)")  # then a first block, or the end of an empty stream
_ENDINGS = (".gz", ".bz2", ".xz")
_BLOCK = 2**20


def is_compressed(content: bytes) -> bool:
    return content.startswith((_GZIP, _XZ)) or bool(_BZIP2.match(content))


def unpacked_blocks(content: bytes, name: str) -> Iterator[bytes]:
    """The content a little at a time, so that the caller can stop where it grows too large."""
    try:
        stream, damage = _open(content)
    except ImportError as missing:
        raise Error(f"cannot unpack {name}: this Python lacks {missing.name}", hint="unpack it first") from None
    try:
        with stream:
            while block := stream.read(_BLOCK):
                yield block
    except EOFError:
        raise Error(f"cannot unpack {name}: it is cut short") from None
    except (OSError, damage):
        raise Error(f"cannot unpack {name}: it is damaged") from None


def stem_and_ending(name: str) -> tuple[str, str]:
    """Such as `Menu` and `.csv` for `data/Menu.CSV.gz`."""
    stem, ending = os.path.splitext(os.path.basename(name))
    if ending.lower() in _ENDINGS:
        stem, ending = os.path.splitext(stem)
    return stem, ending.lower()


def _open(content: bytes) -> tuple[io.BufferedIOBase, type[Exception]]:
    """A stream, and what it raises for damage. Python may be built without any of these modules."""
    if content.startswith(_GZIP):
        import gzip

        return gzip.GzipFile(fileobj=io.BytesIO(content)), zlib.error
    if content.startswith(_XZ):
        import lzma

        return lzma.LZMAFile(io.BytesIO(content)), lzma.LZMAError
    import bz2

    return bz2.BZ2File(io.BytesIO(content)), OSError
