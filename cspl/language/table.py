"""The grammar's LALR table, stored so that reading a model need not import Lark.

A wheel ships the table beside the grammar. Where it is missing or was made from another grammar, it is made on first
use and kept there, or else in the user's cache folder, or else only in memory.
"""

from __future__ import annotations

import marshal
import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

GRAMMAR_FILE = "cspl.lark"
TABLE_FILE = "cspl.table"
_FORMAT = 2  # raise it when `table_compiler` changes what it stores

# What to do with a rule's parts: the symbol they reduce to; how many they are; the places of those to keep (None for a
# rule that only renames its one part); the kind of node to make (None to hand the parts on); whether a lone child
# stands in for that node.
Reduction = tuple[str, int, tuple[int, ...] | None, str | None, bool]


class ParseTable:
    __slots__ = ("actions", "pattern", "rules", "spellings", "start")

    def __init__(self, fields: dict[str, Any]) -> None:
        self.actions: list[dict[str, int]] = fields["actions"]  # by state and symbol: the next state, or ~rule
        self.rules: list[Reduction] = fields["rules"]
        self.start: int = fields["start"]
        self.spellings: dict[str, str] = fields["spellings"]  # the kind of token that each keyword and sign is
        self.pattern: str = fields["pattern"]  # matches one token, in a group named for its class


_loaded: list[ParseTable] = []


def parse_table() -> ParseTable:
    if not _loaded:
        folder = __import__("cspl.grammar", fromlist=["__path__"]).__path__[0]
        _loaded.append(load_table(folder, _cache_folder()))
    return _loaded[0]


def load_table(grammar_folder: str, cache_folder: str) -> ParseTable:
    grammar = read_grammar(grammar_folder)
    folders = (grammar_folder, cache_folder)
    for folder in folders:
        try:
            with open(os.path.join(folder, TABLE_FILE), "rb") as file:
                version, origin, fields = marshal.loads(file.read())
            if (version, origin) == (_FORMAT, grammar):
                return ParseTable(fields)
        except (OSError, EOFError, ValueError, TypeError, KeyError):
            continue
    from cspl.language.table_compiler import compile_grammar

    fields = compile_grammar(grammar)
    for folder in folders:
        try:
            store_table(folder, grammar, fields)
            break
        except OSError:
            continue
    return ParseTable(fields)


def read_grammar(folder: str) -> str:
    with open(os.path.join(folder, GRAMMAR_FILE), encoding="utf-8") as file:
        return file.read()


def store_table(folder: str, grammar: str, fields: dict[str, Any]) -> None:
    """Write the table in one step, so that another process never reads half of it."""
    os.makedirs(folder, exist_ok=True)
    path = os.path.join(folder, TABLE_FILE)
    draft = f"{path}.{os.urandom(4).hex()}"
    try:
        with open(draft, "wb") as file:
            file.write(marshal.dumps((_FORMAT, grammar, fields)))
        os.replace(draft, path)
    finally:
        if os.path.exists(draft):
            os.remove(draft)


def _cache_folder() -> str:
    root = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    return os.path.join(root, "cspl")
