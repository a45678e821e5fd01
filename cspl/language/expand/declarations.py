"""Prepares `var`.

In a loop, or under an `if` on variables, it makes hidden variables, with new names on each pass. The exception is a
loop that reaches it only once, whatever the variables are. That is not known in advance, so the first pass declares
ordinary variables, and a second pass hides them.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.warnings import check_domain, check_sizes
from cspl.language.expand import variables
from cspl.language.expand.arguments import defined_function
from cspl.language.expand.calls import builtin_call
from cspl.language.expand.context import Context
from cspl.language.expand.displays import prepare_items
from cspl.language.expand.expressions import prepare, prepare_defining
from cspl.language.expand.lists.declaring import DOMAINS, Families, ListDomain
from cspl.language.expand.lists.walks import is_walking
from cspl.language.expand.naming import announce, claim, define_local
from cspl.language.expand.scope import Action, Binding, Role, Scope, Thunk
from cspl.language.expand.thunks import place_warnings
from cspl.language.expand.values import Filtered, Keys, Listed, Tuple, Value
from cspl.language.expand.variables import Declared, Values
from cspl.language.syntax import nodes
from cspl.network.network import Declaration

Maker = Callable[[Declared], Value]
_Result = TypeVar("_Result")


@dataclass(slots=True)
class _Passes:
    """The times that blocks have declared one name."""

    prefix: str  # with a number, a name that is nowhere in the text
    count: int = 0
    visible: Declaration | None = None


class Declarations:
    def __init__(self, scope: Scope, importer: Declarations | None = None) -> None:
        self.scope = scope
        self.passes: dict[str, _Passes] = importer.passes if importer else {}
        self.text: str = importer.text if importer else scope.report.source.text  # which declares the visible names

    def prepare(self, node: nodes.Var) -> Action:
        makers = self._each_with_its_domain(node) if node.clauses else self._with_one_domain(node)
        check_domain(self.scope, node.domain)
        actions = [self._declaring(node, target) for target in node.declared]
        context, span = self.scope.context, node.domain.span(self.scope.report.source)

        def run() -> None:
            if is_walking(context.guards):
                hint = "declare an array over all its items before the loop, and index that"
                raise ModelError("a `var` cannot stand in a loop over a list variable", hint)
            families = Families(context, span)
            for declare, make in zip(actions, makers(families), strict=True):
                declare(make)
            families.finish()

        return run

    def forget_repeated(self) -> None:
        """After a loop, a name that it has declared again and again stands for nothing."""
        for name, binding in list(self.scope.from_loops.items()):
            if binding.value is None or not self.passes[name].visible:
                del self.scope.from_loops[name]

    def _declaring(self, node: nodes.Var, target: nodes.Name | nodes.Array) -> Callable[[Maker], None]:
        scope, context = self.scope, self.scope.context
        name = target if isinstance(target, nodes.Name) else target.name
        in_loop = bool(scope.loops) and name.text not in scope.globals
        in_function = scope.function is not None
        if in_function:
            in_loop, bindings = True, [define_local(scope, name, Role.VARIABLE)]
        elif in_loop:
            bindings = [define_local(scope, name, Role.VARIABLE)]
            bindings.append(scope.from_loops.setdefault(name.text, Binding(name, Role.VARIABLE)))
        else:
            bindings = [announce(scope, name, Role.VARIABLE)]
        span = target.span(scope.report.source)

        def declare(make: Maker) -> None:
            if not in_loop and not (context.guards and name.text in self.passes):
                claim(scope, bindings[0], name, Role.VARIABLE)
            declared = Declared(name.text, node.hidden, span)
            passes = self._next_pass(name.text) if in_loop or context.guards else None
            if passes and (passes.count > 1 or context.guards or node.hidden or in_function):
                declared = Declared(f"{passes.prefix}{passes.count}", True, span)
            try:
                value = make(declared)
            except ModelError as error:
                raise error.at(target) from None
            if passes and not declared.hidden:
                passes.visible = context.network.declarations[-1]
            for binding in bindings:
                binding.value = value
            context.budget.check()

        return declare

    def _next_pass(self, name: str) -> _Passes:
        if name not in self.passes:
            runs = re.findall(rf"{re.escape(name)}(_+)[0-9]", self.text)
            self.passes[name] = _Passes(name + "_" * (1 + max(map(len, runs), default=0)))
        passes = self.passes[name]
        if passes.visible:
            variables.hide(passes.visible, f"{passes.prefix}{passes.count}")
            passes.visible = None
        passes.count += 1
        return passes

    def _with_one_domain(self, node: nodes.Var) -> Callable[[Families], list[Maker]]:
        scope, context = self.scope, self.scope.context
        all_axes = []
        for target in node.declared:
            axes = target.axes if isinstance(target, nodes.Array) else []
            hint = check_sizes(scope, node, target) if isinstance(target, nodes.Array) else None
            all_axes.append(
                [_converted(prepare_defining(scope, axis), axis, variables.axis_of, scope, hint) for axis in axes]
            )
            context.budget.check()
        scope.defines_symbols = True
        try:
            domain = _prepare_domain(scope, node.domain)
        finally:
            scope.defines_symbols = False

        def maker(families: Families, axes: Sequence[Callable[[], Keys]], values: Values | ListDomain) -> Maker:
            return lambda declared: _declare(families, declared, [axis() for axis in axes], [values])

        def makers(families: Families) -> list[Maker]:
            values = domain()
            return [maker(families, axes, values) for axes in all_axes]

        return makers

    def _each_with_its_domain(self, node: nodes.Var) -> Callable[[Families], list[Maker]]:
        """`var machine[j, k] in options[j][k] for j, k in steps`"""
        scope, context = self.scope, self.scope.context
        arrays = [target for target in node.declared if isinstance(target, nodes.Array)]
        for target in node.declared:
            if isinstance(target, nodes.Name):
                hint = f"give it an index for each pass, as in `var {target.text}[i] in ... for i in ...`"
                raise ModelError("a `var` with `for` declares arrays", hint, node=target)

        def element() -> Thunk:
            indexes = [[prepare(scope, axis) for axis in array.axes] for array in arrays]
            domain = _prepare_domain(scope, node.domain)
            scope.steps += 10 * len(arrays)
            return lambda: (domain(), [Tuple([part() for part in index]) for index in indexes])

        scope.defines_symbols = True
        try:
            elements = prepare_items(scope, prepare, node.clauses, element)
        finally:
            scope.defines_symbols = False

        def maker(families: Families, place: int, rows: Sequence[tuple[Values | ListDomain, list[Tuple]]]) -> Maker:
            indexes, domains = [row[1][place] for row in rows], [row[0] for row in rows]
            is_grid = _is_grid(arrays[place], node.clauses)
            return lambda declared: _declare(families, declared, variables.axes_for(context, indexes, is_grid), domains)

        def makers(families: Families) -> list[Maker]:
            rows = elements()
            if isinstance(rows, (Filtered, Listed)):
                raise ModelError("which variables there are cannot depend on variables", node=node.clauses[-1])
            assert isinstance(rows, tuple)
            return [maker(families, place, rows) for place in range(len(arrays))]

        return makers


def _prepare_domain(scope: Scope, node: nodes.Expression) -> Callable[[], Values | ListDomain]:
    match node:
        case nodes.Call(function=nodes.Name(text=name)) if name in DOMAINS and not defined_function(scope.find(name)):
            compute = builtin_call(scope, prepare, node, DOMAINS[name])
        case nodes.MethodCall(owner=nodes.Name(text="itertools"), method=nodes.Name(text="permutations")):
            compute = builtin_call(scope, prepare, node, DOMAINS["permutations"])
        case _:
            compute = prepare(scope, node)
    return _converted(compute, node, _domain_of, scope)


def _domain_of(context: Context, value: Value) -> Values | ListDomain:
    return value if isinstance(value, ListDomain) else variables.values_of(context, value)


def _declare(families: Families, declared: Declared, axes: Sequence[Keys], domains: Sequence[Any]) -> Value:
    """The domains are all of one type."""
    if domains and isinstance(domains[0], ListDomain):
        return families.declare(declared, axes, domains)
    return variables.declare(families.context, declared, axes, domains)


def _is_grid(array: nodes.Array, clauses: Sequence[nodes.Clause]) -> bool:
    """Whether each index has a `for` of its own, in order, that does not depend on the others."""
    names = [axis.text if isinstance(axis, nodes.Name) else None for axis in array.axes]
    return len(names) == len(clauses) and all(
        isinstance(clause, nodes.ForClause)
        and isinstance(clause.target, nodes.Name)
        and clause.target.text == name
        and set(names).isdisjoint(clause.collection.names())
        for name, clause in zip(names, clauses, strict=True)
    )


def _converted(
    compute: Thunk,
    node: nodes.Node,
    convert: Callable[[Context, Value], _Result],
    scope: Scope,
    hint: str | None = None,
) -> Callable[[], _Result]:
    def run() -> _Result:
        try:
            result = convert(scope.context, compute())
        except ModelError as error:
            error.hint = hint or error.hint
            raise error.at(node) from None
        place_warnings(scope, node)
        return result

    return run
