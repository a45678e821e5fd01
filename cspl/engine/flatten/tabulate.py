"""Small expressions whose parts would filter poorly are taken whole: their chunk is run over all values."""

from __future__ import annotations

from math import prod

from cspl.engine.core.program import PostfixProgram
from cspl.engine.flatten import choice, table
from cspl.engine.flatten.form import Form
from cspl.engine.flatten.lowering import Lowering
from cspl.engine.flatten.postfix import NoCode, postfix
from cspl.engine.flatten.primitives import WORD, Evaluated
from cspl.network import build
from cspl.network.evaluator import make_chunk
from cspl.network.expression import Operation, has_operator, only_variable, variables_of

ROUGH = frozenset(["*", "//", "%", "**", "abs"])  # bounds say little about these
MAX_SIZE = 60
MAX_LOOKUP = 256  # values of a variable
MAX_TABLE = WORD * WORD  # combinations of values
MAX_REVISED = 20_000


def post(lowering: Lowering, condition: Operation, truth: bool) -> bool:
    """Post it as a table, or as REVISE* over its chunk, if it is worth that."""
    if condition.depth < 2 or condition.size > MAX_SIZE or not has_operator(condition, ROUGH):
        return False
    builder, scope = lowering.builder, variables_of([condition])
    if not builder.store.parameters.allows("tabulation"):
        return False
    variables = [lowering.variable(variable) for variable in scope]
    combinations = prod(map(builder.store.count, variables))
    if combinations > MAX_REVISED or any(builder.span(x) > MAX_LOOKUP for x in variables):
        return False
    whole = condition if truth else build.apply("not", condition)
    try:
        code = postfix(whole, {variable: place for place, variable in enumerate(scope)})
    except NoCode:
        return False
    domains = [builder.values(x) for x in variables]
    shape = (tuple(code), *map(tuple, domains))
    if shape not in lowering.tables and combinations <= min(MAX_TABLE, lowering.tabulation_budget):
        lowering.tabulation_budget -= combinations
        lowering.tables[shape] = frozenset(PostfixProgram(code, len(scope)).rows(domains))
    if isinstance(rows := lowering.tables.get(shape), frozenset):
        table.allow(lowering, [(x, 0) for x in variables], rows)
        return True
    if len(set(variables)) < len(variables) or not all(map(builder.give_holes, variables)):
        return False
    builder.add(Evaluated(whole, dict(zip(scope, variables, strict=True)), code))
    return True


def number(lowering: Lowering, term: Operation) -> Form | None:
    """A function of one small variable, as a lookup."""
    if not term.total or term.size > MAX_SIZE or (variable := only_variable(term)) is None:
        return None
    if not lowering.builder.store.parameters.allows("tabulation"):
        return None
    least, most = lowering.builder.bounds(lowering.number(variable))
    if most - least >= min(MAX_LOOKUP, lowering.tabulation_budget):
        return None
    x = lowering.variable(variable)
    lowering.tabulation_budget -= lowering.builder.span(x) * term.size
    chunk, (low, high) = make_chunk(term, [variable]), lowering.builder.store.bounds(x)
    keys = range(low, high + 1)
    values = tuple(int(chunk([key if key in variable.domain else variable.low])) for key in keys)
    return choice.look_up(lowering, lowering.builder.form(x), keys, values)
