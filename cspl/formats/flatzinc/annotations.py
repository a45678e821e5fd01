"""The search annotations and warm starts of the `solve` item. Those that cspl does not know are passed over."""

from __future__ import annotations

from collections.abc import Iterator
from typing import cast

from cspl.formats.flatzinc.items import Annotation, AnnotationValue, Argument, Invalid
from cspl.formats.flatzinc.scope import Scope
from cspl.network.branching import Phase, ValueChoice, VariableChoice
from cspl.network.expression import Variable
from cspl.network.network import Network

_SEARCHES = ("int_search", "bool_search")
_WARM_STARTS = ("warm_start", "warm_start_int", "warm_start_bool")
_VARIABLE_CHOICES = {choice.value: choice for choice in VariableChoice} | {
    "largest_smallest": VariableChoice.LARGEST,
    "smallest_largest": VariableChoice.SMALLEST,
}
_VALUE_CHOICES = {choice.value: choice for choice in ValueChoice} | {
    "indomain_interval": ValueChoice.SPLIT,
    "indomain_split_random": ValueChoice.RANDOM,
}


def searches(annotations: list[AnnotationValue]) -> Iterator[Annotation]:
    """The plain searches and warm starts, in order. The first argument of each is its variables."""
    for annotation in annotations:
        match annotation:
            case Annotation("seq_search" | "warm_start_array", [list(parts)]):
                yield from searches(parts)
            case Annotation(name, [_, _, *_]) if name in _SEARCHES or name in _WARM_STARTS:
                yield annotation


def argument_of(value: AnnotationValue) -> Argument:
    if any(isinstance(each, Annotation | list) for each in (value if isinstance(value, list) else [value])):
        raise Invalid("a search annotation takes a list of variables")
    return cast("Argument", value)


def add_search(network: Network, scope: Scope, annotations: list[AnnotationValue]) -> None:
    for annotation in searches(annotations):
        first, second, *rest = annotation.arguments
        terms = scope.terms(argument_of(first))
        if annotation.name in _WARM_STARTS:
            for term, value in zip(terms, scope.constants(argument_of(second)), strict=False):
                if isinstance(term, Variable):
                    network.warm_start.setdefault(term.index, value)
        elif variables := tuple(term for term in terms if isinstance(term, Variable)):
            variable_choice = _VARIABLE_CHOICES.get(str(second), VariableChoice.INPUT_ORDER)
            value_choice = _VALUE_CHOICES.get(str(rest[0] if rest else None), ValueChoice.MIN)
            network.phases.append(Phase(variables, variable_choice, value_choice))
