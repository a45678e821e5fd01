"""A search that does as it is told, to put the driver in states that a sound search never or seldom reaches."""

from cspl.network.search import Search
from cspl.solving.searches import SEARCHES


class Scripted(Search):
    """Hands out each step that is an assignment, raises each that is an exception, and calls the others."""

    scripts = []  # one for each search that is made
    state = None

    def solutions(self):
        for step in self.scripts.pop(0):
            if isinstance(step, BaseException):
                raise step
            if callable(step):
                step(self)
            else:
                yield step

    improvements = solutions

    def final_state(self):
        return self.state


def script(monkeypatch, *scripts, state=None):
    """Put it in the place of a real search, and give that name."""
    monkeypatch.setitem(SEARCHES, "tree", lambda: Scripted)
    monkeypatch.setattr(Scripted, "scripts", list(scripts))
    monkeypatch.setattr(Scripted, "state", state)
    return "tree"
