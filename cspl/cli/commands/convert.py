from __future__ import annotations

import sys

from cspl.cli import exits, options
from cspl.cli.command import Command, Option
from cspl.cli.output import terminal
from cspl.cli.session import Session
from cspl.formats.saving import require_not_input, write_atomically
from cspl.solving.interruption import interruptible


def convert(session: Session, *, output: str, binary: bool) -> None:
    """Write a graph or a CNF file as a .csp model.

    A .csp file is written with its loops and params expanded.
    """
    from cspl.formats.binary import write_binary
    from cspl.formats.writer import write_model

    if output != "-":
        require_not_input(output, session.inputs)
    network = session.load()
    text = interruptible(write_binary, network, session.budget) if binary else interruptible(write_model, network)
    if output == "-":
        terminal.write_document(text)
    else:
        write_atomically(output, text.encode(errors="backslashreplace"))
    sys.exit(exits.DONE)


COMMAND = Command(
    convert,
    [
        *options.INPUT,
        Option("-o --output", "Where to write; - is standard output.", "OUT", default="-", is_path=True),
        Option("--binary", "Use binary constraints only, with a hidden variable for each wider one."),
        options.TIME_LIMIT,
    ],
    ["map.txt -k 4 -o map.csp", "two_two.csp --binary"],
)
