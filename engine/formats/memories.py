"""The way in and out for translation memories, whatever their format."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

from engine.base import limits
from engine.base.progress import Progress, silent
from engine.formats.bitext import read_pairs, with_progress
from engine.formats.imported_file import ImportedFile, open_imported, xml_root
from engine.formats.model import Warn
from engine.records import Entry

_BILINGUAL = (".xlf", ".xliff", ".sdlxliff", ".mqxliff", ".mxliff", ".po", ".sdlppx", ".sdlrpx", ".mqxlz", ".xlz")
MEMORY_SUFFIXES = (".tmx", ".tsv", ".gz", ".txt", ".csv", ".xlsx", ".xls", ".ods", *_BILINGUAL)

_PO_ENTRY = re.compile(r'(?:^|\r)msgid\s+"', re.MULTILINE)
_GLOSSARY_ROOTS = ("martif", "tbx", "mtf")


def read_memory(
    path: Path, source_language: str, target_language: str, warn: Warn, progress: Progress = silent, encoding: str = ""
) -> Iterator[Entry]:
    """The entries in the order of the file. An error may come after some of them: the caller then keeps none."""
    with open_imported(path, (source_language, target_language), encoding, warn) as file:
        count = 0
        for count, entry in enumerate(with_progress(file, _entries(file), progress), 1):
            if max(len(entry.source.plain), len(entry.target.plain)) > limits.SEGMENT_CHARACTERS:
                file.skip(f"entry {count}", f"it is longer than the limit of {limits.SEGMENT_CHARACTERS:,} characters")
            else:
                yield entry
        if not count:
            raise file.error("has no translations.")


def write_tmx(stream: IO[bytes], entries: Iterable[Entry], source_language: str, target_language: str) -> None:
    """Write TMX 1.4b in UTF-8, with tags, dates, authors and documents."""
    from engine.formats import tmx

    tmx.write_tmx(stream, entries, source_language, target_language)


def _entries(file: ImportedFile) -> Iterator[Entry]:
    """Content decides before the suffix does. The readers are imported late, as lxml is slow to load."""
    from engine.formats import bilingual_memory, tmx

    if file.suffix in (".sdltm", ".mtm", ".tmw"):
        raise file.error("is in another tool's own format. Export it from that tool as TMX, and add that.")
    if file.is_binary():
        return bilingual_memory.package_entries(file) if file.suffix in _BILINGUAL else read_pairs(file)
    head = file.head()
    root = xml_root(head)
    if root == "tmx":
        return tmx.read_tmx(file)
    if root == "xliff":
        return bilingual_memory.xliff_entries(file)
    if root in _GLOSSARY_ROOTS:
        raise file.error("is a glossary, not a memory. Add it as a glossary.")
    if _PO_ENTRY.search(head):
        return bilingual_memory.po_entries(file)
    if not head.strip():
        raise file.error("is empty.")
    if (file.suffix in (".tmx", ".xml", *_BILINGUAL) and (root or "\t" not in head)) or head.startswith("<?xml"):
        raise file.error("is not TMX, XLIFF or PO inside. Check its extension, or export it again as TMX.")
    return read_pairs(file)
