"""Sentence alignment: strict F1 on Text+Berg and on damaged software manuals, and the cost of two books.

python -m benchmarks.sentences [--embeddings]
"""

import argparse
import random
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.measure import measured, phrasewell, print_table
from benchmarks.sentence_sets import Sample, Sides, damaged, manuals, parse_link, strict_f1, text_and_berg
from benchmarks.varied import real_pairs

_BOOK = 11_100
"""Pairs, which leave a little over 10,000 sentences a side."""
_MISSING_CHAPTER = 600


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--embeddings", action="store_true", help="also with the neural extra")
    embeddings = parser.parse_args().embeddings
    with tempfile.TemporaryDirectory() as folder:
        # The books come first: a command's peak memory is never measured as less than that of this process.
        rows = [*_book_rows(Path(folder)), *_accuracy_rows(embeddings)]
    print_table(("Texts", "With", "F1", "Precision", "Recall", "F1 without gaps", "Cost"), rows)


def _book_rows(folder: Path) -> Iterator[tuple[object, ...]]:
    def align(sample: Sample, pair: str) -> tuple[object, ...]:
        files = folder / "source.txt", folder / "target.txt"
        for path, lines in zip(files, sample[:2], strict=True):
            path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        options = "--source", pair[:2], "--target", pair[3:], "--lines", "--no-embeddings"
        output, cost = phrasewell("corpus", "sentences", *files, *options)
        return *_figures([list(map(parse_link, output.splitlines()))], [sample]), cost

    # Once, so that the kernels are compiled.
    align(damaged([row[1:] for row in real_pairs("dev")[:100]], random.Random(0)), "en-de")
    for pair in ("en-de", "zh-en"):
        pairs = [row[1:] for row in real_pairs("train", pair)[:_BOOK]]
        book = _without_chapter(damaged(pairs, random.Random(0)))
        name = f"{pair} books of {len(book.source):,} and {len(book.target):,} sentences, a chapter missing"
        yield name, "nothing", *align(book, pair)


def _without_chapter(book: Sample) -> Sample:
    first = len(book.target) // 3
    chapter = range(first, first + _MISSING_CHAPTER)
    gold: list[Sides] = []
    for source, target in book.gold:
        kept = tuple(line if line < first else line - len(chapter) for line in target if line not in chapter)
        gold += [(source, kept)] if kept else [((line,), ()) for line in source]
    return Sample(book.source, book.target[:first] + book.target[chapter.stop :], gold)


def _accuracy_rows(embeddings: bool) -> Iterator[tuple[object, ...]]:
    from engine.corpus.sentences.aligner import align_sentences
    from engine.corpus.sentences.dictionary import Dictionary
    from engine.corpus.sentences.meaning import Embed

    def score(
        samples: Sequence[Sample], pair: str, dictionary: Dictionary | None = None, embed: Embed | None = None
    ) -> tuple[object, ...]:
        with measured() as cost:
            found = [align_sentences(*sample[:2], (pair[:2], pair[3:]), dictionary, embed) for sample in samples]
        links = [[(link.source, link.target) for link in alignment] for alignment in found]
        return *_figures(links, samples), f"{cost.cpu:.1f} s of CPU"

    yield "Text+Berg", "nothing", *score(text_and_berg("test"), "de-fr")
    for pair in ("en-de", "zh-en"):
        memory = Dictionary.learn([row[1:] for row in real_pairs("train", pair)], (pair[:2], pair[3:]))
        yield f"{pair} manuals", "nothing", *score(manuals(pair, "test"), pair)
        yield f"{pair} manuals", "the memory", *score(manuals(pair, "test"), pair, memory)
    if embeddings:
        from engine.neural.embeddings import load_embedder

        yield "Text+Berg", "embeddings", *score(text_and_berg("test"), "de-fr", embed=load_embedder())


def _figures(alignments: Sequence[Sequence[Sides]], samples: Sequence[Sample]) -> list[str]:
    without_gaps = strict_f1([list(filter(all, links)) for links in alignments], samples)[0]
    return [f"{share:.3f}" for share in (*strict_f1(alignments, samples), without_gaps)]


if __name__ == "__main__":
    main()
