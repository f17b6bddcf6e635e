"""Read every real memory, glossary, bilingual file and SRX file, and compare with the counts of expected.tsv.

Each bilingual file is also pseudo-translated, exported and read back. The other documents are in `documents`.

python -m benchmarks.format_counts
"""

import csv
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.measure import DATA, print_table
from engine.formats.documents import exported_name, load_original, read_document, write_document
from engine.formats.glossaries import read_glossary
from engine.formats.memories import read_memory
from engine.formats.model import Translation, Unit
from engine.text.sentences import sentence_spans
from engine.text.srx import read_srx
from engine.text.tagged import Text

_FORMATS = DATA / "formats"
_Check = tuple[str, int, int]
"""What was counted, the expected count and ours."""


def _ignore(warning: str) -> None:
    """Skipped units show in the counts."""


def _round_trip(path: Path, source: str, target: str) -> tuple[list[Unit], _Check]:
    original = load_original(path, source, target)
    units = read_document(original, _ignore)
    marked = {unit.id: Translation(Text.of("⟦", unit.source, "⟧")) for unit in units}
    exported = replace(original, name=exported_name(original), data=write_document(original, marked, _ignore))
    returned = sum(unit.target == marked[unit.id].target for unit in read_document(exported, _ignore))
    return units, ("targets read back", len(units), returned)


def _counted(path: Path, source: str, target: str, units: int, usable: int) -> Iterator[_Check]:
    kind = path.parent.name
    if kind in ("tmx", "po"):
        yield "memory entries", usable, len(list(read_memory(path, source, target, _ignore)))
    if kind in ("tbx", "multiterm"):
        skipped: list[str] = []
        terms = list(read_glossary(path, source, target, skipped.append))
        yield f"usable entries, giving {len(terms)} terms", usable, units - len(skipped)
    elif kind != "tmx":
        read, round_trip = _round_trip(path, source, target)
        messages = {unit.id.partition(".")[0] for unit in read}
        yield ("messages", units, len(messages)) if kind == "po" else ("segments", usable, len(read))
        yield round_trip


def _checks() -> Iterator[tuple[Path, list[_Check]]]:
    with (_FORMATS / "expected.tsv").open(encoding="utf-8") as table:
        for name, source, target, units, usable in list(csv.reader(table, delimiter="\t"))[1:]:
            path = _FORMATS / name
            yield path, list(_counted(path, source or "en", target or "fr", int(units), int(usable)))
    for path in sorted(_FORMATS.glob("sdlppx/*")):
        yield path, [_round_trip(path, "en", "fr")[1]]
    for path in sorted(_FORMATS.glob("glossary/*")):
        terms = list(read_glossary(path, "en", "it" if "matecat" in path.name else "de", _ignore))
        yield path, [(f"is read, giving {len(terms)} terms", 1, int(bool(terms)))]
    for path in sorted(_FORMATS.glob("srx/*")):
        spans = sentence_spans("Er kommt heute. Sie geht morgen.", "de", read_srx(path.read_bytes(), path.name))
        yield path, [("sentences of a sample", 2, len(spans))]


def main() -> None:
    results = list(_checks())
    rows = [(path.relative_to(_FORMATS).as_posix(), *check) for path, checks in results for check in checks]
    print_table(("File", "Counted", "Expected", "Found"), rows)
    passed = sum(all(expected == found for _, expected, found in checks) for _, checks in results)
    print(f"\n{passed} of {len(results)} files pass")
    sys.exit(passed < len(results))


if __name__ == "__main__":
    main()
