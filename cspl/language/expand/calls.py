"""Prepares a call: of a `def`, of a built-in function or of a method."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain, repeat

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.name_errors import redefinition, unknown_member, unknown_method, unknown_name
from cspl.language.diagnostics.warnings import check_joining_sum, watching_spelling
from cspl.language.diagnostics.wording import listing, show
from cspl.language.expand.arguments import (
    PreparedArguments,
    Signature,
    builtin_signature,
    defined_function,
    defined_signature,
    sort_arguments,
)
from cspl.language.expand.context import Context
from cspl.language.expand.functions.builtin import Builtin
from cspl.language.expand.functions.table import CLASS_METHODS, COMPARING, FUNCTIONS, METHODS, MODULES
from cspl.language.expand.operations.sorts import as_truth
from cspl.language.expand.python_functions import PythonFunction
from cspl.language.expand.scope import Binding, BuiltinName, Function, Module, Prepare, Region, Role, Scope, Thunk
from cspl.language.expand.thunks import constant, failing, of_many
from cspl.language.expand.values import Callback, Keyed, Value
from cspl.language.syntax import nodes

_CLASSES = ("date", "time", "datetime", "timedelta")

_Results = dict[tuple[Value, ...], tuple[Sequence[Value], Value]]  # of a function, with the arguments that gave them
_PLAIN = frozenset([int, str, tuple])
_MOST_RESULTS = 1000  # that one call in a loop remembers


def prepare_function(
    scope: Scope, prepare: Prepare, node: nodes.Def | nodes.Lambda, block: Callable[[], Thunk] | None = None
) -> Function:
    """`block` prepares a body that is no expression."""
    with Region(scope, repeats=True) as region:
        parameters: dict[str, Binding] = {}
        for name in node.parameters:  # as in Python, a parameter hides any outer name
            if name.text in parameters:
                raise redefinition(scope, name, parameters[name.text])
            parameters[name.text] = Binding(name, Role.PARAMETER)
        scope.locals.update(parameters)
        if isinstance(node.body, list):
            assert block
            body, prints = block(), False
        else:
            body, prints = prepare(scope, node.body), is_print(scope, node.body)
    in_defaults = {name for each in node.defaults for name in each.names()} if isinstance(node, nodes.Def) else set()
    uses = {
        name: binding for name, binding in scope.uses(node).items() if name not in parameters or name in in_defaults
    }
    steps, source = region.steps + len(parameters) + 2, scope.report.source
    return Function(
        node, list(parameters.values()), body, steps, region.depth, uses, source, prints, scope.has_effects(node)
    )


def called_function(scope: Scope, node: nodes.Expression) -> Function | None:
    """The model's own function that it calls, if it is such a call."""
    call = imported_call(scope, node) if isinstance(node, nodes.MethodCall) else node
    return defined_function(scope.find(call.function.text)) if isinstance(call, nodes.Call) else None


def is_print(scope: Scope, node: nodes.Expression) -> bool:
    """Whether it is a call of our `print`, or of a function that is just that."""
    if function := called_function(scope, node):
        return function.prints
    return isinstance(node, nodes.Call) and node.function.text == "print"


def imported_name(scope: Scope, owner: nodes.Expression, word: nodes.Word) -> nodes.Name | None:
    """`rules.rest` as one name, if `rules` is an imported file."""
    words = [word.text]
    while isinstance(owner, nodes.Attribute):
        words.insert(0, owner.name.text)
        owner = owner.owner
    binding = scope.find(owner.text) if isinstance(owner, nodes.Name) else None
    if not (binding and isinstance(owner, nodes.Name) and isinstance(binding.value, Module)):
        return None
    names = [".".join([owner.text, *words[:end]]) for end in range(1, len(words) + 1)]
    if any(name in scope.globals for name in names[:-1]):  # a field of one of its records
        return None
    return nodes.Name(owner.start, word.end, names[-1])


