"""Build a wheel for 64-bit Windows on another system, with MinGW-w64.

    python scripts/windows_wheel.py PLAIN_WHEEL WINDOWS_PYTHON

Run it in the checkout. WINDOWS_PYTHON is the folder of a Python for Windows, whose version the wheel is then for.
"""

import os
import re
import runpy
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension

SETUP = runpy.run_path("setup.py")
COMPILER = "x86_64-w64-mingw32-gcc"
# Sums must wrap, as they do with Python's own flags. The modules must need no library of MinGW's.
FLAGS = [*SETUP["FLAGS"], "-shared", "-static-libgcc", "-s", "-w", "-DNDEBUG", "-DMS_WIN64", "-fwrapv"]


def main(plain_wheel: Path, python: Path) -> None:
    [library] = python.glob("python3??.dll")
    tag = library.stem.replace("python", "cp")
    folder = Path("build", "windows", tag)
    options = {"compiler_directives": SETUP["DIRECTIVES"], "build_dir": "build", "quiet": True}
    extensions = cythonize(SETUP["engine_extensions"](), nthreads=os.cpu_count(), **options)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        modules = list(pool.map(partial(compiled, python, library, folder / "modules"), extensions))

    contents = folder / "wheel"
    shutil.rmtree(contents, ignore_errors=True)
    shutil.unpack_archive(plain_wheel, contents, "zip")
    for module in modules:
        shutil.copy(module, contents / module.relative_to(folder / "modules"))
    [description] = contents.glob("*.dist-info/WHEEL")
    text = re.sub("Tag: .*", f"Tag: {tag}-{tag}-win_amd64", description.read_text())
    description.write_text(text.replace("Root-Is-Purelib: true", "Root-Is-Purelib: false"))
    subprocess.run([sys.executable, "-m", "wheel", "pack", contents, "-d", plain_wheel.parent], check=True)


def compiled(python: Path, library: Path, folder: Path, extension: Extension) -> Path:
    source, module = Path(extension.sources[0]), Path(folder, *extension.name.split(".")).with_suffix(".pyd")
    if not module.exists() or module.stat().st_mtime < source.stat().st_mtime:
        module.parent.mkdir(parents=True, exist_ok=True)
        level = "-O1" if extension.name.startswith(SETUP["LIGHTLY_OPTIMIZED"]) else "-O2"
        subprocess.run([COMPILER, *FLAGS, level, f"-I{python / 'include'}", source, library, "-o", module], check=True)
    return module


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
