"""XLIFF as a document format: by itself, or zipped with its skeleton as memoQ and others send it."""

from dataclasses import replace

from engine.base.errors import PhrasewellError
from engine.formats.archive import Archive
from engine.formats.model import Format, Original, Translations, Unit, Warn
from engine.formats.xliff.document import XliffDocument

_SUFFIXES = (".xlf", ".xliff", ".sdlxliff", ".mqxliff", ".mxliff")


def read_parts(original: Original, archive: Archive, parts: list[str], warn: Warn) -> list[Unit]:
    """The units of several XLIFF files in an archive, as one document."""
    return [
        replace(unit, id=f"{part}:{unit.id}", place=unit.place or (part.rpartition("/")[2] if len(parts) > 1 else ""))
        for part in parts
        for unit in XliffDocument(part_of(original, archive, part), warn).units()
    ]


def write_parts(original: Original, archive: Archive, parts: list[str], translations: Translations) -> dict[str, bytes]:
    """The new bytes of each part that changes."""
    written = {}
    for part in parts:
        own = {key.removeprefix(f"{part}:"): value for key, value in translations.items() if key.startswith(f"{part}:")}
        inner = part_of(original, archive, part)
        if (data := _write(inner, own, _already_told)) != inner.data:
            written[part] = data
    return written


def part_of(original: Original, archive: Archive, part: str) -> Original:
    return replace(original, name=f"{original.name}, {part}", data=archive.read(part))


def xliff_parts(archive: Archive) -> list[str]:
    parts = [part for part in archive.names if part.lower().endswith(_SUFFIXES) and not part.startswith("__MACOSX")]
    if not parts:
        raise PhrasewellError(f"{archive.name}: has no XLIFF file inside. Ask for the file again.")
    return parts


def _read(original: Original, warn: Warn) -> list[Unit]:
    return XliffDocument(original, warn).units()


def _write(original: Original, translations: Translations, warn: Warn) -> bytes:
    return XliffDocument(original, _already_told).translated(translations)


def _read_zipped(original: Original, warn: Warn) -> list[Unit]:
    archive = Archive(original.data, original.name)
    return read_parts(original, archive, xliff_parts(archive), warn)


def _write_zipped(original: Original, translations: Translations, warn: Warn) -> bytes:
    archive = Archive(original.data, original.name)
    return archive.patched(write_parts(original, archive, xliff_parts(archive), translations))


def _already_told(warning: str) -> None:
    """The faults of a file are reported when it is added."""


FORMAT = Format("XLIFF", _SUFFIXES, _read, _write, bilingual=True)
ZIPPED = Format("zipped XLIFF", (".mqxlz", ".xlz"), _read_zipped, _write_zipped, bilingual=True)
