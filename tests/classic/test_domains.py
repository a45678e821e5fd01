import random

import pytest

from cspl.classic.domains import Domains
from cspl.classic.narrowing import halves, only, within, without
from cspl.network.domain import Domain


@pytest.mark.parametrize("length", [1, 16, 17, 256, 300, 5000])
def test_an_update_changes_a_copy_and_is_found_again(length):
    original = [only(index) for index in range(length)]
    before = Domains.of(original)
    changes = {index: only(-1) for index in random.Random(length).sample(range(length), min(length, 5))}
    after = before.updated(changes)
    assert list(before) == original
    assert list(after) == after[:] == [changes.get(index, domain) for index, domain in enumerate(original)]
    assert after.differences(before) == sorted(changes)
    assert after[-1] is after[length - 1]
    with pytest.raises(IndexError):
        after[length]


def test_cuts_agree_with_lists_and_keep_the_written_order():
    rng = random.Random(0)
    for _ in range(300):
        values = rng.sample(range(-5, 9), rng.randint(2, 10))
        if rng.random() < 0.5:
            values.sort()
        domain, low, high = Domain.of(values), rng.randint(-6, 9), rng.randint(-6, 9)
        rest = [value for value in values if value != low]
        cut = without(domain, low)
        assert (list(cut), cut.size, cut.low, cut.high, cut) == (rest, len(rest), min(rest), max(rest), Domain.of(rest))
        assert list(within(domain, low, high)) == [value for value in values if low <= value <= high]
        lower, upper = halves(domain, domain.low, domain.high)
        assert {*lower, *upper} <= set(values)
        assert within(domain, *lower).size + within(domain, *upper).size == len(values)
