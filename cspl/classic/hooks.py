"""Checks on what a student's own code answers, so that a slip gets a message and not a wrong or endless search."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from inspect import signature
from numbers import Real

from cspl.classic.readable import ReadableDomain
from cspl.classic.state import State
from cspl.errors import Error
from cspl.network.domain import Domain
from cspl.network.expression import Variable


def require_arguments(hook: Callable[..., object], option: str, *arguments: str) -> None:
    with suppress(ValueError):  # a built-in function may have no signature
        try:
            signature(hook).bind(*arguments)
        except TypeError:
            raise Error(f"the function for {option}= must take the arguments ({', '.join(arguments)})") from None


def checked_variable(chosen: object, state: State) -> Variable:
    """The variable to branch on, which may be given by its name."""
    hint = "return one of state.unassigned"
    variables = state.network.variables
    if isinstance(chosen, str):
        chosen = next((each for each in variables if each.name == chosen), chosen)
    if not isinstance(chosen, Variable) or variables[chosen.index : chosen.index + 1] != [chosen]:
        raise Error(f"the choice of variable is {chosen!r}, which is no variable of this problem", hint=hint)
    if state.is_assigned(chosen):
        raise Error(f"the choice of variable is {chosen.name}, which already has its value {state[chosen]}", hint=hint)
    return chosen


def checked_values(ordered: object, variable: Variable, values: Domain, state: State) -> Iterator[int]:
    """The values to try, each once, as the search's integers."""
    hint = "return the values that were given, in the order to try them"
    if isinstance(ordered, str) or not isinstance(ordered, Iterable):
        raise Error(f"the order of values for {variable.name} is {ordered!r}, which is no list of values", hint=hint)
    left, seen = ReadableDomain(values, variable, state.network), set()
    for value in ordered:
        if (code := left.code(value)) is None:
            raise Error(f"the order of values for {variable.name} has {value!r}, which is not in {left}", hint=hint)
        if code not in seen:
            seen.add(code)
            yield code


def checked_estimate(h: float) -> float:
    if type(h) is not int and not (isinstance(h, Real) and h == h):
        raise Error(f"the heuristic gave {h!r}, which is no number")
    return h
