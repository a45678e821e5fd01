"""The `%%cspl` cell of IPython and Jupyter, which `%load_ext cspl` adds."""

from __future__ import annotations

import argparse
import re
import shlex
import sys
from typing import Any, NoReturn

from cspl import api
from cspl.errors import Error
from cspl.formats.decoding import source_of
from cspl.language.model import params_of
from cspl.loading import load_text

_NAME = "cell.csp"
_CONDITION = re.compile(r"""(--w[-a-z]*[= ]+(?:"[^"]*"|'[^']*'))""")
_FIELD = re.compile(r"((?:\bin|[∈∉]) *)?(\{[^\W\d][^{},]*\}|\{\{.*?\}\}|\$\w+)")


class CellError(Error):
    """An error in the cell, which IPython shows as the command line would, with no traceback."""

    def _render_traceback_(self) -> list[str]:
        return str(self).split("\n")


class _Arguments(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise Error(message, hint=" ".join(self.format_usage().split()))


def register(ipython: Any) -> None:
    from IPython.core.magic import no_var_expand

    @no_var_expand
    def cspl(line: str, cell: str) -> object:
        """Solve the cell as a model. Each `param` takes the notebook's variable of its name, if there is one.

        %%cspl [NAME] [--data FILE] [--search SEARCH] [--time-limit SECONDS] [--seed SEED] [--explain]
               [--fix] [--why-not CONDITION]

        NAME is a variable in which to keep the result. The last three ask the questions of `cspl explain`.
        """
        try:
            return _run(_expanded(line, ipython), cell, ipython.user_ns)
        except Error as error:
            shown = CellError(error.diagnostics[0].message)
            shown.diagnostics = error.diagnostics
            raise shown from None

    ipython.register_magic_function(cspl, "cell")


def _expanded(line: str, ipython: Any) -> str:
    """With IPython's `{name}` and `$name` filled in, except where braces in a condition make a set."""

    def filled(match: re.Match[str]) -> str:
        after_in, field = match[1] or "", match[2]
        value: str = ipython.var_expand(field)
        is_set = after_in and field[0] == "{" and not (value.startswith(("[", "(", "{", "range(")) or ".." in value)
        return match[0] if is_set else after_in + value

    parts = _CONDITION.split(line)
    parts[::2] = map(ipython.var_expand, parts[::2])
    parts[1::2] = (_FIELD.sub(filled, part) for part in parts[1::2])
    return "".join(parts)


def _run(line: str, cell: str, variables: dict[str, object]) -> object:
    options = _options(line)
    text = "\n" + cell  # so that a line's number is the one that the notebook shows
    params = {name: variables[name] for name in params_of(source_of(text, _NAME)) if name in variables}
    network = load_text(text, name=_NAME, params=params, data=options.data)
    for warning in network.warnings:
        print(warning, file=sys.stderr)
    result: object
    if options.explain or options.fix or options.why_not:
        result = api.explain(
            network, fix=options.fix, why_not=options.why_not, time_limit=options.time_limit, seed=options.seed
        )
    else:
        result = api.solve(network, options.search, time_limit=options.time_limit, seed=options.seed)
    if options.name:
        variables[options.name] = result
    return result


def _options(line: str) -> argparse.Namespace:
    parser = _Arguments("%%cspl", add_help=False)
    parser.add_argument("name", nargs="?", metavar="NAME")
    parser.add_argument("--data", action="append", metavar="FILE")
    parser.add_argument("--search", default="auto")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--explain", action="store_true")
    parser.add_argument("--fix", action="store_true")
    parser.add_argument("--why-not", metavar="CONDITION")
    try:
        options = parser.parse_args(shlex.split(line.replace("\\", "\\\\"), comments=True))  # `\` may be in a path
    except ValueError as problem:
        parser.error(str(problem).lower())
    if options.name and not options.name.isidentifier():
        parser.error(f"{options.name!r} cannot be the name of a variable")
    return options
