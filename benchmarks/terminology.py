"""How many enforced terms the translations of the WMT25 terminology sets have.

    python -m benchmarks.terminology [--neural MODEL]

As in the task, each sentence comes with its own terms. A term counts if its letters stand in the translation in any
case. The memory is docs en-de, or docs ru-en turned round.
"""

import argparse
import tempfile
from collections import defaultdict
from pathlib import Path

from benchmarks import corpora
from benchmarks.measure import DATA, print_table
from engine.formats.bitext import read_bitext
from engine.records import Entry, Term, TermRule
from engine.store.importing import importing
from engine.store.store import Store
from engine.suggest.engine import Engine
from engine.terms.matching import contains_term


def _measure(target: str, model: str, folder: Path) -> list[str]:
    with Store.create(folder, "en", target) as store, importing(store.entries) as batch:
        store.settings.set("neural.model", model)
        pairs = read_bitext(corpora.split("docs/en-de" if target == "de" else "docs/ru-en", "train"))
        batch.add("docs", pairs if target == "de" else (Entry(one.target, one.source, one.document) for one in pairs))
    terms = defaultdict(list)
    for line in (DATA / "terminology" / f"en-{target}" / "terms.tsv").read_text(encoding="utf-8").splitlines():
        sentence, *sides = line.split("\t")
        terms[sentence].append(Term(sides[0], sides[1], TermRule.ENFORCED))
    outcomes = []
    with Engine(folder) as engine:
        engine.train()
        for entry in read_bitext(DATA / "terminology" / f"en-{target}" / "test.tsv.gz"):
            added = [engine.store.terms.add(term) for term in terms[entry.document]]
            translation = engine.translate(entry.source, 1, slow=bool(model))[0].text.plain
            engine.store.terms.remove(term.id for term in added)
            for term in added:
                literal = term.target.lower() in translation.lower()
                inflected = literal or contains_term(translation, term.target, target) is not None
                outcomes.append((contains_term(entry.source.plain, term.source, "en") is not None, literal, inflected))
    present = [outcome for outcome in outcomes if outcome[0]]
    shares = (
        f"{sum(one[column] for one in group) / len(group):.1%}" for group in (outcomes, present) for column in (1, 2)
    )
    return [f"en-{target}", f"{len(outcomes)} / {len(present)}", *shares]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--neural", default="", metavar="MODEL", help="an English to German model")
    model = parser.parse_args().neural
    with tempfile.TemporaryDirectory() as scratch:
        rows = [_measure(target, model, Path(scratch, target)) for target in (("de",) if model else ("de", "ru"))]
    header = [
        "",
        "Terms / those in their source",
        "All: as given",
        "or inflected",
        "In their source: as given",
        "or inflected",
    ]
    print_table(header, rows)


if __name__ == "__main__":
    main()
