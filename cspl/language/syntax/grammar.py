"""Lark's parser for the grammar. Computing its LALR table takes far longer than reading a model, so it is cached.

The cache lies beside the grammar's bytecode or, where that is read-only, in the user's cache folder. Without either,
each process computes the table anew.
"""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib import import_module
from io import BytesIO
from pathlib import Path

import lark

from cspl.language.syntax.builder import Builder
from cspl.language.syntax.unit_reductions import skip_unit_reductions

GRAMMAR_FILE = Path(import_module("cspl.grammar").__path__[0], "cspl.lark")
_OPTIONS = {"parser": "lalr", "lexer": "basic", "start": ["start", "field"], "keep_all_tokens": True}
_CHECKSUM_BYTES = 32


@cache
def lark_parser() -> lark.Lark:
    """The one parser of a process. It keeps nothing of a text, so threads can share it."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    folders = [GRAMMAR_FILE.parent / "__pycache__", Path(user_cache, "cspl")]
    parser = cached_parser(GRAMMAR_FILE.read_text(encoding="utf-8"), [each for each in folders if each.is_absolute()])
    skip_unit_reductions(parser)
    return parser


def cached_parser(grammar: str, folders: Sequence[Path]) -> lark.Lark:
    origin = sha256(repr((grammar, _OPTIONS, lark.__version__, sys.version_info[:2])).encode()).hexdigest()
    paths = [folder / f"parser-{origin[:20]}.pickle" for folder in folders]
    for path in paths:
        with suppress(Exception):  # unpickling can raise anything, and the table can always be computed
            return _load(path)
    parser = lark.Lark(grammar, transformer=Builder(), **_OPTIONS)
    for path in paths:
        with suppress(OSError):
            _store(parser, path)
            break
    return parser


def _load(path: Path) -> lark.Lark:
    with path.open("rb") as file:
        if not _trusted(os.fstat(file.fileno())):
            raise PermissionError(path)
        checksum, content = file.read(_CHECKSUM_BYTES), file.read()
    if sha256(content).digest() != checksum:
        raise ValueError(f"{path} is damaged")
    return lark.Lark.load(BytesIO(content))


def _trusted(status: os.stat_result) -> bool:
    """A pickle can run code, so only this user, or whoever installed cspl, may have written it."""
    if sys.platform == "win32":  # the modes say nothing there, and both folders are private
        return True
    return status.st_uid in (os.geteuid(), GRAMMAR_FILE.stat().st_uid) and not (
        status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
    )


def _store(parser: lark.Lark, path: Path) -> None:
    """Write the file in one step, so that another process never reads half of it."""
    content = BytesIO()
    parser.save(content)
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.urandom(8).hex()}")
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o644)) as file:
            file.write(sha256(content.getvalue()).digest() + content.getvalue())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
