"""What it takes to define a built-in function or method."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from cspl.language.expand.context import Context
from cspl.language.expand.lists.walks import is_walking
from cspl.language.expand.operations.choices import distribute, spelled_out
from cspl.language.expand.operations.sorts import as_truth, truth
from cspl.language.expand.values import Choice, Value

Arguments = Sequence[Value]


@dataclass(frozen=True)
class Builtin:
    """`apply` takes the context, the arguments, and any keyword-only arguments by name.

    `usage` is the signature, from which the rest follows. In `f(a, [b], k=)`, `a` is required, `b` is optional and `k`
    must be given by name; `a...` is one or more. A method starts with its owner, as in `xs.index(v)`.
    """

    usage: str
    description: str
    apply: Callable[..., Value]
    is_condition: bool = False  # it is then false, and not undefined, where an argument is undefined
    takes_points: bool = False  # along a list, it is given each chosen point as its coordinates, and not every point
    reads_text: bool = False  # it looks at the letters of a symbol, so it is applied to each that a variable can be
    by_name: bool = False  # any of its parameters may be named, whichever others are left out
    uses_floats: bool = False

    @cached_property
    def name(self) -> str:
        return self.usage.partition("(")[0].rpartition(".")[2]

    @cached_property
    def _words(self) -> list[str]:
        return [word for word in self.usage.partition("(")[2].removesuffix(")").split(", ") if word]

    @cached_property
    def parameters(self) -> list[str]:
        """The names of the arguments that are given in order."""
        return [word.strip("[].") for word in self._words if not word.endswith("=")]

    @cached_property
    def keywords(self) -> list[str]:
        named = [word.removesuffix("=") for word in self._words if word.endswith("=")]
        return [*self.parameters, *named] if self.by_name else named

    @cached_property
    def least(self) -> int:
        return sum(not word.startswith("[") and not word.endswith("=") for word in self._words)

    @cached_property
    def most(self) -> int | None:
        return None if "..." in self.usage else len(self.parameters)

    @property
    def example(self) -> str:
        """A call with the arguments that it needs."""
        needed = self.parameters[: max(1, self.least)]
        return f"{self.usage.partition('(')[0]}({', '.join(needed)})"

    def call(self, context: Context, arguments: Arguments, keywords: Mapping[str, Value]) -> Value:
        if self.reads_text:
            arguments = [spelled_out(context, argument) for argument in arguments]
        for position, argument in enumerate(arguments):
            if isinstance(argument, Choice) and not (self.takes_points and is_walking(context.guards)):
                return self._call_on_choice(
                    context, arguments[:position], argument, arguments[position + 1 :], keywords
                )
        return self.apply(context, arguments, **keywords)

    def _call_on_choice(
        self, context: Context, before: Arguments, choice: Choice, after: Arguments, keywords: Mapping[str, Value]
    ) -> Value:
        result = distribute(context, choice, lambda option: self.call(context, [*before, option, *after], keywords))
        return as_truth(truth(result)) if self.is_condition else result
