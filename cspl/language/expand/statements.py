"""Runs the statements of a model, which fill the network. One that fails is reported and dropped; the rest go on."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

from cspl.language.diagnostics.errors import Fault, OverLimit, too_deep
from cspl.language.diagnostics.warnings import check_false_constraint
from cspl.language.diagnostics.wording import show
from cspl.language.expand.context import check_size
from cspl.language.expand.definitions import prepare_def, prepare_let, prepare_param, prepare_var
from cspl.language.expand.expressions import prepare
from cspl.language.expand.loops import decide, loop_values, prepare_clauses
from cspl.language.expand.places import prepare_place
from cspl.language.expand.scope import Action, Binding, Region, Scope
from cspl.language.expand.sorts import integer, number, truth
from cspl.language.expand.values import Value
from cspl.language.syntax.literals import string_value
from cspl.language.syntax.tree import Node
from cspl.limits import MAX_CONSTRAINTS, MAX_TOTAL_SIZE
from cspl.network.expression import Expression
from cspl.network.network import Constraint, Objective, Preference

_CONSTRAINT_STEPS = 5  # for keeping one, with its loop values
_DEFINITIONS = frozenset(["var", "param", "let", "def"])
_FAILURES = (Fault, RecursionError, MemoryError)


class Expander:
    def __init__(self, scope: Scope, params: Mapping[str, object]) -> None:
        self.scope = scope
        self.network = scope.context.network
        self.size = 0  # of all constraints so far
        self.blocks = 0  # around the statement being prepared
        self.preparers: dict[str, Callable[[Node], Action]] = {
            "var": lambda node: prepare_var(scope, node),
            "param": lambda node: prepare_param(scope, node, params),
            "let": lambda node: prepare_let(scope, node, self.blocks > 0),
            "def": lambda node: prepare_def(scope, node),
            "constraint": self._constraint,
            "prefer": self._prefer,
            "minimize": self._objective,
            "maximize": self._objective,
            "place": lambda node: prepare_place(scope, node),
            "loop": self._loop,
            "branches": self._branches,
        }

    def expand(self, program: Iterable[Node]) -> None:
        scope = self.scope
        for node in program:
            try:
                scope.statement, scope.steps, scope.depth = node, 0, 0
                action = self.preparers[node.kind](node)
                scope.context.spend(scope.steps)
                action()
            except _FAILURES as error:
                self._fail(error, node, ())

    def _fail(self, error: BaseException, node: Node, loops: Sequence[Binding]) -> None:
        if isinstance(error, Fault):
            fault = error
        else:
            fault = (
                too_deep() if isinstance(error, RecursionError) else OverLimit("there is not enough memory for this")
            )
        fault.loop_values[:0] = loop_values(loops)
        if isinstance(fault.culprit, str):
            from cspl.language.diagnostics.name_errors import suspect_symbol

            suspect_symbol(self.scope, fault, fault.culprit)
        self.scope.report.add(fault.at(node))
        if node.kind in _DEFINITIONS or node.kind in ("loop", "branches"):
            self.scope.excused.update(node.names())

    def _loop_names(self) -> list[Binding]:
        return [binding for name, binding in self.scope.locals.items() if binding.role == "loop name" and name != "_"]

    def _block(self, block: Node) -> Action:
        scope, loops = self.scope, self._loop_names()
        statements: list[tuple[Node, Action]] = []
        self.blocks += 1
        for node in block.children:
            scope.context.budget.check()
            depth, certain_loops = scope.depth, scope.certain_loops
            try:
                scope.statement = node
                statements.append((node, self.preparers[node.kind](node)))
            except _FAILURES as error:
                scope.depth, scope.certain_loops = depth, certain_loops
                self._fail(error, node, ())
        self.blocks -= 1

        def run() -> None:
            nonlocal statements
            for node, action in statements:
                try:
                    action()
                except _FAILURES as error:
                    self._fail(error, node, loops)
                    if node.kind in _DEFINITIONS:  # what follows may need it
                        scope.excused.update(block.names())
                        statements = []
                        return
                    statements = [entry for entry in statements if entry[0] is not node]

        return run

    def _loop(self, node: Node) -> Action:
        clauses, block = node.children
        return prepare_clauses(self.scope, clauses.children, prepare, lambda: self._block(block))

    def _branches(self, node: Node) -> Action:
        scope, parts = self.scope, node.children
        branches = []
        for position in range(0, len(parts), 2):
            test = parts[position] if position + 1 < len(parts) else None
            condition = prepare(scope, test) if test else None
            with Region(scope) as region:
                scope.descend(node, 2)
                body = self._block(parts[position + 1 if test else position])
            branches.append((test, condition, region.steps, body))
        hint = "to require something only when a condition holds, write `condition -> constraint`"

        def run() -> None:
            for test, condition, steps, body in branches:
                if test is None or condition is None or decide(condition(), test, hint):
                    scope.context.spend(steps)
                    body()
                    return

        return run

    def _condition(self, parts: Sequence[Node]) -> Callable[[], Constraint]:
        """Prepare a condition, with its label if it has one."""
        scope, node = self.scope, parts[-1]
        label = None
        if len(parts) > 1:
            (word,) = parts[0].children
            label = string_value(word.text) if word.kind == "STRING" else word.text
        compute, span = prepare(scope, node), node.span(scope.report.source)
        loops = [(binding.node.text, binding) for binding in self._loop_names()] if self.blocks else ()
        scope.steps += _CONSTRAINT_STEPS + len(loops) // 2

        def make() -> Constraint:
            try:
                expression = self._counted(truth(compute()))
            except Fault as fault:
                raise fault.at(node) from None
            bindings = tuple([(name, _shown(binding.value)) for name, binding in loops])
            return Constraint(expression, span, label, bindings, True)

        return make

    def _counted(self, expression: Expression) -> Expression:
        self.size += check_size(expression)
        if self.size > MAX_TOTAL_SIZE:
            raise OverLimit(f"the model is too large: written out, it passes the limit of {MAX_TOTAL_SIZE:,} terms")
        if len(self.network.constraints) + len(self.network.preferences) >= MAX_CONSTRAINTS:
            raise OverLimit(f"the model is too large: it passes the limit of {MAX_CONSTRAINTS:,} constraints")
        return expression

    def _constraint(self, node: Node) -> Action:
        make, constraints = self._condition(node.children), self.network.constraints

        def run() -> None:
            constraint = make()
            if constraint.expression != 1:  # a guard has settled it
                constraints.append(constraint)
            if constraint.expression == 0:
                check_false_constraint(self.scope, node.children[-1])

        return run

    def _prefer(self, node: Node) -> Action:
        parts = list(node.children)
        amount = parts.pop().children[0] if parts[-1].kind == "weight" else None
        make = self._condition(parts)
        compute = prepare(self.scope, amount) if amount else lambda: 1

        def run() -> None:
            constraint = make()
            try:
                weight = integer(compute(), "a weight", "put a cost that varies into `minimize`")
                if weight < 0:
                    raise Fault(f"a weight cannot be negative, but this is {show(weight)}", "prefer the opposite")
            except Fault as fault:
                raise fault.at(amount or node) from None
            self.network.preferences.append(Preference(constraint, weight))

        return run

    def _objective(self, node: Node) -> Action:
        (term,) = node.children
        compute = prepare(self.scope, term)

        def run() -> None:
            if (earlier := self.network.objective) and earlier.span:
                hint = "add them up into one, with a large factor on the more important"
                raise Fault(f"a model has at most one objective, and line {earlier.span.line} gave one", hint)
            try:
                expression = self._counted(number(compute()))
            except Fault as fault:
                raise fault.at(term) from None
            span = term.span(self.scope.report.source)
            self.network.objectives.append(Objective(expression, node.kind == "maximize", span))

        return run


def _shown(value: Value) -> object:
    return value if type(value) is str or (type(value) is int and value.bit_length() < 64) else show(value)
