import pytest
from PySide6.QtWidgets import QFileDialog

from engine.project.imports import add_glossaries, add_memories
from tests.editor.driver import make_project, open_window

TEXT = (
    "Fill the water tank. Empty the drip tray.\n\nClean the water tank.\n\n"
    "Dry the drip tray.\n\nFill the water tank.\n\nCheck the water tank daily.\n\nRinse the drip tray."
)
MEMORY = (
    "en\tde\nFill the water tank.\tFüllen Sie den Wassertank.\nThe water tank\tDer Wassertank\n"
    "water tank\tWassertank\nOpen the <b>lid</b>.\tÖffnen Sie den Dekel.\n"
)


@pytest.fixture
def start(qtbot, tmp_path):
    """Opens a window on a project with a document, a memory and a glossary."""

    def start(worker=False):
        project = make_project(tmp_path, TEXT)
        (tmp_path / "old jobs.tsv").write_text(MEMORY, encoding="utf-8")
        (tmp_path / "terms.csv").write_text("en,de\nlid,Deckel\ncup,Tasse\n", encoding="utf-8")
        add_memories(project.store, [tmp_path / "old jobs.tsv"], print)
        add_glossaries(project.store, [tmp_path / "terms.csv"], print)
        return open_window(qtbot, project, worker)

    return start


@pytest.fixture
def user(start):
    return start()


@pytest.fixture
def choose_file(monkeypatch):
    """Answers the system's file dialogs."""

    def choose_file(path, kind=""):
        for name in ("getSaveFileName", "getOpenFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *asked: (str(path), kind))

    return choose_file
