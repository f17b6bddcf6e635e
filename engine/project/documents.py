"""Adding documents, and new versions of them, and removing them."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path, PurePosixPath

from engine.base.errors import PhrasewellError
from engine.base.progress import Progress, silent
from engine.formats.documents import SUFFIXES, format_of, load_original, read_document
from engine.formats.model import Original, Unit, Warn
from engine.project import versions
from engine.project.files import files_in
from engine.project.notes import Notes
from engine.project.project import Project
from engine.project.segmenting import segment_units
from engine.store import backups
from engine.store.database import storable
from engine.store.documents import Document
from engine.store.segments import Segment
from engine.store.store import Store

_AS_VERSION = "If it is a new version, remove it and take it in as one (--replace), which keeps the translations."


@dataclass(frozen=True, slots=True)
class _Arrival:
    """A file that has been read, and is yet to be saved."""

    name: str
    path: str
    original: Original
    units: list[Unit]
    segments: list[Segment]
    earlier: Document | None
    earlier_units: list[Unit]


def add_documents(
    project: Project, paths: Sequence[Path], warn: Warn, progress: Progress = silent, encoding: str = ""
) -> list[Document]:
    """Add files, and the documents in folders, all or none. A file that was added before comes as its new version."""
    store = project.store
    documents = store.documents.all()
    by_path = {_comparable(document.path): document for document in documents}
    names = {document.name.casefold() for document in documents}
    notes = Notes()
    files = {_comparable(str(path.resolve())): (path, name) for path, name in files_in(paths, SUFFIXES, notes.add)}
    arrivals = []
    for key, (path, name) in files.items():
        earlier = by_path.get(key)
        free = earlier.name if earlier else _free_name(storable(name), path.resolve(), names)
        if not earlier and free != storable(name):
            notes.add(f"{path}: is added as {free}, since there is a {name} already. {_AS_VERSION}")
        names.add(free.casefold())
        arrivals.append(_read(store, path, free, earlier, notes.add, progress, encoding))
    return _save(project, arrivals, notes, warn)


def add_version(
    project: Project, document_id: int, path: Path, warn: Warn, progress: Progress = silent, encoding: str = ""
) -> Document:
    """Put a new version in a document's place. Its unchanged segments keep their translations."""
    documents = project.store.documents
    earlier = documents.get(document_id)
    names = {other.name.casefold() for other in documents.all() if other.id != document_id}
    name = _free_name(str(PurePosixPath(earlier.name).with_name(storable(path.name))), path.resolve(), names)
    notes = Notes()
    return _save(project, [_read(project.store, path, name, earlier, notes.add, progress, encoding)], notes, warn)[0]


def remove_documents(project: Project, document_ids: Iterable[int]) -> None:
    """The memory keeps what was confirmed in them, and a backup the rest."""
    _back_up(project.store)
    with project.journal.barrier():
        for document_id in document_ids:
            project.store.documents.remove(document_id)


def document_named(store: Store, name: str) -> Document:
    documents = store.documents.all()
    for document in documents:
        if document.name.casefold() == name.replace(os.sep, "/").casefold():
            return document
    known = ", ".join(document.name for document in documents) or "none"
    raise PhrasewellError(f"{store.folder}: there is no document named {name}. Its documents are: {known}.")


def original_of(store: Store, document: Document) -> Original:
    data = store.documents.data(document.id)
    name = PurePosixPath(document.name).name
    return Original(name, data, store.source_language, store.target_language, document.encoding)


def _read(
    store: Store, path: Path, name: str, earlier: Document | None, warn: Warn, progress: Progress, encoding: str
) -> _Arrival:
    progress(f"Reading {path.name}", 0, 0)
    original = load_original(path, store.source_language, store.target_language, encoding)
    units = read_document(original, warn)
    segments = segment_units(store, units, progress)
    if not segments:
        warn(f"{path}: has no text to translate.")
    earlier_units = read_document(original_of(store, earlier), lambda _told_before: None) if earlier else []
    return _Arrival(name, str(path.resolve()), original, units, segments, earlier, earlier_units)


def _save(project: Project, arrivals: list[_Arrival], notes: Notes, warn: Warn) -> list[Document]:
    store = project.store
    replacing = any(arrival.earlier for arrival in arrivals)
    if replacing:
        _back_up(store)
    with project.journal.barrier() if replacing else store.transaction():
        saved = [_save_one(store, arrival, notes.add) for arrival in arrivals]
    notes.tell(warn)
    documents = {document.id: document for document in store.documents.all()}
    return [documents[document_id] for document_id in saved]


def _save_one(store: Store, arrival: _Arrival, warn: Warn) -> int:
    original, segments = arrival.original, arrival.segments
    document_id = store.documents.save(
        arrival.earlier.id if arrival.earlier else None,
        *(arrival.name, arrival.path, original.encoding, format_of(original).bilingual, original.data),
    )
    if arrival.earlier:
        old = store.segments.of(document_id)
        segments = versions.carry_over(old, arrival.earlier_units, segments, arrival.units)
        kept = {segment.id for segment in segments}
        store.segments.archive(segment.id for segment in old if segment.id not in kept)
        store.segments.delete(segment.id for segment in old)
        warn(f"{arrival.name}: {versions.summary(old, segments)}")
    new_ids = iter(store.segments.new_ids(sum(not segment.id for segment in segments)))
    store.segments.save(Segment(segment.id or next(new_ids), document_id, *segment[2:]) for segment in segments)
    return document_id


def _back_up(store: Store) -> None:
    """Drafts are about to be dropped, so even a large project's backup is worth its cost."""
    store.database.require_writable()
    if backups.is_due(store.database) or not backups.is_quick(store.database):
        backups.back_up(store.database)


def _comparable(path: str) -> str:
    return os.path.normcase(storable(path))


def _free_name(name: str, path: Path, taken: set[str]) -> str:
    """Files of one name are told apart by a folder, so that each is exported under its own name."""
    return next(candidate for candidate in _names(name, path) if candidate.casefold() not in taken)


def _names(name: str, path: Path) -> Iterator[str]:
    yield name
    folder = storable(path.parent.name) or "copy"
    yield f"{folder}/{path.name}"
    yield from (f"{folder} ({number})/{path.name}" for number in count(2))
