"""The server, as an editor meets it, and the order of its work."""

import asyncio
import json
import subprocess
import sys
import threading

import pytest

from cspl.budget import Stopped
from cspl.editor import revision
from cspl.editor.checking import Findings
from cspl.editor.revision import Revision
from cspl.errors import Diagnostic
from tests.command_line import invoke

DOCUMENT = {"uri": "untitled:model.csp"}


class Editor:
    def __init__(self, process):
        self.process = process

    def send(self, method, params=None, **more):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self, wanted):
        while True:
            headers = dict(line.split(b": ") for line in iter(lambda: self.process.stdout.readline().strip(), b""))
            if wanted(message := json.loads(self.process.stdout.read(int(headers[b"Content-Length"])))):
                return message

    def ask(self, method, params=None):
        self.send(method, params, id=method)
        return self.receive(lambda message: message.get("id") == method)["result"]

    def ask_at(self, feature, line, character):
        position = {"line": line, "character": character}
        return self.ask(f"textDocument/{feature}", {"textDocument": DOCUMENT, "position": position})

    def diagnostics(self, wanted):
        return self.receive(lambda message: "method" in message and wanted(message["params"]))["params"]["diagnostics"]


@pytest.fixture
def editor():
    command = [sys.executable, "-m", "cspl", "lsp", "--stdio"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        guard = threading.Timer(120, process.kill)  # only so that a fault cannot hang the tests
        guard.start()
        yield Editor(process)
        guard.cancel()
        process.kill()


@pytest.mark.parametrize(("offered", "column"), [(None, 8), (["utf-8", "utf-16"], 10)])
def test_a_session(editor, offered, column):
    general = {"general": {"positionEncodings": offered}} if offered else {}
    capabilities = editor.ask("initialize", {"capabilities": general})["capabilities"]
    assert capabilities["positionEncoding"] == (offered or ["utf-16"])[0]
    text = 'var size in 1..9\r\n"\U0001f600":   siz > size\r\n'
    editor.send("textDocument/didOpen", {"textDocument": {**DOCUMENT, "languageId": "", "version": 1, "text": text}})

    [error] = editor.diagnostics(lambda params: params["diagnostics"])
    assert error["range"] == {"start": {"line": 1, "character": column}, "end": {"line": 1, "character": column + 3}}
    assert error["message"] == "the name `siz` is not defined\nhint: did you mean `size`?"
    assert editor.ask_at("hover", 1, column + 6)["contents"]["value"].endswith("domain: 1..9")
    assert editor.ask_at("definition", 1, column + 6)["range"]["start"] == {"line": 0, "character": 4}
    assert editor.ask_at("completion", 1, column + 3)["items"][0]["label"] == "size"
    assert editor.ask_at("hover", 99, 0) is None
    assert [each["name"] for each in editor.ask_at("documentSymbol", 0, 0)] == ["size", '"\U0001f600"']

    change = {"textDocument": {**DOCUMENT, "version": 2}, "contentChanges": [{"text": "var x in\n"}]}
    editor.send("textDocument/didChange", change)
    assert editor.diagnostics(lambda params: params["version"] == 2)[0]["range"]["start"]["line"] == 0
    editor.send("textDocument/didClose", {"textDocument": DOCUMENT})
    assert editor.diagnostics(lambda params: "version" not in params) == []
    assert editor.ask_at("hover", 0, 4) is None

    if offered:
        editor.ask("shutdown")
    editor.send("exit")
    assert editor.process.wait() == (0 if offered else 1)
    assert editor.process.stderr.read() == b""


def test_a_change_stops_the_check_and_its_result_is_never_published(monkeypatch):
    checked, published, started, stopped = [], [], threading.Event(), threading.Event()

    def check(source, syntax_errors, budget):
        checked.append(source.text)
        try:
            while source.text == "slow":
                started.set()
                stopped.wait(0.001)
                budget.check()
        except Stopped as stop:
            checked.append(stop.reason)
        return Findings([Diagnostic(source.text)])

    async def type_on():
        done = asyncio.Event()
        slow, passing, last = (Revision("m", text, "utf-16") for text in ("slow", "passing", "last"))
        slow.start_check(published.extend)
        await asyncio.to_thread(started.wait, 60)
        assert await slow.index()  # requests are answered meanwhile
        slow.retire()
        passing.start_check(published.extend)
        passing.retire()
        last.start_check(lambda found: (published.extend(found), found and done.set()))
        await asyncio.wait_for(done.wait(), 60)

    monkeypatch.setattr(revision, "check", check)
    monkeypatch.setattr(revision, "TYPING_PAUSE", 0)
    monkeypatch.setattr(revision, "CHECK_LIMIT", 60)
    asyncio.run(type_on())
    assert checked == ["slow", "interrupted", "last"]
    assert [each.message for each in published] == ["last"]


def test_without_pygls_the_command_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygls", None)
    outcome = invoke("lsp")
    assert outcome.code == 2 and "pip install 'pygls>=2'" in outcome.err
