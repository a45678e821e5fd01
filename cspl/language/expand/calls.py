"""Prepares a call: of a `def`, of a built-in function or of a method."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.name_errors import redefinition, unknown_method, unknown_name
from cspl.language.diagnostics.wording import listing, nearest, shorten, show
from cspl.language.expand.context import Context
from cspl.language.expand.functions.builtin import Builtin
from cspl.language.expand.functions.table import COMPARING, FUNCTIONS, METHODS, MODULES
from cspl.language.expand.operations.containers import items_of
from cspl.language.expand.scope import Binding, Function, Prepare, Region, Role, Scope, Thunk
from cspl.language.expand.thunks import constant, failing, of_many
from cspl.language.expand.values import SCALARS, Callback, Value
from cspl.language.syntax import nodes
from cspl.text import counted

_FUNCTION_PARAMETERS = ("key", "function")


@dataclass(slots=True)
class _Signature:
    """What a call is checked against."""

    name: str
    example: str
    parameters: Sequence[str]
    least: int
    most: int | None
    keywords: Sequence[str] = ()

    def check(self, given: int) -> None:
        least, most = self.least, self.most
        if given >= least and (most is None or given <= most):
            return
        wanted = counted(least if most is None else most, "argument")
        wanted = f"at least {wanted}" if most is None else wanted if least == most else f"{least} to {wanted}"
        hint = f"write `{self.example}`"
        if self.example.startswith("count(") and given == 1:
            hint += "; to count the conditions that hold, add them up with `sum`"
        raise ModelError(f"`{self.name}` takes {wanted}, but is given {given}", hint)


@dataclass(slots=True)
class _Arguments:
    """The prepared arguments of a call: those in order, and then one for each of the `keywords`."""

    places: list[nodes.Node] = field(default_factory=list)
    parts: list[Thunk] = field(default_factory=list)
    keywords: list[str] = field(default_factory=list)

    @property
    def has_stars(self) -> bool:
        return any(isinstance(place, nodes.Starred) for place in self.places)

    def unpacked(self, context: Context, values: Sequence[Value]) -> list[Value]:
        pairs = zip(self.places, values, strict=False)
        return [
            each
            for place, value in pairs
            for each in (items_of(context, value) if isinstance(place, nodes.Starred) else [value])
        ]


def prepare_function(scope: Scope, prepare: Prepare, node: nodes.Def | nodes.Lambda) -> Function:
    with Region(scope, repeats=True) as region:
        parameters: dict[str, Binding] = {}
        for name in node.parameters:  # as in Python, a parameter hides any outer name
            if name.text in parameters:
                raise redefinition(scope, name, parameters[name.text])
            parameters[name.text] = Binding(name, Role.PARAMETER)
        scope.locals.update(parameters)
        body, prints = prepare(scope, node.body), is_print(scope, node.body)
    uses = {name: binding for name, binding in scope.uses(node.body).items() if name not in parameters}
    steps = region.steps + len(parameters) + 2
    return Function(node, list(parameters.values()), body, steps, region.depth, uses, prints)


def _function_of(binding: Binding | None) -> Function | None:
    return None if binding is None else binding.value if isinstance(binding.value, Function) else binding.function


def is_print(scope: Scope, node: nodes.Expression) -> bool:
    """Whether it is a call of our `print`, or of a function that is just that."""
    if not isinstance(node, nodes.Call):
        return False
    function = _function_of(scope.find(node.function.text))
    return function.prints if function else node.function.text == "print"


def prepare_call(scope: Scope, prepare: Prepare, node: nodes.Call) -> Thunk:
    name = node.function
    binding = scope.find(name.text)
    if binding and (function := _function_of(binding)):
        return _defined_call(scope, prepare, node, binding, function)
    if name.text in FUNCTIONS:
        return _builtin_call(scope, prepare, node, FUNCTIONS[name.text])
    unknown = failing(scope, unknown_name(scope, name, called=True))
    _check_only(scope, prepare, node.arguments)
    return unknown


def prepare_method_call(scope: Scope, prepare: Prepare, node: nodes.MethodCall) -> Thunk:
    owner, name = node.owner, node.method.text
    in_module = isinstance(owner, nodes.Name) and owner.text in MODULES and not scope.find(owner.text)
    builtin = (FUNCTIONS if in_module else METHODS).get(name)
    if builtin is None:
        raise unknown_method(node.method, FUNCTIONS if in_module else METHODS)
    return _builtin_call(scope, prepare, node, builtin, None if in_module else owner)


def _check_only(scope: Scope, prepare: Prepare, arguments: Sequence[nodes.Argument]) -> None:
    """Find the errors in the arguments of a call that cannot be made."""
    for argument in arguments:
        value = argument.value if isinstance(argument, (nodes.Keyword, nodes.Starred)) else argument
        if not isinstance(value, nodes.Lambda):
            prepare(scope, value)


def _builtin_call(
    scope: Scope,
    prepare: Prepare,
    node: nodes.Call | nodes.MethodCall,
    builtin: Builtin,
    owner: nodes.Expression | None = None,
) -> Thunk:
    signature = _builtin_signature(builtin)
    arguments = _Arguments([owner], [prepare(scope, owner)]) if owner else _Arguments()
    owners, may_compare = len(arguments.parts), isinstance(node, nodes.Call) and builtin.name in COMPARING
    _add_arguments(scope, prepare, arguments, node.arguments, signature, may_compare)
    count, has_stars, warnings = (
        len(arguments.parts) - len(arguments.keywords),
        arguments.has_stars,
        scope.context.warnings,
    )
    if not has_stars:
        signature.check(count - owners)

    def call(context: Context, values: Sequence[Value]) -> Value:
        keywords = {}
        if arguments.keywords:
            values, keywords = values[:count], dict(zip(arguments.keywords, values[count:], strict=True))
        if has_stars:
            values = arguments.unpacked(context, values)
            signature.check(len(values) - owners)
        result = builtin.call(context, values, keywords)
        while warnings:
            message, hint = warnings.pop(0)
            scope.report.warn(message, node, hint)
        return result

    return of_many(scope, call, node, arguments.places, arguments.parts)


def _builtin_signature(builtin: Builtin) -> _Signature:
    return _Signature(builtin.name, builtin.example, builtin.parameters, builtin.least, builtin.most, builtin.keywords)


def _add_arguments(
    scope: Scope,
    prepare: Prepare,
    arguments: _Arguments,
    given: Sequence[nodes.Argument],
    signature: _Signature,
    may_compare: bool,
) -> None:
    ordered: list[nodes.Expression | nodes.Starred] = []
    named: dict[str, nodes.Keyword] = {}
    for argument in given:
        if not isinstance(argument, nodes.Keyword):
            ordered.append(argument)
        elif argument.comparison and _compares(scope, argument, signature, may_compare):
            ordered.append(argument.comparison)
        elif named.setdefault(argument.name.text, argument) is not argument:
            raise ModelError(f"`{argument.name.text}` is given twice", node=argument.name)
    while signature.most and len(ordered) < signature.most and signature.parameters[len(ordered)] in named:
        ordered.append(named.pop(signature.parameters[len(ordered)]).value)
    for name, keyword in named.items():
        if name not in signature.keywords:
            raise _unknown_keyword(keyword, signature)
    names = [*signature.parameters[: len(ordered)], *[""] * (len(ordered) - len(signature.parameters)), *named]
    for name, node in zip(names, [*ordered, *(keyword.value for keyword in named.values())], strict=True):
        arguments.places.append(node)
        if isinstance(node, nodes.Starred):
            arguments.parts.append(prepare(scope, node.value))
        elif name in _FUNCTION_PARAMETERS and (name in named or signature.name == "map"):
            arguments.parts.append(_prepare_callback(scope, prepare, node))
        else:
            arguments.parts.append(prepare(scope, node))
    arguments.keywords += named


def _compares(scope: Scope, argument: nodes.Keyword, signature: _Signature, may_compare: bool) -> bool:
    """Whether `name = value` is a comparison, and no named argument."""
    name = argument.name.text
    binding = scope.find(name)
    if name not in (*signature.keywords, *(signature.parameters if signature.most else ())):
        return binding is not None or (may_compare and signature.most is None and not nearest(name, signature.keywords))
    if not may_compare or binding is None or _function_of(binding):
        return False
    if binding.value is None or isinstance(binding.value, SCALARS):
        message = f"`{name}` is a name of the model, so this `=` compares"
        scope.report.warn(message, argument, f"write `==` to compare; to name the argument, rename your `{name}`")
        return True
    return False


def _unknown_keyword(keyword: nodes.Keyword, signature: _Signature) -> ModelError:
    name, known = keyword.name.text, [*signature.keywords, *(signature.parameters if signature.most else ())]
    if name in known:
        message = f"`{name}` is given twice, or an argument before it is missing"
        return ModelError(message, f"write `{signature.example}`", node=keyword.name)
    meant = nearest(name, known)
    hint = f"did you mean `{meant}`?" if meant else f"it has {listing(known)}" if known else None
    return ModelError(f"`{signature.name}` has no argument named `{shorten(name)}`", hint, node=keyword.name)


def _prepare_callback(scope: Scope, prepare: Prepare, node: nodes.Expression) -> Thunk:
    """A lambda, or the name of a function or of a method, as a value. A name is read as `lambda v: name(v)`."""
    if isinstance(node, nodes.Lambda):
        function = prepare_function(scope, prepare, node)
    elif call := _call_by_name(scope, node):
        function = prepare_function(scope, prepare, call)
    else:
        return prepare(scope, node)
    _count_depth(scope, node, function)
    context, signature = scope.context, _defined_signature("lambda", function)

    def apply(values: Sequence[Value]) -> Value:
        signature.check(len(values))
        context.spend(function.steps)
        return _run(function, values)

    return constant(Callback(apply))


def _call_by_name(scope: Scope, node: nodes.Expression) -> nodes.Lambda | None:
    place = node.start, node.end
    item = nodes.Name(*place, "the item")  # no model can write this name
    match node:
        case nodes.Name(text=name) if name in FUNCTIONS or _function_of(scope.find(name)):
            return nodes.Lambda(*place, [item], nodes.Call(*place, node, [item]))
        case nodes.Attribute(owner=nodes.Name(text="str")) if not scope.find("str"):
            return nodes.Lambda(*place, [item], nodes.MethodCall(*place, item, node.name, []))
        case nodes.Attribute() if node.name.text in METHODS:
            return nodes.Lambda(*place, [item], nodes.MethodCall(*place, node.owner, node.name, [item]))
    return None


def _defined_signature(name: str, function: Function) -> _Signature:
    names = [parameter.node.text for parameter in function.parameters]
    return _Signature(name, f"{name}({', '.join(names)})", names, len(names), len(names))


def _count_depth(scope: Scope, node: nodes.Node, function: Function) -> None:
    scope.descend(node, function.depth)
    scope.depth -= function.depth


def _run(function: Function, values: Sequence[Value]) -> Value:
    for parameter, value in zip(function.parameters, values, strict=True):
        parameter.value = value
    return function.body()


def _defined_call(scope: Scope, prepare: Prepare, node: nodes.Call, binding: Binding, prepared: Function) -> Thunk:
    name, context = node.function.text, scope.context
    arguments, signature = _Arguments(), _defined_signature(name, prepared)
    _add_arguments(scope, prepare, arguments, node.arguments, signature, may_compare=True)
    scope.steps += prepared.steps
    _count_depth(scope, node, prepared)
    has_stars = arguments.has_stars

    def run() -> Value:
        function = binding.value
        if not isinstance(function, Function):
            raise unknown_name(scope, node.function, called=True)
        if function is not prepared:  # another branch of an `if` defined it
            context.spend(function.steps)
        context.budget.check()
        values = [part() for part in arguments.parts]
        try:
            values = arguments.unpacked(context, values) if has_stars else values
            if len(values) != len(function.parameters):
                _defined_signature(name, function).check(len(values))
        except ModelError as error:
            raise error.at(node) from None
        try:
            return _run(function, values)
        except ModelError as error:
            error.close_loops()
            line = node.span(scope.report.source).line
            error.notes.append(f"in the call `{name}({listing(map(show, values))})` on line {line}")
            raise

    return run
