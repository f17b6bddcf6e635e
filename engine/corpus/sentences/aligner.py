"""Align the sentences of a text and its translation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from engine.base.progress import Progress, silent
from engine.corpus.sentences.dictionary import Dictionary
from engine.corpus.sentences.meaning import Embed, Meanings
from engine.corpus.sentences.passage import Passage
from engine.corpus.sentences.search import Path, Search
from engine.corpus.sentences.weights import EMBEDDED, PLAIN

A = dict(rounds=3)


@dataclass(frozen=True, slots=True)
class Link:
    """Sentences that translate each other, by their numbers from 0. A gap has one sentence and an empty side."""

    source: tuple[int, ...]
    target: tuple[int, ...]
    confidence: float
    """The probability that exactly this link is right."""
    score: float
    """The evidence of its own lengths and words, as log odds against leaving its sentences out. 0 for a gap."""


def align_sentences(
    source: Sequence[str],
    target: Sequence[str],
    languages: tuple[str, str],
    dictionary: Dictionary | None = None,
    embed: Embed | None = None,
    progress: Progress = silent,
) -> list[Link]:
    """Every sentence is in exactly one link, in reading order. Blank ones are gaps."""
    numbers = [[number for number, sentence in enumerate(side) if sentence.strip()] for side in (source, target)]
    links: list[Link] = []
    if all(numbers):
        texts = [source[number] for number in numbers[0]], [target[number] for number in numbers[1]]
        path = _search(texts, languages, dictionary or Dictionary(), embed, progress)
        columns = (column.tolist() for column in (*path.beads, path.probabilities, path.scores))
        links = [
            Link(tuple(numbers[0][top:bottom]), tuple(numbers[1][left:right]), min(probability, 1.0), score)
            for top, bottom, left, right, probability, score in zip(*columns, strict=True)
        ]
    return list(_with_the_rest(links, len(source), len(target)))


def _search(
    texts: tuple[list[str], list[str]],
    languages: tuple[str, str],
    dictionary: Dictionary,
    embed: Embed | None,
    progress: Progress,
) -> Path:
    meanings = Meanings.of(*texts, embed, progress) if embed else None
    done, rounds = 0, A["rounds"]

    def tick() -> None:
        progress("Aligning sentences", done, rounds)

    source, target = Passage.of(texts[0], languages[0], tick), Passage.of(texts[1], languages[1], tick)
    search, weights = Search(source, target, dictionary, meanings, tick), EMBEDDED if embed else PLAIN
    while True:
        path = search.align(weights)
        done += 1
        tick()
        if done == rounds:
            return path
        search.learn(path)


def _with_the_rest(links: list[Link], sources: int, targets: int) -> Iterator[Link]:
    """Put the sentences that took no part in the search back in their places."""
    source_rest = sorted(set(range(sources)).difference(*(link.source for link in links)), reverse=True)
    target_rest = sorted(set(range(targets)).difference(*(link.target for link in links)), reverse=True)
    for link in (*links, None):
        while source_rest and (link is None or (link.source and source_rest[-1] < link.source[0])):
            yield Link((source_rest.pop(),), (), 1.0, 0.0)
        while target_rest and (link is None or (link.target and target_rest[-1] < link.target[0])):
            yield Link((), (target_rest.pop(),), 1.0, 0.0)
        if link:
            yield link
