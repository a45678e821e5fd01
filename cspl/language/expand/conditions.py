"""Prepares the statements that the searches get: constraints, preferences and objectives."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from cspl.language.diagnostics.errors import ModelError, OverLimit
from cspl.language.diagnostics.value_errors import NeedsSolution
from cspl.language.diagnostics.warnings import check_assignment, check_false_constraint, check_objective
from cspl.language.diagnostics.wording import show
from cspl.language.expand.context import check_size
from cspl.language.expand.expressions import prepare
from cspl.language.expand.lists.unrolling import varies_along
from cspl.language.expand.lists.walks import at_every_step, is_walking, step_by_step
from cspl.language.expand.operations import infinity, monotone
from cspl.language.expand.operations.moments import is_dated, require_timed
from cspl.language.expand.operations.ratios import parts, shortened
from cspl.language.expand.operations.sorts import constant_number, truth
from cspl.language.expand.scope import Action, Binding, Role, Scope
from cspl.language.expand.values import Map, Monotone, Value
from cspl.language.syntax import nodes
from cspl.limits import MAX_CONSTRAINTS, MAX_TOTAL_SIZE
from cspl.moments import Moment
from cspl.network import build
from cspl.network.expression import Expression, bounds, conjuncts
from cspl.network.network import Constraint, Objective, Preference, Record
from cspl.source import Span

_AlongLists = Callable[[Sequence[Expression], Expression], list[Expression]]  # from the guards and the condition
_CONSTRAINT_STEPS = 5  # for keeping one, with its loop values
_MOST_FIELDS = 60  # of a map that counts as a record


def loop_names(scope: Scope) -> list[Binding]:
    """In a function's block, its parameters say which call it is."""
    roles = (Role.LOOP, Role.PARAMETER) if scope.function else (Role.LOOP,)
    return [binding for name, binding in scope.locals.items() if binding.role in roles and name != "_"]


