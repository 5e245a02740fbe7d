import pytest

from tests.screens.replay.captured import live_through_a_morning
from workstation.store import settings


@pytest.fixture(scope="session")
def morning(tmp_path_factory):
    return live_through_a_morning(tmp_path_factory.mktemp("records"))


@pytest.fixture(autouse=True)
def _no_usual_settings(monkeypatch, tmp_path):
    monkeypatch.setattr(settings, "default_path", lambda: tmp_path / "none.toml")
