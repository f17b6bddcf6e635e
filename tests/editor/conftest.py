import pytest

from tests.editor.driver import make_project, open_window

LETTER = "Open the lid. Fill the tank.\n\nClose the lid.\n\nOpen the lid.\n\nWait 5 minutes.\n\nOpen the lid.\n"


@pytest.fixture
def start(qtbot, tmp_path):
    """Opens a window on a new project with one document."""

    def start(text=LETTER, worker=False, **options):
        return open_window(qtbot, make_project(tmp_path, text, **options), worker)

    return start


@pytest.fixture
def user(start):
    return start()


@pytest.fixture
def tagged(start):
    return start("<p>Press <b>Start</b> and <i>wait</i> here.</p><p>Done.</p>", name="page.html")
