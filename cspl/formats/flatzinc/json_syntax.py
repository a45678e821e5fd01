"""Parses FlatZinc-JSON into items. `json` reads each item, and this module walks between them to know their places."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

from cspl.budget import Budget
from cspl.errors import Error
from cspl.formats.flatzinc.items import (
    NO_FLOATS,
    NO_SETS,
    Annotation,
    AnnotationValue,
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
from cspl.network.domain import BOOLEAN, Domain
from cspl.source import Source, Span

_SIGN = re.compile(r"\s*+(.?)\s*+")


def parse_json(source: Source, budget: Budget) -> FlatZinc:
    return _Parser(source, budget).parse()


class _Parser:
    def __init__(self, source: Source, budget: Budget) -> None:
        self.model = FlatZinc(source)
        self.text, self.budget = source.text, budget
        self.decode = json.JSONDecoder().raw_decode
        self.start = self.position = 0  # of the latest value, and after it
        self.axes: dict[str, list[range]] = {}

    def parse(self) -> FlatZinc:
        try:
            self._model()
        except Invalid as invalid:
            raise self.model.error(Item(self.start, self.position), invalid) from None
        except RecursionError:
            raise self._error("the brackets are nested too deeply", self.start) from None
        return self.model

    def _model(self) -> None:
        model, solved = self.model, False
        outputs, outputs_item = [], Item(0, 0)
        for section in self._members("{}"):
            if section in ("variables", "arrays"):
                declare = self._variable if section == "variables" else self._array
                for name in self._members("{}"):
                    declare(name, self._value())
            elif section == "constraints":
                model.constraints += [self._constraint(self._value()) for _ in self._members("[]")]
            elif section == "solve":
                model.solve, solved = self._solve(self._value()), True
            elif section == "output":
                outputs, outputs_item = _listed(self._value()), Item(self.start, self.position)
            else:
                self._value()
        if self._sign():
            raise self._error("expected the end of the file", self.start)
        if not solved:
            raise self._error('the model has no "solve"', 0)
        for name in map(str, outputs):
            if name not in model.variables and name not in self.axes:
                raise model.error(outputs_item, Invalid(f"the output `{name[:40]}` is not declared"))
            model.outputs[name] = self.axes.get(name, [])
            if array := model.arrays.get(name):
                array.is_boolean |= any(map(self._is_boolean, array.members))

    def _is_boolean(self, atom: Atom) -> bool:
        variable = self.model.variables.get(atom) if isinstance(atom, str) else None
        return variable.is_boolean if variable else atom in ("true", "false")

    def _variable(self, name: str, fields: object) -> None:
        self.model.require_new(name)
        match fields:
            case {"type": "bool" | "int" as kind, **rest}:
                domain = BOOLEAN if kind == "bool" else _set(rest["domain"]) if "domain" in rest else None
                introduced = rest.get("introduced") is True or "var_is_introduced" in _listed(rest.get("ann", []))
                value = _atom(rest["rhs"]) if "rhs" in rest else None
                variable = VariableItem(self.start, self.position, domain, kind == "bool", introduced, value)
                self.model.variables[name] = variable
            case {"type": "float" | "set of int" as kind}:
                raise Invalid(*(NO_FLOATS if kind == "float" else NO_SETS))
            case _:
                raise Invalid(f'the variable `{name}` needs the "type" "bool" or "int"')

    def _array(self, name: str, fields: object) -> None:
        self.model.require_new(name)
        match fields:
            case {"a": list(members), **rest}:
                is_boolean = rest.get("type") == "bool"
                self.model.arrays[name] = ArrayItem(self.start, self.position, _atoms(members), is_boolean)
                self.axes[name] = index_sets(_annotations(rest.get("ann", []))) or [range(1, len(members) + 1)]
            case _:
                raise Invalid(f'the array `{name}` needs its members as "a"')

    def _constraint(self, fields: object) -> ConstraintItem:
        if not isinstance(fields, dict) or not isinstance(predicate := fields.get("id"), str):
            raise Invalid('a constraint needs an "id" and "args"')
        arguments = [_atoms(each) if isinstance(each, list) else _atom(each) for each in _listed(fields.get("args"))]
        defines = fields.get("defines")
        by_domain = "domain" in _listed(fields.get("ann", []))
        defined = defines if isinstance(defines, str) else None
        return ConstraintItem(self.start, self.position, predicate, arguments, defined, by_domain)

    def _solve(self, fields: object) -> SolveItem:
        match fields:
            case {"method": "satisfy", **rest}:
                objective, maximize = None, False
            case {"method": "minimize" | "maximize" as method, "objective": given, **rest}:
                objective, maximize = _atom(given), method == "maximize"
            case _:
                raise Invalid('"solve" needs the "method" "satisfy", or "minimize" or "maximize" and an "objective"')
        return SolveItem(self.start, self.position, objective, maximize, _annotations(rest.get("ann", [])))

    def _members(self, brackets: str) -> Iterator[str]:
        """Stop before each value of an object or a list, giving its key if it has one. The caller reads the value."""
        self._expect(brackets[0])
        if self.text.startswith(brackets[1], self.position):
            self.position += 1
            return
        while True:
            self.budget.check()
            key = self._value() if brackets == "{}" else ""
            if not isinstance(key, str):
                raise Invalid("expected a name in double quotes")
            if brackets == "{}":
                self._expect(":")
            yield key
            if self._expect("," + brackets[1]) != ",":
                return

    def _sign(self) -> str:
        match = _SIGN.match(self.text, self.position)
        assert match is not None
        self.start, self.position = match.start(1), match.end()
        return match[1]

    def _expect(self, signs: str) -> str:
        if not (sign := self._sign()) or sign not in signs:
            raise self._error(f"expected {' or '.join(f'`{each}`' for each in signs)}", self.start)
        return sign

    def _value(self) -> object:
        self.start = self.position
        try:
            value, self.position = self.decode(self.text, self.start)
        except json.JSONDecodeError as error:
            raise self._error(f"this is not JSON: {error.msg.removesuffix(' starting at')}", error.pos) from None
        except ValueError:
            raise self._error("a number has too many digits", self.start) from None
        return value

    def _error(self, message: str, position: int) -> Error:
        end = len(self.text.rstrip())
        if position >= end:
            span = Span(self.model.source, end - 1, end)
            return Error("the file ends before its brackets are closed", span, hint="it may have been cut off")
        return Error(message, Span(self.model.source, position, position + 1))


def _listed(value: object) -> list[object]:
    if not isinstance(value, list):
        raise Invalid(f"expected a list, not {json.dumps(value)[:40]}")
    return value


def _set(ranges: object) -> Domain:
    intervals = []
    for each in _listed(ranges):
        match each:
            case [int(low), int(high)]:
                intervals.append((low, high))
            case _:
                raise Invalid("a set is a list of ranges of integers, such as [[1, 3], [7, 7]]")
    return Domain(sorted(intervals))


def _atom(value: object) -> Atom:
    match value:
        case bool():
            return "true" if value else "false"
        case str() | int():
            return value
        case float():
            return repr(value)  # refused only if a constraint uses it
        case {"set": ranges}:
            return _set(ranges)
        case {"string": str(text)}:
            return json.dumps(text)
    raise Invalid(f"expected a name, a number or a set, not {json.dumps(value)[:40]}")


def _atoms(values: list[object]) -> list[Atom]:
    return [each if type(each) is str or type(each) is int else _atom(each) for each in values]


def _annotations(values: object) -> list[AnnotationValue]:
    annotations: list[AnnotationValue] = []
    for value in _listed(values):
        match value:
            case list():
                annotations.append(_annotations(value))
            case {"id": str(name), "args": arguments}:
                annotations.append(Annotation(name, _annotations(arguments)))
            case _:
                annotations.append(_atom(value))
    return annotations
