"""The calls of a function with a block, and the statements `return`, `assert` and `show`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.value_errors import NeedsSolution
from cspl.language.diagnostics.wording import shorten
from cspl.language.expand.context import Context
from cspl.language.expand.expressions import prepare
from cspl.language.expand.lists.walks import is_walking
from cspl.language.expand.logic import prepare_test
from cspl.language.expand.loops import run_when
from cspl.language.expand.operations.choices import either
from cspl.language.expand.operations.text import text_of
from cspl.language.expand.scope import Action, Scope
from cspl.language.expand.thunks import constant
from cspl.language.expand.values import NONE, Value
from cspl.language.syntax import nodes
from cspl.network import build
from cspl.network.expression import Expression


class _Returned(Exception):
    """Ends a call, whatever the variables are."""


@dataclass(slots=True)
class Frame:
    """The call that is running. Functions cannot recur, so each has just one."""

    context: Context
    outer_guards: int = 0
    results: list[tuple[Expression, Value]] = field(default_factory=list)  # each with the condition of its `return`

    def call(self, body: Action, always_returns: bool) -> Value:
        self.outer_guards, self.results = len(self.context.guards), []
        try:
            body()
        except _Returned:
            always_returns = True
        result = self.results.pop()[1] if always_returns and self.results else NONE
        for condition, value in reversed(self.results):
            result = either(self.context, condition, value, result)
        return result

    def run(self, statements: Sequence[tuple[nodes.Statement, Action]]) -> None:
        """An error ends the call. After a `return` under an `if` on variables, the rest holds only where that fails."""
        for node, action in statements:
            try:
                if self.results and not isinstance(node, (nodes.Let, nodes.Return)):
                    returned = self.context.combine("or", [condition for condition, _ in self.results])
                    run_when(self.context, build.negation(returned), action)
                else:
                    action()
            except ModelError as error:
                raise error.at(node) from None


def prepare_return(scope: Scope, node: nodes.Return, frame: Frame | None) -> Action:
    if frame is None:
        raise ModelError("`return` stands only in the block of a `def`", node=node)
    compute, context = prepare(scope, node.value) if node.value else constant(NONE), scope.context

    def run() -> None:
        if is_walking(context.guards[frame.outer_guards :]):
            raise NeedsSolution("a loop over a list variable cannot `return`", "use `any`, `all`, `min` or `sum`")
        is_certain = len(context.guards) == frame.outer_guards
        frame.results.append((1 if is_certain else context.guard(frame.outer_guards), compute()))
        if is_certain:
            raise _Returned

    return run


def always_returns(body: Sequence[nodes.Statement]) -> bool:
    for node in body:
        is_complete = isinstance(node, nodes.If) and node.branches[-1].test is None
        if isinstance(node, nodes.Return) or (
            is_complete and isinstance(node, nodes.If) and all(always_returns(each.body) for each in node.branches)
        ):
            return True
    return False


def prepare_assert(scope: Scope, node: nodes.Assert) -> Action:
    if isinstance(node.condition, nodes.Tuple):
        raise ModelError("a tuple always counts as true", 'leave the brackets out: `assert n > 5, "too few"`')
    test = prepare_test(scope, prepare, node.condition)
    message = prepare(scope, node.message) if node.message else constant("this assertion does not hold")

    def run() -> None:
        holds = test()
        if not isinstance(holds, int):
            hint = "to require it of a solution, write the condition alone"
            raise NeedsSolution("`assert` checks the data, but this depends on variables", hint, node=node.condition)
        if not holds:
            raise ModelError(text_of(scope.context, message()), node=node.condition)

    return run


def prepare_show(scope: Scope, node: nodes.Show) -> Action:
    """It runs only when the variables have values."""
    title, compute, shown = prepare(scope, node.title), prepare(scope, node.value), scope.context.shown
    if isinstance(node.title, nodes.String):
        name = node.title.value
        scope.hints.setdefault(name, f"`show` defines no name; write `let {name} = ...`, and then `show {name}`")

    def run() -> None:
        name = str(title())
        if name in shown:
            hint = 'give each its own title, as in `show f"van {v}" = ...`'
            raise ModelError(f"`{shorten(name)}` is shown twice", hint, node=node.title)
        shown[name] = compute()

    return run
