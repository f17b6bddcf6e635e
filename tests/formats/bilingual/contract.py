"""What bilingual formats add to the contract: targets, states, locks, match rates and notes survive both ways."""

import csv
import re
from dataclasses import replace

import pytest

from engine.base.errors import PhrasewellError
from engine.formats.documents import write_document
from engine.formats.model import Original, Translation
from engine.records import Status
from engine.text.tagged import Text
from tests import needs
from tests.formats.contract import Contract, export, pseudo, units_of


def expected_counts(*folders):
    """The path, the two languages, and the counts of units and of usable ones, for each real file."""
    formats = needs.shared("data/formats")
    with (formats / "expected.tsv").open(encoding="utf-8") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["file"].split("/")[0] in folders]
    assert rows
    return [
        (
            formats / row["file"],
            row["source_lang"] or "en",
            row["target_lang"] or "fr",
            int(row["units"]),
            int(row["usable"]),
        )
        for row in rows
    ]


def as_read(unit):
    return Translation(unit.target, unit.status, unit.locked, unit.comment, unit.match_rate)


def edited(original, *changes):
    """The file after each unit in turn was changed by the fields in a dictionary; the others stay as they were read."""
    translations = {unit.id: as_read(unit) for unit in units_of(original)}
    for key, change in zip(list(translations), changes, strict=False):
        translations[key] = replace(translations[key], **change)
    return replace(original, data=write_document(original, translations, pytest.fail))


def typed(text, status=Status.DRAFT, **more):
    return {"target": Text.of(text), "status": status, **more}


class BilingualContract(Contract):
    has_match_rates = True

    def files(self, real):
        if not real:
            return [self.formatted()]
        counts = expected_counts(self.sample_folder)
        return [Original(path.name, path.read_bytes(), source, target) for path, source, target, _, _ in counts]

    def test_an_export_with_nothing_translated_is_the_original(self, real):
        for original in self.files(real):
            assert export(original, lambda source: None) == original.data
            assert edited(original).data == original.data

    def test_pseudo_translation_marks_all_that_shows_and_nothing_else(self, real):
        for original in self.files(real):
            before, after = self.inspect(original.data), self.inspect(export(original, pseudo))
            assert after.shown
            assert [text for text in after.shown if not re.fullmatch(r"(?s)\s*⟦.*⟧\s*", text)] == []
            assert after.concealed == before.concealed, original.name

    def test_copying_the_source_changes_no_text(self, real):
        for original in self.files(real):
            exported = replace(original, data=export(original, lambda source: source))
            assert [unit.target for unit in units_of(exported)] == [unit.source for unit in units_of(original)]

    # The tags of a bilingual file are the sender's, so none is merged or left out.
    test_unnoticeable_changes_need_no_tags = None
    test_formatting_of_a_whole_paragraph_needs_no_tag_and_survives = None

    def test_state_lock_rate_and_comment_come_back_and_can_be_changed_again(self):
        rate = 87 if self.has_match_rates else None
        first = [
            typed("Eins.", Status.CONFIRMED, locked=True),
            typed("Zwei.", comment="Why <so>?\nAsk.", match_rate=rate),
        ]
        second = [
            typed("Uno.", locked=False, comment="New"),
            typed("", Status.UNTRANSLATED, comment="", match_rate=None),
        ]
        original = self.simple("One.", "Two.", "Three.")
        for changes in (first, second):
            expected = [
                replace(as_read(unit), **change)
                for unit, change in zip(units_of(original), [*changes, {}], strict=True)
            ]
            original = edited(original, *changes)
            assert list(map(as_read, units_of(original))) == expected
            assert self.inspect(original.data).shown[-1] == "Three."

    def test_a_file_cut_off_anywhere_in_its_last_message_is_refused(self):
        data = export(self.simple("One.", "Two."), lambda source: "Übersetzung")
        for length in range(data.rindex(b"bersetzung"), data.rindex(b"bersetzung") + 10):
            with pytest.raises(PhrasewellError, match=rf"file\{self.suffix}.*cut off"):
                units_of(self.original(data[:length]))

    @pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
    @pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
    def test_saving_it_another_way_changes_nothing(self, encoding, line_end):
        clean = self.original(export(self.simple("Size – “big”."), lambda source: "Größe für Türen"))
        saved = self.original(clean.data.decode().replace("\n", line_end).encode(encoding))
        assert units_of(saved) == units_of(clean)
        assert self.inspect(export(saved, lambda source: "Größe 日本")).shown == ["Größe 日本"]
