"""What the names and literals of a FlatZinc model stand for, and the types that a predicate's parameters have."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import cast

from cspl.formats.flatzinc.items import Argument, Atom, FlatZinc, Invalid
from cspl.formats.flatzinc.tokens import constant_set, integer, is_number
from cspl.network.domain import Domain
from cspl.network.expression import Expression

Meaning = Expression | Domain | list[Expression | Domain]

_SET = re.compile(r"-?\d+\.\.-?\d+|\{[-\d,]*\}")
_ACCESS = re.compile(r"(\w+)\[(-?\d+)\]")


class Scope(dict[Atom, Meaning]):
    """Looks each atom up once. `variable` gives the term for a variable that has none yet."""

    def __init__(self, model: FlatZinc, variable: Callable[[str], Expression]) -> None:
        super().__init__({"true": 1, "false": 0})
        self.model, self.variable = model, variable

    def __missing__(self, atom: Atom) -> Meaning:
        meaning = self[atom] = self._look_up(atom) if isinstance(atom, str) else atom
        return meaning

    def _look_up(self, text: str) -> Meaning:
        model = self.model
        if text in model.variables:
            return self.variable(text)
        if array := model.arrays.get(text):
            if not model.arrays.keys().isdisjoint(array.members):
                raise Invalid(f"the array `{text}` holds an array")
            return cast("list[Expression | Domain]", list(map(self.__getitem__, array.members)))
        if text in model.parameters:
            return self[model.parameters[text]]
        if _SET.fullmatch(text):
            return constant_set(text)
        if is_number(text):
            return integer(text)
        if (access := _ACCESS.fullmatch(text)) and (array := model.arrays.get(access[1])):
            if not 1 <= int(access[2]) <= len(array.members):
                raise Invalid(f"`{access[1]}` has no index {access[2]}")
            return self[array.members[int(access[2]) - 1]]
        raise Invalid(f"`{text[:40]}` is not declared")

    def term(self, argument: Argument) -> Expression:
        if isinstance(argument, list) or isinstance(meaning := self[argument], (list, Domain)):
            raise _mismatch("a single number or variable", argument)
        return meaning

    def condition(self, argument: Argument) -> Expression:
        term = self.term(argument)
        if not _is_boolean(term):
            raise _mismatch("a Boolean", argument)
        return term

    def constant(self, argument: Argument) -> int:
        if not isinstance(term := self.term(argument), int):
            raise _mismatch("a constant", argument)
        return term

    def domain(self, argument: Argument) -> Domain:
        if isinstance(argument, list) or not isinstance(meaning := self[argument], Domain):
            raise _mismatch("a constant set", argument)
        return meaning

    def terms(self, argument: Argument) -> Sequence[Expression]:
        members, types = self._members(argument)
        if Domain in types or list in types:
            raise _mismatch("a list of numbers or variables", argument)
        return cast("list[Expression]", members)

    def conditions(self, argument: Argument) -> Sequence[Expression]:
        if not all(map(_is_boolean, terms := self.terms(argument))):
            raise _mismatch("a list of Booleans", argument)
        return terms

    def constants(self, argument: Argument) -> Sequence[int]:
        members, types = self._members(argument)
        if types - {int}:
            raise _mismatch("a list of constants", argument)
        return cast("list[int]", members)

    def domains(self, argument: Argument) -> Sequence[Domain]:
        members, types = self._members(argument)
        if types - {Domain}:
            raise _mismatch("a list of constant sets", argument)
        return cast("list[Domain]", members)

    def _members(self, argument: Argument) -> tuple[Sequence[Meaning], set[type]]:
        members = list(map(self.__getitem__, argument)) if isinstance(argument, list) else self[argument]
        if not isinstance(members, list):
            raise _mismatch("a list", argument)
        return members, set(map(type, members))


def _is_boolean(term: Expression) -> bool:
    return 0 <= term <= 1 if isinstance(term, int) else term.low >= 0 and term.high <= 1


def _mismatch(wanted: str, argument: Argument) -> Invalid:
    shown = "this list" if isinstance(argument, list) else "a set" if isinstance(argument, Domain) else f"`{argument}`"
    return Invalid(f"expected {wanted}, not {shown}")
