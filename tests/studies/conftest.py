import pytest

from pybsgof.studies import runner


@pytest.fixture
def performed(monkeypatch):
    """The places of the tasks that are computed, rather than read from a checkpoint."""
    places, perform = [], runner._perform
    monkeypatch.setattr(runner, "_perform", lambda task: places.append(task.place) or perform(task))
    return places
