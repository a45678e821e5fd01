import signal
import time

import pytest

from cspl.budget import INTERRUPTED, TIME_LIMIT, Budget, Stopped
from cspl.solving import interruption
from cspl.solving.interruption import Watchdog, interruptible, shielded

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")


@pytest.fixture(autouse=True)
def short_grace(monkeypatch):
    monkeypatch.setattr(interruption, "GRACE", 0.005)


def test_work_that_never_checks_is_stopped_but_not_within_a_shield():
    steps = []

    def output():
        time.sleep(0.05)
        steps.append("written")

    def work():
        shielded(output)
        time.sleep(30)
        steps.append("not stopped")

    with Watchdog(Budget(0.02)):
        with pytest.raises(Stopped, match=TIME_LIMIT):
            interruptible(work)
        output()
    assert steps == ["written", "written"]


def test_a_signal_stops_the_work_and_the_handlers_are_put_back():
    before = signal.getsignal(signal.SIGTERM)
    with Watchdog(Budget()), pytest.raises(Stopped, match=INTERRUPTED):
        interruptible(lambda: (signal.raise_signal(signal.SIGTERM), time.sleep(30)))
    assert signal.getsignal(signal.SIGTERM) == before
    assert signal.getitimer(signal.ITIMER_REAL)[0] == 0
