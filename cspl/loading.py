"""From a file of any kind to a network. The kind is told from the content."""

from __future__ import annotations

import re
import sys
from collections.abc import Collection, Mapping

from cspl.budget import Budget
from cspl.errors import Diagnostic, Error
from cspl.formats import flatzinc
from cspl.formats.data import Data, data_files, data_paths
from cspl.formats.decoding import STANDARD_INPUT, FilePath, read_source, source_of
from cspl.limits import without_collection
from cspl.network.network import Network
from cspl.source import Source

_DECLARATION = re.compile(
    r"(?m)^[^\S\n]*+(?:(?:hidden +)?var[ \t](?:.*∈|.*?[\s)\]}]in(?![^\s(\[{]))|(?:param|let|def)[ \t].*="
    r"|def[ \t]+\w+\(.*\):|from[ \t]+[\w.]+[ \t]+import[ \t]+\S)"
)
_PARAM_K = re.compile(r"(?m)^[^\S\n]*+param[ \t]+k\b")  # sparing a large model a second parse


def load_file(
    path: FilePath,
    *,
    params: Mapping[str, object] | None = None,
    data: Data = None,
    k: int | None = None,
    budget: Budget | None = None,
) -> Network:
    """Read a model, a graph or a formula; `-` is standard input. `params` and `k` override the files of `data`."""
    if [path, *data_paths(data)].count(STANDARD_INPUT) > 1:
        what = "the problem and its data" if path == STANDARD_INPUT else "two data files"
        raise Error(f"{what} cannot both come from standard input")
    return load_source(read_source(path), params=params, data=data, k=k, budget=budget)


def load_source(
    source: Source,
    *,
    params: Mapping[str, object] | None = None,
    data: Data = None,
    k: int | None = None,
    budget: Budget | None = None,
) -> Network:
    """As `load_file`, for a file that has been read."""
    if _holds_only_comments(source):
        raise Error(f"{source.name} is empty" + (", apart from comments" if source.text.strip() else ""))
    return _load(source, params or {}, data, k, budget or Budget())


def load_text(
    text: str,
    *,
    name: str = "<text>",
    params: Mapping[str, object] | None = None,
    data: Data = None,
    k: int | None = None,
    budget: Budget | None = None,
) -> Network:
    """As `load_file`, for text at hand, which may be empty."""
    return _load(source_of(text, name), params or {}, data, k, budget or Budget())


def _load(source: Source, params: Mapping[str, object], data: Data, k: int | None, budget: Budget) -> Network:
    if k is not None and params.get("k", k) != k:
        raise Error(f"k is given twice, as {k} and as {params['k']!r}")
    given = {**params} if k is None else {**params, "k": k}
    with without_collection():
        values, optional, warnings = _read_data(data, source, given, budget)
        try:
            network = _read_other(source, values, optional, budget)
            if network is None:
                network = _read_model(source, params, values, optional, k is not None, budget)
        except Error as error:
            error.diagnostics += warnings  # a column that was read as text may be the cause
            raise
    network.warnings[:0] = warnings
    return network


def _read_data(
    data: Data, model: Source, given: dict[str, object], budget: Budget
) -> tuple[dict[str, object], set[str], list[Diagnostic]]:
    """The values by param, the names among them that need match no param, and warnings."""
    may_have_frames = bool(given) and "pandas" in sys.modules
    if not (files := data_files(data)) and not may_have_frames:
        return given, set(), []
    from cspl.formats.data.binding import Binder  # the readers of tables are a whole part that most runs never need
    from cspl.language.model import imported_by, params_of

    sources = [model, *imported_by(model, read_source)]
    whole = Source(model.name, "\n".join(each.text for each in sources))
    binder = Binder(
        whole, lambda: {name: has for each in sources for name, has in params_of(each).items()}, given, budget
    )
    binder.read(files)
    if may_have_frames:
        given = {name: binder.with_frames_read(value, name) for name, value in given.items()}
    return binder.values | given, binder.optional - given.keys(), binder.warnings


def has_param_k(source: Source) -> bool:
    return bool(_PARAM_K.search(source.text))


def _declares(source: Source) -> bool:
    """Whether it has a line that only a model has. Looking for the words first is far quicker in a large graph."""
    text = source.text
    return any(word in text for word in ("var", "param", "let", "def", "import")) and bool(_DECLARATION.search(text))


def _holds_only_comments(source: Source) -> bool:
    return not re.search(r"(?m)^[^\S\n]*+(?!#|%|//|```)[,;\t ]*+[^\s\u200b\u2060\ufeff]", source.text)


def _read_model(
    source: Source,
    params: Mapping[str, object],
    values: Mapping[str, object],
    optional: Collection[str],
    has_k: bool,
    budget: Budget,
) -> Network:
    from cspl.language.model import read_model  # a graph, a formula and FlatZinc need neither Lark nor the language

    if has_k and not has_param_k(source):
        if not _declares(source):
            read_model(source, params, budget, read=read_source)  # what is wrong with the file matters more
        hint = "-k is the number of colors for a graph; set a model's parameters with -D name=value"
        raise Error(f"{source.name} is a model with no `param k` for -k to set", hint=hint)
    return read_model(source, values, budget, optional=optional, read=read_source)


def _read_other(source: Source, values: dict[str, object], optional: Collection[str], budget: Budget) -> Network | None:
    """The network of a file that is no model, from the first reader that knows it."""
    if flatzinc.recognizes(source):
        network = flatzinc.read(source, budget)
        _refuse_params(source, network, values, optional, "FlatZinc has no parameters")
        return network
    if _declares(source):
        return None
    from cspl.formats.readers import read_lines  # a model never needs the readers of graphs and formulas

    found = read_lines(source, values.get("k"), budget)
    if found is None:
        return None
    if found.is_graph:
        _refuse_params(
            source,
            found.network,
            [name for name in values if name != "k"],
            optional,
            "a graph has only k, the number of colors",
        )
    else:
        _refuse_params(source, found.network, values, optional, "it is no graph, and has no parameters")
    return found.network


def _refuse_params(
    source: Source, network: Network, names: Collection[str], optional: Collection[str], reason: str
) -> None:
    for name in names:
        message = f"{source.name} has no parameter {name!r}"
        if name not in optional:
            raise Error(message, hint=reason)
        network.warnings.append(Diagnostic(message, hint=reason, severity="warning"))
