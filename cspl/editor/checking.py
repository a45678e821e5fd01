"""Checks a model, and keeps only what an editor shows: its messages, and a line on the value of each name."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from cspl.budget import Budget, Stopped
from cspl.editor.cursor import line_end
from cspl.errors import Diagnostic, Error
from cspl.language.diagnostics.errors import Report
from cspl.language.diagnostics.wording import listing, show
from cspl.language.expand.context import Context
from cspl.language.expand.functions.table import FUNCTIONS
from cspl.language.expand.scope import Role, Scope
from cspl.language.expand.statements import Expander
from cspl.language.syntax.parser import parse
from cspl.network.expression import Variable
from cspl.network.network import Declaration, Network
from cspl.source import Source, Span
from cspl.text import counted

_SHORT_DOMAIN = 6  # values; a longer one comes with its size


@dataclass
class Findings:
    diagnostics: list[Diagnostic]
    values: dict[int, str] = field(default_factory=dict)  # by the offset of the name in its definition


def check(source: Source, syntax_errors: Sequence[Diagnostic], budget: Budget) -> Findings:
    """Expand a model without its data. Where that is needed, only names are checked.

    `syntax_errors` are those of the whole text, which a check that runs out of time would miss.
    """
    report = Report(source)
    scope = Scope(Context(Network(source.name), budget), report)
    unchecked = []
    try:
        with suppress(Error), report.raising():
            Expander(scope, None).expand(parse(report, budget, FUNCTIONS))
    except Stopped as stop:
        known = set(map(str, report.errors))
        unchecked = [_too_large(stop.span or Span(source, 0, 0))]
        unchecked += [each for each in syntax_errors if str(each) not in known]
    diagnostics = [*report.errors, *report.warnings, *unchecked]
    return Findings(diagnostics, _constants(scope) | _domains(scope.context.network))


def _too_large(reached: Span) -> Diagnostic:
    message = "the model is too large to check as you type: only the syntax is checked in the rest of it"
    first_line = Span(reached.source, reached.start, line_end(reached.source.text, reached.start))
    return Diagnostic(message, first_line, hint="`cspl info` reads all of it", severity="note")


def _constants(scope: Scope) -> dict[int, str]:
    bindings = (each for each in scope.globals.values() if each.role in (Role.PARAMETER, Role.LET))
    shown = {each.node.start: show(each.value) for each in bindings}
    # What has no value yet, or depends on variables, is shown as dots.
    return {start: f"value: {text}" for start, text in shown.items() if text.strip(".,()[]{} ") or "." not in text}


def _domains(network: Network) -> dict[int, str]:
    passes: dict[int, list[Declaration]] = {}  # a `var` in a loop declares its name on each pass
    for declaration in network.declarations:
        if declaration.span:
            passes.setdefault(declaration.span.start, []).append(declaration)
    return {start: _summary(network, declarations) for start, declarations in passes.items()}


def _summary(network: Network, declarations: Sequence[Declaration]) -> str:
    variables = [variable for declaration in declarations for variable in declaration.variables]
    if not variables:
        return "no variables"
    first = variables[0]
    domain = _domain_text(network, first)
    if len(variables) == 1 and not declarations[0].axes:
        return f"domain: {domain}"
    amount = counted(len(variables), "variable")
    if all(each.domain is first.domain or each.domain == first.domain for each in variables):
        return f"{amount}, each with the domain {domain}"
    return f"{amount} with different domains; the first has {domain}"


def _domain_text(network: Network, variable: Variable) -> str:
    domain = variable.domain
    if variable.kind == "boolean" and domain.size == 2:
        return "bool"
    if variable.kind == "integer" and variable.scale == 1:
        if len(domain.intervals) == 1 and domain.size > 1:
            return show(range(domain.low, domain.high + 1))
        parts: Iterable[object] = (low if low == high else range(low, high + 1) for low, high in domain.intervals)
    else:
        parts = (network.shown(variable, value) for value in domain)
    text = f"{{{listing(map(show, parts))}}}"
    return text if domain.size <= _SHORT_DOMAIN else f"{text} ({counted(domain.size, 'value')})"