def imported_call(scope: Scope, node: nodes.MethodCall) -> nodes.Call | None:
    name = imported_name(scope, node.owner, node.method)
    return nodes.Call(node.start, node.end, name, node.arguments) if name else None


def prepare_call(scope: Scope, prepare: Prepare, node: nodes.Call) -> Thunk:
    name = node.function
    binding = scope.find(name.text)
    if binding and (function := defined_function(binding)):
        return _defined_call(scope, prepare, node, binding, function)
    if binding and isinstance(binding.value, BuiltinName) and binding.value.path[-1] in FUNCTIONS:
        return builtin_call(scope, prepare, node, FUNCTIONS[binding.value.path[-1]])
    if binding and isinstance(binding.value, PythonFunction):
        return _python_call(scope, prepare, node, binding.value)
    if name.text in FUNCTIONS:
        check_joining_sum(scope, node)
        call = builtin_call(scope, prepare, node, FUNCTIONS[name.text])
        return _suspecting_an_index(call, node) if binding and isinstance(binding.value, Keyed) else call
    unknown = failing(scope, unknown_name(scope, name, called=True))
    _check_only(scope, prepare, node.arguments)
    return unknown


def _python_call(scope: Scope, prepare: Prepare, node: nodes.Call, function: PythonFunction) -> Thunk:
    arguments = PreparedArguments()
    for each in sorted(node.arguments, key=lambda each: isinstance(each, nodes.Keyword)):
        arguments.places.append(each)
        arguments.parts.append(prepare(scope, each.value if isinstance(each, (nodes.Keyword, nodes.Starred)) else each))
        arguments.keywords += [each.name.text] if isinstance(each, nodes.Keyword) else []

    def call(context: Context, values: Sequence[Value]) -> Value:
        return function.apply(arguments.unpacked(context, values), arguments.keywords)

    return of_many(scope, call, node, arguments.places, arguments.parts)


def _suspecting_an_index(call: Thunk, node: nodes.Call) -> Thunk:
    """`next(i)` calls the built-in even if the model has an array `next`, so an error suggests `next[i]`."""

    def run() -> Value:
        try:
            return call()
        except ModelError as error:
            error.notes.append(f"this calls the built-in function; to index yours, write `{node.function.text}[...]`")
            raise

    return run


def prepare_method_call(scope: Scope, prepare: Prepare, node: nodes.MethodCall) -> Thunk:
    owner, name = node.owner, node.method.text
    if call := imported_call(scope, node):
        scope.alone = call if scope.alone is node else scope.alone
        return prepare_call(scope, prepare, call)
    path = builtin_path(scope, owner)
    if path and (method := CLASS_METHODS.get(f"{path[-1]}.{name}")):
        return builtin_call(scope, prepare, node, method)
    if path and path[-1] in _CLASSES and name not in _CLASSES:
        known = [key.partition(".")[2] for key in CLASS_METHODS if key.startswith(f"{path[-1]}.")]
        raise unknown_method(node.method, known or ["days"])
    in_module = len(path) == 1 and path[0] in MODULES
    builtin = (FUNCTIONS if in_module else METHODS).get(name)
    if builtin is None:
        raise unknown_member(path[0], node.method, FUNCTIONS) if in_module else unknown_method(node.method, METHODS)
    return builtin_call(scope, prepare, node, builtin, None if in_module else owner)


def builtin_path(scope: Scope, node: nodes.Expression) -> list[str]:
    """The words of `math` or `datetime.date`, if they name a module or a class, and nothing of the model."""
    if isinstance(node, nodes.Attribute):
        return ["datetime", node.name.text] if node.name.text in _CLASSES and builtin_path(scope, node.owner) else []
    if not isinstance(node, nodes.Name):
        return []
    if binding := scope.find(node.text):
        return list(binding.value.path) if isinstance(binding.value, BuiltinName) else []
    return [node.text] if node.text in MODULES or node.text in _CLASSES else []


