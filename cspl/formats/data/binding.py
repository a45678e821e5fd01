"""Reads the files of `--data`, and decides which param each of them sets."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property, partial

from cspl.budget import Budget
from cspl.errors import Diagnostic, Error
from cspl.formats.compression import stem_and_ending
from cspl.formats.data.dates import with_dates
from cspl.formats.data.delimited import has_separators, read_delimited
from cspl.formats.data.files import DataFile, is_frame
from cspl.formats.data.frames import FrameReader
from cspl.formats.data.json_values import parse_json
from cspl.formats.data.sheet import MAX_CELLS, Sheet, folded, used_columns
from cspl.formats.data.table import table_value
from cspl.formats.data.usage import Usage
from cspl.formats.decoding import decode, read_bytes
from cspl.limits import MAX_DEPTH
from cspl.source import Source, Span

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # the second is refused: it is .xls, or locked by a password
_DAY_AND_MONTH = re.compile(r"""["\s]\d\d?([-/.])\d\d?\1\d\d""")
_FORMATS = {".csv": "csv", ".tsv": "csv", ".tab": "csv", ".json": "json"}
_OPENING = 2**20  # characters, in which a file shows its kind
_SCALARS = frozenset([int, bool, float, str, type(None)])


class Binder:
    """Gathers `values` by param. Those in `optional` come from the keys of a JSON object, and may match no param."""

    def __init__(
        self, model: Source, find_params: Callable[[], Mapping[str, bool]], given: Collection[str], budget: Budget
    ) -> None:
        """`find_params` says for each param whether it has a default. `given` are those set in another way."""
        self.values: dict[str, object] = {}
        self.optional: set[str] = set()
        self.warnings: list[Diagnostic] = []
        self._model = model
        self._usage = Usage(model.text)
        self._find_params = find_params
        self._given = given
        self._searched: tuple[Source | None, bool] = None, False
        self._budget = budget
        self._origins: dict[str, str] = {}
        self._unplaced: list[tuple[DataFile, Callable[[str], object]]] = []

    def read(self, files: Sequence[DataFile]) -> None:
        for file in files:
            if file.frame is not None:
                self._place(file, partial(self.with_frames_read, file.frame))
                continue
            content, name = read_bytes(file.path, MAX_CELLS)
            if content.startswith(_WORKBOOKS):
                self._read_workbook(content, name, file)
            else:
                self._read_text(_decoded(content, name, file), file)
        # Only now is it known which params are still unset.
        for file, value in self._unplaced:
            self._set(param := self._only_unset(file), value(param), file)

    def with_frames_read(self, value: object, name: str) -> object:
        """A value from Python, with a table for each frame or series in it, however deep."""
        seen: dict[int, object] = {}  # a list may hold itself

        def read(part: object, path: str, depth: int) -> object:
            if is_frame(part):
                return FrameReader(path, self._usage, self._budget, self._table).read(part)
            if type(part) not in (list, tuple) and not isinstance(part, Mapping) or depth > MAX_DEPTH:
                return part
            if id(part) not in seen:
                seen[id(part)] = part
                if isinstance(part, Mapping):
                    if not _SCALARS.issuperset(map(type, part.values())):
                        seen[id(part)] = {key: read(item, f"{path}[{key!r}]", depth + 1) for key, item in part.items()}
                elif isinstance(part, Sequence) and not _SCALARS.issuperset(map(type, part)):
                    seen[id(part)] = [read(item, f"{path}[{place}]", depth + 1) for place, item in enumerate(part)]
            return seen[id(part)]

        return read(value, name, 0)

    @cached_property
    def _params(self) -> Mapping[str, bool]:
        return self._find_params()

    def _read_text(self, source: Source, file: DataFile) -> None:
        if not re.search("[^ \t\n,;]", source.text):
            raise Error(f"{source.name} is empty")
        kind = _format(source, file)
        if kind == "csv":
            self._place(file, partial(self._table, read_delimited(source, file, self._budget)))
        elif kind == "lines":
            self._place(file, lambda _: self._dated(_lines(source), source, file))
        elif file.param:
            self._set(file.param, self._dated(parse_json(source), source, file), file)
        else:
            for name, value in _json_object(source, file).items():
                self._set(name, self._dated(value, source, file), file)
                self.optional.add(name)

    def _dated(self, value: object, source: Source, file: DataFile) -> object:
        """ISO text is found when the model reads the param. Only the order of day and month is the file's affair."""
        if self._searched[0] is not source:  # once for all the params of a file
            self._searched = source, bool(_DAY_AND_MONTH.search(source.text))
        return with_dates(value, file.dates, source.name, self.warnings) if self._searched[1] else value

    def _read_workbook(self, content: bytes, name: str, file: DataFile) -> None:
        from cspl.formats.data.workbook import read_workbook  # openpyxl is slow to import

        sheets = read_workbook(content, name, file, self._budget)
        if not sheets:
            raise Error(f"{name} is empty")
        if wanted := file.options.get("sheet"):
            if (title := _like(wanted, sheets)) is None:
                titles = ", ".join(f"`{title}`" for title in sheets)
                raise Error(f"{name} has no sheet `{wanted}` with anything in it", hint=f"its sheets are {titles}")
            sheets = {title: sheets[title]}
        params = {title: _like(title, [file.param] if file.param else self._params) for title in sheets}
        for title, param in params.items():
            if param:
                self._set(param, self._table(sheets[title], param), file)
        # A sheet of one column beside real tables is taken for notes.
        others = [title for title in sheets if not params[title]]
        is_unplaced = len(others) == len(sheets)
        if not all(sheet.is_hidden for sheet in sheets.values()):  # a hidden one is read only by its name
            others = [title for title in others if not sheets[title].is_hidden]
        tables = [title for title in others if len(used_columns(sheets[title].rows)) > 1]
        if is_unplaced:
            if len(tables or others) > 1:
                hint = f"name the sheets after the params, or choose one: {file.with_option(f'sheet={others[0]}')}"
                titles = ", ".join(f"`{title}`" for title in others)
                raise Error(f"none of the sheets of {name} is named like a param: {titles}", hint=hint)
            self._place(file, partial(self._table, sheets[(tables or others)[0]]))
        elif not file.param:
            unused = (f"{sheets[title].name} is not used: the model has no param of that name" for title in tables)
            self.warnings += [Diagnostic(message, severity="warning") for message in unused]

    def _table(self, sheet: Sheet, param: str) -> object:
        try:
            value = table_value(sheet, self._usage, param)
        except Error as error:
            error.diagnostics += sheet.warnings  # a second table may be the cause
            raise
        self.warnings += sheet.warnings
        return with_dates(value, sheet.file.dates, sheet.name, self.warnings)

    def _place(self, file: DataFile, value: Callable[[str], object]) -> None:
        stem = stem_and_ending(file.path)[0] if file.frame is None else None
        if param := file.param or (stem and _like(stem, self._params)):
            self._set(param, value(param), file)
        else:
            self._unplaced.append((file, value))

    def _only_unset(self, file: DataFile) -> str:
        """The one param that still needs a value, or else the one that could take another."""
        open_params = [name for name in self._params if name not in self.values and name not in self._given]
        candidates = [name for name in open_params if not self._params[name]] or open_params
        if len(candidates) == 1 and len(self._unplaced) == 1:
            return candidates[0]
        if not candidates:
            hint = "declare one, such as `param rows`" if not self._params else "each has its value already"
            raise Error(f"{self._model.name} has no param for {file.path} to set", hint=hint)
        named = f"{candidates[0]}={file.path}" if file.frame is None else f'data={{"{candidates[0]}": frame}}'
        hint = f"name it, as in `{named}`; still unset: {', '.join(candidates)}"
        raise Error(f"it is not clear which param {file.path} should set", hint=hint)

    def _set(self, param: str, value: object, file: DataFile) -> None:
        if param in self._origins:
            message = f"`{param}` is set by {self._origins[param]} and again by {file.path}, which is used"
            self.warnings.append(Diagnostic(message, severity="warning"))
        self.values[param] = value
        self.optional.discard(param)
        self._origins[param] = file.path


