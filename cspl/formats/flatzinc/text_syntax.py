"""Parses FlatZinc text into items.

Variables, arrays and constraints as MiniZinc writes them, which are nearly all of a large file, take one regular
expression each. Any other item is read token by token.
"""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Any, cast

from cspl.budget import Budget
from cspl.formats.flatzinc.items import (
    NO_FLOATS,
    NO_SETS,
    TOO_LARGE_HINT,
    Annotation,
    AnnotationValue,
    Argument,
    ArrayItem,
    Atom,
    ConstraintItem,
    FlatZinc,
    Invalid,
    Item,
    SolveItem,
    VariableItem,
    index_sets,
)
from cspl.formats.flatzinc.tokens import Tokens, constant_set, integer, is_number
from cspl.limits import MAX_VARIABLES
from cspl.network.domain import BOOLEAN, Domain
from cspl.source import Source

_WORD = r"[-0-9A-Za-z_]++"  # quicker than `\w`
_NAME = r"[A-Za-z_][0-9A-Za-z_]*+"
_SET = r"-?\d++\.\.-?\d++|\{-?\d++(?:,-?\d++)*+\}"
_WORDS = rf"{_WORD}(?:,{_WORD})*+"
_ARGUMENT = rf"({_WORD}(?!\.)|\[(?:{_WORDS})?\]|{_SET})"
_CONSTRAINT = re.compile(
    rf"\s*+constraint ({_NAME})\({_ARGUMENT}(?:,{_ARGUMENT}(?:,{_ARGUMENT}(?:,{_ARGUMENT})?)?)?\)"
    rf"(?: ?:: ?(?:defines_var\(({_NAME})\)|(domain)\b|(?!domain\b){_NAME}))*;",
    re.ASCII,
)
_VARIABLE = re.compile(rf"\s*+var (bool|int|{_SET}): ({_NAME})((?: ?:: ?{_NAME})*+);", re.ASCII)
_ARRAY = re.compile(
    rf"\s*+array \[1\.\.(\d++)\] of (?:var )?(bool|int): ({_NAME})(?: ?::var_is_introduced)? += \[({_WORDS})\];",
    re.ASCII,
)


def parse_text(source: Source, budget: Budget) -> FlatZinc:
    return _Parser(source, budget).parse()