def _check_only(scope: Scope, prepare: Prepare, arguments: Sequence[nodes.Argument]) -> None:
    """Find the errors in the arguments of a call that cannot be made."""
    for argument in arguments:
        value = argument.value if isinstance(argument, (nodes.Keyword, nodes.Starred)) else argument
        if not isinstance(value, nodes.Lambda):
            prepare(scope, value)


def builtin_call(
    scope: Scope,
    prepare: Prepare,
    node: nodes.Call | nodes.MethodCall,
    builtin: Builtin,
    owner: nodes.Expression | None = None,
) -> Thunk:
    signature = builtin_signature(builtin)
    scope.context.keeps_precision |= builtin.uses_floats
    arguments = PreparedArguments([owner], [prepare(scope, owner)]) if owner else PreparedArguments()
    owners, may_compare = len(arguments.parts), isinstance(node, nodes.Call) and builtin.name in COMPARING
    _add_arguments(scope, prepare, arguments, node.arguments, signature, may_compare)
    count, has_stars = len(arguments.parts) - len(arguments.keywords), arguments.has_stars
    if not has_stars:
        signature.check(count - owners)
    if builtin.name == "count" and isinstance(arguments.places[-1], nodes.String):
        arguments.parts[0] = watching_spelling(scope, arguments.parts[0], arguments.places[-1])

    def call(context: Context, values: Sequence[Value]) -> Value:
        keywords = {}
        if arguments.keywords:
            values, keywords = values[:count], dict(zip(arguments.keywords, values[count:], strict=True))
        if has_stars:
            values = arguments.unpacked(context, values)
            signature.check(len(values) - owners)
        return builtin.call(context, values, keywords)

    return of_many(scope, call, node, arguments.places, arguments.parts)


def _add_arguments(
    scope: Scope,
    prepare: Prepare,
    arguments: PreparedArguments,
    given: Sequence[nodes.Argument],
    signature: Signature,
    may_compare: bool,
) -> None:
    ordered, named = sort_arguments(scope, given, signature, may_compare)
    for name, node in [*zip(chain(signature.parameters, repeat("")), ordered, strict=False), *named.items()]:
        arguments.places.append(node)
        if isinstance(node, nodes.Starred):
            arguments.parts.append(prepare(scope, node.value))
        else:
            is_function = name in signature.functions
            arguments.parts.append(_prepare_callback(scope, prepare, node) if is_function else prepare(scope, node))
    arguments.keywords += named


def _prepare_callback(scope: Scope, prepare: Prepare, node: nodes.Expression) -> Thunk:
    """A lambda, or the name of a function or of a method, as a value. A name is read as `lambda v: name(v)`."""
    if isinstance(node, nodes.Lambda):
        function = prepare_function(scope, prepare, node)
    elif call := _call_by_name(scope, node):
        function = prepare_function(scope, prepare, call)
    else:
        return prepare(scope, node)
    _count_depth(scope, node, function)
    context, signature = scope.context, defined_signature("lambda", function)

    def apply(values: Sequence[Value]) -> Value:
        signature.check(len(values))
        context.spend(function.steps)
        return _run(function, values)

    return constant(Callback(apply))


def _call_by_name(scope: Scope, node: nodes.Expression) -> nodes.Lambda | None:
    place = node.start, node.end
    item = nodes.Name(*place, "the item")  # no model can write this name
    match node:
        case nodes.Name(text=name) if name in FUNCTIONS or defined_function(scope.find(name)):
            return nodes.Lambda(*place, [item], nodes.Call(*place, node, [item]))
        case nodes.Attribute(owner=nodes.Name(text="str" | "date" | "datetime" as sort)) if (
            not scope.find(sort) and node.name.text in METHODS
        ):
            return nodes.Lambda(*place, [item], nodes.MethodCall(*place, item, node.name, []))
        case nodes.Attribute() if (
            node.name.text in METHODS or imported_name(scope, node.owner, node.name) or builtin_path(scope, node.owner)
        ):
            return nodes.Lambda(*place, [item], nodes.MethodCall(*place, node.owner, node.name, [item]))
    return None


