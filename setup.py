"""Compile the engine and the expressions under it. Every compiled module is plain Python too, so a failed build is
no error.

CSPL_BUILD=plain skips the compiler, CSPL_BUILD=required makes a failed build an error, as a wheel to hand on needs,
and CSPL_BUILD=sanitized builds with AddressSanitizer.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, find_namespace_packages, find_packages, setup
from setuptools.command.build_ext import build_ext

MODE = os.environ.get("CSPL_BUILD", "compiled")
COMPILED = re.compile(r"^(cdef class|cpdef) ", re.MULTILINE)  # any other `.pxd` has only inline C for those that do
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,
    "infer_types": True,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    # Each of these would add the same support code to every module, for features that the engine does not use.
    "binding": False,
    "auto_pickle": False,
    "optimize.unpack_method_calls": False,
    "emit_code_comments": False,
}
# Each is used if the compiler takes it: a universal build on macOS refuses -mpopcnt, for one.
FLAGS = [
    "-O2",
    "-g0",  # debug information doubles the time that a build takes
    "-mpopcnt",
    '-DCYTHON_SMALL_CODE=__attribute__((cold,optimize("O0")))',  # a module's set-up is long, and runs once
]
# These work on Python's objects, where more optimization doubles the compiler's time and gains nothing.
LIGHTLY_OPTIMIZED = (
    "cspl.network.",
    "cspl.structure.",
    "cspl.engine.flatten.",
    "cspl.engine.local.evaluation.nodes",
    "cspl.engine.local.evaluation.translation",
)
SANITIZER = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]


def engine_extensions() -> list[Extension]:
    if MODE == "plain" or sys.maxsize < 2**62:  # the compiled engine takes Py_ssize_t for its 64-bit integers
        return []
    headers = [path for path in sorted(Path("cspl").rglob("*.pxd")) if COMPILED.search(path.read_text("utf-8"))]
    sources = sorted((header.with_suffix(".py") for header in headers), key=lambda path: -path.stat().st_size)
    return [Extension(".".join(path.with_suffix("").parts), [path.as_posix()], optional=True) for path in sources]


def say(message: str) -> None:
    print(f"cspl: {message}", file=sys.stderr, flush=True)


class BuildEngine(build_ext):
    """Compiled modules call each other in C, so if one fails to build, all are left out."""

    def build_extensions(self) -> None:
        self.parallel = os.cpu_count() or 1
        outputs = [Path(self.get_ext_fullpath(extension.name)) for extension in self.extensions]
        try:
            flags = self.compiler_flags()
            say(f"translating the engine's {len(outputs)} modules to C, on {self.parallel} cores")
            self.translate()
            for extension in self.extensions:
                is_light = "-O2" in flags and extension.name.startswith(LIGHTLY_OPTIMIZED)
                extension.extra_compile_args = [*flags, "-O1"] if is_light else flags
                extension.extra_link_args = SANITIZER if MODE == "sanitized" else []
                extension.optional = False
            say("compiling those that changed; all of them take about a minute")
            super().build_extensions()
        except Exception as error:  # Cython and the compilers share no narrower class
            if MODE in ("required", "sanitized"):
                raise
            say(f"the engine stays plain Python, which is much slower: {type(error).__name__}: {error}")
            for extension, output in zip(self.extensions, outputs, strict=True):
                output.unlink(missing_ok=True)
                Path(self.get_ext_filename(extension.name)).unlink(missing_ok=True)  # from an earlier build in place
                extension.optional = True

    def translate(self) -> None:
        from Cython.Build import cythonize

        options = {"compiler_directives": DIRECTIVES, "build_dir": "build", "quiet": True}
        # Elsewhere a worker process would start by running this file again, through the build frontend.
        workers = self.parallel if sys.platform == "linux" and sys.version_info < (3, 14) else 0
        translated = {each.name: each.sources for each in cythonize(self.extensions, nthreads=workers, **options)}
        for extension in self.extensions:
            extension.sources = translated[extension.name]

    def compiler_flags(self) -> list[str]:
        """Raises if there is no compiler, before any time is spent on translation."""
        folder = Path(self.build_temp)
        folder.mkdir(parents=True, exist_ok=True)
        prelude, probe = folder / "prelude.h", folder / "probe.c"
        prelude.write_text("#define PY_SSIZE_T_CLEAN\n#include <Python.h>\n")
        probe.write_text('#include "prelude.h"\n')
        self.compiler.compile([str(probe)], output_dir=str(folder))
        if self.compiler.compiler_type != "unix":
            return []
        probe.write_text("#ifdef CYTHON_SMALL_CODE\nCYTHON_SMALL_CODE\n#endif\nint probe(void) { return 0; }\n")
        object_file = str(folder / "probe.o")
        flags = [flag for flag in FLAGS if self.compiles([flag, "-Werror", "-c", str(probe), "-o", object_file])]
        if MODE == "sanitized":
            return [*flags, "-O1", "-g1", *SANITIZER]
        # Parsing Python.h is a third of each module's time, so it is parsed once.
        includes = [f"-I{path}" for path in self.compiler.include_dirs]
        if self.compiles([*flags, *includes, "-x", "c-header", str(prelude), "-o", f"{prelude}.gch"]):
            flags += ["-include", str(prelude)]
        return flags

    def compiles(self, arguments: list[str]) -> bool:
        return subprocess.run([*self.compiler.compiler_so, *arguments], capture_output=True).returncode == 0


if __name__ == "__main__":
    viewer = [f"cspl.viewer.{name}" for name in find_packages("viewer")]
    problems = [
        "cspl.problems",
        *(f"cspl.problems.{name}" for name in find_namespace_packages("problems", exclude=["*__pycache__"])),
    ]
    data = ["cspl.grammar", "cspl.minizinc.library"]
    setup(
        cmdclass={"build_ext": BuildEngine},
        packages=[*find_packages(include=["cspl", "cspl.*"]), *data, "cspl.viewer", *viewer, *problems],
        package_dir={"cspl.grammar": "grammar", "cspl.viewer": "viewer", "cspl.problems": "problems"},
        package_data={
            "cspl": ["py.typed"],
            "cspl.grammar": ["*.lark"],
            **{name: ["*.*"] for name in problems},
            "cspl.minizinc.library": ["*.mzn"],
            "": ["*.css", "*.js"],
        },
        ext_modules=engine_extensions(),
    )
