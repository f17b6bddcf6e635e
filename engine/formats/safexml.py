"""Reading XML without DTDs or outside entities, and writing it back."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import IO, TypeAlias

from lxml import etree

from engine.base import limits
from engine.base.errors import PhrasewellError
from engine.formats.decoding import decode, open_text
from engine.formats.refusals import too_deep

Element: TypeAlias = etree._Element

XML_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"

_CHUNK = 1 << 18
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ILLEGAL_BYTES = bytes(set(range(32)) - set(b"\t\n\r"))
_ILLEGAL_REFERENCE = re.compile(rb"&#(?:[xX]0*(?:[0-8bcefBCEF]|1[0-9a-fA-F])|0*(?:[0-8]|1[124-9]|2\d|3[01]));")
_TOO_DEEP = "boolean(" + "/*" * (limits.NESTING_DEPTH + 1) + ")"


def parse(data: bytes, name: str, languages: Sequence[str] = (), encoding: str = "") -> Element:
    """The root element. `name` is how an error names the file; the rest is as for `decoding.decode`."""
    text = decode(data, name, languages, encoding, _declared(data)).text
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities="internal", load_dtd=False, no_network=True, huge_tree=True
    )
    try:
        root = etree.fromstring(_legal(text.lstrip()), parser)
    except etree.XMLSyntaxError as error:
        raise _damaged(name, error) from error
    if root.xpath(_TOO_DEEP):
        raise too_deep(name)
    return root


def iterparse(
    stream: IO[bytes], name: str, tags: Sequence[str], languages: Sequence[str] = (), encoding: str = ""
) -> Iterator[Element]:
    """Each finished element named in `tags` (`{*}tu`), from a seekable stream. Call `release` when done with one."""
    stream.seek(0)
    text = open_text(stream, name, languages, encoding, _declared(stream.read(200)))
    parser = etree.XMLPullParser(
        ("end",), tag=tags, encoding="utf-8", resolve_entities="internal", load_dtd=False, no_network=True
    )
    try:
        chunk = text.read(_CHUNK).lstrip()
        while chunk:
            following = text.read(_CHUNK)
            # A character reference must not be cut in two, or an illegal one would slip through.
            cut = chunk.rfind("&", -12) if following else -1
            if cut > 0:
                chunk, following = chunk[:cut], chunk[cut:] + following
            parser.feed(_legal(chunk))
            yield from (element for _, element in parser.read_events())
            chunk = following
        parser.close()
        yield from (element for _, element in parser.read_events())
    except etree.XMLSyntaxError as error:
        raise _damaged(name, error) from error
    finally:
        if not stream.closed:
            text.detach()


def release(element: Element) -> None:
    """Free an element from `iterparse` and its earlier siblings."""
    element.clear()
    parent = element.getparent()
    while parent is not None and element.getprevious() is not None:
        del parent[0]


def serialise(root: Element) -> bytes:
    """The whole document in UTF-8, with its doctype and the comments around the root."""
    tree = root.getroottree()
    return etree.tostring(tree, encoding="UTF-8", xml_declaration=True, standalone=tree.docinfo.standalone or None)


def xml_safe(text: str) -> str:
    """`text` without the characters that XML cannot hold. Word's vertical tab and form feed become line breaks."""
    return _ILLEGAL.sub(lambda found: "\n" if found[0] in "\x0b\x0c" else "", text)


def local_name(element: Element) -> str:
    """The name without its namespace; empty for a comment or a processing instruction."""
    tag = element.tag
    return _without_namespace(tag) if isinstance(tag, str) else ""


def namespace(element: Element) -> str:
    """The element's namespace in braces, ready to stand before a local name."""
    tag = str(element.tag)
    return tag[: tag.find("}") + 1]


@lru_cache(maxsize=4096)
def _without_namespace(tag: str) -> str:
    return tag.rpartition("}")[2]


def _declared(head: bytes) -> str:
    found = _DECLARED.match(head[:200])
    return found[1].decode() if found else ""


def _legal(text: str) -> bytes:
    """Several tools write control characters that XML forbids; refusing their files would help nobody."""
    return _ILLEGAL_REFERENCE.sub(b"", text.encode().translate(None, _ILLEGAL_BYTES))


def _damaged(name: str, error: etree.XMLSyntaxError) -> PhrasewellError:
    cause = re.sub(r",? line \d+, column \d+$", "", error.msg or "it is empty").strip()
    if "depth" in cause:
        return too_deep(name)
    return PhrasewellError(
        f"{name}, line {error.lineno or 1}: the XML is damaged or cut off ({cause}). "
        "Export the file again from the program that made it."
    )
