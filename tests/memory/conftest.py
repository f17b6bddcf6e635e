import pytest

from engine.store.store import Store


@pytest.fixture
def store(tmp_path):
    with Store.create(tmp_path / "project", "en", "de") as store:
        yield store
