"""Matches the arguments of a call with the parameters of its function."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from cspl.language.diagnostics.errors import ModelError
from cspl.language.diagnostics.wording import listing, nearest, shorten
from cspl.language.expand.context import Context
from cspl.language.expand.functions.builtin import Builtin
from cspl.language.expand.operations.containers import items_of
from cspl.language.expand.scope import Binding, Function, Scope, Thunk
from cspl.language.expand.values import SCALARS, Value
from cspl.language.syntax import nodes
from cspl.text import counted


@dataclass(slots=True)
class Signature:
    """What a call is checked against."""

    name: str
    example: str
    parameters: Sequence[str]
    least: int
    most: int | None
    keywords: Sequence[str] = ()
    functions: Sequence[str] = ()  # the parameters that take a function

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
class PreparedArguments:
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


def builtin_signature(builtin: Builtin) -> Signature:
    counts, functions = (builtin.least, builtin.most), ["function"] if builtin.name == "map" else []
    functions += [name for name in builtin.keywords if name == "key"]
    return Signature(builtin.name, builtin.example, builtin.parameters, *counts, builtin.keywords, functions)


def defined_signature(name: str, function: Function) -> Signature:
    names = [parameter.node.text for parameter in function.parameters]
    least = len(names) - len(function.node.defaults if isinstance(function.node, nodes.Def) else ())
    return Signature(name, f"{name}({', '.join(names)})", names, least, len(names), names[least:])


def defined_function(binding: Binding | None) -> Function | None:
    return None if binding is None else binding.value if isinstance(binding.value, Function) else binding.function


def sort_arguments(
    scope: Scope, given: Sequence[nodes.Argument], signature: Signature, may_compare: bool
) -> tuple[list[nodes.Item], dict[str, nodes.Expression]]:
    """The arguments in the order of the parameters, and those that are keyword-only."""
    ordered: list[nodes.Item] = []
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
    return ordered, {name: keyword.value for name, keyword in named.items()}


def _compares(scope: Scope, argument: nodes.Keyword, signature: Signature, may_compare: bool) -> bool:
    """Whether `name = value` is a comparison, and no named argument."""
    name = argument.name.text
    binding = scope.find(name)
    if name not in (*signature.keywords, *(signature.parameters if signature.most else ())):
        return binding is not None or (may_compare and signature.most is None and not nearest(name, signature.keywords))
    if not may_compare or binding is None or defined_function(binding):
        return False
    if binding.value is None or isinstance(binding.value, SCALARS):
        message = f"`{name}` is a name of the model, so this `=` compares"
        scope.report.warn(message, argument, f"write `==` to compare; to name the argument, rename your `{name}`")
        return True
    return False


def _unknown_keyword(keyword: nodes.Keyword, signature: Signature) -> ModelError:
    name, known = keyword.name.text, [*signature.keywords, *(signature.parameters if signature.most else ())]
    if name in known:
        message = f"`{name}` is given twice, or an argument before it is missing"
        return ModelError(message, f"write `{signature.example}`", node=keyword.name)
    meant = nearest(name, known)
    hint = f"did you mean `{meant}`?" if meant else f"it has {listing(known)}" if known else None
    return ModelError(f"`{signature.name}` has no argument named `{shorten(name)}`", hint, node=keyword.name)
