"""Checks a model, and keeps only what an editor shows: its messages, and a line on the value of each name."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice

from cspl.budget import Budget
from cspl.errors import Diagnostic
from cspl.formats.decoding import read_source
from cspl.language.diagnostics.wording import shorten, show
from cspl.language.expand.scope import Role, Scope
from cspl.language.model import check_model
from cspl.network.codings import Steps
from cspl.network.expression import Variable
from cspl.network.network import Declaration, Network
from cspl.network.open_domains import NO_END
from cspl.network.render import render_domain
from cspl.source import Source
from cspl.text import counted

_MAX_LISTED = 20  # values or ranges of a domain


@dataclass
class Findings:
    diagnostics: list[Diagnostic]
    values: dict[int, str] = field(default_factory=dict)  # by the offset of the name in its definition


def check(source: Source, syntax_errors: Sequence[Diagnostic], budget: Budget) -> Findings:
    """`syntax_errors` are those of the whole text, which a check that runs out of time would miss."""
    diagnostics, scope, stop = check_model(source, budget, read_source)
    if stop:
        known = set(map(str, diagnostics))
        message = "the model is too large to check as you type: only the syntax is checked in the rest of it"
        diagnostics.append(Diagnostic(message, stop.span, hint="`cspl info` reads all of it", severity="note"))
        diagnostics += [each for each in syntax_errors if str(each) not in known]
    return Findings(diagnostics, _constants(scope) | _domains(scope.context.network, source))


def _constants(scope: Scope) -> dict[int, str]:
    bindings = (each for each in scope.globals.values() if each.role in (Role.PARAMETER, Role.LET))
    shown = {each.node.start: show(each.value) for each in bindings}
    # What has no value yet, or depends on variables, is shown as dots.
    return {start: f"value: {text}" for start, text in shown.items() if text.strip(".,()[]{} ") or "." not in text}


def _domains(network: Network, source: Source) -> dict[int, str]:
    passes: dict[int, list[Declaration]] = {}  # a `var` in a loop declares its name on each pass
    for declaration in network.declarations:
        if declaration.span and declaration.span.source is source:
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
    if variable.kind == "list":
        return shorten(render_domain(variable, domain, network))
    if domain.size >= NO_END // 2:
        return "open, without an end"
    if isinstance(variable.kind, Steps) and len(domain.intervals) == 1:
        return render_domain(variable, domain, network)
    if variable.kind == "integer" and variable.scale == 1:
        if len(domain.intervals) == 1 and domain.size > 1:
            return show(range(domain.low, domain.high + 1))
        parts: Iterable[object] = (low if low == high else range(low, high + 1) for low, high in domain.intervals)
    else:
        parts = (network.shown(variable, value) for value in domain)
    listed = [show(part) for part in islice(parts, _MAX_LISTED + 1)]
    if len(listed) > _MAX_LISTED:
        return f"{{{', '.join(listed[:-1])}, ...}} ({counted(domain.size, 'value')})"
    return f"{{{', '.join(listed)}}}"
