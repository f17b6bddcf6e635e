"""A bar for the words of each match band."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from engine.project.statistics import Analysis, band_title
from gui.theme import colours

_GAP = 8


class BandChart(QWidget):
    def __init__(self) -> None:
        super().__init__(accessibleName="Words by match band")
        self._analysis = Analysis("")

    def show_analysis(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self.setAccessibleDescription(", ".join(f"{band_title(band)} {share}" for band, _, share in self._bars()))
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(520, 190)

    def minimumSizeHint(self) -> QSize:
        return QSize(300, 7 * self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        bars, line = self._bars(), self.fontMetrics().height() + 4
        tallest = max(1, *(words for _, words, _ in bars))
        width, floor = self.width() / len(bars), self.height() - line
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(QRectF(0, floor, self.width(), 1), QColor(colours().border))
            for index, (band, words, share) in enumerate(bars):
                left, height = index * width, max(2, (floor - line) * words / tallest) if words else 0
                painter.fillRect(QRectF(left + _GAP, floor - height, width - 2 * _GAP, height), QColor(_colour(band)))
                painter.setPen(QColor(colours().text))
                above = QRectF(left, floor - height - line, width, line)
                painter.drawText(above, Qt.AlignmentFlag.AlignCenter, share if words else "")
                painter.setPen(QColor(colours().muted))
                title = self.fontMetrics().elidedText(band_title(band), Qt.TextElideMode.ElideRight, int(width))
                painter.drawText(QRectF(left, floor + 2, width, line), Qt.AlignmentFlag.AlignCenter, title)

    def _bars(self) -> list[tuple[str, int, str]]:
        total = max(self._analysis.total.words, 1)
        return [(band, count.words, f"{count.words / total:.0%}") for band, count in self._analysis.bands.items()]


def _colour(band: str) -> str:
    """As in the grid: green is exact, and amber is fuzzy."""
    theme = colours()
    named = {"repetitions": theme.web, "101": theme.good, "100": theme.good, "no match": theme.accent}
    return named.get(band, theme.ghost if band == "locked" else theme.warning)
