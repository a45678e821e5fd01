"""Runs the statements of a model, which fill the network. One that fails is reported and dropped; the rest go on."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

from cspl.blank import Blank
from cspl.budget import Stopped
from cspl.language.diagnostics.errors import Excused, ModelError, OverLimit, too_deep, too_large
from cspl.language.diagnostics.name_errors import suspect_symbol
from cspl.language.diagnostics.wording import show
from cspl.language.expand.calls import is_print
from cspl.language.expand.conditions import Conditions, loop_names
from cspl.language.expand.declarations import Declarations
from cspl.language.expand.definitions import prepare_def, prepare_let, prepare_param
from cspl.language.expand.expressions import prepare
from cspl.language.expand.lists.walks import is_walking
from cspl.language.expand.logic import Condition, prepare_test
from cspl.language.expand.loops import loop_values, prepare_clauses, run_when
from cspl.language.expand.places import prepare_place
from cspl.language.expand.scope import Action, Binding, Capture, Region, Scope, capture_names
from cspl.language.syntax import nodes
from cspl.network import build
from cspl.network.expression import Expression
from cspl.network.intervals import TooLarge

_DEFINITIONS = (nodes.Var, nodes.Param, nodes.Let, nodes.Def)
_FAILURES = (ModelError, TooLarge, RecursionError, MemoryError)
_PRINT_STEPS = 20  # for keeping one, with the values of its names


class Printout(NamedTuple):
    """A `print`, or a block of nothing else, which runs for each solution in which the condition holds."""

    condition: Expression
    capture: Capture


class Expander:
    """With `params` None, a `param` that has no default is passed over, and so is all that depends on it."""

    def __init__(self, scope: Scope, params: Mapping[str, object] | None) -> None:
        self.scope = scope
        self.params = params
        self.conditions = Conditions(scope)
        self.declarations = Declarations(scope)
        self.printouts: list[Printout] = []
        self.prints = False  # whether the text has a `print`, even one that never runs
        self.postponed: dict[nodes.Let, ModelError] = {}
        self._reported: set[Hashable] = set()
        self._blocks = 0  # around the statement being prepared
        self._in_printout = scope.context.output is not None

    def expand(self, program: Iterable[nodes.Statement]) -> None:
        scope = self.scope
        for node in program:
            try:
                scope.steps = scope.depth = 0
                action = self._prepare(node)
                scope.context.spend(scope.steps)
                action()
            except _FAILURES as error:
                self._fail(error, node, ())
            except Stopped as stop:
                stop.span = stop.span or node.span(scope.report.source)
                raise
            if scope.from_loops:
                self.declarations.forget_repeated()
        try:
            self.conditions.finish()
        except ModelError as error:
            self._report(error)
        if not self.prints and not self._in_printout:
            for reason in self.postponed.values():
                self._report(reason)

    def _prepare(self, node: nodes.Statement) -> Action:
        scope = self.scope
        scope.statement = node
        if (
            not self._in_printout
            and isinstance(node, (nodes.Constraint, nodes.For, nodes.If))
            and self._only_prints([node])
        ):
            return self._printout(node)
        match node:
            case nodes.Constraint():
                return prepare(scope, node.condition) if self._in_printout else self.conditions.prepare_constraint(node)
            case nodes.Var():
                return self.declarations.prepare(node)
            case nodes.Place():
                return prepare_place(scope, node)
            case nodes.Let():
                return prepare_let(scope, node, self._blocks > 0, self.postponed)
            case nodes.Param():
                return prepare_param(scope, node, self.params)
            case nodes.Def():
                return prepare_def(scope, node)
            case nodes.Prefer():
                return self.conditions.prepare_prefer(node)
            case nodes.Objective():
                return self.conditions.prepare_objective(node)
            case nodes.For():
                return self._loop(node)
            case nodes.If():
                return self._branches(node)

    def _only_prints(self, statements: Sequence[nodes.Statement]) -> bool:
        """Whether they print, and do nothing else but `let`."""
        waiting, prints = list(statements), False
        while waiting:
            match node := waiting.pop():
                case nodes.Constraint() if is_print(self.scope, node.condition):
                    prints = True
                case nodes.For():
                    waiting += node.body
                case nodes.If():
                    waiting += (statement for branch in node.branches for statement in branch.body)
                case nodes.Let():
                    pass
                case _:
                    return False
        return prints

    def _printout(self, node: nodes.Statement) -> Action:
        """It is prepared now only to find its errors. `printing` runs it."""
        scope, context = self.scope, self.scope.context
        self.prints = self._in_printout = True
        try:
            with Region(scope):
                self._prepare(node)
        finally:
            self._in_printout = False
        uses = scope.uses(node)
        scope.steps += _PRINT_STEPS + 2 * len(uses)

        def keep() -> None:
            if is_walking(context.guards):
                hint = "write the loop again, with only `print` and `let` in it"
                raise ModelError("a loop over a list variable cannot both constrain and print", hint)
            self.printouts.append(Printout(context.guard(), Capture(node, capture_names(uses))))

        return keep

    def _fail(self, failure: BaseException, node: nodes.Statement, loops: Sequence[Binding]) -> None:
        if isinstance(failure, ModelError):
            error = failure
        elif isinstance(failure, MemoryError):
            error = OverLimit("there is not enough memory for this")
        else:
            error = too_large() if isinstance(failure, TooLarge) else too_deep()
        self.scope.context.warnings.clear()  # or the next operation would be blamed for them
        error.loop_values[:0] = loop_values(loops)
        self._report(error.at(node))
        if isinstance(node, (*_DEFINITIONS, nodes.For, nodes.If)):
            self.scope.excused.update(node.names())

    def _report(self, error: ModelError) -> None:
        """One bad value, or one bad place, gives one error, however many statements meet it."""
        if isinstance(error, Excused):
            return
        causes: set[Hashable] = {(error.node.start, error.node.end)} if error.node else set()
        if isinstance(error.culprit, Blank) and error.culprit.origin:
            causes.add(("blank", error.culprit.origin))
        elif isinstance(error.culprit, str) and not self._is_written(error.culprit, error.node):
            causes.add(("text", error.culprit))
        elif self.params and not self._is_written(show(error.culprit), error.node):
            causes.add(("message", error.message))  # most likely the same value of a parameter again
        if isinstance(error.culprit, str):
            suspect_symbol(self.scope, error, error.culprit)
        if isinstance(error, OverLimit) or self._reported.isdisjoint(causes):
            self.scope.report.add(error)
        self._reported |= causes

    def _is_written(self, text: str, node: nodes.Node | None) -> bool:
        """Whether a value stands at that place itself, and did not come there from data or a definition."""
        return node is not None and text in node.span(self.scope.report.source).text

    def _block(self, body: Sequence[nodes.Statement]) -> Action:
        scope, loops = self.scope, loop_names(self.scope)
        statements: list[tuple[nodes.Statement, Action]] = []
        self._blocks += 1
        for node in body:
            scope.context.budget.check()
            depth, certain_loops = scope.depth, scope.certain_loops
            try:
                statements.append((node, self._prepare(node)))
            except _FAILURES as error:
                scope.depth, scope.certain_loops = depth, certain_loops
                self._fail(error, node, ())
        self._blocks -= 1

        def run() -> None:
            nonlocal statements
            for node, action in statements:
                try:
                    action()
                except _FAILURES as error:
                    self._fail(error, node, loops)
                    if isinstance(node, _DEFINITIONS):  # what follows may need it
                        scope.excused.update(name for statement in body for name in statement.names())
                        statements = []
                        return
                    statements = [entry for entry in statements if entry[0] is not node]
                except Stopped as stop:
                    stop.span = stop.span or node.span(scope.report.source)
                    raise

        return run

    def _loop(self, node: nodes.For) -> Action:
        scope, outer = self.scope, self.scope.loops
        scope.loops = (*outer, node)
        try:
            return prepare_clauses(scope, prepare, node.clauses, lambda: self._block(node.body), _only_test(node.body))
        finally:
            scope.loops = outer

    def _branches(self, node: nodes.If) -> Action:
        scope, context = self.scope, self.scope.context
        branches: list[tuple[Condition | None, int, Action]] = []
        for branch in node.branches:
            test = prepare_test(scope, prepare, branch.test) if branch.test else None
            with Region(scope) as region:
                scope.descend(node, 2)
                body = self._block(branch.body)
            branches.append((test, region.steps, body))

        def run() -> None:
            outer = len(context.guards)
            try:
                for test, steps, body in branches:
                    condition = test() if test else 1
                    if condition != 0:
                        context.spend(steps)
                        run_when(context, condition, body)
                        if isinstance(condition, int):
                            return
                        context.guards.append(build.apply("not", condition))
            finally:
                del context.guards[outer:]

        return run


def _only_test(body: Sequence[nodes.Statement]) -> nodes.Expression | None:
    """The condition of a block that is one `if` without an `else`."""
    match body:
        case [nodes.If(branches=[branch])]:
            return branch.test
    return None
