"""Runs the statements of a model, which fill the network. One that fails is reported and dropped; the rest go on."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from cspl.blank import Blank
from cspl.budget import Stopped
from cspl.language.diagnostics.errors import Excused, ModelError, OverLimit, Report, too_deep, too_large
from cspl.language.diagnostics.name_errors import suspect_symbol, unknown_name
from cspl.language.diagnostics.wording import show
from cspl.language.expand.blocks import Frame, always_returns, prepare_assert, prepare_return, prepare_show
from cspl.language.expand.calls import called_function, is_print, prepare_function
from cspl.language.expand.conditions import Conditions, loop_names
from cspl.language.expand.declarations import Declarations
from cspl.language.expand.definitions import prepare_def, prepare_let, prepare_param
from cspl.language.expand.expressions import prepare
from cspl.language.expand.functions.table import FUNCTIONS
from cspl.language.expand.imports import Importer, Reader, check_importable
from cspl.language.expand.lists.walks import is_walking
from cspl.language.expand.logic import Condition, prepare_test
from cspl.language.expand.loops import loop_values, prepare_clauses, run_when
from cspl.language.expand.objective_parts import named_parts
from cspl.language.expand.places import prepare_place
from cspl.language.expand.scope import Action, Binding, Capture, Function, Region, Scope, Thunk, capture_names
from cspl.language.expand.thunks import failing
from cspl.language.syntax import nodes
from cspl.language.syntax.parser import parse
from cspl.network import build
from cspl.network.expression import Expression
from cspl.network.intervals import TooLarge
from cspl.source import Source

_DEFINITIONS = (nodes.Var, nodes.Param, nodes.Let, nodes.Def)
_FAILURES = (ModelError, TooLarge, RecursionError, MemoryError)
_OUTPUTS = (nodes.Constraint, nodes.Show, nodes.For, nodes.If)
_EFFECTS = (nodes.Constraint, nodes.Var, nodes.Prefer, nodes.Place)
_NOT_IN_FUNCTIONS: dict[type, str] = {
    nodes.Param: "declare it above the function",
    nodes.Objective: "`return` the term, and minimize or maximize the call",
    nodes.Show: "`return` the value, and show the call",
}
_IMPORT_STEPS = 1000
_PRINT_STEPS = 20  # for keeping one, with the values of its names


class Printout(NamedTuple):
    """A `print` or a `show`, or a block of nothing else, which runs for each solution in which the condition holds."""

    condition: Expression
    capture: Capture
    prints: bool
    shows: bool


class Expander:
    """For one file. With `params` None, a `param` without a default is passed over, with all that depends on it."""

    def __init__(
        self,
        scope: Scope,
        params: Mapping[str, object] | None,
        read: Reader | None = None,
        importer: Expander | None = None,
    ) -> None:
        self.scope = scope
        self.params = params
        self.conditions = Conditions(scope)
        self.declarations: Declarations = Declarations(scope, importer.declarations if importer else None)
        self.importer: Importer = importer.importer if importer else Importer(scope.report.source, read, self._imported)
        self.printouts: list[Printout] = importer.printouts if importer else []
        self.parts: dict[int, list[Capture]] = {}  # a `show` for each named part of an objective, by its rank
        self.prints = False  # whether the text has a `print` outside its functions, even one that never runs
        self._reported: set[Hashable] = set()
        self._blocks = 0  # around the statement being prepared
        self._frame: Frame | None = None  # of the function whose block that is
        self._late: list[tuple[nodes.Name, nodes.Node]] = []
        self._in_printout = scope.context.output is not None

    def expand(self, program: Iterable[nodes.Statement]) -> None:
        scope = self.scope
        for node in program:
            try:
                scope.steps = scope.depth = 0
                if _is_description(scope, node):
                    continue
                if scope.report.source.is_imported and not self._in_printout:
                    check_importable(node)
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
        if not scope.report.source.is_imported and (scope.context.network.variables or not scope.is_library):
            self._report_unknown_symbols()

    def _report_unknown_symbols(self) -> None:
        """Those in a function that was never called."""
        scope, context = self.scope, self.scope.context
        for name, statement in self._late:
            if name.text not in context.symbol_names and name.text not in context.symbol_codes:
                scope.statement = statement
                self._report(unknown_name(scope, name))

    def _imported(self, source: Source) -> Scope:
        scope = Scope(self.scope.context, Report(source, self.scope.report))
        scope.context.spend(_IMPORT_STEPS + len(source.text) // 8)
        Expander(scope, self.params, importer=self).expand(parse(scope.report, scope.context.budget, FUNCTIONS))
        return scope

    def _prepare(self, node: nodes.Statement) -> Action:
        scope = self.scope
        scope.statement = node
        if scope.function and isinstance(node, tuple(_NOT_IN_FUNCTIONS)):
            raise ModelError("this cannot stand in the block of a function", _NOT_IN_FUNCTIONS[type(node)])
        if not self._in_printout and isinstance(node, _OUTPUTS) and (kinds := self._only_output([node])):
            return self._printout(node, kinds)
        match node:
            case nodes.Constraint():
                return self._constraint(node)
            case nodes.Var():
                return self.declarations.prepare(node)
            case nodes.Place():
                return prepare_place(scope, node)
            case nodes.Let():
                return prepare_let(scope, node, self._blocks > 0)
            case nodes.Param():
                return prepare_param(scope, node, self.params)
            case nodes.Def():
                return prepare_def(scope, node, self._function(node))
            case nodes.Return():
                return prepare_return(scope, node, self._frame)
            case nodes.Assert():
                return prepare_assert(scope, node)
            case nodes.Show():
                return prepare_show(scope, node)
            case nodes.Import():
                if self._blocks:
                    raise ModelError("an import cannot stand in a block", "move it to the top of the file")
                return self.importer.prepare(scope, node)
            case nodes.Prefer():
                return self.conditions.prepare_prefer(node)
            case nodes.Objective():
                return self._objective(node)
            case nodes.For():
                return self._loop(node)
            case nodes.If():
                return self._branches(node)

    def _constraint(self, node: nodes.Constraint) -> Action:
        scope, function = self.scope, called_function(self.scope, node.condition)
        if not (function and function.is_rule):
            return prepare(scope, node.condition) if self._in_printout else self.conditions.prepare_constraint(node)
        scope.alone, network = node.condition, scope.context.network
        call, label = prepare(scope, node.condition), prepare(scope, node.label) if node.label else None
        if label is None:
            return call

        def run() -> None:
            constraints, preferences = len(network.constraints), len(network.preferences)
            call()
            title = str(label())
            for made in (
                *network.constraints[constraints:],
                *(each.constraint for each in network.preferences[preferences:]),
            ):
                made.label = title if made.label is None else f"{title}: {made.label}"

        return run

    def _objective(self, node: nodes.Objective) -> Action:
        scope, add = self.scope, self.conditions.prepare_objective(node)
        parts = [(part, scope.uses(part)) for part in named_parts(scope, node.term)]

        def run() -> None:
            add()
            captures = [Capture(part, capture_names(uses), scope.report.source) for part, uses in parts]
            self.parts[len(scope.context.network.objectives) - 1] = captures

        return run

    def _function(self, node: nodes.Def) -> Function:
        scope, body = self.scope, node.body
        outer = scope.function, scope.late, scope.loops, self._frame
        scope.late = self._late if scope.is_library or isinstance(body, list) else scope.late
        try:
            if not isinstance(body, list):
                return prepare_function(scope, prepare, node)
            scope.function, scope.loops, self._frame = node, (), Frame(scope.context)
            function = prepare_function(scope, prepare, node, partial(self._function_block, body, self._frame))
        finally:
            scope.function, scope.late, scope.loops, self._frame = outer
        inside = list(node.walk())
        function.is_rule = not any(isinstance(each, nodes.Return) and each.value for each in inside)
        function.prints = bool(self._only_output(body))
        function.has_effects |= any(isinstance(each, _EFFECTS) and not _is_description(scope, each) for each in inside)
        scope.context.has_rules |= function.has_effects
        return function

    def _function_block(self, body: Sequence[nodes.Statement], frame: Frame) -> Thunk:
        errors = len(self.scope.report.errors)
        self.scope.descend(body[0], 2)
        action = self._block(body)
        if len(self.scope.report.errors) > errors:
            return failing(self.scope, None)
        return partial(frame.call, action, always_returns(body))

    def _only_output(self, statements: Sequence[nodes.Statement]) -> set[str]:
        """Whether they "print" or "show", if they do nothing else but `let`."""
        waiting, kinds = list(statements), set()
        while waiting:
            match node := waiting.pop():
                case nodes.Constraint() if is_print(self.scope, node.condition):
                    kinds.add("print")
                case nodes.Show():
                    kinds.add("show")
                case nodes.For():
                    waiting += node.body
                case nodes.If():
                    waiting += (statement for branch in node.branches for statement in branch.body)
                case _ if isinstance(node, nodes.Let) or _is_description(self.scope, node):
                    pass
                case _:
                    return set()
        return kinds

    def _printout(self, node: nodes.Statement, kinds: set[str]) -> Action:
        """It is prepared now only to find its errors. `printing` runs it."""
        scope, context = self.scope, self.scope.context
        self.prints |= "print" in kinds and not scope.function
        self._in_printout = True
        try:
            with Region(scope):
                self._prepare(node)
        finally:
            self._in_printout = False
        uses = scope.uses(node)
        scope.steps += _PRINT_STEPS + 2 * len(uses)

        def keep() -> None:
            if is_walking(context.guards):
                hint = "write the loop again, with only `print`, `show` and `let` in it"
                raise ModelError("a loop over a list variable cannot both constrain and print", hint)
            capture = Capture(node, capture_names(uses), scope.report.source)
            self.printouts.append(Printout(context.guard(), capture, "print" in kinds, "show" in kinds))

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
        elif isinstance(node, nodes.Import):
            self.scope.excused.update(each.name.text.partition(".")[0] for each in node.members)

    def _report(self, error: ModelError) -> None:
        """One bad value, or one bad place, gives one error, however many statements meet it."""
        if isinstance(error, Excused):
            return
        source = error.source or self.scope.report.source
        written = error.node.span(source).text if error.node else ""  # a value there did not come from data or a `let`
        causes: set[Hashable] = {(source, error.node.start, error.node.end)} if error.node else set()
        if isinstance(error.culprit, Blank) and error.culprit.origin:
            causes.add(("blank", error.culprit.origin))
        elif isinstance(error.culprit, str) and error.culprit not in written:
            causes.add(("text", error.culprit))
        elif self.params and show(error.culprit) not in written:
            causes.add(("message", error.message))  # most likely the same value of a parameter again
        if isinstance(error.culprit, str):
            suspect_symbol(self.scope, error, error.culprit)
        if isinstance(error, OverLimit) or self._reported.isdisjoint(causes):
            self.scope.report.add(error)
        self._reported |= causes

    def _block(self, body: Sequence[nodes.Statement]) -> Action:
        scope, loops = self.scope, loop_names(self.scope)
        statements: list[tuple[nodes.Statement, Action]] = []
        self._blocks += 1
        for node in body:
            scope.context.budget.check()
            if _is_description(scope, node):
                continue
            depth, certain_loops = scope.depth, scope.certain_loops
            try:
                statements.append((node, self._prepare(node)))
            except _FAILURES as error:
                scope.depth, scope.certain_loops = depth, certain_loops
                self._fail(error, node, ())
        self._blocks -= 1
        if frame := self._frame:
            return partial(frame.run, statements)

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


def _is_description(scope: Scope, node: nodes.Node) -> bool:
    """A string in triple quotes on a line of its own requires nothing."""
    is_string = isinstance(node, nodes.Constraint) and isinstance(node.condition, nodes.String) and not node.label
    return is_string and scope.report.source.text.startswith(('"""', "'''"), node.start)


def _only_test(body: Sequence[nodes.Statement]) -> nodes.Expression | None:
    """The condition of a block that is one `if` without an `else`."""
    match body:
        case [nodes.If(branches=[branch])]:
            return branch.test
    return None