class Conditions:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.network = scope.context.network
        self._latest: dict[Binding, tuple[Value, tuple[str, object]]] = {}
        self._last_objective: tuple[Value, nodes.Objective] | None = None

    def prepare_condition(self, label: nodes.Label | None, node: nodes.Expression) -> Callable[[], Constraint]:
        make = self._prepare_conditions(label, node, lambda guards, condition: [at_every_step(guards, condition)])
        return lambda: make()[0]

    def _prepare_conditions(
        self, label: nodes.Label | None, node: nodes.Expression, along_lists: _AlongLists
    ) -> Callable[[], list[Constraint]]:
        scope, context = self.scope, self.scope.context
        name = prepare(scope, label) if label else None
        compute, span = prepare(scope, node), node.span(scope.report.source)
        loops = [(binding.node.text, binding) for binding in loop_names(scope)] if scope.locals else ()
        scope.steps += _CONSTRAINT_STEPS + len(loops) // 2

        def label_text() -> str | None:
            try:
                return str(name()) if name else None
            except NeedsSolution:  # one label stands for all the steps along a list, and keeps the names in it
                if label is None or not is_walking(context.guards):
                    raise
                return label.span(scope.report.source).text[1:].strip("\"'")

        def make() -> list[Constraint]:
            try:
                expressions, known = [truth(compute())], loops
                if context.guards and is_walking(context.guards):
                    expressions = along_lists(context.guards, expressions[0])
                    known = [each for each in loops if not varies_along(context, each[1].value)]
                elif context.guards and expressions[0] != 1:
                    guard, (body,) = context.guard(), expressions
                    expressions = [build.apply("not", guard) if body == 0 else build.apply("->", guard, body)]
                for expression in expressions:
                    self._count(expression)
            except ModelError as error:
                raise error.at(node) from None
            bindings = tuple([self._named(word, binding) for word, binding in known])
            return [Constraint(each, span, label_text(), bindings, True) for each in expressions]

        return make

    def _named(self, word: str, binding: Binding) -> tuple[str, object]:
        """A loop name with its value as it is shown, which is made once for all the constraints of a pass."""
        latest = self._latest.get(binding)
        if latest is None or latest[0] is not binding.value:
            latest = self._latest[binding] = binding.value, (word, _shown(binding.value))
        return latest[1]

    def _count(self, expression: Expression) -> None:
        context = self.scope.context
        context.size += check_size(context, expression)
        if not context.budget.limits_size:
            return
        if context.size > MAX_TOTAL_SIZE:
            raise OverLimit(f"the model is too large: written out, it passes the limit of {MAX_TOTAL_SIZE:,} terms")
        if len(self.network.constraints) + len(self.network.preferences) >= MAX_CONSTRAINTS:
            raise OverLimit(f"the model is too large: it passes the limit of {MAX_CONSTRAINTS:,} constraints")

    def prepare_constraint(self, node: nodes.Constraint) -> Action:
        make, constraints = self.prepare_condition(node.label, node.condition), self.network.constraints
        check_assignment(self.scope, node.condition)

        def run() -> None:
            constraint = make()
            if constraint.expression != 1:  # one that is always true is left out
                constraints.append(constraint)
            if constraint.expression == 0:
                check_false_constraint(self.scope, node.condition)

        return run

    def prepare_prefer(self, node: nodes.Prefer) -> Action:
        make = self._prepare_conditions(node.label, node.condition, step_by_step)  # each step that breaks it costs
        compute = prepare(self.scope, node.weight) if node.weight else lambda: 1

        def run() -> None:
            constraints = make()
            try:
                [given] = shortened(self.scope.context, [compute()])
                weight = constant_number(given, "a weight", "put a cost that varies into `minimize`")
                if weight < 0:
                    raise ModelError(f"a weight cannot be negative, but this is {show(weight)}", "prefer the opposite")
            except ModelError as error:
                raise error.at(node.weight or node) from None
            self.network.preferences += [Preference(constraint, weight) for constraint in constraints]

        return run

    def prepare_objective(self, node: nodes.Objective) -> Action:
        compute, span = prepare(self.scope, node.term), node.term.span(self.scope.report.source)
        check_objective(self.scope, node.term)

        def run() -> None:
            if is_walking(self.scope.context.guards):
                raise ModelError("an objective cannot stand in a loop over a list variable", "add the terms with `sum`")
            if self.scope.context.guards:
                hint = "choose within it: `minimize a if condition else b`"
                raise ModelError("an objective cannot stand under an `if` that depends on variables", hint)
            try:
                self._add_objective(compute(), node, span)
            except ModelError as error:
                raise error.at(node.term) from None

        return run

    def _add_objective(self, value: Value, node: nodes.Objective, span: Span) -> None:
        context, sort = self.scope.context, None
        if is_dated(context, value):
            known = require_timed(context, value)
            sort, value = known.sort, known.days
        if type(value) in infinity.SORTS:
            self._require(infinity.is_finite(value), span, "the objective is finite")
            value = infinity.split(value).finite
        function = value if isinstance(value, Monotone) else context.monotones.get(id(value), (None, None))[1]
        expression, scale = parts(function.inner if function else value)
        if not isinstance(scale, int):
            hint = "round it to the places that matter, as in `round(a / b, 3)`"
            raise ModelError("an objective cannot have a divisor with variables", hint)
        self._count(expression)
        objective = Objective(expression, node.maximize, span, scale, sort=sort)
        if function:
            objective.outer = function.outer
            if (first := monotone.first_defined(function)) > bounds(expression)[0]:
                self._require(build.apply(">=", expression, first), span, "the objective is defined")
            if function.outer.factor < 0:
                objective.maximize = not node.maximize
        self.network.objectives.append(objective)
        self._last_objective = value, node

    def _require(self, condition: Expression, span: Span, label: str) -> None:
        self.network.constraints += (
            Constraint(each, span, label, (), True) for each in conjuncts(condition) if each != 1
        )

    def finish(self) -> None:
        """The weights of preferences are added to the last objective, which must then be a plain number."""
        if not self.network.preferences or not self._last_objective:
            return
        (value, node), last = self._last_objective, self.network.objectives[-1]
        if last.sort:
            hint = (
                "divide a duration by `timedelta(minutes=1)` to get a number; a last `minimize 0` ranks them after it"
            )
            raise ModelError(f"the weights of preferences cannot be added to a {last.sort}", hint, node=node.term)
        if last.outer:
            try:
                last.expression, scale = parts(value)
            except ModelError as error:
                error.notes.append(
                    "the weights of preferences are added to it; a last `minimize 0` ranks them after it"
                )
                raise error.at(node.term) from None
            assert isinstance(scale, int)
            last.scale, last.outer, last.maximize = scale, None, node.maximize


def _record(row: Map) -> Record:
    """Its name is the field that is called so, or else its first word, or else its first field."""
    fields = [(str(key).lower(), item) for key, item in zip(row.keys, row.items, strict=True)]
    named = [item for word in ("name", "title", "label", "id") for key, item in fields if key == word]
    name = [*named, *(item for _, item in fields if isinstance(item, str)), row.items[0]][0]
    record = Record(show(row))
    record.name = str.__str__(name) if isinstance(name, str) else show(name)
    return record


def _shown(value: Value) -> object:
    if isinstance(value, Map) and 0 < len(value.items) <= _MOST_FIELDS and isinstance(next(iter(value.keys)), str):
        return _record(value)
    return value if type(value) in (str, Moment) or (type(value) is int and value.bit_length() < 64) else show(value)
