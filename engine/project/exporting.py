"""Writing out documents, the memory and the glossary. No export takes the place of a file that came in."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from pathlib import Path, PurePath
from typing import TypeVar

from engine.base.errors import Cancelled, PhrasewellError
from engine.base.paths import write_aside
from engine.base.progress import Progress, silent
from engine.formats.documents import exported_name, write_document
from engine.formats.model import Translation, Unit, Warn
from engine.project.documents import original_of
from engine.project.drafts import awaits_translation
from engine.project.originals import refuse_originals, remember_exports
from engine.project.paragraphs import by_unit, translation_of
from engine.store.documents import Document
from engine.store.segments import Segment
from engine.store.store import Store

_Item = TypeVar("_Item")
_XLIFF_SUFFIXES = (".xlf", ".xliff")
_NUMBERS_SHOWN = 8


def export_documents(
    store: Store,
    output: Path,
    warn: Warn,
    progress: Progress = silent,
    form: str = "original",
    document_ids: Iterable[int] | None = None,
) -> list[Path]:
    """Write each document into the folder `output`, in the `form` original, xliff or review.

    One that fails does not keep the others from being written. A lone XLIFF or review table may be given a file name.
    """
    documents = _chosen(store, document_ids)
    paths = _destinations(store, documents, output, form, warn)
    written, faults = [], []
    for done, (document, path) in enumerate(zip(documents, paths, strict=True)):
        progress(f"Exporting {document.name}", done, len(documents))
        try:
            data = _WRITERS[form](store, document, store.segments.of(document.id), warn)
            with write_aside(path) as stream:
                stream.write(data)
            written.append(path)
        except Cancelled:
            raise
        except PhrasewellError as fault:
            faults.append(str(fault))
    remember_exports(store, written)
    if faults:
        others = f" The other {len(written)} of {len(documents)} documents were exported." if written else ""
        raise PhrasewellError(" ".join(faults[:_NUMBERS_SHOWN]) + others)
    return written


def export_paths(store: Store, output: Path, form: str, document_ids: Iterable[int] | None) -> list[Path]:
    """The files that `export_documents` would write."""
    return _destinations(store, _chosen(store, document_ids), output, form, lambda _told_on_export: None)


def export_memory(store: Store, path: Path, memory_id: int | None = None, progress: Progress = silent) -> int:
    """Write one memory or all as TMX, and give the number of entries."""
    from engine.formats.memories import write_tmx

    refuse_originals(store, [path])
    total = sum(memory.size for memory in store.entries.collections() if memory_id in (None, memory.id))
    with write_aside(path) as stream:
        entries = _reported(store.entries.in_order(memory_id), total, progress)
        write_tmx(stream, entries, store.source_language, store.target_language)
    return total


def export_glossary(
    store: Store, path: Path, glossary_id: int | None = None, progress: Progress = silent, suffix: str = ""
) -> int:
    """Write one glossary or all as TBX, CSV or XLSX, by `suffix` or that of `path`, and give the number of terms."""
    from engine.formats.glossaries import write_glossary

    refuse_originals(store, [path])
    total = sum(glossary.size for glossary in store.terms.collections() if glossary_id in (None, glossary.id))
    terms = _reported(store.terms.in_order(glossary_id), total, progress)
    languages = store.source_language, store.target_language
    if suffix in ("", path.suffix.lower()):
        write_glossary(path, terms, *languages)
        return total
    with tempfile.TemporaryDirectory() as folder, write_aside(path) as stream:
        named = Path(folder, f"glossary{suffix}")
        write_glossary(named, terms, *languages)
        stream.write(named.read_bytes())
    return total


def _chosen(store: Store, document_ids: Iterable[int] | None) -> list[Document]:
    wanted = None if document_ids is None else set(document_ids)
    documents = [document for document in store.documents.all() if wanted is None or document.id in wanted]
    if not documents:
        raise PhrasewellError(f"{store.folder}: the project has no document to export. Add one first.")
    return documents


def _as_original(store: Store, document: Document, segments: list[Segment], warn: Warn) -> bytes:
    translations: dict[str, Translation] = {}
    number = 1
    for parts in by_unit(segments):
        translation = translation_of(
            parts, number, store.source_language, store.target_language, lambda told: warn(f"{document.name}, {told}")
        )
        number += len(parts)
        if translation.target or document.bilingual:
            translations[parts[0].unit_id] = translation
    _warn_of_untranslated(document, segments, warn)
    return write_document(original_of(store, document), translations, warn)


def _as_xliff(store: Store, document: Document, segments: list[Segment], warn: Warn) -> bytes:
    from engine.formats.xliff.export import document_as_xliff

    if document.name.lower().endswith(_XLIFF_SUFFIXES):
        return _as_original(store, document, segments, warn)
    units = (
        Unit(str(number), one.source, True, one.target, one.status, one.locked, one.comment, one.match_rate, one.place)
        for number, one in enumerate(segments, 1)
    )
    return document_as_xliff(document.name, store.source_language, store.target_language, units)


def _as_review_table(store: Store, document: Document, segments: list[Segment], warn: Warn) -> bytes:
    from engine.project.review import review_table

    return review_table(store, document, segments)


_WRITERS: dict[str, Callable[[Store, Document, list[Segment], Warn], bytes]] = {
    "original": _as_original,
    "xliff": _as_xliff,
    "review": _as_review_table,
}


def _warn_of_untranslated(document: Document, segments: list[Segment], warn: Warn) -> None:
    numbers = [str(number) for number, one in enumerate(segments, 1) if awaits_translation(one)]
    if numbers:
        listed = ", ".join(numbers[:_NUMBERS_SHOWN]) + (", …" if len(numbers) > _NUMBERS_SHOWN else "")
        fate = "" if document.bilingual else " Their source text stands in the export."
        warn(f"{document.name}: {len(numbers)} of {len(segments)} segments are not translated ({listed}).{fate}")


def _destinations(store: Store, documents: Sequence[Document], output: Path, form: str, warn: Warn) -> list[Path]:
    names_a_file = output.suffix.lower() in {"xliff": _XLIFF_SUFFIXES, "review": (".docx",)}.get(form, ())
    if names_a_file and not output.is_dir() and len(documents) == 1:
        refuse_originals(store, [output])
        return [output]
    if output.is_file() or (names_a_file and not output.is_dir()):
        raise PhrasewellError(f"{output}: names a file. Name the folder into which the documents are to be written.")
    paths: dict[str, Path] = {}
    for document in documents:
        name = PurePath(document.name).with_name(_file_name(store, document, form))
        # The project may have been made on a system whose file names mean something else on this one.
        wanted = output / (name.name if name.anchor or ".." in name.parts else name)
        numbered = (wanted.with_stem(f"{wanted.stem} ({n})") if n > 1 else wanted for n in count(1))
        path = next(candidate for candidate in numbered if str(candidate).casefold() not in paths)
        if path != wanted:
            warn(f"{document.name}: is exported as {path.name}, because another document takes {wanted.name}.")
        paths[str(path).casefold()] = path
    refuse_originals(store, list(paths.values()))
    return list(paths.values())


def _file_name(store: Store, document: Document, form: str) -> str:
    name = PurePath(document.name).name
    if form == "review":
        return f"{name}.review.docx"
    if form == "xliff":
        return name if name.lower().endswith(_XLIFF_SUFFIXES) else f"{name}.xlf"
    return PurePath(exported_name(original_of(store, document))).name


def _reported(items: Iterable[_Item], total: int, progress: Progress) -> Iterator[_Item]:
    for done, item in enumerate(items):
        if done % 1000 == 0:
            progress("Exporting", done, total)
        yield item
