"""Tells the lines of a model, even a broken one, from those of a graph."""

from __future__ import annotations

import re

_STATEMENT = (
    r"(?i)(var|param|let|def|minimi[sz]e|maximi[sz]e|prefer|not|int|constraint|import)\s"
    r"|(for|if|elif|else)\b.*:|place\s.*\sat\b"
)
_OPERATOR = r"[=<>≠≤≥∈∉∧∨¬→↔*]|\.\.|&&|\|\||\w[(\[]|\s\+\s|^\w+ (and|or|in) \S+$"
# Quoted names, comments, the attributes of an edge, and the arrow in `1 -> 2`.
_NEUTRAL = r"""("[^"]*")|\s#.*|\s\{['"}].*|(?<=\d)\s?->\s?(?=\d)"""


def looks_like_code(text: str) -> bool:
    """Whether the line starts like a statement, or has a comparison, a range, a call or an index."""
    text = re.sub(_NEUTRAL, "", text)
    return bool(re.match(_STATEMENT, text) or re.search(_OPERATOR, text))
