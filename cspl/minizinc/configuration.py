"""The solver configuration, by which MiniZinc finds cspl."""

from __future__ import annotations

import json
import os
import shutil
import sys
import sysconfig
from pathlib import Path

from cspl.errors import Error
from cspl.formats.saving import write_atomically
from cspl.version import VERSION

LIBRARY = Path(__file__).resolve().with_name("library")
STANDARD_FLAGS = ["-a", "-n", "-i", "-f", "-p", "-r", "-s", "-t", "-v"]


def configuration_text() -> str:
    """It names this installation by full paths, so MiniZinc needs no activated environment."""
    configuration = {
        "id": "cspl.cspl",
        "name": "cspl",
        "description": "A constraint language for Python people",
        "version": VERSION,
        "executable": _executable(),
        "mznlib": str(LIBRARY),
        "tags": ["cspl", "cp", "lcg", "int"],
        "stdFlags": STANDARD_FLAGS,
        "supportsMzn": False,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }
    return json.dumps(configuration, indent=2, ensure_ascii=False) + "\n"


def configuration_path() -> Path:
    """In the folder where MiniZinc looks for a user's own solvers."""
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming", "MiniZinc", "solvers", "cspl.msc")
    return Path.home() / ".minizinc" / "solvers" / "cspl.msc"


def register() -> Path:
    path, text = configuration_path(), configuration_text()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        hint = "save the output of `cspl minizinc` as cspl.msc in a folder on MZN_SOLVER_PATH"
        raise Error(f"cannot make the folder {path.parent}: {error.strerror}", hint=hint) from None
    write_atomically(str(path), text.encode(errors="surrogateescape"))
    return path


def _executable() -> str:
    """The `fzn-cspl` of this installation, and not that of another which comes first on the path."""
    folders = [
        Path(sys.argv[0]).resolve().parent,
        sysconfig.get_path("scripts"),
        sysconfig.get_path("scripts", sysconfig.get_preferred_scheme("user")),
    ]
    found = shutil.which("fzn-cspl", path=os.pathsep.join(map(str, folders)))
    if found is None:
        raise Error("the command fzn-cspl is not installed beside this cspl", hint="install cspl with pip or pipx")
    return found