def _decoded(content: bytes, name: str, file: DataFile) -> Source:
    try:
        return decode(content, name, file.options.get("encoding"))
    except Error as error:
        [diagnostic] = error.diagnostics
        if diagnostic.span and "encoding" not in file.options:
            diagnostic.hint = f"{diagnostic.hint}, or name its encoding, as in {file.with_option('encoding=cp1251')}"
        raise


def _format(source: Source, file: DataFile) -> str:
    """As the user says, or the file's ending, or its content. A bare file that opens with `{` is JSON by any name."""
    ending, opening = stem_and_ending(source.name)[1], source.text[:_OPENING].lstrip()[:1]
    if "format" in file.options:
        return file.options["format"]
    if opening == "{" and not file.param:
        return "json"
    if ending in _FORMATS:
        return _FORMATS[ending]
    if file.options.keys() - {"encoding", "dates"}:
        return "csv"
    if ending == ".txt":
        return "lines"
    return "json" if opening in "{[" else "csv" if has_separators(source) else "lines"


def _json_object(source: Source, file: DataFile) -> dict[str, object]:
    if isinstance(value := parse_json(source), dict):
        return value
    start = len(source.text) - len(source.text.lstrip())
    hint = (
        f'give each value the name of its param, as in {{"n": 8}}, or name one for the whole file: `NAME={file.path}`'
    )
    raise Error("the data must be a JSON object", Span(source, start, start + 1), hint=hint)


def _lines(source: Source) -> list[str]:
    """Without empty lines at either end. Spaces at the end of a line stay only where they fill out a rectangle."""
    lines = source.text.strip("\n").split("\n")
    if len(set(map(len, lines))) == 1:
        return lines
    return "\n".join(line.rstrip() for line in lines).strip("\n").split("\n")


def _like(name: str, candidates: Collection[str]) -> str | None:
    """The candidate with that name, or the only one that differs from it in just case, spaces and signs."""
    matches = [name] if name in candidates else [each for each in candidates if folded(each) == folded(name)]
    return matches[0] if len(matches) == 1 else None
