import pytest

import cspl
from cspl.network.search import Search, Settings
from cspl.solving.searches import LARGE_NETWORK, SEARCHES, make_search
from tests.command_line import PROBLEMS


@pytest.mark.parametrize("name", SEARCHES)
def test_every_search_solves_a_small_problem(name):
    network = cspl.parse("var x, y in 1..2\nx < y")
    assert isinstance(make_search(name, network, Settings()), Search)
    assert cspl.solve(network, name).solution == {"x": 1, "y": 2}


def test_an_option_that_the_search_lacks_is_refused_with_those_that_take_it():
    with pytest.raises(cspl.Error, match="(?s)'astar' does not take --inference.*--search backtrack"):
        make_search("astar", cspl.parse("var x in 1..2"), Settings(inference="gac"))


@pytest.mark.parametrize(
    ("size", "observer", "package"),
    [(8, None, "classic"), (LARGE_NETWORK + 1, None, "engine"), (LARGE_NETWORK + 1, print, "classic")],
)
def test_large_min_conflicts_that_nobody_watches_runs_in_the_engine(size, observer, package):
    network = cspl.load(PROBLEMS / "queens.csp", {"n": size})
    assert package in type(make_search("min-conflicts", network, Settings(observer=observer))).__module__
