"""Posts what defines a term: elements, maxima and products; and the conditions that are left to the evaluator."""

from __future__ import annotations

from functools import partial

from cspl.engine import tuning
from cspl.engine.core.program import PostfixProgram
from cspl.engine.core.propagator import Terms
from cspl.engine.flatten import primitives
from cspl.engine.flatten.primitives import Evaluated
from cspl.engine.posting import lookups
from cspl.engine.posting.posting import PLAIN, Posting
from cspl.engine.propagators.element import ElementFilter
from cspl.engine.propagators.interpreted import Interpreted
from cspl.engine.propagators.maximum import MaximumBounds
from cspl.engine.propagators.product import ProductBounds
from cspl.engine.propagators.revise import Revise
from cspl.network import build
from cspl.network.expression import Expression


def post(posting: Posting) -> None:
    store, flat = posting.store, posting.flat
    elements = flat.of(primitives.Element)
    has_room = sum(len(element.items) for element in elements) <= tuning.MAX_CLAUSAL_ITEMS
    for element in elements:
        if has_room and posting.purpose == PLAIN and all(store.count(x) == 1 for x, _ in element.items):
            lookups.post(posting, element)
        else:
            posting.add(ElementFilter(store, element.index, element.first, element.items, element.result))
    for maximum in flat.of(primitives.Maximum):
        posting.add(MaximumBounds(store, maximum.terms, maximum.result))
    for product in flat.of(primitives.Product):
        posting.add(ProductBounds(store, product.left, product.right, product.result))
    for each in flat.of(Evaluated):
        if each.code is None:
            posting.add(Interpreted(store, each.condition, each.variables, partial(_meaning, each)))
        else:
            program = PostfixProgram(each.code, len(each.variables))
            posting.add(Revise(store, list(each.variables.values()), program, partial(_meaning, each)))


def _meaning(evaluated: Evaluated, term: Terms) -> Expression:
    return build.substitute(evaluated.condition, {variable: term(x) for variable, x in evaluated.variables.items()})
