"""The way in and out for every document: find its format, read its units, write its translations."""

import gc
import importlib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath

from engine.base import limits
from engine.base.errors import PhrasewellError
from engine.formats.archive import Archive
from engine.formats.mending import mend_translations
from engine.formats.model import Format, Original, Translations, Unit, Warn
from engine.formats.refusals import encrypted, too_deep

# Each module has a FORMAT, or the name after the colon. They are slow to load, so are imported on first use.
_MODULES = {
    "office.docx": (".docx", ".docm", ".dotx", ".dotm"),
    "office.pptx": (".pptx", ".pptm", ".ppsx", ".potx"),
    "office.xlsx": (".xlsx", ".xlsm", ".xltx"),
    "office.odt": (".odt", ".ott"),
    "office.pdf": (".pdf",),
    "plain.html": (".html", ".htm", ".xhtml"),
    "plain.markdown": (".md", ".markdown"),
    "plain.txt": (".txt", ".text"),
    "plain.subtitles": (".srt", ".vtt"),
    "plain.json": (".json", ".arb"),
    "xliff.format": (".xlf", ".xliff", ".sdlxliff", ".mqxliff", ".mxliff"),
    "xliff.format:ZIPPED": (".mqxlz", ".xlz"),
    "po": (".po", ".pot"),
    "sdlppx": (".sdlppx", ".sdlrpx"),
}
_BY_SUFFIX = {suffix: module for module, suffixes in _MODULES.items() for suffix in suffixes}
SUFFIXES = tuple(_BY_SUFFIX)

_SAVE_AS = {
    **dict.fromkeys((".doc", ".dot", ".rtf", ".pages", ".wpd"), ".docx"),
    **dict.fromkeys((".xls", ".xlsb", ".ods", ".numbers", ".csv"), ".xlsx"),
    **dict.fromkeys((".ppt", ".pps", ".odp", ".key"), ".pptx"),
}
_ZIPPED = (".docx", ".pptx", ".xlsx", ".odt", ".sdlppx", ".mqxlz")
_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_OLD_OFFICE_STREAMS = {"WordDocument": ".doc", "PowerPoint Document": ".ppt", "Workbook": ".xls"}


def load_original(path: Path, source_language: str, target_language: str, encoding: str = "") -> Original:
    """Read a file from disk, unless it is past the limit."""
    try:
        _check_size(path.name, path.stat().st_size)
        return Original(path.name, path.read_bytes(), source_language, target_language, encoding)
    except OSError as error:
        raise PhrasewellError(f"{path}: cannot be read ({error.strerror or error}).") from error


def format_of(original: Original) -> Format:
    """The format that the suffix names. A file whose content is something else is refused with the remedy."""
    name, suffix = original.name, PurePath(original.name).suffix.lower()
    _check_size(name, len(original.data))
    actual = _suffix_by_content(original)
    if old := next((kind for kind in (actual, suffix) if kind in _SAVE_AS and (kind == actual or not actual)), ""):
        raise PhrasewellError(
            f"{name}: is a {old} file, which cannot be translated as it is. "
            f"Open it in its own program or in LibreOffice, save it as {_SAVE_AS[old]}, and add that."
        )
    if actual in _BY_SUFFIX and _BY_SUFFIX[actual] != _BY_SUFFIX.get(suffix):
        raise PhrasewellError(f"{name}: is really a {actual} file. Rename it to end in {actual}, and add it again.")
    if suffix not in _BY_SUFFIX:
        raise PhrasewellError(f"{name}: is not a kind of document that can be translated: {', '.join(SUFFIXES)}.")
    expected = _MODULES[_BY_SUFFIX[suffix]][0]
    if expected != actual and (actual or expected in (*_ZIPPED, ".pdf")):
        cause = "is empty" if not original.data else f"is not a {suffix} file inside"
        raise PhrasewellError(f"{name}: {cause}. Check its extension, or ask for the file again.")
    module, _, attribute = _BY_SUFFIX[suffix].partition(":")
    found: Format = getattr(importlib.import_module(f"engine.formats.{module}"), attribute or "FORMAT")
    return found


def exported_name(original: Original) -> str:
    suffix = format_of(original).written_suffix
    return PurePath(original.name).stem + suffix if suffix else original.name


def read_document(original: Original, warn: Warn) -> list[Unit]:
    with _working_on(original):
        document_format = format_of(original)
        if original.data.startswith(_ZIP):
            Archive(original.data, original.name).verify()
        units = document_format.read(original, warn)
    for number, unit in enumerate(units, 1):
        if len(unit.source.plain) > limits.SEGMENT_CHARACTERS:
            raise PhrasewellError(
                f"{original.name}, {unit.place or f'paragraph {number}'}: is longer than "
                f"{limits.SEGMENT_CHARACTERS:,} characters, which is the limit. Break it into paragraphs."
            )
    return units


def write_document(original: Original, translations: Translations, warn: Warn) -> bytes:
    """The original with the translations in it. Faulty tags are mended, and a warning names each such segment."""
    document_format = format_of(original)
    with _working_on(original):
        if document_format.bilingual:
            units = document_format.read(original, lambda _told_on_import: None)
            translations = mend_translations(units, translations, original.name, warn)
        return document_format.write(original, translations, warn)


def _check_size(name: str, size: int) -> None:
    if size > limits.DOCUMENT_BYTES:
        raise PhrasewellError(f"{name}: is larger than {limits.DOCUMENT_BYTES >> 20} MB, which is the limit.")


@contextmanager
def _working_on(original: Original) -> Iterator[None]:
    # A long document makes objects by the million and frees none, so collecting meanwhile only costs time.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    except MemoryError as error:
        raise PhrasewellError(f"{original.name}: is too large for this computer's memory. Split it.") from error
    except RecursionError as error:
        raise too_deep(original.name) from error
    finally:
        if was_collecting:
            gc.enable()


def _suffix_by_content(original: Original) -> str:
    """The suffix that the first bytes call for; empty for text."""
    data = original.data
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise encrypted(original.name)
        streams = _OLD_OFFICE_STREAMS.items()
        return next((suffix for stream, suffix in streams if stream.encode("utf-16-le") in data), ".doc")
    if data.startswith(b"{\\rtf"):
        return ".rtf"
    if data.startswith(b"%PDF-") or (original.name.lower().endswith(".pdf") and b"%PDF-" in data[:1024]):
        return ".pdf"
    return _suffix_of_archive(Archive(data, original.name)) if data.startswith(_ZIP) else ""


def _suffix_of_archive(archive: Archive) -> str:
    if any(name.lower().endswith(".sdlproj") for name in archive.names):
        return ".sdlppx"
    if "content.xml" in archive:
        stated = b"".join(archive.read(part) for part in ("mimetype", "META-INF/manifest.xml") if part in archive)
        kind = re.search(rb"opendocument\.(text|spreadsheet|presentation)", stated)
        return {b"spreadsheet": ".ods", b"presentation": ".odp"}.get(kind[1] if kind else b"", ".odt")
    if "_rels/.rels" in archive:
        main = re.search(rb"""Target=["']/?(word|ppt|xl)/""", archive.read("_rels/.rels").replace(b"\0", b""))
        return {b"word": ".docx", b"ppt": ".pptx", b"xl": ".xlsx"}[main[1]] if main else ".zip"
    is_wrapper = archive.name.lower().endswith(_MODULES["xliff.format:ZIPPED"])
    return ".mqxlz" if is_wrapper else ".zip"
