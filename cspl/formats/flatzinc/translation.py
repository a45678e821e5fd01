"""From the items of a FlatZinc model to a network."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from math import prod

from cspl.budget import Budget
from cspl.errors import Diagnostic
from cspl.formats.flatzinc.annotations import add_search, argument_of, searches
from cspl.formats.flatzinc.calls import call_of, reified
from cspl.formats.flatzinc.equations import as_table
from cspl.formats.flatzinc.items import TOO_LARGE_HINT, Atom, ConstraintItem, FlatZinc, Invalid, Item
from cspl.formats.flatzinc.scope import Scope
from cspl.formats.flatzinc.unbounded import atoms_of, infer_domains, relaxed
from cspl.limits import MAX_TOTAL_SIZE
from cspl.network import build
from cspl.network.domain import BOOLEAN, Domain
from cspl.network.evaluator import Values
from cspl.network.expression import Expression, Variable, conjuncts, domain_of
from cspl.network.intervals import MAX_INTEGER_BITS, TooLarge
from cspl.network.network import Constraint, Declaration, Network, Objective

MAX_NESTING = 12  # definitions within definitions; beyond it a variable cuts the chain
MAX_COPIED_SIZE = 3  # nodes of a definition that is repeated at every use, as `x == 5`
_NEAR = 3  # a third of the way to the end of an assumed range is near it; the model's own numbers stop at a quarter


class Translation:
    """The network, with the declarations that the model wants shown (`outputs`).

    MiniZinc introduces a Boolean for each condition inside another. Where that is used once or is very small, the
    condition takes its place again, which leaves the searches less to do and more to see. The other introduced
    variables are hidden.
    """

    def __init__(self, model: FlatZinc, budget: Budget) -> None:
        self.network = Network(model.source.name)
        self.outputs: list[Declaration] = []
        self._model, self._budget = model, budget
        self._scope = Scope(model, self._introduce)
        self._domains, assumed = infer_domains(model, budget)
        self._definitions = self._replaceable()
        self._uses = self._count_uses()
        self._nesting: dict[str, None] = {}  # the variables whose definitions are being translated
        self._postponed: deque[ConstraintItem] = deque()
        self._size = 0
        self._declare()
        self._constrain()
        with self._at(model.solve):
            self._goal()
        self._post_postponed()
        self._assumed = [term for name in assumed if isinstance(term := self._scope[name], Variable)]
        self._assumed_names = assumed
        self._warn_of_assumptions(assumed)

    def is_near_assumed_bound(self, values: Values) -> bool:
        """Whether a wider range might allow a better solution. Multiples and powers stop short of the very end."""
        return any(abs(values[each.index]) > max(-each.low, each.high) // _NEAR for each in self._assumed)

    def without_assumptions(self) -> Network | None:
        """The constraints that do not rest on an assumed range; None if none was assumed."""
        if not self._assumed_names:
            return None
        return Translation(relaxed(self._model, self._assumed_names), self._budget).network

    @contextmanager
    def _at(self, item: Item) -> Iterator[None]:
        """Give a place to what goes wrong."""
        try:
            yield
        except Invalid as invalid:
            raise self._model.error(item, invalid) from None
        except TooLarge:
            raise self._model.error(item, Invalid(f"a term could have more than {MAX_INTEGER_BITS} bits")) from None
        except RecursionError:
            raise self._model.error(item, Invalid("a name is defined by itself")) from None

    def _replaceable(self) -> dict[str, ConstraintItem]:
        """The introduced Booleans that neither the output nor the search names, with the constraints defining them."""
        model = self._model
        with self._at(model.solve):
            named = [argument_of(search.arguments[0]) for search in searches(model.solve.annotations)]
        needed = {model.solve.objective, *atoms_of([*named, *model.outputs], model)}
        definitions: dict[str, ConstraintItem] = {}
        for item in model.constraints:
            name = item.defines
            if name is None or name in needed or not item.arguments or item.arguments[-1] != name:
                continue
            variable = model.variables.get(name)
            if variable is None or not variable.introduced or variable.value is not None:
                continue
            if variable.is_boolean or variable.domain == BOOLEAN:
                try:
                    is_definition = call_of(item).connective == "<->" or item.predicate in ("bool2int", "bool_not")
                except Invalid as invalid:
                    raise model.error(item, invalid) from None
                if is_definition:
                    definitions.setdefault(name, item)
        return definitions

    def _count_uses(self) -> Counter[Atom]:
        """How often the constraints name each replaceable variable, themselves or through an array."""
        atoms: list[Atom] = []
        for item in self._model.constraints if self._definitions else ():
            for argument in item.arguments:
                if isinstance(argument, list):
                    atoms += argument
                else:
                    atoms.append(argument)
        uses = Counter(atoms)
        for name, array in self._model.arrays.items():
            for member in filter(self._definitions.__contains__, array.members) if name in uses else ():
                uses[member] += uses[name]
        return uses

    def _declare(self) -> None:
        """An output array has variables of its own, so a constant or a repeated variable in it needs a copy."""
        model, scope = self._model, self._scope
        copies: list[tuple[Variable, Atom, Item]] = []
        for name, axes in model.outputs.items():
            self._budget.check()
            item = model.arrays[name] if axes else model.variables[name]
            members = model.arrays[name].members if axes else [name]
            variables = []
            with self._at(item):
                if prod(map(len, axes)) != len(members):
                    raise Invalid(f"the index sets of `{name}` do not fit its {len(members)} values")
                for index, member in zip(product(*axes) if members else (), members, strict=True):
                    label = f"{name}[{','.join(map(str, index))}]" if axes else name
                    if isinstance(member, str) and member in model.variables and member not in scope:
                        scope[member] = variable = self._add(label, self._domain(member), item.is_boolean)
                    else:
                        variable = self._add(label, domain_of(scope.term(member)), item.is_boolean)
                        copies.append((variable, member, item))
                    variables.append(variable)
            self.outputs.append(Declaration(name, axes, variables, model.span(item)))
            self.network.declarations.append(self.outputs[-1])
        for name in model.variables:
            if name not in scope and name not in self._definitions:
                self._budget.check()
                self._declare_alone(name)
        for name, declared in model.variables.items():
            if declared.value is not None and isinstance(term := scope[name], Variable):
                copies.append((term, declared.value, declared))
        for variable, original, place in copies:
            with self._at(place):
                self._post(build.apply("==", variable, scope.term(original)), place)

    def _domain(self, name: str) -> Domain:
        domain = self._model.variables[name].domain
        return self._domains[name] if domain is None else domain

    def _add(self, name: str, domain: Domain, is_boolean: bool, hidden: bool = False) -> Variable:
        variables = self.network.variables
        variables.append(Variable(name, len(variables), domain, "boolean" if is_boolean else "integer", 1, hidden))
        return variables[-1]

    def _declare_alone(self, name: str) -> Variable:
        item = self._model.variables[name]
        self._scope[name] = variable = self._add(name, self._domain(name), item.is_boolean, item.introduced)
        self.network.declarations.append(Declaration(name, (), (variable,), self._model.span(item)))
        return variable

    def _introduce(self, name: str) -> Expression:
        """What stands for a variable at its first use: its definition, or else the variable itself."""
        item = self._definitions.get(name)
        if item is None or name in self._nesting:  # the outer call posts a definition that leads back to itself
            return self._declare_alone(name)
        if len(self._nesting) >= MAX_NESTING:
            self._postponed.append(item)
            return self._declare_alone(name)
        self._nesting[name] = None
        try:
            condition = self._defining_condition(item)
        except Invalid as invalid:
            raise self._model.error(item, invalid) from None
        del self._nesting[name]
        is_small = isinstance(condition, int) or condition.size <= MAX_COPIED_SIZE
        if name not in self._scope and (is_small or self._uses[name] <= 2):
            return condition
        variable = self._scope.term(name) if name in self._scope else self._declare_alone(name)
        self._post(reified("<->", variable, condition), item)
        return variable

    def _defining_condition(self, item: ConstraintItem) -> Expression:
        if item.predicate == "bool2int":
            return self._scope.condition(item.arguments[0])
        if item.predicate == "bool_not":
            return build.negation(self._scope.condition(item.arguments[0]))
        return call_of(item).predicate.condition(self._scope, item.arguments)

    def _constrain(self) -> None:
        definitions = self._definitions
        self._postponed.extend(
            item for item in self._model.constraints if definitions.get(item.defines or "") is not item
        )
        self._post_postponed()
        for name, item in definitions.items():  # one that nothing uses may still be wrong, or contradict itself
            if name not in self._scope:
                with self._at(item):
                    self._scope.term(name)

    def _post_postponed(self) -> None:
        while self._postponed:
            self._budget.check()
            item = self._postponed.popleft()
            try:
                condition = call_of(item).condition(self._scope, item)
                self._post(as_table(condition) if item.wants_domain_consistency else condition, item)
            except (Invalid, TooLarge, RecursionError):
                with self._at(item):
                    raise

    def _post(self, condition: Expression, item: Item) -> None:
        for part in conjuncts(condition):
            if part == 0 or (not isinstance(part, int) and part.low == 0):
                self.network.constraints.append(Constraint(part, self._model.span(item)))
                self._size += 1 if isinstance(part, int) else part.size
        if self._size > MAX_TOTAL_SIZE and self._budget.limits_size:
            raise Invalid(f"with this, the constraints have more than {MAX_TOTAL_SIZE:,} terms", TOO_LARGE_HINT)

    def _goal(self) -> None:
        solve = self._model.solve
        if solve.objective is not None:
            objective = Objective(self._scope.term(solve.objective), solve.maximize, self._model.span(solve))
            self.network.objectives.append(objective)
        add_search(self.network, self._scope, solve.annotations)

    def _warn_of_assumptions(self, names: list[str]) -> None:
        if names:
            domain, others = self._domains[names[0]], f" and {len(names) - 1} more have" if names[1:] else " has"
            message = f"`{names[0]}`{others} no bounds; the answer holds for values in {domain.low}..{domain.high}"
            span = self._model.span(self._model.variables[names[0]])
            self.network.warnings.append(Diagnostic(message, span, hint="give it a domain", severity="warning"))
