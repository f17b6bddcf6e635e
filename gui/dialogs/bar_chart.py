"""Upright bars, each with a figure above it and a title below."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from gui.theme import colours

_GAP = 8


class Bar(NamedTuple):
    title: str
    size: int
    figure: str
    colour: str
    """The name of one of the theme's colours."""


class BarChart(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__(accessibleName=name)
        self._bars: Sequence[Bar] = ()

    def show_bars(self, bars: Sequence[Bar]) -> None:
        self._bars = bars
        self.setAccessibleDescription(", ".join(f"{bar.title} {bar.figure}" for bar in bars))
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(520, 190)

    def minimumSizeHint(self) -> QSize:
        return QSize(300, 7 * self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        line, tallest = self.fontMetrics().height() + 4, max([1, *(bar.size for bar in self._bars)])
        width, floor = self.width() / max(len(self._bars), 1), self.height() - line
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(QRectF(0, floor, self.width(), 1), QColor(colours().border))
            for index, bar in enumerate(self._bars):
                left, height = index * width, max(2, (floor - line) * bar.size / tallest) if bar.size else 0
                fill = QColor(getattr(colours(), bar.colour))
                painter.fillRect(QRectF(left + _GAP, floor - height, width - 2 * _GAP, height), fill)
                painter.setPen(QColor(colours().text))
                above = QRectF(left, floor - height - line, width, line)
                painter.drawText(above, Qt.AlignmentFlag.AlignCenter, bar.figure if bar.size else "")
                painter.setPen(QColor(colours().muted))
                title = self.fontMetrics().elidedText(bar.title, Qt.TextElideMode.ElideRight, int(width))
                painter.drawText(QRectF(left, floor + 2, width, line), Qt.AlignmentFlag.AlignCenter, title)
