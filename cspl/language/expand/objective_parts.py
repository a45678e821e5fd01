"""Finds the named parts of an objective such as `wages + 10 * unfairness`, so that a report can show each."""

from __future__ import annotations

from cspl.language.diagnostics.wording import shorten
from cspl.language.expand.arguments import defined_function
from cspl.language.expand.scope import Role, Scope
from cspl.language.expand.values import TERMS
from cspl.language.syntax import nodes

_MAX_PARTS = 40


def named_parts(scope: Scope, term: nodes.Expression) -> list[nodes.Show]:
    """A statement that shows each term of the sum, with its sign and its weight; none unless some term has a name."""
    while isinstance(term, nodes.Name) and term.text in scope.sums:
        term = scope.sums[term.text]
    if not isinstance(term, nodes.Sum) or len(term.operands) > _MAX_PARTS:
        return []
    if not any(_is_named(scope, operand) for operand in term.operands):
        return []
    parts: dict[str, nodes.Show] = {}
    for sign, operand in zip(["+", *term.operators], term.operands, strict=True):
        text = " ".join(operand.span(scope.report.source).text.split())
        label = shorten(text if sign == "+" else f"-({text})" if isinstance(operand, nodes.Sum) else f"-{text}")
        while label in parts:
            label += " "
        place = operand.start, operand.end
        value = operand if sign == "+" else nodes.Signed(*place, "-", operand)
        parts[label] = nodes.Show(*place, nodes.String(*place, label), value)
    return list(parts.values())


def _is_named(scope: Scope, node: nodes.Expression) -> bool:
    match node:
        case nodes.Name():
            return (
                (binding := scope.find(node.text)) is not None
                and binding.role is Role.LET
                and isinstance(binding.value, TERMS)
            )
        case nodes.Call():
            return defined_function(scope.find(node.function.text)) is not None
        case nodes.Product():
            return any(_is_named(scope, operand) for operand in node.operands)
        case nodes.Signed():
            return _is_named(scope, node.operand)
    return False
