"""What may be a name."""

from __future__ import annotations

from unicodedata import category, is_normalized

STATEMENT_KEYWORDS = frozenset(["var", "param", "let", "def", "minimize", "maximize", "prefer", "place"])
KEYWORDS = STATEMENT_KEYWORDS | frozenset(
    ["for", "if", "elif", "else", "in", "not", "and", "or", "true", "false", "True", "False", "bool"]
)


def is_name(text: str) -> bool:
    """Whether a model can give this name to a variable."""
    if text.isascii():
        return text.isidentifier() and text not in KEYWORDS
    return (
        (text[0] == "_" or text[0].isalpha())
        and all(character == "_" or character.isalnum() or is_mark(character) for character in text)
        and is_normalized("NFC", text)
    )


def is_mark(character: str) -> bool:
    """Whether it is an accent, a vowel sign or a joiner: no letter, but part of a word."""
    return category(character) in ("Mn", "Mc") or character in "\u200c\u200d"
