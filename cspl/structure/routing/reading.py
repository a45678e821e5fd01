"""Finds the routes of a model, in whichever of three spellings it has them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from cspl.budget import Budget
from cspl.limits import MAX_TOTAL_SIZE
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.expression import Expression, Operation, Sum, Variable, variables_of
from cspl.network.lists import ListVariable
from cspl.structure.definitions import Definition
from cspl.structure.normal.form import NormalForm, normalize
from cspl.structure.reader import Clauses, disjunction
from cspl.structure.routing.fact import Routing
from cspl.structure.routing.grid import Irregular
from cspl.structure.routing.lists import ListReader
from cspl.structure.routing.orders import read_order
from cspl.structure.routing.signs import circuits_in, order_in
from cspl.structure.routing.successors import SuccessorReader

Definitions = Mapping[Variable, Definition]
FEWEST_STOPS = 3
FEW_CONDITIONS = 1000  # with more, lists or an order that could not be read are not tried again


def read_routing(form: NormalForm, defined: Callable[[], tuple[Definitions, Clauses]]) -> Routing | None:
    """None unless there is one family of lists, one circuit, or one order with nothing but a cost.

    Names for subterms may hide what the rules say. Only then does it ask for the definitions and the other clauses.
    """
    routing = _read(form.domains, form.conditions, form.cost, form.budget)
    is_hopeless = routing is None and not circuits_in(form.conditions) and len(form.conditions) > FEW_CONDITIONS
    if is_hopeless or (routing is not None and not _rule_count(routing)):
        return routing
    definitions, clauses = defined()
    if definitions and (plain := _read_written_out(form, definitions, clauses)) is not None:
        return plain if routing is None or _rule_count(plain) < _rule_count(routing) else routing
    return routing


def _rule_count(routing: Routing) -> int:
    return sum(len(scope.rules) for scope in routing.scopes)


def _read_written_out(stated: NormalForm, definitions: Definitions, clauses: Clauses) -> Routing | None:
    known: dict[Expression, Expression] = {}

    def written_out(expression: Expression) -> Expression:
        if isinstance(expression, Operation) and expression not in known:
            stated.budget.check()
            operands = [each if isinstance(each, int) else written_out(each) for each in expression.operands]
            known[expression] = build.rebuilt(expression, operands)
        return known.get(expression, expression)

    for variable, definition in definitions.items():
        known[variable] = written_out(definition.meaning)
    # The range that a total of the cost was declared with seldom binds, so only a finished plan is held to it.
    goals = [definitions[each] for each in variables_of([stated.cost or 0]) if each in definitions]
    ranges = {each.sources[0] for each in goals if isinstance(each.meaning, Sum) and len(goals) < FEWEST_STOPS}
    conditions = [written_out(disjunction(clause)) for clause, source in clauses.items() if source not in ranges]
    cost = None if stated.cost is None else written_out(stated.cost)
    if sum(getattr(each, "size", 0) for each in [*conditions, cost]) > MAX_TOTAL_SIZE:
        return None
    form = normalize(stated.domains, conditions, None, stated.budget)
    routing = None if form.refuted else _read(form.domains, form.conditions, cost, form.budget)
    if routing is not None:
        routing.defined = [(variable, definition.meaning) for variable, definition in definitions.items()]
    return routing


def _read(
    domains: Mapping[Variable, Domain], conditions: Sequence[Expression], cost: Expression | None, budget: Budget
) -> Routing | None:
    families = {variable.family for variable in domains if isinstance(variable, ListVariable)}
    try:
        if families:
            family = families.pop()
            if not families and len(family.items) >= FEWEST_STOPS:
                return ListReader(family, domains, budget).read(conditions, cost)
        elif len(circuits := circuits_in(conditions)) == 1:
            if len(circuits[0].arguments[0]) > FEWEST_STOPS:
                return SuccessorReader(circuits[0], domains, budget).read(conditions, cost)
        elif cost is not None and (slots := order_in(conditions, cost)):
            return read_order(slots, domains, cost, budget)
    except (Irregular, OverflowError):  # the latter for a number beyond the floats
        pass
    return None
