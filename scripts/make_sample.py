"""Build the sample project's Word document from its readable source: `python -m scripts.make_sample`.

It knows as much Markdown as that source uses: two levels of heading, bullets, a table, bold and links.
"""

import re
from itertools import groupby

from engine.base.paths import RESOURCES
from engine.formats.archive import Archive
from engine.formats.office.word_building import MARGIN, W, WordBuilder, add
from engine.formats.safexml import Element, parse, serialise

_SOURCE = RESOURCES / "sample" / "quick-guide.md"
_PAGE = (11906, 16838)
_RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_NUMBERING_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.numbering+xml"
_STYLES = {"# ": "Title", "## ": "Heading1", "- ": "ListBullet"}
_BLOCK = re.compile(r"(#+ |- )?(.*)")
_INLINE = re.compile(r"\*\*(?P<bold>.+?)\*\*|\[(?P<link>.+?)\]\((?P<address>.+?)\)|[^*\[]+")
_BLUE = "1F4E79"
_NUMBERING = (
    f'<w:numbering xmlns:w="{W[1:-1]}"><w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0">'
    '<w:start w:val="1"/><w:numFmt w:val="bullet"/><w:pStyle w:val="ListBullet"/><w:lvlText w:val="•"/>'
    '<w:pPr><w:ind w:left="480" w:hanging="240"/></w:pPr></w:lvl></w:abstractNum>'
    '<w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num></w:numbering>'
)


def word_document(markdown: str) -> bytes:
    builder = WordBuilder()
    links: list[str] = []
    for is_table, lines in groupby(filter(None, markdown.splitlines()), key=lambda line: line.startswith("|")):
        if is_table:
            _table(builder.body, [line.strip("|").split("|") for line in lines if "---" not in line], links)
        else:
            for line in lines:
                _paragraph(builder.body, line, links)
    return _with_styles_and_links(Archive(builder.save(*_PAGE), _SOURCE.name), links)


def _paragraph(parent: Element, line: str, links: list[str]) -> None:
    [(marker, text), *_] = _BLOCK.findall(line)
    paragraph = add(parent, "p")
    if marker:
        add(add(paragraph, "pPr"), "pStyle", val=_STYLES[marker])
    for found in _INLINE.finditer(text):
        if found["link"]:
            links.append(found["address"])
            link = add(paragraph, "hyperlink")
            link.set(f"{{{_RELATIONSHIPS}}}id", f"link{len(links)}")
            run = add(link, "r")
            add(add(run, "rPr"), "rStyle", val="Hyperlink")
        else:
            run = add(paragraph, "r")
            if found["bold"]:
                add(add(run, "rPr"), "b")
        words = add(run, "t")
        words.text = found["link"] or found["bold"] or found[0]
        words.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")


def _table(body: Element, rows: list[list[str]], links: list[str]) -> None:
    width = (_PAGE[0] - 2 * MARGIN) // 3
    table = add(body, "tbl")
    properties = add(table, "tblPr")
    add(properties, "tblW", w=width * len(rows[0]), type="dxa")
    borders = add(properties, "tblBorders")
    for side in ("top", "bottom", "insideH"):
        add(borders, side, val="single", sz=4, color="BFBFBF")
    grid = add(table, "tblGrid")
    for _ in rows[0]:
        add(grid, "gridCol", w=width)
    for cells in rows:
        row = add(table, "tr")
        for text in map(str.strip, cells):
            _paragraph(add(row, "tc"), f"**{text}**" if cells is rows[0] else text, links)


def _with_styles_and_links(archive: Archive, links: list[str]) -> bytes:
    names = ("word/styles.xml", "word/_rels/document.xml.rels", "[Content_Types].xml")
    styles, relationships, types = parts = [parse(archive.read(name), name) for name in names]
    _define_styles(styles)
    _add_sibling(types, PartName="/word/numbering.xml", ContentType=_NUMBERING_TYPE)
    _add_sibling(relationships, Id="numbering", Type=f"{_RELATIONSHIPS}/numbering", Target="numbering.xml")
    for number, address in enumerate(links, 1):
        kind = f"{_RELATIONSHIPS}/hyperlink"
        _add_sibling(relationships, Id=f"link{number}", Type=kind, Target=address, TargetMode="External")
    changed = dict(zip(names, map(serialise, parts), strict=True))
    return archive.patched(changed | {"word/numbering.xml": _NUMBERING.encode()})


def _add_sibling(parent: Element, **attributes: str) -> None:
    parent.append(parent.makeelement(parent[-1].tag, attributes))


def _define_styles(styles: Element) -> None:
    def define(style_id: str, name: str, kind: str = "paragraph") -> Element:
        style = add(styles, "style", type=kind, styleId=style_id)
        add(style, "name", val=name)
        return style

    for style_id, name, points in (("Title", "Title", 20), ("Heading1", "heading 1", 13)):
        heading = define(style_id, name)
        layout = add(heading, "pPr")
        add(layout, "keepNext")
        add(layout, "spacing", before=280, after=120)
        font = add(heading, "rPr")
        add(font, "b")
        add(font, "color", val=_BLUE)
        add(font, "sz", val=2 * points)
    add(add(add(define("ListBullet", "List Bullet"), "pPr"), "numPr"), "numId", val=1)
    font = add(define("Hyperlink", "Hyperlink", "character"), "rPr")
    add(font, "color", val=_BLUE)
    add(font, "u", val="single")


if __name__ == "__main__":
    _SOURCE.with_suffix(".docx").write_bytes(word_document(_SOURCE.read_text(encoding="utf-8")))
