"""Prepares `param`, `let` and `def`."""

from __future__ import annotations

import re
from collections.abc import Mapping

from cspl.language.diagnostics.errors import Excused, ModelError
from cspl.language.diagnostics.value_errors import NeedsSolution
from cspl.language.expand.context import check_size
from cspl.language.expand.expressions import prepare, prepare_defining
from cspl.language.expand.naming import announce, claim, define_local, prepare_pattern
from cspl.language.expand.operations.containers import is_constant
from cspl.language.expand.parameters import parameter_value
from cspl.language.expand.scope import Action, Binding, Capture, Function, Postponed, Role, Scope, capture_names
from cspl.language.syntax import nodes


def prepare_param(scope: Scope, node: nodes.Param, params: Mapping[str, object] | None) -> Action:
    """Without `params`, one that has no default is passed over, with all that depends on it."""
    name = node.name.text
    default = prepare_defining(scope, node.default) if node.default else None
    binding = announce(scope, node.name, Role.PARAMETER)

    def run() -> None:
        claim(scope, binding, node.name, Role.PARAMETER)
        if params and name in params:
            binding.value = parameter_value(scope.context, params[name], name)
        elif default is None and params is None:
            raise Excused
        elif default is None:
            hint = f"give it with `-D {name}=...` or `--data FILE`, or a default: `param {name} = ...`"
            if re.search(rf"(?<![\w.]){re.escape(name)}\(", scope.report.source.text):
                hint = (
                    f"only Python can give a function, as in `cspl.load(FILE, {{'{name}': {name}}})`; or write a `def`"
                )
            raise ModelError(f"the parameter `{name}` has no value", hint, node=node.name)
        elif is_constant(scope.context, value := default()):
            binding.value = value
        else:
            hint = "`let` can name an expression over variables"
            raise ModelError("a parameter must be a constant, but this depends on variables", hint, node=node.default)

    return run


def prepare_let(scope: Scope, node: nodes.Let, in_block: bool) -> Action:
    """A value that needs a solution is left for `print`, `show` and the result to compute."""
    compute, outer = prepare_defining(scope, node.value), dict(scope.locals)
    bindings: list[tuple[nodes.Name, Binding]] = []

    def bind(name: nodes.Name) -> Binding:
        is_local = in_block or (name.text == "_" and name is not node.target)
        binding = define_local(scope, name, Role.LET) if is_local else announce(scope, name, Role.LET)
        if is_local and not in_block:
            del scope.locals["_"]
        bindings.append((name, binding))
        return binding

    assign = prepare_pattern(scope, node.target, bind)
    if not in_block and isinstance(node.target, nodes.Name) and isinstance(node.value, (nodes.Sum, nodes.Name)):
        scope.sums.setdefault(node.target.text, node.value)

    def run() -> None:
        for name, binding in () if in_block else bindings:
            claim(scope, binding, name, Role.LET)
        try:
            assign(compute())
        except NeedsSolution as error:
            error.at(node).source = error.source or scope.report.source
            uses = scope.uses(node.value) | {name: outer[name] for name in node.value.names() if name in outer}
            later = Postponed(Capture(node, capture_names(uses), scope.report.source), error)
            for _, binding in bindings:
                binding.value = later
        for _, binding in bindings:
            check_size(scope.context, binding.value)

    return run


def prepare_def(scope: Scope, node: nodes.Def, function: Function) -> Action:
    in_loop, defaults = scope.repeats, [prepare(scope, default) for default in node.defaults]
    binding = define_local(scope, node.name, Role.FUNCTION) if in_loop else announce(scope, node.name, Role.FUNCTION)
    if binding.value is None:
        binding.function = function

    def run() -> None:
        if not in_loop:
            claim(scope, binding, node.name, Role.FUNCTION)
        function.defaults = [default() for default in defaults]
        binding.value = function

    return run
