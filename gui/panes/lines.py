"""A paragraph of users' text with marked parts, laid out for painting. No markup is involved anywhere."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from itertools import accumulate

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QTextCharFormat, QTextLayout, QTextLine, QTextOption

from engine.text.languages import is_right_to_left
from engine.text.tagged import Tag, TagKind, Text
from gui.theme import colours

_SMALL = 0.88
# Far more than anyone reads in a list; laying out a pasted chapter would stall the window.
_MOST_CHARACTERS = 3000
_ISOLATE, _END_ISOLATE, _LEFT_TO_RIGHT_ISOLATE = "\u2068", "\u2069", "\u2066"
_BREAKS = str.maketrans({"\n": "↵", "\r": " ", "\t": " ", "\u2028": "↵", "\u2029": "↵"})


class Style(Enum):
    FOUND = auto()
    """What was searched for or is pointed at."""
    ADDED = auto()
    REMOVED = auto()
    DOUBTFUL = auto()
    STRONG = auto()
    MUTED = auto()


@dataclass(frozen=True, slots=True)
class Mark:
    """Offsets are those of the line's plain text."""

    start: int
    end: int
    style: Style


@dataclass(frozen=True, slots=True)
class Line:
    text: Text | str
    language: str = ""
    """Settles the direction of writing; the editor's own words have none."""
    marks: tuple[Mark, ...] = ()
    small: bool = False

    @classmethod
    def joined(cls, *runs: tuple[str, Style | None], language: str = "", small: bool = False) -> "Line":
        """Runs of text side by side, each in its own direction, so that Arabic and English do not interleave."""
        text, marks = "", []
        for run, style in runs:
            start = len(text)
            text += isolated(run)
            if style:
                marks.append(Mark(start, len(text), style))
        return cls(text, language, tuple(marks), small)

    @property
    def plain(self) -> str:
        return self.text if isinstance(self.text, str) else self.text.plain


def isolated(text: str) -> str:
    """Users' text for use inside the editor's own sentence, whose order its direction then leaves alone."""
    return f"{_ISOLATE}{text}{_END_ISOLATE}"


def small_font(font: QFont) -> QFont:
    small = QFont(font)
    small.setPointSizeF(font.pointSizeF() * _SMALL)
    return small


