"""Writes each kind of primitive as rows of a linear program."""

from __future__ import annotations

from collections import defaultdict
from itertools import product

from cspl.engine import kinds
from cspl.engine.core.views import is_negated, negated, variable_of
from cspl.engine.flatten import primitives
from cspl.engine.flatten.form import Form
from cspl.engine.flatten.linear import is_precedence
from cspl.engine.flatten.primitives import TRUE
from cspl.engine.relaxation import tuning
from cspl.engine.relaxation.encoding import Encoding


class Linearization:
    def __init__(self, encoding: Encoding) -> None:
        self.encoding, self.root, self.flat, self.store = encoding, encoding.root, encoding.root.flat, encoding.store
        # Which of two tasks or stops comes first is too weak in linear form to pay. So are the clauses about that.
        self.sequences = bool(self.flat.orderings or self.flat.of(primitives.Circuit))
        self.ignored = {order for order, _, _ in self.flat.orderings}
        self.clauses: list[list[int]] = []
        self.channelled: set[int] = set()  # variables with a value that shares its column

    def share_columns(self) -> None:
        """Find the equivalences among the clauses, and set aside the clauses that are left to write."""
        flat, meanings = self.flat, self.flat.literals
        self._substitute_multiples()
        for x, literal in flat.flags.items():
            self.encoding.equate((kinds.AT_LEAST, x, 1), flat.meaning(literal))
            self.channelled.add(variable_of(meanings[literal >> 1][1]))
        for form, guard in flat.inequalities() if flat.orderings else ():
            x = variable_of(meanings[guard >> 1][1])
            if guard != TRUE and is_precedence(form) and x not in flat.flags and x not in flat.objective.terms:
                self.ignored.add(x)
        ignored = {pair for pair, (_, view, _) in enumerate(meanings) if variable_of(view) in self.ignored}
        clauses = [clause for clause in flat.clauses if clause[0] >> 1 not in ignored]
        clauses = [clause for clause in clauses if not ignored or ignored.isdisjoint([each >> 1 for each in clause])]
        pairs = {(min(clause), max(clause)) for clause in clauses if len(clause) == 2}
        self.clauses = [clause for clause in clauses if len(clause) != 2]
        for first, second in sorted(pairs):
            if (negated(first), negated(second)) not in pairs:
                self.clauses.append([first, second])
            elif not is_negated(first) and flat.flags.get(variable_of(meanings[second >> 1][1])) != first:
                sides = flat.meaning(first), flat.meaning(negated(second))
                self.encoding.equate(*sides)
                self.channelled.update(variable_of(view) for _, view, _ in sides)

    def _substitute_multiples(self) -> None:
        """A helper such as `5 * y + 1` needs neither a column nor its equation."""
        for row in self.flat.of(primitives.Equation):
            if row.guard == TRUE and len(row.form.terms) == 2:
                (x, sign), (y, factor) = sorted(row.form.terms.items(), key=lambda term: abs(term[1]))
                if abs(sign) == 1 < abs(factor) and self.root.span(x) > 2:
                    self.encoding.substitute(x, -sign * factor, y, -sign * row.form.constant)

    def objective(self) -> Form:
        """A lookup is written out here, which saves its column and its row."""
        parts = [(factor, self._lookup(x)) for x, factor in self.flat.objective.terms.items()]
        return Form.total(parts, self.flat.objective.constant)

    def add_rows(self) -> None:
        """The plainest first, since the program may fill up."""
        for add in (
            self._add_linear,
            self._add_extremes,
            self._add_products,
            self._add_clauses,
            self._add_elements,
            self._add_lookups,
            self._add_alldiffs,
            self._add_conflicts,
        ):
            if not self.encoding.is_full():
                add()

    def _lookup(self, result: int) -> Form:
        if result not in self.flat.lookups or not self.encoding.can_list(self.flat.lookups[result][0]):
            return self.encoding.variable(result)
        index, results = self.flat.lookups[result]
        values = self.root.values(index)
        least = min(results[value] for value in values)
        dearer = [value for value in values if results[value] > least]
        return Form.total([(results[value] - least, self.encoding.equal(index, value)) for value in dearer], least)

    def _guarded(self, form: Form, guard: Form) -> None:
        """Where the guard is 0, the form is let off by all that it can exceed 0."""
        self.encoding.at_most_zero(form + (guard - 1) * max(0, self.encoding.range_of(form)[1]))

    def _add_linear(self) -> None:
        encoding, cost = self.encoding, variable_of(self.flat.cost[0])
        is_defined = cost not in self.flat.objective.terms  # then the goal says all that its rows do
        rows = [(row.form, row.guard, False) for row in self.flat.of(primitives.Inequality)]
        rows += [(row.form, row.guard, True) for row in self.flat.of(primitives.Equation)]
        rows += [
            (Form({pair.x: 1, pair.y: -1}, -pair.offset), pair.literal, True)
            for pair in self.flat.of(primitives.Equality)
        ]
        for row in self.flat.of(primitives.Disequation):
            least, most = self.root.bounds(row.form)
            if least == 0 or most == 0:
                rows.append(((-row.form if least == 0 else row.form) + 1, row.guard, False))
        for form, guard, is_equation in sorted(rows, key=lambda row: row[1] != TRUE):
            if encoding.is_full():
                break
            if guard == TRUE:
                if not (is_defined and cost in form.terms and self.flat.objective.terms.keys() <= form.terms.keys()):
                    (encoding.zero if is_equation else encoding.at_most_zero)(encoding.over_columns(form))
            elif not (self.sequences and is_precedence(form)):
                columns = encoding.over_columns(form)
                for side in (columns, -columns) if is_equation else (columns,):
                    self._guarded(side, encoding.literal(guard))

    def _add_extremes(self) -> None:
        """A maximum rises above its floor by no more than all its terms together do."""
        for maximum in self.flat.of(primitives.Maximum):
            floor, parts = self.store.bounds(maximum.result)[0], [(1, Form.of_view(maximum.result))]
            for x, offset in maximum.terms:
                parts.append((-1, Form.of_view(x, offset - min(self.store.bounds(x)[0] + offset, floor))))
            self.encoding.at_most_zero(self.encoding.over_columns(Form.total(parts, -floor)))

    def _add_products(self) -> None:
        """McCormick's envelope; for a square, tangents too."""
        for each in self.flat.of(primitives.Product):
            left, right, result = (Form.of_view(x) for x in (each.left, each.right, each.result))
            (low, high), ends = self.store.bounds(each.left), self.store.bounds(each.right)
            corners = [
                (first, second, 1 if at == other else -1)
                for (at, first), (other, second) in product(enumerate((low, high)), enumerate(ends))
            ]
            if each.left == each.right:
                corners += [(at, at + 1, 1) for at in range(low, high, (high - low) // tuning.MAX_TANGENTS + 1)]
            for first, second, sign in corners:
                plane = Form.total([(second, left), (first, right), (-1, result)], -first * second)
                self.encoding.at_most_zero(self.encoding.over_columns(plane * sign))

    def _add_clauses(self) -> None:
        """The values of one variable that each imply the same literal make one row."""
        encoding, meanings = self.encoding, self.flat.literals
        implying: dict[tuple[int, int], set[int]] = defaultdict(set)
        for clause in self.clauses:
            if len(clause) == 2:
                values = [literal for literal in clause if self.flat.meaning(literal)[0] == kinds.DIFFERS]
                for literal in values:
                    implying[clause[0] + clause[1] - literal, meanings[literal >> 1][1]].add(negated(literal))
                if values:
                    continue
            encoding.at_most_zero(Form.total([(-1, encoding.literal(literal)) for literal in clause], 1))
            if encoding.is_full():
                return
        for (implied, _), literals in implying.items():
            if not encoding.is_full():
                chosen = [(1, encoding.literal(literal)) for literal in sorted(literals)]
                encoding.at_most_zero(Form.total([*chosen, (-1, encoding.literal(implied))]))

    def _add_elements(self) -> None:
        encoding = self.encoding
        for element in self.flat.of(primitives.Element):
            if element.result in self.flat.lookups or not encoding.can_list(element.index) or encoding.is_full():
                continue
            values = self.root.values(element.index)
            items = [Form.of_view(*element.items[value - element.first]) for value in values]
            choices = [encoding.equal(element.index, value) for value in values]
            result = encoding.over_columns(Form.of_view(element.result))
            # In `is_open[site]`, each item's row is an implication, which is as strong as a row can be.
            is_implying = not result.terms and all(self.root.span(x) <= 2 for x, _ in element.items)
            has_item_rows = is_implying or len(items) <= tuning.MAX_ITEMS
            for side, sign in ((0, 1), (1, -1)):
                ends = [(self.root.bounds(item)[side], choice) for item, choice in zip(items, choices, strict=True)]
                encoding.at_most_zero((Form.total(ends) - result) * sign)
                for item, choice in zip(items, choices, strict=True) if has_item_rows else ():
                    self._guarded((encoding.over_columns(item) - result) * sign, choice)

    def _add_lookups(self) -> None:
        """Only those whose result some row uses."""
        encoding = self.encoding
        for result in reversed(self.flat.lookups):
            is_used = (
                (kinds.NONE, result, 0) in encoding.forms or encoding.values[result] or encoding.thresholds[result]
            )
            if is_used and not encoding.is_full():
                encoding.zero(self._lookup(result) - encoding.variable(result))

    def _add_alldiffs(self) -> None:
        encoding = self.encoding
        for alldiff in self.flat.of(primitives.AllDifferent):
            if encoding.is_full():
                break
            if all((kinds.NONE, x, 0) in encoding.forms for x, _ in alldiff.terms):
                self._add_sum_of_distinct(alldiff.terms)
            is_named = any(encoding.values[x] or x in self.channelled for x, _ in alldiff.terms)
            terms = [(x, offset) for x, offset in alldiff.terms if is_named and encoding.can_list(x)]
            takers: dict[int, list[tuple[int, Form]]] = defaultdict(list)
            for x, offset in terms:
                for value in self.root.values(x):
                    takers[value + offset].append((1, encoding.equal(x, value)))
            for choices in takers.values():
                (encoding.zero if len(takers) == len(terms) else encoding.at_most_zero)(Form.total(choices, -1))

    def _add_sum_of_distinct(self, terms: list[primitives.ShiftedView]) -> None:
        for sign in (1, -1):
            forms = [Form.of_view(*term) * sign for term in terms]
            lows, least = sorted(self.root.bounds(form)[0] for form in forms), 0
            value = lows[0] - 1
            for low in lows:
                value = max(value + 1, low)
                least += value
            self.encoding.at_most_zero(self.encoding.over_columns(Form.total([(-1, form) for form in forms], least)))

    def _add_conflicts(self) -> None:
        """A value excludes those of another variable that do not go with it."""
        encoding = self.encoding
        for table in self.flat.of(primitives.BinaryTable):
            sides = (table.x, table.x_base, table.forward), (table.y, table.y_base, table.backward)
            for (x, base, supports), (y, other_base, _) in (sides, sides[::-1]):
                others = self.root.values(y)
                for value in self.root.values(x) if not encoding.is_full() else ():
                    barred = [other for other in others if not supports[value - base] >> (other - other_base) & 1]
                    choices = [(1, encoding.equal(y, other)) for other in barred]
                    encoding.at_most_zero(Form.total([*choices, (1, encoding.equal(x, value))], -1))
        for x, y, offset in self.flat.differences if encoding.values else ():
            if encoding.is_full():
                break
            for value in encoding.values.get(x, ()):
                if (kinds.EQUAL, y, value - offset) in encoding.forms:
                    encoding.at_most_zero(encoding.equal(x, value) + encoding.equal(y, value - offset) - 1)
