"""Reads a model: parses its text, and expands it into a network."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import chain
from typing import NamedTuple, cast
from weakref import WeakKeyDictionary

from cspl.budget import Budget, Stopped
from cspl.errors import Diagnostic, Error
from cspl.language.diagnostics.errors import ModelError, OverLimit, Report, order_of
from cspl.language.diagnostics.wording import describe, listing, nearest, shorten
from cspl.language.expand import variables
from cspl.language.expand.conditions import Conditions
from cspl.language.expand.context import Context
from cspl.language.expand.expressions import prepare
from cspl.language.expand.functions.table import FUNCTIONS, MODULES
from cspl.language.expand.imports import Reader, path_of
from cspl.language.expand.lists.parts import only_whole
from cspl.language.expand.operations.comparisons import is_equal
from cspl.language.expand.printing import Printer, Restorer
from cspl.language.expand.scope import Binding, Role, Scope, capture_names
from cspl.language.expand.statements import Expander
from cspl.language.expand.values import Keyed, Listed, Ratio, Set, Value, symbol_named, value_of, variable_of
from cspl.language.syntax import nodes
from cspl.language.syntax.parser import parse
from cspl.limits import without_collection
from cspl.network.evaluator import Values
from cspl.network.expression import Variable
from cspl.network.network import Constraint, Network
from cspl.network.open_domains import close_domains
from cspl.network.written_dates import readings
from cspl.source import Source

_VARIABLES = re.compile(r"(?m)^(hidden +)?var\b")
# The text, the names and the symbols of each model that is still in use, for `read_condition`.
_MODELS: WeakKeyDictionary[Network, tuple[Source, dict[str, Value], set[str]]] = WeakKeyDictionary()


def read_model(
    source: Source,
    params: Mapping[str, object],
    budget: Budget,
    *,
    optional: Collection[str] = (),
    read: Reader | None = None,
) -> Network:
    """The network of a `.csp` text. Raises `Error`, with every independent error found, or `Stopped`.

    A name in `params` that matches no `param` is an error, or a warning if it is in `optional`. `read` gives
    the files that it imports.
    """
    scope = _new_scope(source, budget)
    network, expander = scope.context.network, Expander(scope, params, read)
    defined: dict[str, Role] = {}
    program = parse(scope.report, budget, FUNCTIONS)
    with scope.report.raising(), without_collection():
        expander.expand(_noting_definitions(program, defined) if params else program)
        if params.keys() - defined.keys():
            defined |= dict.fromkeys(
                (name for each in imported_by(source, read) for name in params_of(each)), Role.PARAMETER
            )
        _match_params(scope, params, optional, defined)
        if not scope.report.errors:
            close_domains(network)
    network.warnings += scope.report.warnings
    with scope.report.raising():
        names = capture_names(scope.from_loops | scope.globals)
    _MODELS[network] = source, names, scope.context.symbol_names
    network.outputs = printer = Printer(expander, names)
    if expander.prints or any(printout.prints for printout in expander.printouts):
        network.printer = printer.printed
    return network


class Checked(NamedTuple):
    diagnostics: list[Diagnostic]  # errors and warnings, in the order of the text
    scope: Scope  # the names and the network, as far as the check got
    stop: Stopped | None  # set if the budget ended it early


def check_model(source: Source, budget: Budget, read: Reader | None = None) -> Checked:
    """Check a model whose data is not at hand. Where that is needed, only names are checked."""
    scope, stop = _new_scope(source, budget), None
    try:
        with suppress(Error), scope.report.raising(), without_collection():
            Expander(scope, None, read).expand(parse(scope.report, budget, FUNCTIONS))
    except Stopped as stopped:
        stop = stopped
    found = scope.report.errors + scope.report.warnings
    return Checked(sorted(found, key=order_of), scope, stop)


def params_of(source: Source) -> dict[str, bool]:
    """The name of each `param`, in order, and whether it has a default. Errors in the text are passed over."""
    found: dict[str, bool] = {}
    with suppress(Error, OverLimit):
        for node in _statements_in(parse(Report(source), Budget(), FUNCTIONS)):
            if isinstance(node, nodes.Param):
                found.setdefault(node.name.text, node.default is not None)
    return found


def imported_by(source: Source, read: Reader | None) -> list[Source]:
    """The files that it imports, and those that they do. Errors are passed over."""
    found, waiting = {os.path.realpath(source.path or ""): source}, [source]
    while read and waiting:
        if not re.search(r"(?m)^[ \t]*(from|import)\b", (importer := waiting.pop()).text):
            continue
        imports: list[nodes.Import] = []
        with suppress(Error, OverLimit):
            imports += (node for node in parse(Report(importer), Budget()) if isinstance(node, nodes.Import))
        for word in (word for node in imports for word in node.modules):
            with suppress(Error, ModelError):
                if (
                    word.text not in MODULES
                    and (real := os.path.realpath(path := path_of(importer, word))) not in found
                ):
                    found[real] = read(path)
                    waiting.append(found[real])
    return list(found.values())[1:]


def read_value(name: str, text: str) -> object:
    """The value of `-D name=text`, fit for `params`: a constant expression, in which every bare word is a symbol."""
    text = text.strip()
    if readings(text) and not re.fullmatch(r"[0-9]{1,2}([-/])[0-9]{1,2}\1[0-9]{2}", text):
        return text  # a date or a time, and no subtraction
    words = text.replace("-", " ").split()
    if len(words) > 1 and text[0].isalpha() and all(word.isalnum() for word in words):
        return text  # the shell has taken the quotes from "New York"
    scope = _new_scope(Source(f"-D {name}", text), Budget())
    with scope.report.raising():
        hint = f"for example `-D {name}=8` or `-D '{name}=[1, 2, 3]'`"
        expression = _one_expression(scope.report, ModelError(f"`-D {name}=` needs one value", hint))
        for word in _bare_words(expression):
            scope.globals[word.text] = Binding(word, Role.SYMBOL, symbol_named(word.text))
        compute = prepare(scope, expression)
        scope.context.spend(scope.steps)
        return compute()


def read_condition(network: Network, text: str, name: str, more: Mapping[str, Variable] = {}) -> Constraint:
    """A condition in the words of a loaded problem: its variables and, if it is a model, all its other names too.

    `more` has further names for variables.
    """
    lack = ModelError(f"{name} needs one condition", "for example `x == 3`")
    with _in_words_of(network, Source(name, text.strip()), more, lack) as (scope, expression):
        return Conditions(scope).prepare_condition(None, expression)()


def read_kept(
    network: Network, text: str, name: str, more: Mapping[str, Variable], earlier: Mapping[int, int]
) -> list[Variable | Constraint]:
    """As `read_condition`, for a variable, an array, or any collection of those.

    A part of a list variable, such as `route[:3]`, gives the constraint that it is as in the `earlier` values.
    """
    lack = ModelError(f"{name} needs variables or arrays", "for example `x` or `[shift[:, d] for d in 1..7]`")
    with _in_words_of(network, Source(name, text.strip()), more, lack) as (scope, expression):
        found: list[Variable | Constraint] = []
        waiting = [prepare(scope, expression)()]
        while waiting:
            match value := waiting.pop():
                case _ if variable := variable_of(value):
                    found.append(variable)
                case _ if whole := only_whole(value):
                    found.append(whole.variable)
                case Ratio(numerator=Variable() as variable, denominator=int()):
                    found.append(variable)
                case Keyed() | Set():
                    waiting += value.items
                case tuple():
                    waiting += value
                case Listed() if isinstance(network.outputs, Printer):
                    try:
                        was = network.outputs.constant(cast("Values", earlier), value)
                    except KeyError as index:
                        message = f"this depends on {network.variables[index.args[0]].name}, which had no value"
                        raise ModelError(message, "an answer leaves hidden variables out", node=expression) from None
                    found.append(Constraint(is_equal(scope.context, value, was), label="kept"))
                case _:
                    hint = "a part of a list is kept as a slice, such as `route[:1]`" if network.families else lack.hint
                    raise ModelError(f"{lack.message}, but this has {describe(value)}", hint, node=expression)
        return found


@contextmanager
def _in_words_of(
    network: Network, text: Source, more: Mapping[str, Variable], lack: ModelError
) -> Iterator[tuple[Scope, nodes.Expression]]:
    """A bare word that the model does not define may be any symbol, or any index of an array."""
    report, scratch = Report(text), Network()
    scratch.symbols = list(network.symbols)
    context = Context(scratch, Budget())
    with report.raising():
        expression = _one_expression(report, lack)
        source, names, symbols = _MODELS.get(network) or (report.source, variables.declared_names(network), set())
        context.symbol_names = set(symbols)
        names = names | {word: value_of(variable) for word, variable in more.items()}
        used = set(expression.names())
        used |= {nearest(word, names) or word for word in used.difference(names)}  # for the hint on a misspelling
        restorer = Restorer(context, Report(source), lambda value: value)
        scope = restorer.scope_with(
            {word: value for word, value in names.items() if word.partition(".")[0] in used}, source
        )
        scope.report = report
        axes = (axis for each in network.declarations for axis in each.keys if not isinstance(axis, range))
        indexes = (part for axis in axes for key in axis for part in (key if isinstance(key, tuple) else [key]))
        for symbol in used.intersection(chain(network.symbols, indexes)).difference(names):
            scope.globals[symbol] = Binding(nodes.Name(0, 0, symbol), Role.SYMBOL, symbol)
        try:
            yield scope, expression
        except ModelError as error:
            if error.node and not any(error.node is node for node in expression.walk()):  # it lies in a `def`
                error.node, error.source = expression, None
            raise
        added = enumerate(scratch.symbols[len(network.symbols) :], len(network.symbols))
        if unknown := [symbol for code, symbol in added if code not in context.twins and not readings(symbol)]:
            meant = nearest(unknown[0], network.symbols)
            message = f"`{shorten(unknown[0])}` is no value in {network.name}"
            raise ModelError(message, f"did you mean `{meant}`?" if meant else None, node=expression)


def _new_scope(source: Source, budget: Budget) -> Scope:
    scope = Scope(Context(Network(source.name), budget), Report(source))
    scope.context.is_loading = True
    scope.is_library = "def" in source.text and not _VARIABLES.search(source.text)  # one that is checked by itself
    return scope


def _one_expression(report: Report, otherwise: ModelError) -> nodes.Expression:
    program = list(parse(report, Budget(), FUNCTIONS))
    report.raise_errors()
    match program:
        case [nodes.Constraint(label=None, condition=expression)]:
            return expression
    raise otherwise


def _bare_words(expression: nodes.Expression) -> list[nodes.Name]:
    parts = list(expression.walk())
    bound = {name for node in parts if isinstance(node, nodes.ForClause) for name in node.target.names()}
    bound |= {node.name.text for node in parts if isinstance(node, nodes.Keyword)}
    bound |= {
        node.owner.text
        for node in parts
        if isinstance(node, (nodes.Attribute, nodes.MethodCall))
        and isinstance(node.owner, nodes.Name)
        and node.owner.text in (*MODULES, "date", "time")
    }
    return [node for node in parts if isinstance(node, nodes.Name) and node.text not in bound]


def _statements_in(program: Iterable[nodes.Statement]) -> Iterator[nodes.Statement]:
    """The statements, with those in their blocks, in the order of the text."""
    for statement in program:
        waiting = [statement]
        while waiting:
            yield (node := waiting.pop())
            if isinstance(node, nodes.For):
                waiting += reversed(node.body)
            elif isinstance(node, nodes.If):
                waiting += (inner for branch in reversed(node.branches) for inner in reversed(branch.body))


def _noting_definitions(program: Iterable[nodes.Statement], defined: dict[str, Role]) -> Iterator[nodes.Statement]:
    """Pass the statements on, and note which names a `param` or a `let` defines."""
    for statement in program:
        for node in _statements_in([statement]):
            match node:
                case nodes.If(branches=[nodes.Branch(test=nodes.Broken() as broken), *_]):
                    defined.update(dict.fromkeys(broken.names(), Role.PARAMETER))
                case nodes.Param():
                    defined[node.name.text] = Role.PARAMETER
                case nodes.Let(target=nodes.Name(text=name)):
                    defined.setdefault(name, Role.LET)
        yield statement


def _match_params(
    scope: Scope, params: Mapping[str, object], optional: Collection[str], defined: dict[str, Role]
) -> None:
    known = sorted(name for name, role in defined.items() if role is Role.PARAMETER)
    for name in params:
        if defined.get(name) is Role.PARAMETER:
            continue
        message = f"a value is given for `{shorten(str(name))}`, but {scope.report.source.name} has no such `param`"
        if name in defined:
            hint = f"`{name}` is defined by `let`; write `param {name} = ...` to let it be set"
        elif meant := nearest(str(name), known):
            hint = f"did you mean `{meant}`?"
        else:
            hint = f"its parameters are: {listing(known)}" if known else "it has no parameters"
        if name in optional:
            scope.report.warn(message, hint=hint)
        else:
            scope.report.add(ModelError(message, hint))
