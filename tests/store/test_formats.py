"""A project of each format version opens whole. A released fixture is never made again: add the next one."""

import gzip
import json
from pathlib import Path

import pytest

from engine.formats.documents import load_original, read_document
from engine.project.exporting import export_documents
from engine.project.project import Project
from engine.project.segmenting import rules_name
from engine.store.schema import MIGRATIONS
from engine.text.tagged import Text
from tests.cli.running import succeed

FIXTURES = Path(__file__).parent / "fixtures"
VERSIONS = range(1, len(MIGRATIONS) + 1)
SETTINGS = ("translation.author", "translation.minimum_match", "web.send")


def unpacked(version, folder):
    (folder / "project.sqlite").write_bytes(gzip.decompress((FIXTURES / f"format-{version}.sqlite.gz").read_bytes()))
    return folder


def everything(folder, output):
    kinds = ("segments", "memory", "glossary", "documents", "imports", "requests")
    found = {kind: succeed("list", folder, kind, "--json").records for kind in kinds}
    with Project.open(folder) as project:
        store = project.store
        found["history"] = [{"target": one.target.plain, "origin": one.origin} for one in store.segments.history(1)]
        found["pages"] = [page._asdict() for page in store.pages.in_order()]
        found["decisions"] = [
            {"words": sorted(store.words.all()), "rejected": sorted(store.rejections.of("lid"))},
            {"dismissed": sorted(store.dismissals.of(2)), "rules": rules_name(store)},
            {key: store.settings.get(key) for key in SETTINGS},
        ]
        # Each translation must still find its place in its file.
        found["exports"] = [
            {"name": path.name, "text": [(unit.target or unit.source).plain for unit in units_of(path)]}
            for path in export_documents(store, output, pytest.fail)
        ]
    return found


def units_of(path):
    return read_document(load_original(path, "en-GB", "de"), print)


@pytest.mark.parametrize("version", VERSIONS)
def test_it_opens_whole(tmp_path, version):
    found = everything(unpacked(version, tmp_path), tmp_path / "out")
    for kind, records in json.loads((FIXTURES / f"format-{version}.json").read_text(encoding="utf-8")).items():
        # A later release may add keys.
        assert [{key: one[key] for key in record} for one, record in zip(found[kind], records, strict=True)] == records


@pytest.mark.parametrize("version", VERSIONS)
def test_it_has_the_tables_of_a_new_project_and_work_goes_on(tmp_path, version):
    with Project.open(unpacked(version, tmp_path)) as old, Project.create(tmp_path / "new", "en", "de") as new:
        assert shape(old.store.database) == shape(new.store.database)
        entries = old.store.entries.count()
        old.edit(1, Text.of("Deckel auf."))
        assert old.confirm(1).propagated == (3,)
        assert old.store.entries.count() == entries


def shape(database):
    """The columns of each table and index."""
    return database.rows(
        "SELECT m.name, c.name FROM sqlite_master m, pragma_table_info(m.name) c "
        "UNION SELECT m.name, c.name FROM sqlite_master m, pragma_index_info(m.name) c ORDER BY 1, 2"
    )
