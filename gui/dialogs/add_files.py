"""Checking the part that each file is to play before it is added."""

from collections.abc import Sequence

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QVBoxLayout, QWidget

from gui.dialogs.file_list import Addition, FileList
from gui.widgets import dialog_buttons, plain_label

_DETECT = "Detect"
_ENCODINGS = (
    *("utf-8", "utf-16", "windows-1252", "windows-1250", "windows-1251", "windows-1253", "windows-1254"),
    *("windows-1255", "windows-1256", "windows-1257", "koi8-r", "gb18030", "big5", "shift_jis", "euc-kr"),
)


class AddFilesDialog(QDialog):
    def __init__(self, additions: Sequence[Addition], fault: str, parent: QWidget) -> None:
        """`fault` is why they could not be added the last time."""
        super().__init__(parent)
        self.files = FileList()
        self.fault = plain_label(fault, "error", wrap=True)
        self._encoding = QComboBox(editable=True, accessibleName="Encoding of text files")
        self._encoding.addItems([_DETECT, *_ENCODINGS])
        buttons = dialog_buttons(self, "Add")
        add = buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.files.changed.connect(lambda: add.setEnabled(bool(self.files.additions())))
        self.files.show_additions(additions)
        form = QFormLayout()
        form.addRow("&Encoding of text files:", self._encoding)
        layout = QVBoxLayout(self)
        layout.addWidget(self.fault)
        layout.addWidget(self.files, 1)
        layout.addLayout(form)
        layout.addWidget(buttons)
        self.fault.setVisible(bool(fault))
        add.setFocus()
        self.setWindowTitle("Add files")
        self.resize(640, 380)

    def encoding(self) -> str:
        chosen = self._encoding.currentText().strip()
        return "" if chosen == _DETECT else chosen
