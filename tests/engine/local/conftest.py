import pytest

from cspl.engine.local import tuning


@pytest.fixture
def short_rounds(monkeypatch):
    for name, value in {
        "STEP": 2_000,
        "SAMPLING": 10_000,
        "FIRST_ROUND": 20_000,
        "FIRST_ROUND_PER_VARIABLE": 0,
        "LEAST_PERIOD": 200,
    }.items():
        monkeypatch.setattr(tuning, name, value)
