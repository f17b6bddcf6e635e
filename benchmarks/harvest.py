"""Page pairs found by visible text alone, with an empty project.

python -m benchmarks.harvest [--dev] [NAME...]

The pages are saved as plain text under names that say nothing. `--dev` takes training documents of the manuals
instead, a third of them with no partner: the thresholds were set on those.
"""

import argparse
import json
import random
import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.corpora import DOCS, documents, languages
from benchmarks.measure import DATA, phrasewell, print_table
from engine.formats.pages import html_page

_PAGES = ("bitext-pages/en-de", "bitext-pages/en-zh")
_DEV_PAIRS, _DEV_SINGLES = 60, 30
_DEV_SENTENCES = 60

_Texts = list[tuple[str, str]]
"""A text and its translation; either may be empty."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--dev", action="store_true")
    options = parser.parse_args()
    names = options.names or (DOCS if options.dev else _PAGES)
    rows = (_measure(name, _manuals(name) if options.dev else _pages(name)) for name in names)
    print_table(("Pages", "True pairs", "Found", "Precision", "Recall", "Sentence pairs kept", "Cost"), rows)


def _pages(name: str) -> _Texts:
    folder = DATA / name

    def text(path: str) -> str:
        return html_page((folder / path).read_bytes(), path, path.partition("/")[0]).text if path else ""

    pairs = [line.split("\t") for line in (folder / "pairs.tsv").read_text(encoding="utf-8").splitlines()]
    paired = {path for pair in pairs for path in pair}
    for side, language in enumerate(languages(name)):
        paths = (f"{language}/{page.name}" for page in sorted((folder / language).iterdir()))
        pairs += [["", path] if side else [path, ""] for path in paths if path not in paired]
    return [(text(source), text(target)) for source, target in pairs]


def _manuals(name: str) -> _Texts:
    """Neighbouring pages, which are the likeliest to be taken for each other."""
    usable = [document[:_DEV_SENTENCES] for document in documents(name, "train") if len(document) >= 5]
    chosen = usable[len(usable) // 2 :][: _DEV_PAIRS + 2 * _DEV_SINGLES]
    random.Random(0).shuffle(chosen)
    texts = [("\n".join(pair[0] for pair in one), "\n".join(pair[1] for pair in one)) for one in chosen]
    singles = texts[_DEV_PAIRS:]
    return texts[:_DEV_PAIRS] + [(one, "") for one, _ in singles[::2]] + [("", other) for _, other in singles[1::2]]


def _measure(name: str, texts: _Texts) -> Sequence[object]:
    with tempfile.TemporaryDirectory() as scratch:
        work, rng = Path(scratch), random.Random(0)
        names = [tuple(f"{rng.getrandbits(64):x}.txt" for _ in pair) for pair in texts]
        for side, folder in enumerate((work / "source", work / "target")):
            folder.mkdir()
            for pair, own in zip(texts, names, strict=True):
                if pair[side]:
                    (folder / own[side]).write_text(pair[side], encoding="utf-8")
        source, target = languages(name)
        phrasewell("new", work / "project", "--source", source, "--target", target)
        output, cost = phrasewell(
            *("corpus", "harvest", work / "source", work / "target", "--project", work / "project"),
            *("--output", work / "memory.tsv", "--json", "--no-embeddings", "--keep-mt"),
        )
    records = list(map(json.loads, output.splitlines()))
    found = {(record["source_document"], record["target_document"]) for record in records}
    true = {own for pair, own in zip(texts, names, strict=True) if all(pair)}
    precision, recall = (f"{len(found & true) / max(len(whole), 1):.1%}" for whole in (found, true))
    return name, len(true), len(found), precision, recall, sum(record["sentences"] for record in records), cost


if __name__ == "__main__":
    main()
