"""What `--data` names: a file, perhaps the param that it sets, and perhaps how to read it."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol, TypeGuard, cast

from cspl.errors import Error
from cspl.formats.decoding import FilePath, composed
from cspl.network.written_dates import DateReader


class Frame(Protocol):
    """A pandas frame or series."""

    @property
    def iloc(self) -> Any: ...


Data = FilePath | Frame | Sequence[FilePath | Frame] | Mapping[str, FilePath | Frame] | None

# For each option: the pattern of its values, and that in words.
_OPTIONS = {
    "format": ("csv|json|lines", "csv, json or lines"),
    "encoding": (r"[\w-]+", "the name of an encoding, such as cp1251"),
    "separator": (r'tab|space|comma|semicolon|[^\w"\n]', "comma, semicolon, tab, space or one sign"),
    "decimal": ("point|comma", "point or comma"),
    "dates": ("dmy|mdy", "dmy or mdy"),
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
    frame: Frame | None = None  # which stands in for a file
    implied: Mapping[str, str] = field(default_factory=dict)  # the options that a frame's own structure settles

    @cached_property
    def dates(self) -> DateReader:
        """One for all the tables of the file."""
        return DateReader(self.with_option, self.options.get("dates"))

    def option(self, name: str) -> str:
        return self.options.get(name) or self.implied.get(name, "")

    def with_option(self, option: str) -> str:
        """What to write after `--data` to have one more option, for a hint."""
        options = [f"{name}={value}" for name, value in self.options.items()]
        if self.frame is not None:
            return f"""`{self.path}.attrs["cspl"] = "{":".join([*options, option])}"`"""
        return f"`{self.param + '=' if self.param else ''}{':'.join([self.path, *options, option])}`"


def data_files(data: Data) -> list[DataFile]:
    if data is None:
        return []
    if isinstance(data, Mapping):
        return [_parsed(path, name) for name, path in data.items()]
    return [_parsed(path) for path in (data if isinstance(data, list | tuple) else [cast("FilePath", data)])]


def data_paths(data: Data) -> list[str]:
    """The names of the files alone."""
    return [file.path for file in data_files(data) if file.frame is None]


def is_frame(given: object) -> TypeGuard[Frame]:
    return hasattr(type(given), "iloc")


def frame_options(frame: Any, name: str) -> dict[str, str]:
    """Those that would follow a file's name."""
    text = str(frame.attrs.get("cspl", ""))
    rest, options = _with_options(f":{text}" if text else "", f"`{name}`")
    if rest:
        raise Error(f'`{name}.attrs["cspl"]` takes options such as "text=room:decimal=comma", not {text!r}')
    return options


def _parsed(given: FilePath | Frame, param: str | None = None) -> DataFile:
    """Take `NAME=FILE:OPTION=VALUE` apart, unless a file is really called so."""
    if not isinstance(given, str | os.PathLike):
        return DataFile(param or "frame", param, frame=given)
    text = os.fsdecode(given)
    if not isinstance(given, str) or os.path.exists(text):
        return DataFile(text, param)
    name, equals, rest = text.partition("=")
    if param is None and equals and name.isidentifier():
        if not rest:
            raise Error(f"`{text}` lacks the name of a file", hint=f"write `{name}=FILE`")
        return _parsed(rest, composed(name))
    path, options = _with_options(text)
    return DataFile(path, param, options)


def _with_options(text: str, name: str = "") -> tuple[str, dict[str, str]]:
    path, *settings = re.split(r":(?=[a-z]+=)", text)
    options = dict(setting.split("=", 1) for setting in settings)
    for option, value in options.items():
        _check(option, value, name or path)
    return path, options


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
