"""New Word documents, for text that comes from no Word file."""

from collections.abc import Iterable
from dataclasses import dataclass

from lxml import etree

from engine.formats.archive import zipped
from engine.formats.inline import Kind, Piece, Style
from engine.formats.office.word_styles import RunMarkup
from engine.formats.office.word_writing import ParagraphWriter
from engine.formats.safexml import Element, serialise, xml_safe

_MAIN = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
W = f"{{{_MAIN}}}"
MARGIN = 1000
"""In twentieths of a point, as are all lengths here."""

_OPC = "http://schemas.openxmlformats.org/package/2006"
_LINK = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml"
_FRAME = {
    "[Content_Types].xml": f'<Types xmlns="{_OPC}/content-types">'
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    '<Default Extension="xml" ContentType="application/xml"/>'
    f'<Override PartName="/word/document.xml" ContentType="{_TYPE}.document.main+xml"/>'
    f'<Override PartName="/word/styles.xml" ContentType="{_TYPE}.styles+xml"/>'
    f'<Override PartName="/word/settings.xml" ContentType="{_TYPE}.settings+xml"/></Types>',
    "_rels/.rels": f'<Relationships xmlns="{_OPC}/relationships">'
    f'<Relationship Id="rId1" Type="{_LINK}/officeDocument" Target="word/document.xml"/></Relationships>',
    "word/_rels/document.xml.rels": f'<Relationships xmlns="{_OPC}/relationships">'
    f'<Relationship Id="rId1" Type="{_LINK}/styles" Target="styles.xml"/>'
    f'<Relationship Id="rId2" Type="{_LINK}/settings" Target="settings.xml"/></Relationships>',
    "word/styles.xml": f'<w:styles xmlns:w="{_MAIN}"><w:docDefaults><w:rPrDefault><w:rPr>'
    '<w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:cs="Arial"/><w:sz w:val="20"/><w:szCs w:val="20"/>'
    '</w:rPr></w:rPrDefault><w:pPrDefault><w:pPr><w:spacing w:before="40" w:after="80"/></w:pPr></w:pPrDefault>'
    "</w:docDefaults></w:styles>",
}


@dataclass(frozen=True, slots=True)
class Font:
    bold: bool = False
    italic: bool = False
    colour: str = ""
    points: float = 0


class WordBuilder:
    def __init__(self) -> None:
        self._root = etree.Element(f"{W}document", nsmap={"w": _MAIN})
        self.body = add(self._root, "body")
        self._styles: dict[Font, Style] = {}
        self._writers: dict[str, ParagraphWriter] = {}

    def paragraph(self, parent: Element, runs: Iterable[tuple[str, Font]], language: str) -> Element:
        if language not in self._writers:
            self._writers[language] = ParagraphWriter(W, language, turns=False)
        paragraph = add(parent, "p")
        pieces = [Piece(Kind.TEXT, xml_safe(text), self._style(font)) for text, font in runs]
        self._writers[language].write(paragraph, pieces, keeps_spacing=True)
        return paragraph

    def save(self, width: int, height: int, tracks_changes: bool = False) -> bytes:
        section = add(self.body, "sectPr")
        add(section, "pgSz", w=width, h=height, orient="landscape" if width > height else "portrait")
        add(section, "pgMar", top=MARGIN, right=MARGIN, bottom=MARGIN, left=MARGIN, header=0, footer=0, gutter=0)
        settings = etree.Element(f"{W}settings", nsmap={"w": _MAIN})
        if tracks_changes:
            add(settings, "trackRevisions")
        parts = {name: serialise(etree.fromstring(xml)) for name, xml in _FRAME.items()}
        return zipped(parts | {"word/settings.xml": serialise(settings), "word/document.xml": serialise(self._root)})

    def _style(self, font: Font) -> Style:
        if font not in self._styles:
            properties = etree.Element(f"{W}rPr", nsmap={"w": _MAIN})
            wanted = {"b": int(font.bold), "i": int(font.italic), "color": font.colour, "sz": round(font.points * 2)}
            for name, value in wanted.items():
                if value:
                    add(properties, name, val=value)
            self._styles[font] = Style(markup=RunMarkup(properties, None, ()))
        return self._styles[font]


def add(parent: Element, name: str, /, **attributes: object) -> Element:
    return etree.SubElement(parent, W + name, {W + key: str(value) for key, value in attributes.items()})
