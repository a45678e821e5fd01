"""The language server: it keeps a `Revision` of each open file, and answers an editor's requests from it."""

from __future__ import annotations

from typing import BinaryIO

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from cspl.editor import answers
from cspl.editor.cursor import word_at
from cspl.editor.imported import imported_definition
from cspl.editor.revision import PATIENCE, Revision
from cspl.errors import Diagnostic
from cspl.version import VERSION


class Server(LanguageServer):
    def __init__(self) -> None:
        # Whole texts, since pygls would apply a partial change to the wrong line after a form feed or U+2028.
        super().__init__("cspl", VERSION, types.TextDocumentSyncKind.Full)
        self.revisions: dict[str, Revision] = {}  # by URI
        self.was_shut_down = False

    @property
    def text_capabilities(self) -> types.TextDocumentClientCapabilities:
        """The forms of answer that the editor can take."""
        return self.client_capabilities.text_document or types.TextDocumentClientCapabilities()

    def revise(self, uri: str, version: int, content: str) -> None:
        previous = self.revisions.get(uri)
        if previous:
            previous.retire()
        encoding = types.PositionEncodingKind(self.workspace.position_encoding).value
        path = to_fs_path(uri) if uri.startswith("file:") else None
        revision = self.revisions[uri] = Revision(uri.rpartition("/")[2], content, encoding, previous, path)

        def publish(diagnostics: list[Diagnostic]) -> None:
            messages = [answers.message(revision.text, each) for each in diagnostics]
            self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, messages, version))

        revision.start_check(publish)


def serve(reader: BinaryIO, writer: BinaryIO) -> bool:
    """Answer an editor until it leaves. Says whether it asked for a shutdown first, as it should."""
    server = Server()
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(_opened)
    server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(_changed)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(_closed)
    server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=["."]))(_completion)
    server.feature(types.TEXT_DOCUMENT_HOVER)(_hover)
    server.feature(types.TEXT_DOCUMENT_DEFINITION)(_definition)
    server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)(_outline)
    server.feature(types.SHUTDOWN)(_shutdown)
    server.start_io(reader, writer)
    return server.was_shut_down


# pygls passes the server to a handler whose first parameter is annotated so.


def _opened(server: Server, params: types.DidOpenTextDocumentParams) -> None:
    document = params.text_document
    server.revise(document.uri, document.version, document.text)


def _changed(server: Server, params: types.DidChangeTextDocumentParams) -> None:
    if params.content_changes:
        server.revise(params.text_document.uri, params.text_document.version, params.content_changes[-1].text)


def _closed(server: Server, params: types.DidCloseTextDocumentParams) -> None:
    if revision := server.revisions.pop(params.text_document.uri, None):
        revision.retire()
        server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(params.text_document.uri, []))


def _shutdown(server: Server, params: None) -> None:
    server.was_shut_down = True
    for revision in server.revisions.values():
        revision.retire()


async def _completion(server: Server, params: types.CompletionParams) -> types.CompletionList | None:
    if not (revision := server.revisions.get(params.text_document.uri)):
        return None
    offset = revision.text.offset(params.position)
    word = word_at(revision.text.source.text, offset)
    after_dot = params.context and params.context.trigger_kind == types.CompletionTriggerKind.TriggerCharacter
    if not word or (after_dot and word.owner is None):  # the second dot of a range
        return None
    index = await revision.index(PATIENCE)
    return answers.completions(word, offset, index or revision.latest_index, is_current=index is not None)


async def _hover(server: Server, params: types.HoverParams) -> types.Hover | None:
    if not (revision := server.revisions.get(params.text_document.uri)):
        return None
    text = revision.text
    word = word_at(text.source.text, text.offset(params.position))
    if not word or not (index := await revision.index()):
        return None
    supported = server.text_capabilities.hover
    formats = (supported.content_format if supported else None) or ()
    content = answers.hover(word, index, revision.values, markdown=types.MarkupKind.Markdown in formats)
    return types.Hover(content, text.range(word.start, word.end)) if content else None


async def _definition(server: Server, params: types.DefinitionParams) -> types.Location | None:
    if not (revision := server.revisions.get(params.text_document.uri)):
        return None
    text = revision.text
    word = word_at(text.source.text, text.offset(params.position))
    if not word or not (index := await revision.index()):
        return None
    found = answers.definition_of(word, index)
    if imported := imported_definition(word, index, found):
        file, name = imported[0], imported[1].name
        return answers.location_in(file.source, name.start, name.end, text.encoding)
    return types.Location(params.text_document.uri, text.range(found.name.start, found.name.end)) if found else None


async def _outline(
    server: Server, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation] | None:
    uri = params.text_document.uri
    if not (revision := server.revisions.get(uri)) or not (index := await revision.index()):
        return None
    symbols = answers.outline(revision.text, index)
    if (supported := server.text_capabilities.document_symbol) and supported.hierarchical_document_symbol_support:
        return symbols
    return [
        types.SymbolInformation(location=types.Location(uri, each.range), name=each.name, kind=each.kind)
        for each in symbols
    ]