def _count_depth(scope: Scope, node: nodes.Node, function: Function) -> None:
    scope.descend(node, function.depth)
    scope.depth -= function.depth


def _run(function: Function, values: Sequence[Value]) -> Value:
    for parameter, value in zip(function.parameters, values, strict=True):
        parameter.value = value
    return function.body()


def _run_once(results: _Results, function: Function, values: Sequence[Value]) -> Value:
    """A loop asks for `works(p, d)` or `periods_of(group)` again and again. A list is known by its identity."""
    if not _PLAIN.issuperset(map(type, values)):
        return _run(function, values)
    key = tuple([(id(value),) if type(value) is tuple else value for value in values])
    if key not in results:
        if len(results) >= _MOST_RESULTS:
            results.clear()
        results[key] = values, _run(function, values)
    return results[key][1]


def _defined_call(scope: Scope, prepare: Prepare, node: nodes.Call, binding: Binding, prepared: Function) -> Thunk:
    name, context, is_statement = node.function.text, scope.context, scope.alone is node
    arguments, signature = PreparedArguments(), defined_signature(name, prepared)
    _add_arguments(scope, prepare, arguments, node.arguments, signature, may_compare=True)
    scope.steps += prepared.steps
    _count_depth(scope, node, prepared)
    has_stars, count = arguments.has_stars, len(arguments.parts) - len(arguments.keywords)
    is_pure = not (prepared.has_effects or prepared.prints or prepared.is_rule)
    is_closed = all(scope.globals.get(word) is used for word, used in prepared.uses.items())
    results: _Results | None = {} if scope.repeats and is_pure and is_closed and context.output is None else None

    def run() -> Value:
        function = binding.value
        if not isinstance(function, Function):
            raise unknown_name(scope, node.function, called=True)
        if function is not prepared:  # another branch of an `if` defined it
            context.spend(function.steps)
        context.budget.check()
        values = [part() for part in arguments.parts]
        try:
            if has_stars or arguments.keywords or count != len(function.parameters):
                named = dict(zip(arguments.keywords, values[count:], strict=True))
                values = _with_defaults(name, function, arguments.unpacked(context, values[:count]), named)
        except ModelError as error:
            raise error.at(node) from None
        try:
            if function.is_rule and not is_statement and context.output is None:
                return _as_condition(context, function, values)
            if results is not None and function is prepared and not context.approximates:
                return _run_once(results, function, values)
            return _run(function, values)
        except ModelError as error:
            error.close_loops()
            error.source = error.source or (function.source if error.node else None)
            source = scope.report.source
            where = f"line {node.span(source).line}" + ("" if error.source in (None, source) else f" of {source.name}")
            error.notes.append(f"in the call `{name}({listing(map(show, values))})` on {where}")
            raise

    return run


def _with_defaults(name: str, function: Function, values: list[Value], named: dict[str, Value]) -> list[Value]:
    signature = defined_signature(name, function)
    signature.check(len(values))
    if twice := named.keys() & signature.parameters[: len(values)]:
        raise ModelError(f"`{twice.pop()}` is given twice")
    defaults = dict(zip(signature.keywords, function.defaults, strict=True)) | named
    return values + [defaults[parameter] for parameter in signature.parameters[len(values) :]]


def _as_condition(context: Context, function: Function, values: Sequence[Value]) -> Value:
    """Within an expression, a block stands for the condition that all its constraints hold."""
    network, guards = context.network, context.guards[:]
    first, others = len(network.constraints), (len(network.variables), len(network.preferences))
    context.guards.clear()
    try:
        _run(function, values)
        made = network.constraints[first:]
    finally:
        context.guards[:] = guards
        del network.constraints[first:]
    if others != (len(network.variables), len(network.preferences)):
        hint = "call it on a line of its own, under an `if` where it is to hold only sometimes"
        raise ModelError("a function with a `var` or a `prefer` cannot stand as a condition", hint)
    return as_truth(context.combine("and", [constraint.expression for constraint in made]))
