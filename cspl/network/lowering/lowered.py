"""A network without list variables that has the same solutions, one for one.

The model's other variables keep their indexes, each list variable becomes a hidden constant, and helpers follow. A
permutation that is used by position becomes an array (`slots`), and any other family one giant tour (`tour`).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from cspl.budget import Budget
from cspl.errors import Error
from cspl.limits import MAX_TOTAL_SIZE, deep_recursion
from cspl.network import build
from cspl.network.domain import Domain
from cspl.network.evaluator import Values
from cspl.network.expression import Element, Expression, Operation, Sum, Table, Variable, conjuncts, has_operator
from cspl.network.lists import LIST_OPERATORS, Along, ListFamily, ListVariable, list_of
from cspl.network.lowering.encoding import Encoding, Helpers, Lists, element
from cspl.network.lowering.legs import Legs, SharedLoop
from cspl.network.lowering.slots import Known, Slots
from cspl.network.lowering.tour import Tour
from cspl.network.network import Constraint, Network, Preference

_MOST_LEGS = 200_000
_FEW_POSITIONS = 4  # uses of `r[k]`, which a tour serves well enough


class Lowered:
    """`network` is the plain one, and its first constraints are the `definitions` of its helpers.

    `conditions` has the plain form of each of the `others` that were given, which it need not satisfy.
    """

    def __init__(self, original: Network, budget: Budget | None = None, others: Sequence[Expression] = ()) -> None:
        self.original, self._budget = original, budget or Budget()
        self.network = network = original.with_constraints(())
        network.families = []
        network.variables = [_without_list(variable) for variable in original.variables]
        network.declarations = [each for each in original.declarations if not _are_lists(each.variables[:1])]
        if (printer := original.printer) is not None:
            network.printer = lambda values: printer(self.restore(values))
        self._helpers = Helpers(network, self._lower)
        self._lowered: dict[Operation, Expression] = {}
        uses, given = _uses([*_expressions(original), *others]), given_lists(original)
        self._encodings = {
            each: self._encoding(each, uses.get(each, []), given.get(each)) for each in original.families
        }
        self._places = {each: place for family in original.families for place, each in enumerate(family.lists)}
        constraints = list(self._constraints(original.constraints))
        network.objectives = [replace(each, expression=self._lower(each.expression)) for each in original.objectives]
        for each in original.preferences:
            plain = _like(each.constraint, self._lower(each.constraint.expression))
            network.preferences.append(Preference(plain, each.weight))
        self.conditions = [self._lower(each) for each in others]
        self.definitions = self._helpers.definitions
        network.constraints = [*self.definitions, *constraints]
        network.warm_start = self.start(original.warm_start)

    @property
    def legends(self) -> list[str]:
        """What the variables that hold the lists mean, where that is not plain."""
        return [encoding.legend for encoding in self._encodings.values() if encoding.legend]

    def split_by_legs(self) -> None:
        """State each rule that indexes an array by a successor leg by leg. REVISE* filters those far sooner."""
        successors = {each for tour in self._encodings.values() if isinstance(tour, Legs) for each in tour.next}
        constraints = self.network.constraints
        indexes = [successors.intersection(_array_indexes(each.expression)) for each in constraints]
        if sum(index.domain.size for found in indexes if len(found) == 1 for index in found) > _MOST_LEGS:
            return
        self.network.constraints = []
        for constraint, found in zip(constraints, indexes, strict=True):
            self._budget.check()
            self.network.constraints += _by_value(constraint, found.pop()) if len(found) == 1 else [constraint]

    @property
    def tours(self) -> list[Tour]:
        return [encoding for encoding in self._encodings.values() if isinstance(encoding, Tour)]

    def restore(self, values: Values) -> list[int]:
        """A solution of the plain network as one of the original."""
        restored = list(values[: len(self.original.variables)])
        for family, encoding in self._encodings.items():
            for variable, numbers in zip(family.lists, encoding.read(values), strict=True):
                restored[variable.index] = variable.encode(numbers)
        return restored

    def complete(self, values: Values) -> list[int]:
        """Values for the original, whose lists share out their items rightly, as values for the plain network."""
        plain = [0] * len(self.network.variables)
        for index, value in self._translated(dict(enumerate(values))).items():
            plain[index] = value
        for fill in self._helpers.fills:
            fill(plain)
        return plain

    def start(self, given: Mapping[int, int]) -> dict[int, int]:
        """Values to try first, which may be partial or break constraints, for the plain network."""
        families = self._encodings
        if len(given) == len(self.original.variables) and all(
            family.admits([each.decode(given[each.index]) for each in family.lists]) for family in families
        ):
            return dict(enumerate(self.complete([given[index] for index in range(len(given))])))
        return self._translated(given)

    def _translated(self, given: Mapping[int, int]) -> dict[int, int]:
        plain = dict(given)
        for family, encoding in self._encodings.items():
            lists = {
                at: each.decode(plain.pop(each.index)) for at, each in enumerate(family.lists) if each.index in plain
            }
            for place, numbers in lists.items():
                plain |= encoding.write(place, numbers) if family.may_have(numbers) else {}
            if len(lists) == len(family.lists):
                plain |= encoding.left_out(list(lists.values()))
        return plain

    def _encoding(self, family: ListFamily, uses: Sequence[Operation], given: Lists | None) -> Encoding:
        if given is not None:
            return Known(family, self._helpers, given)
        if _takes_slots(family, uses):
            return Slots(family, self._helpers)
        return Legs(family, self._helpers, [each for each in uses if isinstance(each, Along) and _may_share(each)])

    def _constraints(self, constraints: Sequence[Constraint]) -> Iterator[Constraint]:
        """A rule that holds along every list of a family is stated once, for each node."""
        loops = [each.expression for each in constraints if isinstance(each.expression, Along)]
        merged = self._merged((1, loop) for loop in loops if loop.loop.combine == "and")
        stated: set[SharedLoop] = set()
        for constraint in constraints:
            if (shared := merged.get((1, constraint.expression))) is None:
                plain = self._lower(constraint.expression)
            elif shared in stated:
                continue
            else:
                stated.add(shared)
                plain = shared.over(None)
                constraint = Constraint(plain, constraint.span, constraint.label, (), constraint.quoted)
            if plain is constraint.expression and shared is None:
                yield constraint
            else:
                yield from (_like(constraint, each) for each in conjuncts(plain) if each != 1)

    def _merged(self, terms: Iterable[tuple[int, Expression]]) -> dict[tuple[int, Expression], SharedLoop]:
        """Those that make up, with one factor, a loop over each list of a family, once."""
        groups: dict[tuple[int, SharedLoop], list[Along]] = {}
        for factor, term in terms:
            if not isinstance(term, Along):
                continue
            if isinstance(encoding := self._encodings[list_of(term).family], Legs) and (
                shared := encoding.shared(term)
            ):
                groups.setdefault((factor, shared), []).append(term)
        return {
            (factor, along): shared
            for (factor, shared), loops in groups.items()
            if len(loops) == len(set(map(list_of, loops))) == shared.tour.count
            for along in loops
        }

    def _lower(self, expression: Expression, known: Mapping[Variable, Expression] | None = None) -> Expression:
        """`known` has plain terms for the placeholders in it."""
        if not isinstance(expression, Operation):
            return known.get(expression, expression) if known and not isinstance(expression, int) else expression
        if known and isinstance(expression, Along):
            return self._lower(build.rewritten(expression, known))
        if known:
            return self._operation(expression, known)
        if expression not in self._lowered:
            self._lowered[expression] = self._operation(expression, None)
        return self._lowered[expression]

    def _operation(self, operation: Operation, known: Mapping[Variable, Expression] | None) -> Expression:
        self._budget.check()
        operands = operation.operands
        if operation.operator in LIST_OPERATORS:
            return self._on_list(operation, [] if isinstance(operation, Along) else [self._lower(operands[-1], known)])
        if ListVariable in map(type, operands):
            return self._compared(operation)
        if isinstance(operation, Sum) and not known and Along in map(type, operands):
            terms = list(zip(operation.coefficients, operands, strict=True))
            merged = self._merged(
                each for each in terms if isinstance(each[1], Along) and each[1].loop.combine == "sum"
            )
            together = dict.fromkeys((factor, shared) for (factor, _), shared in merged.items())
            plain = [(factor, self._lower(term)) for factor, term in terms if (factor, term) not in merged]
            return build.linear(
                plain + [(factor, shared.over(None)) for factor, shared in together], operation.constant
            )
        first = self._lower(operands[0], known)
        if isinstance(operation, Element) and isinstance(first, int) and first in operation.keys:
            return self._lower(operands[1 + operation.keys.index(first)], known)
        others = [each if isinstance(each, int) else self._lower(each, known) for each in operands[1:]]
        result = build.rebuilt(operation, [first, *others])
        return result if result is operation else _composed(result)

    def _on_list(self, operation: Operation, others: Sequence[Expression]) -> Expression:
        variable = list_of(operation)
        encoding, place = self._encodings[variable.family], self._places[variable]
        if isinstance(operation, Along):
            return encoding.along(place, operation)
        if operation.operator in ("partition", "len"):
            return encoding.length(place) if operation.operator == "len" else 1
        method = {"in": encoding.contains, "index": encoding.index, "at": encoding.at}[operation.operator]
        return method(place, others[0])

    def _compared(self, operation: Operation) -> Expression:
        """`==`, `!=` or a table, of lists and their codes."""
        if isinstance(operation, Table):
            operands, rows, allowed = operation.operands, sorted(operation.rows), operation.allowed
        else:
            code, variable = sorted(operation.operands, key=lambda each: isinstance(each, Variable))
            assert isinstance(code, int) and operation.operator in ("==", "!=")
            operands, rows, allowed = (variable,), [(code,)], operation.operator == "=="
        matches = build.apply("or", *(build.apply("and", *map(self._equals, operands, row)) for row in rows))
        return matches if allowed else build.negation(matches)

    def _equals(self, term: Expression, value: int) -> Expression:
        if not isinstance(term, ListVariable):
            return build.apply("==", self._lower(term), value)
        return self._encodings[term.family].equals(self._places[term], term.decode(value))


def lower(network: Network, budget: Budget | None = None) -> Lowered:
    """Raises `Stopped` at the end of the budget. `lowered_size` says beforehand what it takes."""
    if budget is not None and budget.limits_size and lowered_size(network) > MAX_TOTAL_SIZE:
        raise Error(
            f"without list variables, which this needs, {network.name} passes {MAX_TOTAL_SIZE:,} terms",
            hint="ask --search auto for one solution, or use --no-size-limits",
        )
    with deep_recursion():
        return Lowered(network, budget)


def without_lists(
    network: Network, conditions: Sequence[Constraint], budget: Budget
) -> tuple[Network, Sequence[Constraint], list[str]]:
    """For work on domains: a plain network, further conditions in its terms, and what its new variables mean."""
    if not network.families:
        return network, conditions, []
    lowered = Lowered(network, budget, [each.expression for each in conditions])
    lowered.split_by_legs()
    pairs = zip(conditions, lowered.conditions, strict=True)
    return lowered.network, [_like(each, part) for each, plain in pairs for part in conjuncts(plain)], lowered.legends


def lowered_size(network: Network) -> int:
    """About how many terms the lists add to the plain network."""
    size, given = 0, given_lists(network)
    for family, uses in _uses(_expressions(network)).items():
        if family in given:
            continue
        items, loops = len(family.items), [each for each in uses if isinstance(each, Along)]
        bodies = {(each.loop.combine, each.size): each for each in loops}.values()  # those of one size are likely alike
        size += items * (items + len(loops) + sum(each.operator == "at" for each in uses))
        size += items * sum(each.size + items * (1 + len(each.loop.totals)) for each in bodies)
    return size


def _takes_slots(family: ListFamily, uses: Sequence[Operation]) -> bool:
    has_legs = any(isinstance(each, Along) and each.loop.previous is not None for each in uses)
    by_position = sum(each.operator == "at" for each in uses) > _FEW_POSITIONS
    return family.length is not None and (family.length < len(family.items) or by_position or not has_legs)


def _expressions(network: Network) -> Iterator[Expression]:
    yield from (constraint.expression for constraint in network.constraints)
    yield from (preference.constraint.expression for preference in network.preferences)
    yield from (objective.expression for objective in network.objectives)


def _uses(expressions: Iterable[Expression]) -> dict[ListFamily, list[Operation]]:
    """The operations on the lists of each family."""
    uses: dict[ListFamily, list[Operation]] = {}
    waiting, seen = list(expressions), set()
    while waiting:
        if isinstance(operation := waiting.pop(), Operation) and operation not in seen:
            seen.add(operation)
            if operation.operator in LIST_OPERATORS:
                uses.setdefault(list_of(operation).family, []).append(operation)
            if operation.depth > 1:
                waiting += operation.loop.expressions if isinstance(operation, Along) else operation.operands
    return {family: found[::-1] for family, found in uses.items()}


def _may_share(along: Along) -> bool:
    """Whether it stands in no other loop whose placeholders it uses, and has none in its ends."""
    if any(isinstance(end, Operation) and has_operator(end, ["along"]) for end in along.loop.ends):
        return False
    return all(isinstance(each, Variable) and each.index >= 0 for each in along.operands)


def given_lists(network: Network) -> dict[ListFamily, Lists]:
    """Of the families whose lists the network holds to values, as it does when an answer is checked."""
    fixed: dict[Variable, int] = {}
    for constraint in network.constraints:
        match constraint.expression:
            case Operation(operator="==", operands=(ListVariable() as variable, int(code))):
                fixed[variable] = code
    found = {each: [one.decode(fixed[one]) for one in each.lists if one in fixed] for each in network.families}
    return {each: lists for each, lists in found.items() if len(lists) == len(each.lists) and each.admits(lists)}


def _composed(term: Expression) -> Expression:
    """An element whose index is an element of constants as one element: `cost[item[next]]` goes by `next`."""
    if not isinstance(term, Element) or not isinstance(index := term.operands[0], Element):
        return term
    if set(map(type, index.operands[1:])) != {int}:
        return term
    items: dict[Expression, Expression] = dict(zip(term.keys, term.operands[1:], strict=True))
    table = {key: items[inner] for key, inner in zip(index.keys, index.operands[1:], strict=True) if inner in items}
    return element(index.operands[0], index.keys if len(table) == len(index.keys) else tuple(table), [*table.values()])


def _array_indexes(expression: Expression) -> Iterator[Expression]:
    if isinstance(expression, Element) and set(map(type, expression.operands[1:])) != {int}:
        yield expression.operands[0]
    for operand in expression.operands if isinstance(expression, Operation) and expression.depth > 1 else ():
        yield from _array_indexes(operand)


def _by_value(constraint: Constraint, variable: Variable) -> Iterator[Constraint]:
    for value in variable.domain:
        if (rule := build.rewritten(constraint.expression, {variable: value})) != 1:
            yield _like(constraint, build.apply("or", build.apply("!=", variable, value), rule))


def _like(constraint: Constraint, expression: Expression) -> Constraint:
    return Constraint(expression, constraint.span, constraint.label, constraint.bindings, constraint.quoted)


def _are_lists(variables: Sequence[Variable]) -> bool:
    return any(isinstance(variable, ListVariable) for variable in variables)


def _without_list(variable: Variable) -> Variable:
    if not isinstance(variable, ListVariable):
        return variable
    return Variable(f"unused_{variable.index}", variable.index, Domain.of([0]), hidden=True)