class LaidLine:
    """A line wrapped to a width."""

    def __init__(self, line: Line, font: QFont, width: int) -> None:
        self._line = line
        cells = list(_cells(line.text))
        self._offsets = [offset for offset, _, _ in cells]
        # Qt counts UTF-16 units where Python counts characters.
        self._positions = [0, *accumulate(len(shown.encode("utf-16-le", "replace")) // 2 for _, shown, _ in cells)]
        self._tags = [index for index, (_, _, is_tag) in enumerate(cells) if is_tag]
        self._layout = QTextLayout("".join(shown for _, shown, _ in cells), small_font(font) if line.small else font)
        self._layout.setTextOption(_option(line.language))
        self._layout.setFormats([*map(self._marked, line.marks), *map(self._tagged, self._tags)])
        self._layout.setCacheEnabled(True)
        self.height = self._wrap(max(width, 20))

    def paint(self, painter: QPainter, corner: QPointF, lit: tuple[int, int] | None = None) -> None:
        painter.setPen(QColor(colours().muted if self._line.small else colours().text))
        self._layout.draw(painter, corner, [self._marked(Mark(*lit, Style.FOUND))] if lit else [])

    def offset_at(self, point: QPointF) -> int | None:
        """The character of the plain text under a point, if there is one."""
        for row in map(self._layout.lineAt, range(self._layout.lineCount())):
            if row.naturalTextRect().contains(point):
                position = row.xToCursor(point.x(), QTextLine.CursorPosition.CursorOnCharacter)
                return self._offsets[min(bisect_right(self._positions, position), len(self._offsets)) - 1]
        return None

    def point_of(self, offset: int) -> QPointF:
        """The middle of a character of the plain text."""
        index = max(bisect_right(self._offsets, offset) - 1, 0)
        row = self._layout.lineForTextPosition(self._positions[index])
        edges = [row.cursorToX(position)[0] for position in self._positions[index : index + 2]]  # type: ignore[index]
        return QPointF(sum(edges) / len(edges), row.y() + row.height() / 2)

    def _wrap(self, width: int) -> float:
        height = 0.0
        self._layout.beginLayout()
        while (row := self._layout.createLine()).isValid():
            row.setLineWidth(width)
            row.setPosition(QPointF(0, height))
            height += row.height()
        self._layout.endLayout()
        return height

    def _marked(self, mark: Mark) -> QTextLayout.FormatRange:
        # Tags share the offset of the character after them, which is the last cell with that offset.
        first = max(bisect_right(self._offsets, mark.start) - 1, 0)
        end = bisect_right(self._offsets, mark.end - 1)
        return self._range(first, max(first, end), _format(mark.style))

    def _tagged(self, index: int) -> QTextLayout.FormatRange:
        look = QTextCharFormat()
        look.setForeground(QColor(colours().muted))
        look.setBackground(QColor(colours().tag_fill))
        look.setFontPointSize(self._layout.font().pointSizeF() * 0.8)
        return self._range(index, index + 1, look)

    def _range(self, first: int, end: int, look: QTextCharFormat) -> QTextLayout.FormatRange:
        found = QTextLayout.FormatRange()
        found.start = self._positions[first]
        found.length = self._positions[end] - found.start
        found.format = look
        return found


def _cells(text: Text | str) -> Iterator[tuple[int, str, bool]]:
    """For each character and tag: its offset in the plain text, what is shown for it, and whether it is a tag."""
    offset = 0
    for part in (text,) if isinstance(text, str) else text.parts:
        if isinstance(part, Tag):
            yield offset, _tag_label(part), True
            continue
        for character in part[: _MOST_CHARACTERS + 1 - offset].translate(_BREAKS):
            if offset == _MOST_CHARACTERS:
                yield offset, "…", False
                return
            yield offset, character, False
            offset += 1


def _tag_label(tag: Tag) -> str:
    label = {TagKind.OPEN: "‹{}", TagKind.CLOSE: "{}›", TagKind.EMPTY: "‹{}›"}[tag.kind].format(tag.id)
    return f"{_LEFT_TO_RIGHT_ISOLATE}\u202f{label}\u202f{_END_ISOLATE}"


def _option(language: str) -> QTextOption:
    backwards = bool(language) and is_right_to_left(language)
    option = QTextOption(Qt.AlignmentFlag.AlignLeading)
    option.setTextDirection(Qt.LayoutDirection.RightToLeft if backwards else Qt.LayoutDirection.LeftToRight)
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    return option


def _format(style: Style) -> QTextCharFormat:
    """No style differs by colour alone."""
    theme, look = colours(), QTextCharFormat()
    ink, fill = {
        Style.FOUND: (theme.text, theme.mark_fill),
        Style.ADDED: (theme.good, theme.good_fill),
        Style.REMOVED: (theme.error, theme.error_fill),
        Style.DOUBTFUL: (theme.warning, ""),
        Style.STRONG: (theme.text, ""),
        Style.MUTED: (theme.muted, ""),
    }[style]
    look.setForeground(QColor(ink))
    if fill:
        look.setBackground(QColor(fill))
    if style is Style.STRONG:
        look.setFontWeight(QFont.Weight.DemiBold)
    elif style is Style.REMOVED:
        look.setFontStrikeOut(True)
    elif style is Style.ADDED:
        look.setFontUnderline(True)
    elif style is Style.DOUBTFUL:
        look.setUnderlineStyle(QTextCharFormat.UnderlineStyle.DotLine)
    return look
