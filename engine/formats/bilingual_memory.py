"""Bilingual files read as memories: their finished translations only."""

from collections.abc import Iterator

from engine.formats import po, sdlppx
from engine.formats.archive import Archive
from engine.formats.imported_file import ImportedFile
from engine.formats.language_choice import choose_pair, fit, wrong_languages
from engine.formats.model import Original
from engine.formats.xliff.document import File, XliffDocument
from engine.formats.xliff.format import part_of, xliff_parts
from engine.records import Entry, Status
from engine.text.tagged import Text


def xliff_entries(file: ImportedFile) -> Iterator[Entry]:
    return _entries(file, XliffDocument(_original(file), file.warn).files)


def package_entries(file: ImportedFile) -> Iterator[Entry]:
    original = _original(file)
    if file.suffix in sdlppx.FORMAT.suffixes:
        archive, parts = sdlppx.package_parts(original)
    else:
        parts = xliff_parts(archive := Archive(original.data, original.name))
    documents = [XliffDocument(part_of(original, archive, part), file.warn) for part in parts]
    return _entries(file, [part for document in documents for part in document.files])


def po_entries(file: ImportedFile) -> Iterator[Entry]:
    """A catalogue names only its target language. If that is the project's source, it is read backwards."""
    language, pairs = po.finished_pairs(_original(file), file.warn)
    source_language, target_language = file.languages
    is_backwards = fit(language, source_language) > fit(language, target_language)
    if is_backwards:
        file.warn(f"{file.name}: is translated into {language}, so it was read with source and target swapped.")
    elif language and not fit(language, target_language):
        raise file.error(wrong_languages([language], *file.languages))
    for pair in pairs:
        source, target = pair[::-1] if is_backwards else pair
        yield Entry(Text.of(source), Text.of(target), file.name)


def _original(file: ImportedFile) -> Original:
    return Original(file.name, file.read_all(), *file.languages, file.encoding)


def _entries(file: ImportedFile, parts: list[File]) -> Iterator[Entry]:
    finished: list[Entry] = []
    drafts: list[Entry] = []
    directions = [_direction(part, file.languages) for part in parts]
    if parts and not any(directions):
        codes = (code for part in parts for code in (part.source_language, part.target_language))
        raise file.error(wrong_languages(codes, *file.languages))
    for part, direction in zip(parts, directions, strict=True):
        document = part.element.get("original") or file.name
        for segment, unit in part.segments if direction else ():
            if unit.source.plain.strip() and unit.target.plain.strip():
                source, target = (unit.source, unit.target)[::direction]
                is_finished = segment.status() in (Status.CONFIRMED, None)
                (finished if is_finished else drafts).append(Entry(source, target, document))
    if drafts:
        fate = "were left out" if finished else "were taken, as it has no confirmed ones"
        file.warn(f"{file.name}: its {len(drafts):,} unconfirmed translations {fate}.")
    yield from finished or drafts


def _direction(part: File, languages: tuple[str, str]) -> int:
    """1 for the project's own direction, -1 for the opposite, 0 for other languages."""
    source, target = part.source_language or languages[0], part.target_language
    if not target:
        target = languages[0] if fit(source, languages[1]) > fit(source, languages[0]) else languages[1]
    chosen = choose_pair((source, target), *languages)
    return 0 if None in chosen else 1 if chosen == (0, 1) else -1
