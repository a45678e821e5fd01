"""Parts of a problem that share no open variable."""

from __future__ import annotations

from cspl.budget import Budget
from cspl.engine.presolve.groups import Groups
from cspl.engine.problem import Problem
from cspl.network import build
from cspl.network.expression import Expression, Operation, Sum, Variable, variables_of

BATCH = 200  # variables
SMALL = 12  # nodes


def components(problem: Problem, budget: Budget) -> list[Problem]:
    """Problems whose solutions combine freely, and whose costs add up. A fixed variable may be in several.

    The first has no condition and a constant cost, and holds the variables that nothing mentions.
    """
    domains, cost = problem.domains, problem.cost
    constant, terms = _terms(cost)
    expressions = [*problem.conditions, *(term for _, term in terms)]
    fixed = {variable for variable, domain in domains.items() if domain.size == 1}
    known: dict[Operation, tuple[Variable, ...]] = {}
    groups, scopes = Groups(), []
    for expression in expressions:
        budget.check()
        scopes.append(scope := _scope(expression, known))
        joined = scope if fixed.isdisjoint(scope) else [variable for variable in scope if variable not in fixed]
        groups.join(joined)
        if len(joined) > 1 and len(groups.members[joined[0]]) + len(fixed) == len(domains):  # as most models are
            return [Problem({}, [], None if cost is None else 0), Problem(dict(domains), problem.conditions[:], cost)]

    parts: dict[Variable | None, Problem] = {}
    rest = Problem({}, [], None if cost is None else constant)
    for variable, domain in domains.items():
        if variable not in groups.members:
            rest.domains[variable] = domain
        elif (leader := groups.leader(variable)) in parts:
            parts[leader].domains[variable] = domain
        else:
            parts[leader] = Problem({variable: domain}, [])
    costs: dict[Problem, list[tuple[int, Expression]]] = {}
    for place, scope in enumerate(scopes):
        if scope and fixed.isdisjoint(scope):
            part = parts[groups.leader(scope[0])]
        else:
            first = next((groups.leader(variable) for variable in scope if variable not in fixed), None)
            part = parts.get(first) or parts.setdefault(first, Problem({}, []))
            part.domains.update({variable: domains[variable] for variable in scope})
        if place < len(problem.conditions):
            part.conditions.append(expressions[place])
        else:
            costs.setdefault(part, []).append(terms[place - len(problem.conditions)])
    for part, own_terms in costs.items():
        part.cost = build.linear(own_terms)
    return [rest, *parts.values()]


def batched(parts: list[Problem]) -> list[Problem]:
    """Put the small parts that have conditions and no cost together, where there are many: setting up costs more than
    solving them."""
    if len(parts) < BATCH // 10:
        return parts
    result, batch = [], None
    for part in parts:
        if part.cost is not None or not part.conditions or len(part.domains) > BATCH // 10:
            result.append(part)
        elif batch is None or len(batch.domains) > BATCH:
            result.append(batch := part)
        else:
            batch.domains.update(part.domains)
            batch.conditions += part.conditions
    return result


def _scope(expression: Expression, known: dict[Operation, tuple[Variable, ...]]) -> tuple[Variable, ...]:
    """Its variables. Those of large inner terms are kept, since many conditions may share one."""
    if not isinstance(expression, Operation) or expression.size <= SMALL * len(expression.operands):
        return variables_of([expression])
    parts: list[Expression] = []
    for operand in expression.operands:
        if isinstance(operand, Operation) and operand.size > SMALL:
            if operand not in known:
                known[operand] = variables_of([operand])
            parts += known[operand]
        else:
            parts.append(operand)
    return variables_of(parts)


def _terms(cost: Expression | None) -> tuple[int, list[tuple[int, Expression]]]:
    if cost is None or isinstance(cost, int):
        return cost or 0, []
    if isinstance(cost, Sum):
        return cost.constant, list(zip(cost.coefficients, cost.operands, strict=True))
    return 0, [(1, cost)]
