"""Makes the nodes of statements. Lark calls the method named like a rule of the grammar each time it has read one."""

from __future__ import annotations

from itertools import pairwise

from lark import Token

from cspl.language.diagnostics.errors import ModelError
from cspl.language.syntax import nodes
from cspl.language.syntax.expression_builder import ExpressionBuilder, Parts, as_keyword, bare, phrases
from cspl.language.syntax.tokens import bounds


class Builder(ExpressionBuilder):
    """Lark's transformer. It has no state."""

    def start(self, parts: Parts) -> list[nodes.Statement]:
        return phrases(parts)

    def statement(self, parts: Parts) -> nodes.Statement:
        statement: nodes.Statement = parts[0]
        return statement

    def block(self, parts: Parts) -> list[nodes.Statement]:
        return phrases(parts)

    def var(self, parts: Parts) -> nodes.Var:
        declared, domain, *rest = (part for part in parts if not isinstance(part, Token))
        clauses = rest[0] if rest else []
        end = clauses[-1].end if clauses else domain.end
        return nodes.Var(parts[0].start_pos, end, parts[0].type == "HIDDEN", declared, bare(domain), clauses)

    def declarations(self, parts: Parts) -> Parts:
        return parts[::2]

    def array(self, parts: Parts) -> nodes.Array:
        name, *axes = phrases(parts)
        return nodes.Array(name.start, parts[-1].end_pos, name, axes)

    def param(self, parts: Parts) -> nodes.Param:
        name, *default = phrases(parts)
        return nodes.Param(parts[0].start_pos, parts[-1].end, name, default[0] if default else None)

    def let(self, parts: Parts) -> nodes.Let:
        target, *values = phrases(parts)
        for item in parts[5::2]:
            if keyword := as_keyword(item):
                raise ModelError("one `let` has one `=`", "give each name its own `let` line", node=keyword.name)
        value = values[0] if len(values) == 1 else nodes.Tuple(parts[3].start, parts[-1].end, values)
        return nodes.Let(parts[0].start_pos, parts[-1].end, target, value)

    def define(self, parts: Parts) -> nodes.Def:
        name, *parameters, body = phrases(parts)
        for earlier, later in pairwise(parameters):
            if len(earlier) > len(later):
                raise ModelError("a parameter without a default cannot follow one that has one", node=later[0])
        names, defaults = [each[0] for each in parameters], [each[1] for each in parameters if len(each) > 1]
        end = body[-1].end if isinstance(body, list) else parts[-1].end
        return nodes.Def(parts[0].start_pos, end, name, names, defaults, body)

    def parameter(self, parts: Parts) -> Parts:
        return phrases(parts)

    def result(self, parts: Parts) -> nodes.Return:
        values = phrases(parts)
        if not values:
            return nodes.Return(*bounds(parts[0]), None)
        value = values[0] if len(values) == 1 else nodes.Tuple(parts[1].start, parts[-1].end, values)
        return nodes.Return(parts[0].start_pos, parts[-1].end, value)

    def assertion(self, parts: Parts) -> nodes.Assert:
        condition, *message = phrases(parts)
        return nodes.Assert(parts[0].start_pos, parts[-1].end, condition, message[0] if message else None)

    def show(self, parts: Parts) -> nodes.Show:
        title, *value = phrases(parts)
        if not value and not isinstance(title, nodes.Name):
            raise ModelError("a value must follow this title", 'write `show "Title" = value`', node=title)
        for node in value[0].walk() if value else ():
            for entry in node.entries if isinstance(node, nodes.Map) else ():
                entry.key = self.label([entry.key])  # a column may be called like a variable
        return nodes.Show(parts[0].start_pos, parts[-1].end, self.label([title]), value[0] if value else title)

    def module(self, parts: Parts) -> nodes.Word:
        words = [part.value if isinstance(part, Token) else part.text for part in parts]
        places = [bounds(part) if isinstance(part, Token) else (part.start, part.end) for part in parts]
        return nodes.Word(places[0][0], places[-1][1], "".join(words))

    def imported(self, parts: Parts) -> nodes.Imported:
        first, *alias = parts
        word = nodes.Word(first.start, first.end, first.text)
        return nodes.Imported(first.start, parts[-1].end, word, alias[-1] if alias else None)

    def import_modules(self, parts: Parts) -> nodes.Import:
        return nodes.Import(parts[0].start_pos, parts[-1].end, None, phrases(parts))

    def import_members(self, parts: Parts) -> nodes.Import:
        module, *members = phrases(parts)
        end = bounds(parts[-1])[1] if isinstance(parts[-1], Token) else parts[-1].end
        return nodes.Import(parts[0].start_pos, end, module, members)

    def constraint(self, parts: Parts) -> nodes.Constraint:
        return nodes.Constraint(parts[0].start, parts[-1].end, parts[0] if len(parts) > 1 else None, bare(parts[-1]))

    def prefer(self, parts: Parts) -> nodes.Prefer:
        start = bounds(parts[0])[0] if isinstance(parts[0], Token) else parts[0].start
        weight = parts.pop()[0] if isinstance(parts[-1], list) else None
        *label, condition = phrases(parts)
        end = (weight or parts[-1]).end
        return nodes.Prefer(start, end, label[0] if label else None, condition, weight and bare(weight))

    def weight(self, parts: Parts) -> Parts:
        return parts[1:]

    def label(self, parts: Parts) -> nodes.Label:
        word: nodes.Name | nodes.Label = parts[0]
        return nodes.String(word.start, word.end, word.text) if isinstance(word, nodes.Name) else word

    def objective(self, parts: Parts) -> nodes.Objective:
        keyword, term = parts
        return nodes.Objective(keyword.start_pos, term.end, keyword.type == "MAXIMIZE", bare(term))

    def place(self, parts: Parts) -> nodes.Place:
        variable, _at, x, y = phrases(parts)
        return nodes.Place(parts[0].start_pos, parts[-1].end_pos, variable, x, y)

    def loop(self, parts: Parts) -> nodes.For:
        clauses, _, body = parts
        return nodes.For(clauses[0].start, body[-1].end, clauses, body)

    def branches(self, parts: Parts) -> nodes.If:
        return nodes.If(parts[0].start, parts[-1].end, parts)

    def branch(self, parts: Parts) -> nodes.Branch:
        keyword, test, _, body = parts
        return nodes.Branch(keyword.start_pos, body[-1].end, bare(test), body)

    def else_branch(self, parts: Parts) -> nodes.Branch:
        keyword, _, body = parts
        return nodes.Branch(keyword.start_pos, body[-1].end, None, body)
