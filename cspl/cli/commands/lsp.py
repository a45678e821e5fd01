from __future__ import annotations

import gc
import logging
import signal
import sys
from importlib.util import find_spec

import click

from cspl.cli import options
from cspl.cli.output import terminal
from cspl.errors import Error


@click.command(epilog=options.examples("lsp"))
@click.option("--stdio", is_flag=True, expose_value=False, help="Changes nothing; many editors pass it.")
def lsp() -> None:
    """Run the language server for an editor.

    It speaks the Language Server Protocol on standard input and output.
    """
    if not find_spec("pygls") or not find_spec("pygls.lsp.server"):  # the second is new in version 2
        hint = "pip install 'pygls>=2' (with pipx: pipx inject cspl 'pygls>=2'), or install cspl with its extra `lsp`"
        raise Error("the language server needs pygls 2 or later, which is not installed", hint=hint)
    from cspl.editor.server import serve

    if sys.stdin.isatty():
        terminal.tell("cspl lsp is for an editor to start, and now waits for its messages. Ctrl-C ends it.")
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # pygls would go on waiting for the thread that reads
    logging.getLogger("pygls").setLevel(logging.ERROR)  # it warns of each request that is cancelled too late
    gc.freeze()  # the collection after each check then passes over the libraries
    with open(sys.stdout.fileno(), "wb", closefd=False) as writer:  # pygls closes what it is given
        was_shut_down = serve(sys.stdin.buffer, writer)
    sys.exit(0 if was_shut_down else 1)  # as the protocol asks
