"""BLEU on docs zh-en with the web off and on, for three sizes of memory: `python -m benchmarks.web_translation`.

The web is the frozen pages in the reference library, less any page that has a dev or test sentence.
"""

import json

from benchmarks import corpora
from benchmarks.measure import phrasewell, print_table
from benchmarks.translation import paired_bootstrap
from engine.suggest.scoring import Scorer

_CORPUS = "docs/zh-en"


def _row(pairs: int | None) -> list[str]:
    folder, output = corpora.project(_CORPUS, pairs, glossary=False, web=True), corpora.WORK / "web.txt"
    cells, translations = [], []
    for without in ("web", ""):
        arguments = "--without", without, "--output", output, "--json"
        figures = json.loads(phrasewell("evaluate", folder, corpora.split(_CORPUS, "test"), *arguments)[0])
        cells.append(f"{figures['bleu']:.2f} / {figures['chrf']:.1f}")
        translations.append(output.read_text(encoding="utf-8").splitlines())
    references = [example.reference for document in corpora.documents(_CORPUS, "test") for example in document]
    chance = paired_bootstrap(Scorer("en"), translations[0], translations[1], references)
    return ["all" if pairs is None else f"{pairs:,}", *cells, f"{chance:.3f}"]


def main() -> None:
    print_table(["Pairs in the memory", "Web off: BLEU / chrF", "Web on", "p"], map(_row, (0, 1000, None)))


if __name__ == "__main__":
    main()
