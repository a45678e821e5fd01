"""Writes what is linear in a lowered problem, or can be made so, as the rows of a linear program."""

from __future__ import annotations

from cspl.engine import kinds
from cspl.engine.core.guide import Guide
from cspl.engine.flatten.form import Form
from cspl.engine.flatten.primitives import FALSE, TRUE, AllDifferent, Circuit
from cspl.engine.posting.posting import Posting
from cspl.engine.propagators.linear_program import Column, LinearProgram

Terms = tuple[tuple[int, int], ...]  # of a row: keys and factors
MAX_CELLS = 8_000_000  # of the tableau, at 8 bytes each
MAX_MAGNITUDE = 2**48  # of a row; floats are exact well beyond it
MAX_VALUES = 200  # of a variable whose values get columns


class Linearization:
    """Its forms are over variables and, for a literal n, over the 0 or 1 that it calls ~n."""

    def __init__(self, posting: Posting) -> None:
        self.flat, self.builder = posting.flat, posting
        self.flags = {x: self._literal(literal) for x, literal in self.flat.flags.items()}
        self.rows: dict[Terms, tuple[int, int]] = {}  # the least and most, by the terms
        self.columns: set[int] = set()

    def post(self, cost: int, guide: Guide) -> bool:
        """Add the program that minimizes a view. One that is too large goes without the weaker rows, and then
        without its larger blocks. False if nothing is left."""
        if self.flat.orderings or self.flat.of(Circuit):  # the linear forms of these are too weak to pay
            return False
        for form, guard in self.flat.inequalities():
            if guard == TRUE:
                self._at_most_zero(self._over_columns(form))
        self._add_lookups()
        plain = dict(self.rows)
        for additions in ([self._add_logic, self._link_literals], [self._link_literals]):
            for add in additions:
                if self._fits():
                    add()
            if self._fits():
                return self._post_program(list(self.rows), cost, guide)
            self.rows = dict(plain)
            self.columns = {key for terms in plain for key, _ in terms}
        # Even a part of the rows may show that too much is asked for.
        room, posted = MAX_CELLS, False
        for block in sorted(_blocks(list(plain)), key=len):
            cells = len(block) * len({key for terms in block for key, _ in terms})
            if len(block) > 2 and cells <= room and self._post_program(block, cost, guide):
                room, posted = room - cells, True
        return posted

    def _fits(self) -> bool:
        return len(self.rows) * len(self.columns) <= MAX_CELLS

    def _post_program(self, block: list[Terms], cost: int, guide: Guide) -> bool:
        if not any(len(terms) > 2 for terms in block):
            return False
        places = {key: place for place, key in enumerate(dict.fromkeys(key for terms in block for key, _ in terms))}
        columns: list[Column] = [
            self.builder.literals.meaning(~key) if key < 0 else (kinds.NONE, cost if key == cost & ~1 else key, 0)
            for key in places
        ]
        negated = cost ^ 1 if cost & 1 else None
        rows = [
            ({places[key]: -factor if key == negated else factor for key, factor in terms}, *self.rows[terms])
            for terms in block
        ]
        objective = places.get(cost & ~1, kinds.NONE)
        self.builder.solver.add(LinearProgram(self.builder.store, columns, rows, objective, guide))
        return True

    def _add_lookups(self) -> None:
        for result, (x, values) in self.flat.lookups.items():
            if self.builder.span(x) <= MAX_VALUES:
                chosen = Form.total([(values[value], self._equals(x, value)) for value in self.builder.values(x)])
                self._zero(chosen - self._over_columns(Form.of_view(result)))

    def _add_logic(self) -> None:
        """Clauses, and inequalities that are loosened by all they could be broken by where their guard is off."""
        for clause in [
            *self.flat.clauses,
            *[each for alldiff in self.flat.of(AllDifferent) for each in alldiff.takers],
        ]:
            if self._fits():
                self._at_most_zero(Form.total([(-1, self._literal(literal)) for literal in clause], 1))
        for form, guard in self.flat.inequalities():
            if guard != TRUE and self._fits():
                self._at_most_zero(self._over_columns(form) - self._literal(guard ^ 1) * self.builder.bounds(form)[1])

    def _link_literals(self) -> None:
        builder = self.builder
        named: dict[int, list[int]] = {}
        for key in sorted(key for key in self.columns if key < 0):
            kind, x, value = builder.literals.meaning(~key)
            if kind == kinds.EQUAL:
                named.setdefault(x, []).append(value)
                continue
            (low, high), view = builder.store.bounds(x), Form.of_view(x)
            self._at_most_zero(Form({key: max(value - low, 1)}, min(low, value - 1)) - view)
            self._at_most_zero(view - Form({key: max(high - value + 1, 1)}, value - 1))
        for x, values in named.items():
            if builder.span(x) > MAX_VALUES or (x not in self.columns and builder.store.count(x) > len(values)):
                self._at_most_zero(Form.total([(1, self._equals(x, value)) for value in values], -1))
                continue
            choices = [(value, self._equals(x, value)) for value in builder.values(x)]
            self._zero(Form.total([(1, choice) for _, choice in choices], -1))
            if x in self.columns:
                self._zero(Form.total(choices) - Form.of_view(x))
        for alldiff in self.flat.of(AllDifferent):
            takers: dict[int, list[tuple[int, Form]]] = {}
            for x, offset in alldiff.terms:
                for value in named.get(x, ()):
                    takers.setdefault(value + offset, []).append((1, self._equals(x, value)))
            for parts in takers.values():
                self._at_most_zero(Form.total(parts, -1))

    def _equals(self, x: int, value: int) -> Form:
        return self._literal(self.builder.equal(x, value))

    def _literal(self, literal: int) -> Form:
        if literal <= FALSE:
            return Form({}, int(literal == TRUE))
        kind, x, value = self.builder.literals.meaning(literal)
        low, high = self.builder.store.bounds(x)
        if kind == kinds.AT_LEAST and value - 1 <= low <= high <= value:
            form = Form.of_view(x, 1 - value)
            if x & ~1 not in self.flat.flags:
                return form
            return self._literal(self.flat.flags[x & ~1]) * form.terms[x & ~1] + form.constant
        return Form({~(literal & ~1): -1}, 1) if literal & 1 else Form({~literal: 1})

    def _over_columns(self, form: Form) -> Form:
        """A variable that flags a literal is that literal's column."""
        parts = [(factor, self.flags.get(x) or Form.of_view(x)) for x, factor in form.terms.items()]
        return Form.total(parts, form.constant)

    def _zero(self, form: Form) -> None:
        self._at_most_zero(form)
        self._at_most_zero(-form)

    def _at_most_zero(self, form: Form) -> None:
        self.builder.budget.check()
        terms, constant, least, most, magnitude = [], form.constant, 0, 0, 0
        for key, factor in sorted(form.terms.items()):
            low, high = (0, 1) if key < 0 else self.builder.store.bounds(key)
            if low == high:
                constant += factor * low
                continue
            terms.append((key, factor))
            least, most = least + min(factor * low, factor * high), most + max(factor * low, factor * high)
            magnitude += abs(factor) * max(-low, high)
        if not least <= -constant < most or magnitude > MAX_MAGNITUDE:
            return
        most = -constant
        if terms[0][1] < 0:
            terms, least, most = [(key, -factor) for key, factor in terms], -most, -least
        known = self.rows.get(tuple(terms), (least, most))
        if max(least, known[0]) <= min(most, known[1]):
            self.rows[tuple(terms)] = max(least, known[0]), min(most, known[1])
        self.columns.update(key for key, _ in terms)


def _blocks(rows: list[Terms]) -> list[list[Terms]]:
    """The rows in groups that share no column."""
    having: dict[int, list[Terms]] = {}
    for terms in rows:
        for key, _ in terms:
            having.setdefault(key, []).append(terms)
    blocks, seen = [], set()
    for first in rows:
        if id(first) not in seen:
            seen.add(id(first))
            blocks.append(block := [first])
            for terms in block:  # which grows meanwhile
                for other in [other for key, _ in terms for other in having.pop(key, ())]:
                    if id(other) not in seen:
                        seen.add(id(other))
                        block.append(other)
    return blocks
