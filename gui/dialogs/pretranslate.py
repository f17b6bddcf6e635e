"""Choosing what pretranslation fills, and from where."""

from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QSpinBox, QWidget

from gui.widgets import dialog_buttons, named, plain_label


class PretranslateDialog(QDialog):
    def __init__(self, minimum_match: int, sends_text: bool, parent: QWidget) -> None:
        super().__init__(parent)
        self.minimum = named(QSpinBox(minimum=50, maximum=101, value=minimum_match, suffix="%"), "Lowest match")
        self.machine = QCheckBox("&Machine-translate the segments that have no such match")
        self.machine.setChecked(True)
        self.everywhere = QCheckBox("&All documents, not only this one")
        note = "Only empty segments are filled, as drafts. Confirmed and locked ones are never touched."
        if sends_text:
            note += " Machine translation sends phrases to the web providers that are on in this project."
        form = QFormLayout(self)
        form.setVerticalSpacing(10)
        form.addRow("Take memory matches &from:", self.minimum)
        form.addRow(self.machine)
        form.addRow(self.everywhere)
        form.addRow(plain_label(note, "muted", wrap=True))
        form.addRow(dialog_buttons(self, "Pretranslate"))
        self.setWindowTitle("Pretranslate")
        self.setMinimumWidth(480)