class _Parser:
    def __init__(self, source: Source, budget: Budget) -> None:
        self.model = FlatZinc(source)
        self.tokens = Tokens(source)
        self.budget = budget
        self.start = 0  # of the current item

    def parse(self) -> FlatZinc:
        tokens = self.tokens
        try:
            while True:
                tokens.seek(self._usual_constraints(self._usual_arrays(self._usual_variables(tokens.consumed))))
                self.start = tokens.start
                if tokens.accept("solve"):
                    break
                self._item()
            self._solve()
        except Invalid as invalid:
            raise self.model.error(Item(self.start, max(self.start + 1, tokens.consumed)), invalid) from None
        if tokens.token:
            raise tokens.unexpected("the end of the file after the `solve` item")
        return self.model

    def _usual_variables(self, position: int) -> int:
        model, text, check = self.model, self.model.source.text, self.budget.check
        while match := _VARIABLE.match(text, position):
            check()
            type_name, name, annotations = match.groups()
            self.start, position = match.start(1) - len("var "), match.end()
            model.require_new(name)
            values = BOOLEAN if type_name == "bool" else None if type_name == "int" else constant_set(type_name)
            introduced, output = _variable_annotations(annotations)
            model.variables[name] = VariableItem(self.start, position, values, type_name == "bool", introduced)
            if output:
                model.outputs[name] = []
        return position

    def _usual_arrays(self, position: int) -> int:
        model = self.model
        self.budget.check()
        while match := _ARRAY.match(model.source.text, position):
            self.budget.check()
            length, type_name, name, listed = match.groups()
            if str(len(members := listed.split(","))) != length:
                break
            self.start, position = match.start(1) - len("array [1.."), match.end()
            model.require_new(name)
            model.arrays[name] = ArrayItem(self.start, position, cast("list[Atom]", members), type_name == "bool")
        return position

    def _usual_constraints(self, position: int) -> int:
        text, constraints, check = self.model.source.text, self.model.constraints, self.budget.check
        while match := _CONSTRAINT.match(text, position):
            check()
            predicate, *parts, defines, domain = match.groups()
            arguments: list[Any] = []
            for part in filter(None, parts):
                arguments.append(part if part[0] != "[" else [] if part == "[]" else part[1:-1].split(","))
            start, position = match.start(1) - len("constraint "), match.end()
            constraints.append(ConstraintItem(start, position, predicate, arguments, defines, domain is not None))
        return position

    def _item(self) -> None:
        tokens = self.tokens
        if tokens.accept("predicate"):
            while tokens.token not in (";", ""):
                tokens.advance()
            tokens.expect(";")
        elif tokens.accept("constraint"):
            self._constraint()
        elif tokens.accept("array"):
            self._array()
        elif tokens.token in ("var", "bool", "int", "float", "set", "{") or is_number(tokens.token):
            self._scalar()
        else:
            raise tokens.unexpected("a declaration, a constraint or the `solve` item")

    def _type(self, *, is_needed: bool = True) -> tuple[bool, Domain | None, bool]:
        """Whether it is that of a variable, its domain, and whether it is Boolean. An empty array may have any."""
        tokens = self.tokens
        is_variable = tokens.accept("var")
        if not is_needed:
            while tokens.token not in (":", ";", ""):
                tokens.advance()
            return is_variable, None, False
        if is_variable and tokens.token in ("float", "set"):
            raise Invalid(*(NO_FLOATS if tokens.token == "float" else NO_SETS))
        if tokens.accept("set"):
            tokens.expect("of")
        if tokens.accept("bool"):
            return is_variable, BOOLEAN, True
        if tokens.accept("int") or tokens.accept("float"):
            return is_variable, None, False
        if (tokens.token != "{" and not is_number(tokens.token)) or not isinstance(domain := tokens.value(), Domain):
            raise tokens.unexpected("a type, such as `bool`, `int` or `1..9`")
        return is_variable, domain, False

    def _declaration(self) -> tuple[str, list[AnnotationValue], Argument | None]:
        """What follows a type: the name, its annotations and its value."""
        tokens = self.tokens
        tokens.expect(":")
        name = tokens.name()
        self.model.require_new(name)
        annotations = tokens.annotations()
        value = _argument(tokens.value()) if tokens.accept("=") else None
        tokens.expect(";")
        return name, annotations, value

    def _scalar(self) -> None:
        is_variable, domain, is_boolean = self._type()
        name, annotations, value = self._declaration()
        if isinstance(value, list) or (value is None and not is_variable):
            raise Invalid(f"`{name}` needs a single value")
        if not is_variable and value is not None:
            self.model.parameters[name] = value
            return
        introduced = "var_is_introduced" in annotations
        self.model.variables[name] = VariableItem(*self._place(), domain, is_boolean, introduced, value)
        if "output_var" in annotations:
            self.model.outputs[name] = []

    def _array(self) -> None:
        tokens, model = self.tokens, self.model
        for token in "[", "1", "..":
            tokens.expect(token)
        length = max(0, integer(tokens.number()))
        for token in "]", "of":
            tokens.expect(token)
        is_variable, domain, is_boolean = self._type(is_needed=length > 0)
        name, annotations, members = self._declaration()
        if members is None and is_variable:
            if len(model.variables) + length > MAX_VARIABLES and self.budget.limits_size:
                raise Invalid(f"the model has more than {MAX_VARIABLES:,} variables", TOO_LARGE_HINT)
            names = [f"{name}[{index + 1}]" for index in range(length)]
            variable = VariableItem(*self._place(), domain, is_boolean, "var_is_introduced" in annotations)
            model.variables.update(dict.fromkeys(names, variable))
            members, domain = [*names], None
        if not isinstance(members, list) or len(members) != length:
            raise Invalid(f"`{name}` needs a list of {length} values")
        if is_variable and domain is not None and not is_boolean:
            model.constraints += [ConstraintItem(*self._place(), "set_in", [each, domain]) for each in members]
        model.arrays[name] = ArrayItem(*self._place(), members, is_boolean)
        if (axes := index_sets(annotations)) is not None:
            model.outputs[name] = axes

    def _constraint(self) -> None:
        tokens = self.tokens
        predicate = tokens.name()
        if tokens.token != "(":
            raise tokens.unexpected("`(`")
        arguments = list(map(_argument, tokens.listed(tokens.value, ")")))
        annotations, defines = tokens.annotations(), None
        tokens.expect(";")
        for annotation in annotations:
            match annotation:
                case Annotation("defines_var", [str(name)]):
                    defines = name
        constraint = ConstraintItem(*self._place(), predicate, arguments, defines, "domain" in annotations)
        self.model.constraints.append(constraint)

    def _solve(self) -> None:
        tokens = self.tokens
        annotations = tokens.annotations()
        if tokens.token not in ("satisfy", "minimize", "maximize"):
            raise tokens.unexpected("`satisfy`, `minimize` or `maximize`")
        goal = tokens.advance()
        objective = None if goal == "satisfy" else _argument(tokens.value())
        if isinstance(objective, list):
            raise Invalid("the objective must be a single value")
        tokens.expect(";")
        self.model.solve = SolveItem(*self._place(), objective, goal == "maximize", annotations)

    def _place(self) -> tuple[int, int]:
        return self.start, self.tokens.consumed


@lru_cache(maxsize=64)
def _variable_annotations(text: str) -> tuple[bool, bool]:
    """Whether they say that it is introduced, and that it is output."""
    names = text.replace(":", " ").split()
    return "var_is_introduced" in names, "output_var" in names


def _argument(value: AnnotationValue) -> Argument:
    if isinstance(value, Annotation) or (isinstance(value, list) and {Annotation, list} & set(map(type, value))):
        raise Invalid("FlatZinc has no calls or nested lists in a value", "compile a `.mzn` model with `minizinc -c`")
    return cast("Atom | list[Atom]", value)
