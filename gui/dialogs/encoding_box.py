"""Choosing the encoding of a text file, where the guess is wrong."""

from PySide6.QtWidgets import QComboBox

_DETECT = "Detect"
_ENCODINGS = (
    *("utf-8", "utf-16", "windows-1252", "windows-1250", "windows-1251", "windows-1253", "windows-1254"),
    *("windows-1255", "windows-1256", "windows-1257", "koi8-r", "gb18030", "big5", "shift_jis", "euc-kr"),
)


class EncodingBox(QComboBox):
    def __init__(self, encoding: str = "") -> None:
        super().__init__(editable=True)
        self.setAccessibleName("Encoding of text files")
        self.addItems([_DETECT, *_ENCODINGS])
        self.setCurrentText(encoding or _DETECT)

    @property
    def chosen(self) -> str:
        """Empty if it is to be detected."""
        chosen = self.currentText().strip()
        return "" if chosen == _DETECT else chosen
