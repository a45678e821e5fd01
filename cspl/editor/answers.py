"""What the server says, in the protocol's types: messages, completions, hovers and outlines."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from heapq import nsmallest
from pathlib import Path

from lsprotocol import types
from lsprotocol.types import CompletionItemKind, DiagnosticSeverity, SymbolKind

from cspl.editor.cursor import Word, line_end
from cspl.editor.imported import imported_definition, owner_file
from cspl.editor.index import Definition, Index
from cspl.editor.positions import EditedText
from cspl.errors import Diagnostic
from cspl.language.diagnostics.wording import shorten
from cspl.language.expand.functions.builtin import Builtin
from cspl.language.expand.functions.calendar import ATTRIBUTES
from cspl.language.expand.functions.table import CLASS_METHODS, FUNCTIONS, METHODS, MODULES
from cspl.language.expand.scope import Role
from cspl.language.names import KEYWORDS
from cspl.language.syntax.nodes import Node
from cspl.source import Source
from cspl.text import spaced

MAX_COMPLETIONS = 500  # of a model's names; the editor asks again as the word grows
MAX_OUTLINE = 5_000
_MAX_QUOTED = 400  # characters

_KEYWORDS = sorted(
    KEYWORDS - {"True", "False"}
    | {"hidden", "lambda", "weight", "at", "step", "is", "None"}
    | {"from", "import", "as", "assert", "return", "show"}
)
_SEVERITIES = {"error": DiagnosticSeverity.Error, "warning": DiagnosticSeverity.Warning}
_COMPLETION_KINDS = {
    Role.VARIABLE: CompletionItemKind.Variable,
    Role.PARAMETER: CompletionItemKind.Constant,
    Role.LET: CompletionItemKind.Constant,
    Role.FUNCTION: CompletionItemKind.Function,
    Role.LOOP: CompletionItemKind.Value,
    Role.SYMBOL: CompletionItemKind.EnumMember,
    Role.MODULE: CompletionItemKind.Module,
}
_OUTLINE_KINDS = {
    Role.VARIABLE: SymbolKind.Variable,
    Role.PARAMETER: SymbolKind.Property,
    Role.LET: SymbolKind.Constant,
    Role.FUNCTION: SymbolKind.Function,
}


def message(text: EditedText, diagnostic: Diagnostic) -> types.Diagnostic:
    lines = [diagnostic.message, *(f"note: {note}" for note in diagnostic.notes)]
    if diagnostic.hint:
        lines.append(f"hint: {diagnostic.hint}")
    start, end = (diagnostic.span.start, diagnostic.span.end) if diagnostic.span else (0, 0)
    related = None
    if diagnostic.span and diagnostic.span.source.is_imported:  # it is marked where that file is imported
        span = diagnostic.span
        lines[0] = f"{os.path.basename(span.source.name)}, line {span.line}: {lines[0]}"
        stem = re.escape(Path(span.source.name).stem)
        imports = (re.search(rf"(?m)^(?:from|import)\b.*{name}.*", text.source.text) for name in (rf"\b{stem}\b", ""))
        start, end = next((match.span() for match in imports if match), (0, 0))
        related = [
            types.DiagnosticRelatedInformation(
                location_in(span.source, span.start, span.end, text.encoding), diagnostic.message
            )
        ]
    return types.Diagnostic(
        range=text.range(start, min(end, line_end(text.source.text, start))),  # one line, never a whole block
        message="\n".join(map(spaced, lines)),
        severity=_SEVERITIES.get(diagnostic.severity, DiagnosticSeverity.Information),
        source="cspl",
        related_information=related,
    )


def location_in(source: Source, start: int, end: int, encoding: str) -> types.Location:
    """A place in an imported file."""
    return types.Location(
        Path(source.name).absolute().as_uri(), EditedText(source.name, source.text, encoding).range(start, end)
    )


def completions(word: Word, offset: int, index: Index | None, is_current: bool) -> types.CompletionList:
    """An index of an older text knows no places in this one, so it gives only the names that last."""
    if word.owner is not None:
        return types.CompletionList(is_incomplete=False, items=_after_dot(word, index))
    items: dict[str, types.CompletionItem] = {}
    is_cut = False
    if index:
        known = index.visible(offset) if is_current else index.lasting()
        definitions = [each for each in known if each.name.start != word.start or not is_current]
        if is_cut := len(definitions) > MAX_COMPLETIONS:
            typed = word.text[: offset - word.start].casefold()
            definitions = [each for each in definitions if each.name.text.casefold().startswith(typed)]
        for each in definitions[:MAX_COMPLETIONS]:
            name, kind = each.name.text, _COMPLETION_KINDS[each.role]
            items[name] = types.CompletionItem(name, kind=kind, detail=_title(index, each.place))
    keywords = [
        types.CompletionItem(keyword, kind=CompletionItemKind.Keyword)
        for keyword in _KEYWORDS
        if keyword not in FUNCTIONS
    ]
    others = [item for item in (*_builtins(FUNCTIONS), *keywords) if item.label not in items]
    return types.CompletionList(is_incomplete=is_cut or not is_current, items=[*items.values(), *others])


def _after_dot(word: Word, index: Index | None) -> list[types.CompletionItem]:
    if index and (file := owner_file(word, index)):
        names = [each for each in file.lasting() if each.role is not Role.SYMBOL][:MAX_COMPLETIONS]
        return [
            types.CompletionItem(each.name.text, kind=_COMPLETION_KINDS[each.role], detail=_title(file, each.place))
            for each in names
        ]
    if not (index and index.find(word.owner or "", word.start)):
        own = {method.name: method for key, method in CLASS_METHODS.items() if key.startswith(f"{word.owner}.")}
        if own or word.owner in MODULES:
            return _builtins((FUNCTIONS if word.owner in MODULES else {}) | own)
    return [*_builtins(METHODS), *(types.CompletionItem(name, kind=CompletionItemKind.Property) for name in ATTRIBUTES)]


def hover(word: Word, index: Index, values: Mapping[int, str], markdown: bool) -> types.MarkupContent | None:
    definition = definition_of(word, index)
    builtin = (FUNCTIONS if word.owner is None or word.owner in MODULES else METHODS).get(word.text)
    builtin = CLASS_METHODS.get(f"{word.owner}.{word.text}", builtin)
    if found := imported_definition(word, index, definition):
        code, prose = f"# {spaced(os.path.basename(found[0].source.name))}\n{_quoted(found[0], found[1].place)}", ""
    elif definition:
        # All that comes from the model stays inside the code block, where it cannot be taken for markup.
        code, prose = _quoted(index, definition.place), ""
        if definition.role is Role.SYMBOL:
            code += f"\n# {word.text} is a symbol"
        elif value := values.get(definition.name.start):
            code += f"\n# {spaced(value)}"
    elif builtin and (word.owner is None or index.source.text.startswith("(", word.end)):  # else a record's field
        code, prose = builtin.usage, f"\n\n{builtin.description}"
    else:
        return None
    if not markdown:
        return types.MarkupContent(types.MarkupKind.PlainText, code + prose)
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
    return types.MarkupContent(types.MarkupKind.Markdown, f"{fence}cspl\n{code}\n{fence}{prose}")


def definition_of(word: Word, index: Index) -> Definition | None:
    definition = index.find(word.text, word.start) if word.owner is None else None
    is_called = index.source.text.startswith("(", word.end)
    if definition and is_called and definition.role not in (Role.FUNCTION, Role.MODULE) and word.text in FUNCTIONS:
        return None  # a model may have a variable `count`, and still call `count(...)`
    return definition


def outline(text: EditedText, index: Index) -> list[types.DocumentSymbol]:
    entries: list[tuple[Node, Node, SymbolKind]] = [(*each, SymbolKind.Boolean) for each in index.headings]
    entries += [(each.name, each.place, _OUTLINE_KINDS[each.role]) for each in _outlined(index.lasting())]
    return [
        types.DocumentSymbol(
            name=_title(index, title),
            detail=None if title.end == place.end and title.start == place.start else _title(index, place),
            kind=kind,
            range=text.range(place.start, place.end),
            selection_range=text.range(title.start, title.end),
        )
        for title, place, kind in nsmallest(MAX_OUTLINE, entries, key=lambda entry: entry[0].start)
    ]


def _outlined(definitions: Iterable[Definition]) -> Iterable[Definition]:
    return (each for each in definitions if each.role in _OUTLINE_KINDS and each.name.text != "_")


def _builtins(table: Mapping[str, Builtin]) -> list[types.CompletionItem]:
    kind = CompletionItemKind.Method if table is METHODS else CompletionItemKind.Function
    return [
        types.CompletionItem(name, kind=kind, detail=builtin.usage, documentation=builtin.description)
        for name, builtin in table.items()
    ]


def _title(index: Index, place: Node) -> str:
    """The start of a piece of text, on one line."""
    return shorten(" ".join(index.source.text[place.start : min(place.end, place.start + _MAX_QUOTED)].split()))


def _quoted(index: Index, place: Node) -> str:
    """A definition as it is written, with the comment on its line."""
    text = index.source.text
    rest = text[place.end : line_end(text, place.end)]
    quoted = text[place.start : place.end] + (rest if rest.lstrip().startswith("#") else "")
    return quoted if len(quoted) <= _MAX_QUOTED else quoted[:_MAX_QUOTED] + " ..."
