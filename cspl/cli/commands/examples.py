from __future__ import annotations

import os
from importlib.util import find_spec
from pathlib import Path

import click

from cspl.cli import options
from cspl.cli.output import terminal
from cspl.errors import Error
from cspl.formats.saving import write_atomically
from cspl.solving.wording import amount, listing


@click.command(epilog=options.examples("examples", "examples week3"))
@click.argument("folder", type=click.Path(), default="problems")
def examples(folder: str) -> None:
    """Copy the example problems into a folder.

    The folder is `problems`, as in the manual, unless another is given. No file is overwritten.
    """
    copied, differing = 0, []
    for name, content in _examples():
        target = Path(folder, name)
        try:
            if not os.path.lexists(target):
                target.parent.mkdir(parents=True, exist_ok=True)
                write_atomically(str(target), content)
                copied += 1
            elif not target.is_file() or target.read_bytes() != content:
                differing.append(name.as_posix())
        except OSError as problem:
            raise Error(f"cannot write {target}: {problem.strerror}") from None
    if differing:
        terminal.tell(f"note: these differ from the examples, and are left as they are: {listing(differing)}")
    terminal.show(f"copied {amount(copied, 'file')} to {folder}; try `cspl {Path(folder, 'queens.csp')}`")


def _examples() -> list[tuple[Path, bytes]]:
    package = find_spec("cspl.problems")
    if package is None or not package.submodule_search_locations:
        raise Error("this installation of cspl has no example problems")
    home = Path(next(iter(package.submodule_search_locations)))
    names = sorted(path.relative_to(home) for path in home.rglob("*") if path.is_file())
    shown = (name for name in names if not any(part.startswith((".", "__")) for part in name.parts))
    return [(name, (home / name).read_bytes()) for name in shown]
