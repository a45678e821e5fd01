"""Follows a name into the file that it is imported from, as that file is saved."""

from __future__ import annotations

from cspl.budget import Budget
from cspl.editor.cursor import Word
from cspl.editor.index import Definition, Index
from cspl.errors import Error
from cspl.formats.decoding import read_source
from cspl.language.diagnostics.errors import ModelError
from cspl.language.expand.imports import path_of
from cspl.language.syntax import nodes

_SECONDS = 1.0  # for reading one file, while the editor waits


def imported_file(index: Index, module: nodes.Word) -> Index | None:
    try:
        return Index(read_source(path_of(index.source, module)), Budget(_SECONDS))
    except (Error, ModelError):
        return None


def owner_file(word: Word, index: Index) -> Index | None:
    """The file that `rules` stands for, in `rules.rest`."""
    owner = index.find(word.owner, word.start) if word.owner else None
    return imported_file(index, owner.module) if owner and owner.module and not owner.member else None


def imported_definition(word: Word, index: Index, own: Definition | None) -> tuple[Index, Definition] | None:
    """Where another file defines the word. `own` is what this file knows of it."""
    if word.owner is not None:
        files, name = [owner_file(word, index)], word.text
    elif own:
        files, name = [imported_file(index, own.module) if own.module and own.member else None], own.member or ""
    else:
        files, name = [imported_file(index, module) for module in index.starred], word.text
    found = ((file, each) for file in files if file for each in file.lasting() if each.name.text == name)
    return next(found, None)
