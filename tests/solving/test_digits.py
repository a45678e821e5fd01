import pytest

from cspl.solving.digits import digits


@pytest.mark.parametrize("number", [0, -7, 3**1300, -(7**5000), 2**8192 - 1], ids=range(5))
def test_it_agrees_with_str(number):
    assert digits(number) == str(number)


def test_it_goes_past_the_limit_of_str():
    assert digits(10**50_000 + 17) == "1" + "0" * 49_998 + "17"
