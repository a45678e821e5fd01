"""Commands and options as plain data, from which both `quick` and `click_group` read a command line."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence


class Option:
    """An option. `convert` makes its value from its text, or raises `ValueError`; without `metavar` it is a flag."""

    __slots__ = ("choices", "convert", "default", "flags", "help", "is_path", "metavar", "multiple", "name")

    def __init__(
        self,
        flags: str,
        help: str,
        metavar: str | None = None,
        convert: Callable[[str], object] = str,
        *,
        name: str | None = None,
        choices: Collection[str] = (),
        default: object = None,
        multiple: bool = False,
        is_path: bool = False,
    ) -> None:
        self.flags = flags.split()
        self.name = name or self.flags[-1].lstrip("-").replace("-", "_")
        self.help = help
        self.metavar = metavar
        self.convert = convert
        self.choices = choices
        self.default = False if metavar is None else () if multiple else default
        self.multiple = multiple
        self.is_path = is_path


class Command:
    """A command that takes one FILE.

    `run` gets a `Session`, which stands for FILE and the options of `options.INPUT` and `--time-limit`, and then the
    other options by name. It ends with `sys.exit`. Its docstring is the help. Unless it `handles_limits` by itself, it
    runs under a `Watchdog`.
    """

    __slots__ = ("examples", "handles_limits", "options", "run")

    def __init__(
        self,
        run: Callable[..., None],
        options: Sequence[Option],
        examples: Sequence[str],
        *,
        handles_limits: bool = False,
    ) -> None:
        self.run = run
        self.options = options
        self.examples = examples
        self.handles_limits = handles_limits


Call = tuple[Command, dict[str, object]]
