"""From a file of any kind to a network. The kind is told from the content."""

from __future__ import annotations

import gc
import sys
from collections.abc import Collection, Iterator, Mapping

from cspl.budget import Budget
from cspl.errors import Diagnostic, Error
from cspl.formats import READERS
from cspl.formats.decoding import STANDARD_INPUT, FilePath, read_source, source_of
from cspl.network.network import Network
from cspl.source import Source

_DEFINERS = ("var", "param", "let", "def")
_NO_BRACKETS = str.maketrans("()[]{}", "      ")


def load_file(
    path: FilePath,
    *,
    params: Mapping[str, object] | None = None,
    data: FilePath | None = None,
    k: int | None = None,
    budget: Budget | None = None,
) -> Network:
    """Read a model, a graph or a formula; `-` is standard input. `params` and `k` override the JSON file `data`."""
    if path == data == STANDARD_INPUT:
        raise Error("the problem and its data cannot both come from standard input")
    source = read_source(path)
    if not source.text.strip() and not source.name.lower().endswith(".csp"):
        raise Error(f"{source.name} is empty")
    defaults: Mapping[str, object] = {}
    if data is not None:
        from cspl.formats.data import read_data

        defaults = read_data(data)
    return _load(source, params or {}, defaults, k, budget or Budget())


def load_text(
    text: str,
    *,
    name: str = "<text>",
    params: Mapping[str, object] | None = None,
    k: int | None = None,
    budget: Budget | None = None,
) -> Network:
    """As `load_file`, for text at hand."""
    return _load(source_of(text, name), params or {}, {}, k, budget or Budget())


def _load(
    source: Source, params: Mapping[str, object], defaults: Mapping[str, object], k: int | None, budget: Budget
) -> Network:
    if k is not None and params.get("k", k) != k:
        raise Error(f"k is given twice, as {k} and as {params['k']!r}")
    given = {**params} if k is None else {**params, "k": k}
    values, optional = {**defaults, **given}, defaults.keys() - given.keys()
    # Nothing that is built here is garbage, so looking for some would only cost time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        is_model = _declares(source.text)
        if not is_model and (network := _read_other(source, values, optional, budget)):
            return network
        from cspl.language.model import read_model

        if k is not None and not any(_has_param_k(rest) for rest in _after(source.text, "param")):
            if not is_model:
                read_model(source, params, budget)  # what is wrong with the file matters more
            hint = "-k is the number of colors for a graph; set a model's parameters with -D name=value"
            raise Error(f"{source.name} is a model with no `param k` for -k to set", hint=hint)
        return read_model(source, values, budget, optional=optional)
    finally:
        if collecting:
            gc.enable()


def _declares(text: str) -> bool:
    """Whether it has a line that only a model has. It then goes to the language without a look from other readers."""
    return any(
        "∈" in rest or "in" in rest.translate(_NO_BRACKETS).split() if word == "var" else "=" in rest
        for word in _DEFINERS
        for rest in _after(text, word)
    )


def _has_param_k(rest: str) -> bool:
    return rest.replace("=", " ").replace("#", " ").split()[:1] == ["k"]


def _after(text: str, word: str) -> Iterator[str]:
    """The rest of each line whose first word is this one."""
    end = 0
    while (start := text.find(word, end)) >= 0:
        end = text.find("\n", start) % (len(text) + 1)
        rest = text[start + len(word) : end]
        if rest[:1].isspace() and not text[text.rfind("\n", 0, start) + 1 : start].strip():
            yield rest


def _read_other(source: Source, values: dict[str, object], optional: Collection[str], budget: Budget) -> Network | None:
    """The network from the first reader that knows the file, if any does."""
    from cspl.formats.lines import Lines

    lines = Lines(source, budget)
    for module in READERS:
        __import__(module)
        reader = sys.modules[module]
        if reader.recognizes(lines):
            break
    else:
        return None
    content = reader.read(lines)
    if isinstance(content, Network):
        network, reason = content, "it is no graph, and has no parameters"
    else:
        from cspl.formats.coloring import coloring_network

        network = coloring_network(content, _colors(values.pop("k", None)))
        reason = "a graph has only k, the number of colors"
    for name in values:
        message = f"{source.name} has no parameter {name!r}"
        if name not in optional:
            raise Error(message, hint=reason)
        network.warnings.append(Diagnostic(message, hint=reason, severity="warning"))
    network.warnings += lines.warnings
    return network


def _colors(k: object) -> int | None:
    if k is None or (isinstance(k, int) and not isinstance(k, bool) and 0 <= k < 2**62):
        return k
    raise Error("k, the number of colors, must be a whole number from 0 up to 2**62")
