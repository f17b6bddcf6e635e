import re

from engine.records import Entry
from engine.store.importing import importing
from engine.text.tagged import Tag, TagKind, Text

_KINDS = {("", ""): TagKind.OPEN, ("/", ""): TagKind.CLOSE, ("", "/"): TagKind.EMPTY}


def text(marked):
    """`<1>`, `</1>` and `<2/>` stand for tags."""
    pieces = re.split(r"<(/?)(\d+)(/?)>", marked)
    tags = [Tag(_KINDS[a, b], int(n)) for a, n, b in zip(pieces[1::4], pieces[2::4], pieces[3::4], strict=True)]
    return Text.of(pieces[0], *(part for pair in zip(tags, pieces[4::4], strict=True) for part in pair))


def imported(store, pairs, name="memory"):
    with importing(store.entries) as staged:
        staged.add(name, (Entry(text(source), text(target), *rest) for source, target, *rest in pairs))
    return staged.collections[0]
