"""Files from other tools, through a whole project: the joins between formats, segments and exports."""

import csv

import pytest

from engine.formats.documents import SUFFIXES, load_original, write_document
from engine.project.documents import add_documents
from engine.project.exporting import export_documents
from engine.project.pretranslation import copy_sources
from engine.project.project import Project
from engine.project.review import read_review
from tests import needs

FOLDER = needs.shared("data/formats")
ROWS = csv.DictReader((FOLDER / "expected.tsv").read_text(encoding="utf-8").splitlines(), delimiter="\t")
LANGUAGES = {row["file"]: (row["source_lang"] or "en", row["target_lang"] or "de") for row in ROWS}
LANGUAGES["sdlppx/studio-2017.sdlppx"] = ("en-US", "fr-CA")
NOT_DOCUMENTS = ("glossary", "srx")
NAMES = sorted(
    path.relative_to(FOLDER).as_posix()
    for path in FOLDER.glob("*/*")
    if path.suffix in SUFFIXES and path.parent.name not in NOT_DOCUMENTS
)


@pytest.mark.parametrize("name", NAMES)
def test_a_real_file_goes_in_and_comes_back(tmp_path, name):
    source, target = LANGUAGES.get(name, ("en", "de"))
    with Project.create(tmp_path / "project", source, target) as project:
        store, told = project.store, []
        add_documents(project, [FOLDER / name], print)
        [untouched] = export_documents(store, tmp_path / "untouched", print)
        original = load_original(FOLDER / name, store.source_language, store.target_language)
        assert untouched.read_bytes() == write_document(original, {}, print)

        copy_sources(project, pseudo=True)
        translated = store.segments.of()
        export_documents(store, tmp_path / "translated", told.append)
        assert [warning for warning in told if "tag" in warning or "not translated" in warning] == []

        [table] = export_documents(store, tmp_path / "review", print, form="review")
        assert not read_review(project, table, pytest.fail)
        add_documents(project, [FOLDER / name], print)
        assert store.segments.of() == translated
