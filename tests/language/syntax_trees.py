"""Parses a text without expanding it."""

from cspl.budget import Budget
from cspl.errors import Error
from cspl.language.diagnostics.errors import OverLimit, Report
from cspl.language.syntax.parser import parse
from cspl.source import Source


def parsed(text, budget=None):
    """The statements and the errors."""
    report, statements = Report(Source("model.csp", text)), []
    try:
        try:
            statements += parse(report, budget or Budget(), ["alldiff", "print"])
        except OverLimit as error:
            report.add(error)
        report.raise_errors()
    except Error as error:
        return statements, error.diagnostics
    return statements, []


def statement(text):
    (only,), errors = parsed(text)
    assert not errors, str(errors[0])
    return only


def expression(text):
    return statement(text).condition
