"""Makes the nodes of expressions. A method in capitals gets a token, and any other the parts of its rule."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from lark import Token

from cspl.language.diagnostics.errors import ModelError
from cspl.language.syntax import nodes
from cspl.language.syntax.literals import decimal_value, integer_value, string_value
from cspl.language.syntax.tokens import SPELLINGS, bounds

Parts: TypeAlias = list[Any]  # tokens, punctuation included, and what was built for the rules within


@dataclass(slots=True)
class Group:
    """A node with the brackets around it. They count toward the span of its parent, which then drops them."""

    start: int
    end: int
    inner: nodes.Node


def bare(part: Any) -> Any:
    return part.inner if type(part) is Group else part


def phrases(parts: Parts) -> Parts:
    """The parts that are not punctuation."""
    return [bare(part) for part in parts if not isinstance(part, Token)]


def as_keyword(argument: Any) -> nodes.Keyword | None:
    """Read an expression that starts with `name =` as a keyword argument."""
    path, node = [], argument  # `a = b or c` was parsed as `(a = b) or c`: find the comparison at the far left
    while isinstance(node, nodes.Logic | nodes.Conditional):
        path.append(node)
        node = node.operands[0] if isinstance(node, nodes.Logic) else node.then
    if not isinstance(node, nodes.Comparison) or node.operators[0] != "=":
        return None
    name, value, *more = node.operands
    if not isinstance(name, nodes.Name) or name.start != argument.start:
        return None
    if more:
        value = nodes.Comparison(value.start, node.end, node.operands[1:], node.operators[1:])
    for parent in reversed(path):
        if isinstance(parent, nodes.Logic):
            value = replace(parent, start=value.start, operands=[value, *parent.operands[1:]])
        else:
            value = replace(parent, start=value.start, then=value)
    return nodes.Keyword(argument.start, argument.end, nodes.Word(name.start, name.end, name.text), value, argument)


def _signs(tokens: Parts) -> Parts:
    return [SPELLINGS[token.type] for token in tokens]


def _logic(operator: nodes.Connective, parts: Parts) -> nodes.Logic:
    return nodes.Logic(parts[0].start, parts[-1].end, operator, phrases(parts))


def _attribute_name(token: Any) -> nodes.Word:
    return nodes.Word(token.start_pos + len("."), token.end_pos, token.value.removeprefix("."))


class ExpressionBuilder:
    def NAME(self, token: Any) -> nodes.Name:
        return nodes.Name(token.start_pos, token.end_pos, token.value)

    WEIGHT = AT = STEP = AS = NAME

    def INTEGER(self, token: Token) -> nodes.Integer:
        return nodes.Integer(*bounds(token), integer_value(token.value))

    def DECIMAL(self, token: Token) -> nodes.Decimal:
        return nodes.Decimal(*bounds(token), decimal_value(str(token)))  # as lexed: a pasted dash is plain there

    def STRING(self, token: Token) -> nodes.String:
        quotes = 3 if len(token) >= 6 and token[0] == token[1] == token[2] else 1
        return nodes.String(*bounds(token), string_value(token.value[quotes:-quotes]))

    def FORMAT_STRING(self, token: Token) -> Any:
        """The parser has read its fields, and left the node in the token."""
        return token.value

    def TRUE(self, token: Token) -> nodes.Boolean:
        return nodes.Boolean(*bounds(token), True)

    def FALSE(self, token: Token) -> nodes.Boolean:
        return nodes.Boolean(*bounds(token), False)

    def BOOL(self, token: Token) -> nodes.BoolDomain:
        return nodes.BoolDomain(*bounds(token))

    def broken(self, parts: Parts) -> Any:
        return parts[0].value

    def field(self, parts: Parts) -> Any:
        return bare(parts[1])

    def group(self, parts: Parts) -> Group:
        opener, inner, closer = parts
        return Group(opener.start_pos, closer.end_pos, bare(inner))

    def starred(self, parts: Parts) -> nodes.Starred:
        star, value = parts
        return nodes.Starred(star.start_pos, value.end, bare(value))

    def tuple_display(self, parts: Parts) -> nodes.Tuple:
        return nodes.Tuple(parts[0].start_pos, parts[-1].end_pos, phrases(parts))

    def list_display(self, parts: Parts) -> nodes.List:
        return nodes.List(parts[0].start_pos, parts[-1].end_pos, phrases(parts))

    def set_display(self, parts: Parts) -> nodes.Set:
        return nodes.Set(parts[0].start_pos, parts[-1].end_pos, phrases(parts))

    def map_display(self, parts: Parts) -> nodes.Map:
        return nodes.Map(parts[0].start_pos, parts[-1].end_pos, phrases(parts))

    def entry(self, parts: Parts) -> nodes.Entry:
        return nodes.Entry(parts[0].start, parts[-1].end, *phrases(parts))

    def unpacking(self, parts: Parts) -> nodes.Unpacking:
        return nodes.Unpacking(parts[0].start, parts[-1].end, phrases(parts))

    def clauses(self, parts: Parts) -> list[nodes.Clause]:
        return parts

    def for_clause(self, parts: Parts) -> nodes.ForClause:
        return nodes.ForClause(parts[0].start_pos, parts[-1].end, *phrases(parts))

    def if_clause(self, parts: Parts) -> nodes.IfClause:
        return nodes.IfClause(parts[0].start_pos, parts[-1].end, *phrases(parts))

    def generator(self, parts: Parts) -> nodes.Comprehension:
        element, clauses = parts
        return nodes.Comprehension(element.start, clauses[-1].end, bare(element), clauses)

    def set_comprehension(self, parts: Parts) -> nodes.SetComprehension:
        opener, generator, closer = parts
        return nodes.SetComprehension(opener.start_pos, closer.end_pos, generator.element, generator.clauses)

    def map_comprehension(self, parts: Parts) -> nodes.MapComprehension:
        return nodes.MapComprehension(parts[0].start_pos, parts[-1].end_pos, *phrases(parts))

    def slice(self, parts: Parts) -> nodes.Slice:
        ends: list[nodes.Expression | None] = [None, None, None]
        colons = 0
        for part in parts:
            if isinstance(part, Token):
                colons += 1
            else:
                ends[colons] = bare(part)
        start = parts[0].start if ends[0] else parts[0].start_pos
        return nodes.Slice(start, parts[-1].end if ends[colons] else parts[-1].end_pos, *ends)

    def index(self, parts: Parts) -> nodes.Index:
        owner, *indexes = phrases(parts)
        return nodes.Index(parts[0].start, parts[-1].end_pos, owner, indexes)

    def attribute(self, parts: Parts) -> nodes.Attribute:
        owner, name = parts
        return nodes.Attribute(owner.start, name.end_pos, bare(owner), _attribute_name(name))

    def arguments(self, parts: Parts) -> tuple[list[nodes.Argument], int]:
        """The arguments, and where their closing bracket ends."""
        return [as_keyword(part) or bare(part) for part in parts[1:-1:2]], parts[-1].end_pos

    def keyword(self, parts: Parts) -> nodes.Keyword:
        name, sign, value = parts
        if not isinstance(name, nodes.Name):
            raise ModelError("an argument's name must stand before this `=`", node=nodes.Node(*bounds(sign)))
        return nodes.Keyword(name.start, value.end, nodes.Word(name.start, name.end, name.text), value, None)

    def call(self, parts: Parts) -> nodes.Call:
        name, (arguments, end) = parts
        if isinstance(name, nodes.BoolDomain):
            name = nodes.Name(name.start, name.end, "bool")
        return nodes.Call(name.start, end, name, arguments)

    def method_call(self, parts: Parts) -> nodes.MethodCall:
        owner, name, (arguments, end) = parts
        return nodes.MethodCall(owner.start, end, bare(owner), _attribute_name(name), arguments)

    def function(self, parts: Parts) -> nodes.Lambda:
        *parameters, body = phrases(parts)
        return nodes.Lambda(parts[0].start_pos, parts[-1].end, parameters, body)

    def power(self, parts: Parts) -> nodes.Power:
        return nodes.Power(parts[0].start, parts[-1].end, *phrases(parts))

    def signed(self, parts: Parts) -> nodes.Signed:
        sign, operand = parts
        return nodes.Signed(sign.start_pos, operand.end, "+" if sign.type == "PLUS" else "-", bare(operand))

    def product(self, parts: Parts) -> nodes.Product:
        return nodes.Product(parts[0].start, parts[-1].end, phrases(parts), _signs(parts[1::2]))

    def sum(self, parts: Parts) -> nodes.Sum:
        return nodes.Sum(parts[0].start, parts[-1].end, phrases(parts), _signs(parts[1::2]))

    def interval(self, parts: Parts) -> nodes.Range:
        low, high, *step = phrases(parts)
        return nodes.Range(parts[0].start, parts[-1].end, low, high, step[-1] if step else None)

    def intersection(self, parts: Parts) -> nodes.SetOperation:
        return nodes.SetOperation(parts[0].start, parts[-1].end, "&", phrases(parts))

    def union(self, parts: Parts) -> nodes.SetOperation:
        return nodes.SetOperation(parts[0].start, parts[-1].end, "|", phrases(parts))

    def comparator(self, parts: Parts) -> str:
        kind = parts[0].type
        if kind == "IS":
            return "==" if len(parts) == 1 else "!="
        return "in" if kind == "IN" else "not in" if kind in ("NOT", "OUTSIDE") else SPELLINGS[kind]

    def comparison(self, parts: Parts) -> nodes.Comparison:
        return nodes.Comparison(parts[0].start, parts[-1].end, [bare(part) for part in parts[::2]], parts[1::2])

    def negation(self, parts: Parts) -> nodes.Not:
        return nodes.Not(parts[0].start_pos, parts[-1].end, *phrases(parts))

    def conjunction(self, parts: Parts) -> nodes.Logic:
        return _logic("and", parts)

    def disjunction(self, parts: Parts) -> nodes.Logic:
        return _logic("or", parts)

    def implication(self, parts: Parts) -> nodes.Logic:
        return _logic("->", parts)

    def equivalence(self, parts: Parts) -> nodes.Logic:
        return _logic("<->", parts)

    def conditional(self, parts: Parts) -> nodes.Conditional:
        return nodes.Conditional(parts[0].start, parts[-1].end, *phrases(parts))
