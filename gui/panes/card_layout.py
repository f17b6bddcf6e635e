"""A card is one row of a list: a number, a badge, lines of text and a caption. This lays it out and paints it."""

from dataclasses import dataclass
from math import ceil
from typing import Any

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from gui.panes.lines import LaidLine, Line, small_font
from gui.theme import colours

_MARGIN = 8
_PADDING = 5
_GAP = 6


@dataclass(frozen=True, slots=True)
class Card:
    value: Any
    """What the card stands for, and what its list hands to the pane."""
    lines: tuple[Line, ...]
    badge: str = ""
    tone: str = "muted"
    """The badge's colour, by its name in `gui.theme.Colours`."""
    caption: str = ""
    number: str = ""
    """The digit of the key that inserts it."""
    solid: bool = False
    """Only memory matches have a filled badge, so that nothing else can be mistaken for one."""

    @property
    def spoken(self) -> str:
        parts = (self.number, self.badge, *(line.plain for line in self.lines), self.caption)
        return ", ".join(part for part in parts if part)


@dataclass(frozen=True, slots=True)
class Gutter:
    """The columns left of the text, which are as wide for every card of a list."""

    number: float
    badge: float

    @classmethod
    def of(cls, cards: list[Card], font: QFont) -> "Gutter":
        measure = QFontMetricsF(_badge_font(font)).horizontalAdvance
        badges = {card.badge for card in cards if card.badge}
        return cls(
            measure("9") + _GAP if any(card.number for card in cards) else 0,
            max(map(measure, {*badges, "100%"})) + 2 * _GAP + 2 if badges else 0,
        )


class LaidCard:
    """Points are measured from the card's top left corner."""

    def __init__(self, card: Card, font: QFont, width: int, gutter: Gutter) -> None:
        self._card, self._font, self._gutter = card, font, gutter
        left = _MARGIN + gutter.number + gutter.badge
        self._lines: list[tuple[QPointF, LaidLine]] = []
        top = float(_PADDING)
        for line in (*card.lines, *([Line(card.caption, small=True)] if card.caption else [])):
            laid = LaidLine(line, font, int(width - left - _MARGIN))
            self._lines.append((QPointF(left, top), laid))
            top += laid.height + 1
        self.height = ceil(max(top, _PADDING + QFontMetricsF(font).height()) + _PADDING)

    def offset_at(self, point: QPointF) -> int | None:
        """The character of the first line under the point."""
        corner, line = self._lines[0]
        return line.offset_at(point - corner)

    def point_of(self, offset: int) -> QPointF:
        corner, line = self._lines[0]
        return corner + line.point_of(offset)

    def paint(self, painter: QPainter, lit: tuple[int, int] | None) -> None:
        """`lit` is a part of the first line to mark."""
        for index, (corner, line) in enumerate(self._lines):
            line.paint(painter, corner, None if index else lit)
        painter.setFont(_badge_font(self._font))
        painter.setPen(QColor(colours().muted))
        height = QFontMetricsF(self._font).height()
        number = QRectF(_MARGIN, _PADDING, self._gutter.number, height)
        painter.drawText(number, Qt.AlignmentFlag.AlignVCenter, self._card.number)
        if self._card.badge:
            self._paint_badge(painter, QRectF(number.right(), _PADDING + 0.5, self._gutter.badge - _GAP, height - 1))

    def _paint_badge(self, painter: QPainter, box: QRectF) -> None:
        tone = QColor(getattr(colours(), self._card.tone))
        radius = 3 if self._card.solid else box.height() / 2
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(tone)
        painter.setBrush(tone if self._card.solid else Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(box, radius, radius)
        painter.setPen(QColor(colours().on_accent) if self._card.solid else tone)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, self._card.badge)


def _badge_font(font: QFont) -> QFont:
    badge = small_font(small_font(font))
    badge.setWeight(QFont.Weight.DemiBold)
    return badge
