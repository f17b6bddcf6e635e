"""Small Word files for tests, and a reader of them that shares nothing with ours."""

import re
from html import escape
from xml.etree import ElementTree

from engine.formats.archive import zipped
from engine.formats.model import Original
from tests.formats.contract import ADDRESS, Reading, parts_of

LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
NAMESPACES = (
    f'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="{LINKS}" '
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" xmlns:v="urn:schemas-microsoft-com:vml" '
    'xmlns:wp="http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing"'
)
_OPC = "http://schemas.openxmlformats.org/package/2006"
_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml"


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{escape(text)}</w:t></w:r>'


def paragraph(*content):
    return "<w:p>" + "".join(part if part.startswith("<") else run(part) for part in content) + "</w:p>"


def field_mark(kind):
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


def field_start(instruction):
    return f"{field_mark('begin')}<w:r><w:instrText>{instruction}</w:instrText></w:r>{field_mark('separate')}"


def field(instruction, result):
    return field_start(instruction) + run(result) + field_mark("end")


def word_file(body, source="en", target="de", **parts):
    """`parts` are further parts by their kind, such as `endnotes`, each given without its root element."""
    types = "".join(f'<Override PartName="/word/{kind}.xml" ContentType="{_TYPE}.{kind}+xml"/>' for kind in parts)
    links = "".join(f'<Relationship Id="{kind}" Type="{LINKS}/{kind}" Target="{kind}.xml"/>' for kind in parts)
    files = {
        "[Content_Types].xml": f'<Types xmlns="{_OPC}/content-types">{types}'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Override PartName="/word/document.xml" ContentType="{_TYPE}.document.main+xml"/></Types>',
        "_rels/.rels": f'<Relationships xmlns="{_OPC}/relationships">'
        f'<Relationship Id="a" Type="{LINKS}/officeDocument" Target="word/document.xml"/></Relationships>',
        "word/_rels/document.xml.rels": f'<Relationships xmlns="{_OPC}/relationships">{links}<Relationship Id="link" '
        f'Type="{LINKS}/hyperlink" Target="{escape(ADDRESS)}" TargetMode="External"/></Relationships>',
        "word/document.xml": f"<w:document {NAMESPACES}><w:body>{body}</w:body></w:document>",
        **{f"word/{kind}.xml": f"<w:{kind} {NAMESPACES}>{xml}</w:{kind}>" for kind, xml in parts.items()},
    }
    return Original("file.docx", zipped({name: xml.encode() for name, xml in files.items()}), source, target)


def body_of(data):
    return parts_of(data)["word/document.xml"].decode()


def name_of(element):
    return element.tag.rpartition("}")[2]


def attribute(element, name):
    return next((value for key, value in element.items() if key.rpartition("}")[2] == name), None)


def read_word(data):
    parts, reading = parts_of(data), Reading()
    for name in sorted(parts):
        if re.fullmatch(r"word/(document|footnotes|endnotes|comments|header\d*|footer\d*)\.xml", name):
            _walk(ElementTree.fromstring(parts[name]), reading, None, ())
    reading.shown = [text for text in reading.shown if text]
    reading.concealed.sort()
    return reading


def _walk(element, reading, line, looks):
    name = name_of(element)
    if name == "p":
        line = len(reading.shown)
        reading.shown.append("")
    elif name in ("del", "moveFrom", "instrText", "oMath") or (name == "r" and element.find("*/{*}vanish") is not None):
        reading.concealed.append("".join(element.itertext()))
        return
    elif name == "hyperlink":
        looks = ("link",)
    elif name == "r":
        found = {"bold": element.find("*/{*}b"), "highlight": element.find("*/{*}highlight")}
        looks = (*looks, *(look for look, mark in found.items() if mark is not None))
        reading.languages |= {attribute(language, "val") for language in element.iterfind("*/{*}lang")}
    elif name == "t":
        reading.shown[line] += element.text or ""
        reading.emphasised |= {(look, element.text) for look in looks}
    elif name in ("tab", "br") and not element.attrib:
        reading.shown[line] += "\t" if name == "tab" else "\n"
    elif name == "bidi":
        reading.right_to_left = attribute(element, "val") != "0"
    elif name in ("bookmarkStart", "bookmarkEnd", "fldChar", "drawing", "pict") or name.endswith("Reference"):
        reading.concealed.append(f"{name} {sorted(element.items())}")
    for child in element:
        _walk(child, reading, line, looks)
