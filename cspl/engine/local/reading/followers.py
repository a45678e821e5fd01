"""Finds the loads and times that are passed along a sequence. They follow their rules, as in `directions`."""

from __future__ import annotations

from collections.abc import Container, Sequence

from cspl.engine.local.reading.directions import BoundingRule, forms_of
from cspl.network.expression import Element, Expression, Operation, Variable
from cspl.structure.reader import Clause, LinearForm, Reader


def chains(
    clauses: Sequence[Clause], reader: Reader, indexes: Container[Variable]
) -> tuple[dict[Variable, None], list[BoundingRule]]:
    """The variables that are passed along a sequence, as in `load[next[i]] == load[i] + ...`, and their rules."""
    forms = [(number, place, form) for number, place, form in forms_of(clauses, reader) if form is not None]
    links: dict[Expression, list[Variable]] = {}
    for _, _, form in forms:
        for term in form.terms:
            if isinstance(term, Element) and term.operands[0] in indexes:
                items = reader.free_items(term)
                if items and not any(item in indexes for item in items):
                    links[term] = items
    chained = dict.fromkeys(item for items in links.values() for item in items)
    choices = [
        (number, place, form, targets)
        for number, place, form in forms
        if (targets := [term for term in form.terms if (term in links or term in chained) and _solves(form, term)])
    ]
    forward = {item for *_, form, targets in choices if len(targets) == 1 for item in links.get(targets[0], ())}
    rules: dict[int, BoundingRule] = {}
    for number, place, form, targets in choices:
        elements = [term for term in targets if term in links]
        plain = [term for term in targets if term not in links]
        alone = [term for term in form.alone if term in targets]
        if elements and plain and (len(alone) != 1 or plain[0] in forward):
            # An equation can be read either way. Values flow from where they are fixed.
            anchored = isinstance(elements[0], Element) and len(links[elements[0]]) < len(elements[0].keys)
            backward = anchored and len(clauses[number]) == 1 and plain[0] not in forward
            target = plain[0] if backward else elements[0]
        else:
            target = next(term for term in (*alone, *elements, *plain) if not isinstance(term, int))
        if elements or len(targets) == 1 or not form.equation or len(alone) == 1:
            rules[number] = BoundingRule(number, place, form, target)
    # What is passed along the sequence is not also passed along its inverse: each would keep the other's old values.
    inverted = {rule for rule in rules.values() if any(_is_indexed_by(term, chained) for term in rule.form.terms)}
    passed = {
        item
        for rule in rules.values()
        if rule not in inverted and any(term in links for term in rule.form.terms)
        for item in reader.free_items(rule.target)
    }
    kept = [rule for rule in rules.values() if rule not in inverted or rule.target not in passed]
    followers = dict.fromkeys(item for rule in kept for item in reader.free_items(rule.target))
    linked = any(term in links for rule in kept for term in rule.form.terms)
    return (followers, kept) if linked else ({}, [])


def _solves(form: LinearForm, term: Variable | Operation) -> bool:
    return abs(form.terms[term]) == 1 if form.equation else form.terms[term] > 0


def _is_indexed_by(term: Expression, variables: Container[Variable]) -> bool:
    return (
        isinstance(term, Element)
        and term.operands[0] in variables
        and any(isinstance(item, Variable) for item in term.operands[1:])
    )
