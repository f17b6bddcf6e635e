import pytest

from engine.project.project import Project


@pytest.fixture
def project(tmp_path):
    with Project.create(tmp_path / "project", "en", "de") as opened:
        yield opened
