"""Compile the engine. Every module with a `.pxd` beside it is plain Python too, so a failed build is no error."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,
    "infer_types": True,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
}
# Debug information doubles the time that a build takes.
FLAGS = [] if os.name == "nt" else ["-O2", "-g0"]


def engine_extensions() -> list[Extension]:
    sources = [header.with_suffix(".py") for header in sorted(Path("cspl/engine").rglob("*.pxd"))]
    wanted = [
        Extension(".".join(source.with_suffix("").parts), [source.as_posix()], extra_compile_args=FLAGS)
        for source in sources
        if source.stem not in ("__init__", "native")  # native.pxd is all inline, and stands in for native.py
    ]
    extensions: list[Extension] = cythonize(wanted, compiler_directives=DIRECTIVES, build_dir="build", quiet=True)
    for extension in extensions:
        extension.optional = True  # cythonize does not carry this over
    return extensions


setup(
    packages=[*find_packages(include=["cspl", "cspl.*"]), "cspl.grammar", "cspl.viewer"],
    package_dir={"cspl.grammar": "grammar", "cspl.viewer": "viewer"},
    package_data={"cspl": ["py.typed"], "cspl.grammar": ["*.lark"]},
    ext_modules=engine_extensions(),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
