"""What `--data` names: a file, perhaps the param that it sets, and perhaps how to read it."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cspl.errors import Error
from cspl.formats.decoding import FilePath, composed

Data = FilePath | Sequence[FilePath] | Mapping[str, FilePath] | None

# For each option: the pattern of its values, and that in words.
_OPTIONS = {
    "format": ("csv|json|lines", "csv, json or lines"),
    "encoding": (r"[\w-]+", "the name of an encoding, such as cp1251"),
    "separator": (r'tab|space|comma|semicolon|[^\w"\n]', "comma, semicolon, tab, space or one sign"),
    "decimal": ("point|comma", "point or comma"),
    "sheet": (".+", "the name of a sheet"),
    "header": ("none|[0-9]{1,9}", "the number of a row, or none"),
    "skip": ("[0-9]{1,9}(,[0-9]{1,9})*", "numbers of rows, such as 2,41"),
    "text": (".+", "names of columns, such as room,phone"),
    "empty": ("keep|drop", "keep or drop"),
    "totals": ("keep", "keep"),
}


@dataclass(frozen=True)
class DataFile:
    path: str
    param: str | None = None
    options: Mapping[str, str] = field(default_factory=dict)

    def with_option(self, option: str) -> str:
        """What to write after `--data` to have one more option, for a hint."""
        options = [f"{name}={value}" for name, value in self.options.items()]
        return f"`{self.param + '=' if self.param else ''}{':'.join([self.path, *options, option])}`"


def data_files(data: Data) -> list[DataFile]:
    if data is None:
        return []
    if isinstance(data, Mapping):
        return [_parsed(path, name) for name, path in data.items()]
    return [_parsed(path) for path in ([data] if isinstance(data, str | os.PathLike) else data)]


def data_paths(data: Data) -> list[str]:
    """The names of the files alone."""
    return [file.path for file in data_files(data)]


def _parsed(given: FilePath, param: str | None = None) -> DataFile:
    """Take `NAME=FILE:OPTION=VALUE` apart, unless a file is really called so."""
    text = os.fsdecode(given)
    if not isinstance(given, str) or os.path.exists(text):
        return DataFile(text, param)
    name, equals, rest = text.partition("=")
    if param is None and equals and name.isidentifier():
        if not rest:
            raise Error(f"`{text}` lacks the name of a file", hint=f"write `{name}=FILE`")
        return _parsed(rest, composed(name))
    path, *settings = re.split(r":(?=[a-z]+=)", text)
    options = dict(setting.split("=", 1) for setting in settings)
    for option, value in options.items():
        _check(option, value, path)
    return DataFile(path, param, options)


def _check(option: str, value: str, path: str) -> None:
    if option not in _OPTIONS:
        raise Error(f"there is no option `{option}` for reading {path}", hint=f"the options are {', '.join(_OPTIONS)}")
    pattern, wanted = _OPTIONS[option]
    if not re.fullmatch(pattern, value) or (option == "encoding" and not _is_encoding(value)):
        raise Error(f"the option `{option}` for {path} takes {wanted}, not {value!r}")


def _is_encoding(name: str) -> bool:
    try:
        b"test".decode(name, "replace")
    except (LookupError, ValueError):
        return False
    return "escape" not in name.lower() and name.lower() != "punycode"  # these are for Python's own use
