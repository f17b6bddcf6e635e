"""Moving through the rows and the documents."""

from gui.actions import Command, Menu
from gui.dialogs.go_to import GoToDialog
from gui.editor.editor import Editor
from gui.widgets import present

_NEXT = Command("next-segment", "Next Segment", Menu.GO, ("Alt+Down",), 10)
_PREVIOUS = Command("previous-segment", "Previous Segment", Menu.GO, ("Alt+Up",), 10)
_FIRST = Command("first-segment", "First Segment", Menu.GO, ("Ctrl+Home",), 10)
_LAST = Command("last-segment", "Last Segment", Menu.GO, ("Ctrl+End",), 10)
_GO_TO = Command("go-to", "Go to Segment…", Menu.GO, ("Ctrl+G",), 10)
_OTHER_SIDE = Command("other-side", "Between Source and Target", Menu.GO, ("Shift+Tab",), 30)
_NEXT_DOCUMENT = Command("next-document", "Next Document", Menu.GO, ("Ctrl+PgDown",), 40)
_PREVIOUS_DOCUMENT = Command("previous-document", "Previous Document", Menu.GO, ("Ctrl+PgUp",), 40)
_SELECT_DOWN = Command("select-down", "Select Rows Downwards", Menu.EDIT, ("Alt+Shift+Down",), 40)
_SELECT_UP = Command("select-up", "Select Rows Upwards", Menu.EDIT, ("Alt+Shift+Up",), 40)
_SELECT_ALL = Command("select-rows", "Select All Shown Rows", Menu.EDIT, ("Ctrl+Shift+A",), 40)


class Navigation:
    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        add = editor.workspace.commands.add
        add(_NEXT, lambda: self._step(1))
        add(_PREVIOUS, lambda: self._step(-1))
        add(_FIRST, lambda: editor.go_to_row(0))
        add(_LAST, lambda: editor.go_to_row(len(editor.rows)))
        add(_GO_TO, self._ask_for_number)
        add(_OTHER_SIDE, lambda: (editor.target if editor.source.hasFocus() else editor.source).setFocus())
        add(_NEXT_DOCUMENT, lambda: self._turn_document(1))
        add(_PREVIOUS_DOCUMENT, lambda: self._turn_document(-1))
        add(_SELECT_DOWN, lambda: self._step(1, extend=True))
        add(_SELECT_UP, lambda: self._step(-1, extend=True))
        add(_SELECT_ALL, self._select_all)
        for cell in (editor.source, editor.target):
            cell.stepped.connect(self._step)
            cell.paged.connect(lambda step: self._step(step * max(1, len(editor.grid.visible_rows()) - 2)))

    def _step(self, rows: int, extend: bool = False) -> None:
        self._editor.go_to_row((self._editor.grid.current or 0) + rows, extend)

    def _select_all(self) -> None:
        self._editor.go_to_row(len(self._editor.rows))
        self._editor.go_to_row(0, extend=True)

    def _ask_for_number(self) -> None:
        editor, segments = self._editor, self._editor.rows.segments
        if segments:
            dialog = GoToDialog(
                editor.rows.number_of(editor.segment.id) if editor.segment else 1, len(segments), editor.grid
            )
            dialog.accepted.connect(lambda: editor.go_to(segments[dialog.number.value() - 1].id))
            present(dialog)

    def _turn_document(self, step: int) -> None:
        editor = self._editor
        ids = [document.id for document in editor.project.store.documents.all()]
        if len(ids) > 1 and editor.workspace.document_id in ids:
            editor.open_document(ids[(ids.index(editor.workspace.document_id) + step) % len(ids)])
