"""Align the sentences of a text and its translation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from engine.base.progress import Progress, silent
from engine.corpus.sentences.dictionary import Dictionary
from engine.corpus.sentences.meaning import Embed, Meanings
from engine.corpus.sentences.passage import Passage
from engine.corpus.sentences.relatedness import relatedness
from engine.corpus.sentences.search import Path, Search
from engine.corpus.sentences.weights import EMBEDDED, PLAIN

_MOST_ROUNDS = 4
_SETTLED = 0.9
"""The share of beads that a round must leave as they were to be the last."""
_UNRELATED = 0.1


@dataclass(frozen=True, slots=True)
class Link:
    """Sentences that translate each other, by their numbers from 0. A gap has one sentence and an empty side."""

    source: tuple[int, ...]
    target: tuple[int, ...]
    confidence: float
    """The probability that exactly this link is right."""
    score: float
    """The log odds, by this link alone, that it belongs to a translation. 0 for a gap."""


def align_sentences(
    source: Sequence[str],
    target: Sequence[str],
    languages: tuple[str, str],
    dictionary: Dictionary | None = None,
    embed: Embed | None = None,
    progress: Progress = silent,
) -> list[Link]:
    """Every sentence is in exactly one link, in reading order. Blank ones and unrelated stretches are gaps."""
    numbers = [[number for number, sentence in enumerate(side) if sentence.strip()] for side in (source, target)]
    links: list[Link] = []
    if all(numbers):
        texts = [source[number] for number in numbers[0]], [target[number] for number in numbers[1]]
        path = _search(texts, languages, dictionary or Dictionary(), embed, progress)
        links = list(_links(path, *numbers))
    return list(_with_the_rest(links, len(source), len(target)))


def _search(
    texts: tuple[list[str], list[str]],
    languages: tuple[str, str],
    dictionary: Dictionary,
    embed: Embed | None,
    progress: Progress,
) -> Path:
    done = 0

    def tick() -> None:
        progress("Aligning sentences", done, _MOST_ROUNDS)

    source, target = Passage.of(texts[0], languages[0], tick), Passage.of(texts[1], languages[1], tick)
    meanings = Meanings.of(texts, (source.side, target.side), embed, progress) if embed else None
    search, weights = Search(source, target, dictionary, meanings, tick), EMBEDDED if embed else PLAIN
    earlier: set[tuple[int, ...]] = set()
    while True:
        path = search.align(weights)
        beads = set(zip(*(column.tolist() for column in path.beads), strict=True))
        done += 1
        if done == _MOST_ROUNDS or len(beads & earlier) >= _SETTLED * len(beads):
            done = _MOST_ROUNDS
            tick()
            return path
        earlier = beads
        search.learn(path)


def _links(path: Path, source_numbers: list[int], target_numbers: list[int]) -> Iterator[Link]:
    linked, related = ~path.beads.gaps(), np.ones(len(path.evidence))
    related[linked] = relatedness(path.evidence[linked])
    columns = (column.tolist() for column in (*path.beads, path.probabilities, path.evidence, related))
    for top, bottom, left, right, probability, evidence, in_translation in zip(*columns, strict=True):
        source, target = tuple(source_numbers[top:bottom]), tuple(target_numbers[left:right])
        if in_translation > _UNRELATED:
            yield Link(source, target, probability * in_translation, evidence)
        else:
            yield from (Link((number,), (), 1 - in_translation, 0.0) for number in source)
            yield from (Link((), (number,), 1 - in_translation, 0.0) for number in target)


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
