"""Saves each edit of a target a moment after it is painted, and holds on to those that could not be saved."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, QTimer, Signal

from engine.base.errors import PhrasewellError
from engine.project.journal import Change
from engine.project.project import Project
from engine.store.segments import TargetOrigin
from engine.text.tagged import Text

_SAVE_MILLISECONDS = 30
_RETRY_MILLISECONDS = 5000
# The store waits far longer for another program's lock, which would freeze the window without a word.
_LOCK_MILLISECONDS = 1000


@dataclass(frozen=True, slots=True)
class Edit:
    target: Text
    origin: TargetOrigin
    match_rate: int | None
    continues: bool
    """Whether it is undone together with the edit before it."""


class Saver(QObject):
    saved = Signal(object)
    fault_changed = Signal()
    orphaned = Signal(str)
    """What was typed in a segment that a new version of its document has just done away with."""

    def __init__(self, project: Project, parent: QObject) -> None:
        super().__init__(parent)
        self.unsaved: dict[int, Edit] = {}
        self.fault = ""
        """Why saving fails; empty while it works."""
        self._project = project
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.flush)
        project.store.database.rows(f"PRAGMA busy_timeout = {_LOCK_MILLISECONDS}")

    def record(self, segment_id: int, edit: Edit) -> None:
        if self.unsaved and not edit.continues and not self.fault:
            self.flush()
        if waiting := self.unsaved.get(segment_id):
            edit = replace(edit, continues=edit.continues and waiting.continues)
        self.unsaved[segment_id] = edit
        if not self._timer.isActive():
            self._timer.start(_SAVE_MILLISECONDS)

    def flush(self) -> bool:
        """Save now, and tell whether everything is saved."""
        self._timer.stop()
        fault = ""
        for segment_id, edit in list(self.unsaved.items()):
            try:
                change = self._save(segment_id, edit)
            except PhrasewellError as error:
                fault = str(error)
                self._timer.start(_RETRY_MILLISECONDS)
                break
            del self.unsaved[segment_id]
            self.saved.emit(change)
        if fault != self.fault:
            self.fault = fault
            self.fault_changed.emit()
        return not self.unsaved

    def stop(self) -> None:
        self._timer.stop()

    def _save(self, segment_id: int, edit: Edit) -> Change:
        try:
            return self._project.edit(segment_id, edit.target, edit.origin, edit.match_rate, edit.continues)
        except PhrasewellError:
            if self._project.store.segments.find(segment_id):
                raise
        self.orphaned.emit(edit.target.plain)
        return Change()
