"""The light and the dark theme: named colours, icons, and the font of the translator's text."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cache

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QFontInfo, QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from engine.base.paths import RESOURCES
from engine.text.languages import script

THEMES = ("system", "light", "dark")


@dataclass(frozen=True)
class Colours:
    """Each is `#rrggbb`. Those ending in `_fill` go behind `text`; the others are legible on `base`."""

    window: str
    base: str
    border: str
    rule: str
    text: str
    muted: str
    ghost: str
    accent: str
    on_accent: str
    good: str
    warning: str
    error: str
    machine: str
    web: str
    term: str
    current_fill: str
    selection_fill: str
    hover_fill: str
    good_fill: str
    warning_fill: str
    error_fill: str
    machine_fill: str
    term_fill: str
    mark_fill: str
    tag_fill: str


_LIGHT = Colours(
    window="#f4f5f7", base="#ffffff", border="#d3d7de", rule="#e9ebef", text="#1d2430", muted="#5f6978",
    ghost="#858e9c", accent="#1f66c1", on_accent="#ffffff", good="#1a7a46", warning="#9a5b00", error="#c22f2f",
    machine="#7348b8", web="#0b7285", term="#0b7285", current_fill="#eef4fd", selection_fill="#c9def9",
    hover_fill="#e7eaef", good_fill="#dcf2e4", warning_fill="#fcefd2", error_fill="#fbe1e1", machine_fill="#ece4f9",
    term_fill="#dcf1f4", mark_fill="#ffe79a", tag_fill="#dfe4ec",
)  # fmt: skip
_DARK = Colours(
    window="#23272e", base="#1a1d23", border="#3c424d", rule="#2b2f37", text="#e2e6ec", muted="#9aa3b1",
    ghost="#7b8492", accent="#6aa9f7", on_accent="#10141a", good="#62c98d", warning="#e6b155", error="#f28585",
    machine="#bb9af2", web="#5cc6d8", term="#5cc6d8", current_fill="#212c3c", selection_fill="#30507c",
    hover_fill="#313741", good_fill="#1f3d2c", warning_fill="#45371a", error_fill="#4b2528", machine_fill="#372c50",
    term_fill="#1b3a42", mark_fill="#665415", tag_fill="#3a424f",
)  # fmt: skip

_ROLES = {
    QPalette.ColorRole.Window: "window",
    QPalette.ColorRole.WindowText: "text",
    QPalette.ColorRole.Base: "base",
    QPalette.ColorRole.AlternateBase: "window",
    QPalette.ColorRole.Text: "text",
    QPalette.ColorRole.Button: "window",
    QPalette.ColorRole.ButtonText: "text",
    QPalette.ColorRole.ToolTipBase: "base",
    QPalette.ColorRole.ToolTipText: "text",
    QPalette.ColorRole.PlaceholderText: "ghost",
    QPalette.ColorRole.Highlight: "selection_fill",
    QPalette.ColorRole.HighlightedText: "text",
    QPalette.ColorRole.Accent: "accent",
    QPalette.ColorRole.Link: "accent",
    QPalette.ColorRole.LinkVisited: "accent",
    QPalette.ColorRole.Mid: "border",
}
_ICON_PIXELS = 64
# One Han character has different shapes in these scripts, and the system's fallback knows only its own locale's.
_HAN_FAMILIES = {
    "Hans": ("Microsoft YaHei UI", "PingFang SC", "Noto Sans CJK SC"),
    "Hant": ("Microsoft JhengHei UI", "PingFang TC", "Noto Sans CJK TC"),
    "Jpan": ("Yu Gothic UI", "Hiragino Sans", "Noto Sans CJK JP"),
    "Kore": ("Malgun Gothic", "Apple SD Gothic Neo", "Noto Sans CJK KR"),
}


def colours() -> Colours:
    """Those of the theme in use. Ask when painting, or again on `Workspace.appearance_changed`."""
    return _DARK if QGuiApplication.palette().base().color().lightness() < 128 else _LIGHT


def apply_theme(name: str) -> None:
    """Dress the whole application in one of `THEMES`."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    chosen = _DARK if name == "dark" or (name != "light" and system_is_dark) else _LIGHT
    sheet = (RESOURCES / "editor.qss").read_text(encoding="utf-8")
    sheet = sheet.replace("@icons@", (RESOURCES / "icons").as_posix())
    for field in fields(chosen):
        sheet = sheet.replace(f"@{field.name}@", getattr(chosen, field.name))
    if sheet != application.styleSheet():
        if not application.styleSheet():
            application.setStyle("Fusion")
        application.setPalette(_palette(chosen))
        application.setStyleSheet(sheet)


def text_font(zoom: int, languages: Sequence[str]) -> QFont:
    """The font for text in these languages, of which the first matters most, at a zoom in per cent."""
    font = QGuiApplication.font()
    fitting = (family for language in languages for family in _HAN_FAMILIES.get(script(language), ()))
    font.setFamilies([QFontInfo(font).family(), *filter(QFontDatabase.hasFamily, fitting)])
    font.setPointSizeF(max(font.pointSizeF(), 9) * 1.12 * zoom / 100)
    return font


def icon(name: str, colour: str = "") -> QIcon:
    """A drawing of resources/icons, in the theme's muted colour unless another is given."""
    return _tinted(name, colour or colours().muted)


def application_icon() -> QIcon:
    return QIcon(str(RESOURCES / "icons" / "phrasewell.svg"))


@cache
def _tinted(name: str, colour: str) -> QIcon:
    drawing = (RESOURCES / "icons" / f"{name}.svg").read_bytes().replace(b"currentColor", colour.encode())
    pixmap = QPixmap(_ICON_PIXELS, _ICON_PIXELS)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(QByteArray(drawing)).render(painter)
    return QIcon(pixmap)


def _palette(chosen: Colours) -> QPalette:
    palette = QPalette(QColor(chosen.window), QColor(chosen.window))
    for role, name in _ROLES.items():
        palette.setColor(role, QColor(getattr(chosen, name)))
    for role in (QPalette.ColorRole.WindowText, QPalette.ColorRole.Text, QPalette.ColorRole.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(chosen.ghost))
    return palette
