"""A least or greatest term that the cost rests on, such as the distance to the nearest of the chosen sites.

Where each term depends on the value of one variable, cuts give it the strength of the usual p-median program.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from cspl.engine.core.views import oriented, variable_of
from cspl.engine.flatten.form import Form
from cspl.engine.flatten.primitives import TRUE, Equation, Maximum, ShiftedView
from cspl.engine.relaxation import tuning
from cspl.engine.relaxation.cutting import Cut, Separator, measured, value_at
from cspl.engine.relaxation.encoding import Encoding


class Function(NamedTuple):
    variable: int
    results: dict[int, int]  # by its value


class Functions:
    """Reads terms as functions of one variable whose values may get columns."""

    def __init__(self, encoding: Encoding) -> None:
        self.encoding, self.root = encoding, encoding.root
        flat = self.root.flat
        self.maxima = {variable_of(each.result): each for each in flat.of(Maximum)}
        self.values: dict[int, list[int]] = {}  # of the indexes
        lines = [row.form for row in flat.of(Equation) if row.guard == TRUE and len(row.form.terms) == 2]
        self.lines = {x: form for form in lines for x, factor in form.terms.items() if abs(factor) == 1}

    def of_term(self, term: ShiftedView) -> Function | None:
        view, offset = term
        if (function := self._of_variable(variable_of(view))) is None:
            return None
        return Function(
            function.variable, {key: oriented(view, each) + offset for key, each in function.results.items()}
        )

    def _of_variable(self, x: int) -> Function | None:
        if x in self.root.flat.lookups:
            index, results = self.root.flat.lookups[x]
            return self._tabled(index, results.__getitem__)
        if x in self.lines and not self.encoding.can_list(x):
            form = self.lines[x]
            (index,) = form.terms.keys() - {x}
            return self._tabled(index, lambda key: -form.terms[x] * (form.terms[index] * key + form.constant))
        if x in self.maxima and len(indexes := {variable_of(view) for view, _ in self.maxima[x].terms}) == 1:
            terms, result = self.maxima[x].terms, self.maxima[x].result  # as for `abs`
            return self._tabled(
                indexes.pop(), lambda key: oriented(result, max([oriented(view, key) + shift for view, shift in terms]))
            )
        return self._tabled(x, int)

    def _tabled(self, index: int, result: Callable[[int], int]) -> Function | None:
        if not self.encoding.can_list(index):
            return None
        if index not in self.values:
            self.values[index] = self.root.values(index)
        return Function(index, {key: result(key) for key in self.values[index]})


def nearest_separators(encoding: Encoding) -> list[Separator]:
    """For the maxima that the cost wants high."""
    functions, maxima, size = Functions(encoding), [], 0
    for x, factor in encoding.root.flat.objective.terms.items():
        maximum = functions.maxima.get(x)
        if maximum is None or oriented(maximum.result, factor) > 0 or size > tuning.MAX_RESULTS:
            continue
        encoding.root.budget.check()
        terms = [function for term in maximum.terms if (function := functions.of_term(term)) is not None]
        size += sum(len(function.results) for function in terms)
        if len(terms) == len(maximum.terms):
            maxima.append((encoding.over_columns(Form.of_view(maximum.result)), terms))
    encoding.effort += size // 4
    return [Nearest(encoding, maxima)] if maxima else []


class Nearest:
    """A maximum exceeds any level by no more than all its terms together do."""

    def __init__(self, encoding: Encoding, maxima: list[tuple[Form, list[Function]]]) -> None:
        self.encoding, self.maxima = encoding, maxima
        keys = {index: results for _, terms in maxima for index, results in terms}
        self.choices = {index: {key: encoding.equal(index, key) for key in keys[index]} for index in keys}

    def __call__(self, point: list[float]) -> list[Cut]:
        """The best level is the one that the terms reach with a weight of 1 in all."""
        weights = {
            index: [(key, weight) for key, choice in choices.items() if (weight := value_at(choice, point)) > 1e-6]
            for index, choices in self.choices.items()
        }
        cuts = []
        for result, terms in self.maxima:
            reached = [(results[key], weight) for index, results in terms for key, weight in weights[index]]
            level, total, bound = 0, 0.0, 0.0
            for level, weight in sorted(reached, reverse=True):
                total, bound = total + weight, bound + weight * level
                if total > 1 - 1e-6:
                    break
            if value_at(result, point) > bound + (1 - total) * level + 0.01:
                cuts += measured(self.encoding.row_of(self._excess(result, terms, level)), point)
        return cuts

    def _excess(self, result: Form, terms: list[Function], level: int) -> Form:
        above = [
            (level - each, self.choices[index][key])
            for index, results in terms
            for key, each in results.items()
            if each > level
        ]
        return Form.total([(1, result), *above], -level)
