"""A field for choosing a language by its name or its code."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QComboBox, QCompleter

from engine.text.languages import language_name, language_names, normalise

# Any other variant can be typed as a code.
_VARIANTS = (
    *("de-AT", "de-CH", "de-DE", "en-GB", "en-US", "es-419", "es-ES", "es-MX", "fr-CA", "fr-FR", "nl-BE"),
    *("pt-BR", "pt-PT", "sr-Cyrl", "sr-Latn", "zh-CN", "zh-HK", "zh-TW"),
)
_LISTED_CODE = re.compile(r"\s·\s(\S+)$")


class LanguageBox(QComboBox):
    def __init__(self, name: str, code: str) -> None:
        super().__init__(editable=True)
        self.setAccessibleName(name)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.addItems(sorted(map(_entry, (*language_names(), *_VARIANTS)), key=lambda entry: entry.replace("·", "")))
        completer = QCompleter(self.model(), self, filterMode=Qt.MatchFlag.MatchContains)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.setCompleter(completer)
        if field := self.lineEdit():
            field.setPlaceholderText("A name or a code, such as German or pt-BR")
        self.set_code(code)

    @property
    def chosen(self) -> bool:
        """Whether the translator has changed what was proposed."""
        return self.currentText() != self._proposed

    def set_code(self, code: str) -> None:
        self._proposed = _entry(code) if code else ""
        self.setCurrentIndex(self.findText(_entry(code)))
        self.setEditText(self._proposed)
        if self.hasFocus() and (field := self.lineEdit()):
            field.selectAll()

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if (field := self.lineEdit()) and event.reason() != Qt.FocusReason.PopupFocusReason:
            field.selectAll()

    def code(self) -> str:
        """Raises `PhrasewellError` for a language that is not known."""
        typed = self.currentText().strip()
        if listed := _LISTED_CODE.search(typed):
            return normalise(listed[1])
        codes = {name.casefold(): code for code, name in language_names().items()}
        # Three letters or fewer may be a code; more, that begin only one name, mean that language.
        begun = [code for name, code in codes.items() if len(typed) > 3 and name.startswith(typed.casefold())]
        return normalise(codes.get(typed.casefold(), begun[0] if len(begun) == 1 else typed))


def _entry(code: str) -> str:
    return f"{language_name(code)} · {code}"
