"""Text pasted from slides and word processors."""

from __future__ import annotations

import re

from cspl.language.names import is_mark

_STRING_OR_UNUSUAL = re.compile(
    r"""(?P<kept>"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'|\#.*)
      | (?P<double>[“”„"](?:[^“”"\\\n]|\\.)*+[“”"])
      | (?P<single>[‘’‚'](?:[^‘’'\\\n]|\\.|’(?=\w))*+[‘’'])
      | [^\x00-\x7f]""",
    re.VERBOSE,
)
_DASHES = "‐‑‒–—―−﹣－"
_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"


def plain_shape(text: str) -> str:
    """A text of the same length that splits into the same tokens as a plainly typed one would.

    Marks become underscores, so that they stay inside their word. The text of a name or a string must therefore be
    taken from the original.
    """
    return _STRING_OR_UNUSUAL.sub(_plain, text)


def _plain(match: re.Match[str]) -> str:
    text = match[0]
    if match.lastgroup:
        return text if match.lastgroup == "kept" else f'"{"_" * (len(text) - 2)}"'
    if text.isspace() or text in _INVISIBLE:
        return " "
    if text in _DASHES:
        return "-"
    return "_" if is_mark(text) else text
