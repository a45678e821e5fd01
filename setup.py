"""Compile the engine.

Every module with a `.pxd` beside it is plain Python too, so a failed build of the engine is no error.
"""

import os
import platform
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,
    "infer_types": True,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
}
# Debug information doubles the time that a build takes.
FLAGS = [] if os.name == "nt" else ["-O2", "-g0", *(["-mpopcnt"] if platform.machine() == "x86_64" else [])]


def engine_extensions() -> list[Extension]:
    if sys.maxsize < 2**62:  # the compiled engine takes Py_ssize_t for its 64-bit integers
        return []
    sources = [header.with_suffix(".py") for header in sorted(Path("cspl/engine").rglob("*.pxd"))]
    wanted = [
        Extension(".".join(source.with_suffix("").parts), [source.as_posix()], extra_compile_args=FLAGS)
        for source in sources
        if "cdef class" in source.with_suffix(".pxd").read_text()  # the other headers stand in for their modules
    ]
    extensions: list[Extension] = cythonize(wanted, compiler_directives=DIRECTIVES, build_dir="build", quiet=True)
    for extension in extensions:
        extension.optional = True  # cythonize does not carry this over
    return extensions


class BuildAllOrNothing(build_ext):
    """Compiled modules call each other in C, so one that fails to build leaves the others useless."""

    def build_extensions(self) -> None:
        super().build_extensions()
        outputs = [Path(self.get_ext_fullpath(extension.name)) for extension in self.extensions]
        if not all(output.exists() for output in outputs):
            for output in outputs:
                output.unlink(missing_ok=True)


setup(
    cmdclass={"build_ext": BuildAllOrNothing},
    packages=[*find_packages(include=["cspl", "cspl.*"]), "cspl.grammar", "cspl.viewer"],
    package_dir={"cspl.grammar": "grammar", "cspl.viewer": "viewer"},
    package_data={"cspl": ["py.typed"], "cspl.grammar": ["*.lark"]},
    ext_modules=engine_extensions(),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
