import pytest

from analysis.optimizing import effort


@pytest.fixture(autouse=True)
def _short_trials(monkeypatch):
    """A tenth of the usual replications, but never under a dozen."""
    monkeypatch.setattr(effort, "_TRIAL", effort._TRIAL / 10)
