"""Prepares the statements that define names: `var`, `param`, `let` and `def`."""

from __future__ import annotations

from collections.abc import Mapping

from cspl.language.diagnostics.errors import Fault
from cspl.language.diagnostics.warnings import check_domain
from cspl.language.expand.containers import is_constant
from cspl.language.expand.context import check_size
from cspl.language.expand.expressions import prepare, prepare_defining
from cspl.language.expand.parameters import from_python
from cspl.language.expand.scope import Action, Binding, Function, Region, Scope
from cspl.language.expand.variables import axis_of, declare_array, declare_variable, domain_of
from cspl.language.syntax.tree import Node


def prepare_var(scope: Scope, node: Node) -> Action:
    *targets, values = node.children
    context, source = scope.context, scope.report.source
    declared = []
    for target in targets:
        name, *axes = target.children or [target]
        declared.append((name, [(axis, prepare_defining(scope, axis)) for axis in axes], target))
        context.budget.check()
    domain_value = prepare_defining(scope, values)
    check_domain(scope, values)
    bindings = [scope.announce(name, "variable") for name, _, _ in declared]

    def run() -> None:
        place = values
        try:
            domain, kind = domain_of(context, domain_value())
            for (name, axes, target), binding in zip(declared, bindings, strict=True):
                scope.claim(binding, name, "variable")
                keys = []
                for place, axis in axes:  # noqa: B007  (a fault is reported there)
                    keys.append(axis_of(context, axis()))
                place = target
                if keys:
                    binding.value = declare_array(context, name.text, keys, domain, kind, target.span(source))
                else:
                    binding.value = declare_variable(context, name.text, domain, kind, target.span(source))
                context.budget.check()
        except Fault as fault:
            raise fault.at(place) from None

    return run


def prepare_param(scope: Scope, node: Node, params: Mapping[str, object]) -> Action:
    name, *rest = node.children
    default = prepare_defining(scope, rest[0]) if rest else None
    binding = scope.announce(name, "parameter")

    def run() -> None:
        scope.claim(binding, name, "parameter")
        if name.text in params:
            binding.value = from_python(scope.context, params[name.text], name.text)
        elif default is None:
            hint = f"give it with `-D {name.text}=...` or `--data FILE.json`, or a default: `param {name.text} = ...`"
            raise Fault(f"the parameter `{name.text}` has no value", hint, node=name)
        elif is_constant(scope.context, value := default()):
            binding.value = value
        else:
            hint = "`let` can name an expression over variables"
            raise Fault("a parameter must be a constant, but this depends on variables", hint, node=rest[0])

    return run


def prepare_let(scope: Scope, node: Node, in_block: bool) -> Action:
    name, expression = node.children
    compute = prepare_defining(scope, expression)
    binding = scope.define_local(name, "`let`") if in_block else scope.announce(name, "`let`")

    def run() -> None:
        if not in_block:
            scope.claim(binding, name, "`let`")
        binding.value = compute()
        check_size(binding.value)

    return run


def prepare_def(scope: Scope, node: Node) -> Action:
    name, header, expression = node.children
    in_loop = scope.repeats
    with Region(scope, repeats=True) as region:
        parameters: dict[str, Binding] = {}
        for parameter in header.children:  # as in Python, a parameter hides any outer name
            if parameter.text in parameters:
                raise scope.redefinition(parameter, parameters[parameter.text])
            parameters[parameter.text] = Binding(parameter, "parameter")
        scope.locals.update(parameters)
        body = prepare(scope, expression)
    function = Function(list(parameters.values()), body, region.steps + len(parameters) + 2, region.depth)
    binding = scope.define_local(name, "function") if in_loop else scope.announce(name, "function")
    if binding.value is None:
        binding.function = function

    def run() -> None:
        if not in_loop:
            scope.claim(binding, name, "function")
        binding.value = function

    return run
