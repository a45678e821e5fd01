from hypothesis import given
from hypothesis import strategies as st

from cspl.network.domain import Domain

intervals = st.lists(st.tuples(st.integers(-8, 8), st.integers(-8, 8)), max_size=5)


def spelled_out(pairs):
    return list(dict.fromkeys(value for low, high in pairs for value in range(low, high + 1)))


@given(intervals, intervals)
def test_behaves_like_an_ordered_set(first, second):
    domain, values, others = Domain(first), spelled_out(first), spelled_out(second)
    assert list(domain) == values
    assert domain.size == len(values)
    assert [value for value in range(-9, 10) if value in domain] == sorted(values)
    assert list(domain.intersection(Domain(second))) == [value for value in values if value in others]
    assert list(domain.difference(Domain(second))) == [value for value in values if value not in others]


def test_a_wide_range_is_not_written_out():
    assert Domain.between(-(10**30), 10**30).difference(Domain.of([0])).size == 2 * 10**30
