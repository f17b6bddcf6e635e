"""BLEU from a selected half of a memory against a random half, and the cost of selecting from a million pairs.

python -m benchmarks.selection bleu [--all]
python -m benchmarks.selection scale [--pairs N]
"""

import argparse
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.corpora import languages, split
from benchmarks.measure import phrasewell, print_table
from benchmarks.varied import varied_pairs
from engine.corpus.selection.methods import Method
from engine.formats.bitext import read_bitext
from engine.text.tokens import words

_CORPORA = ("docs/en-de", "docs/zh-en")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=("bleu", "scale"))
    parser.add_argument("--all", action="store_true", help="also the other methods, and the whole memory")
    parser.add_argument("--pairs", type=int, default=1_000_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if options.what == "scale":
            _scale(options.pairs, Path(folder))
        else:
            rows = (row for corpus in _CORPORA for row in _bleu_rows(corpus, options.all, Path(folder)))
            print_table(("Corpus", "Method", "Pairs", "Source words", "BLEU", "chrF"), list(rows))


def _bleu_rows(corpus: str, everything: bool, folder: Path) -> Iterator[tuple[object, ...]]:
    source, target = languages(corpus)
    pair, train = ("--source", source, "--target", target), split(corpus, "train")
    all_words = _source_words(train)

    def row(method: Method, ratio: float) -> tuple[tuple[object, ...], float]:
        kept, project = folder / "kept.tsv", folder / f"{source}-{target}-{method}-{ratio}"
        phrasewell("corpus", "select", train, *pair, "--ratio", str(ratio), "--method", method, "--output", kept)
        phrasewell("new", project, *pair)
        phrasewell("add", project, "memory", kept)
        scores = json.loads(phrasewell("evaluate", project, split(corpus, "test"), "--json")[0])
        share = _source_words(kept) / all_words
        return (corpus, method, f"{ratio:.0%}", f"{share:.0%}", f"{scores['bleu']:.1f}", f"{scores['chrf']:.1f}"), share

    graph, share = row(Method.GRAPH, 0.5)
    yield graph
    # The graph favours long pairs, so a random choice of as many words is the harder test.
    others = [(Method.RANDOM, 0.5), (Method.RANDOM, share)]
    if everything:
        others += [(Method.NOVELTY, 0.5), (Method.NGRAM, 0.5), (Method.RANDOM, 1.0)]
    for method, ratio in others:
        yield row(method, ratio)[0]


def _source_words(path: Path) -> int:
    return sum(len(words(entry.source.plain)) for entry in read_bitext(path))


def _scale(pairs: int, folder: Path) -> None:
    corpus, kept = folder / "corpus.tsv", folder / "kept.tsv"
    with corpus.open("w", encoding="utf-8", newline="\n") as stream:
        stream.writelines("\t".join(row) + "\n" for row in varied_pairs(pairs))
    options = "--source", "en", "--target", "de", "--ratio", "0.5"
    _, cost = phrasewell("corpus", "select", corpus, *options, "--output", kept)
    print(f"Selecting half of {pairs:,} pairs: {cost}")


if __name__ == "__main__":
    main()
