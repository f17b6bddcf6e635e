"""Verify a pair of documents by its best parallel fragment (Antonova and Misyurev 2011, section 3).

The fragment may begin and end anywhere and skip sentences. Sentences are linked one to one, by the dictionary
and by their lengths, with a similarity that is usually negative for sentences that are no translations.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from engine.align.spelling import similar_words
from engine.base.kernels import Flags, Floats, kernel
from engine.corpus.sentences.dictionary import Dictionary
from engine.corpus.sentences.passage import Passage
from engine.text.tokens import is_word

_WINDOW, _WINDOWS = 80, 3
"""A longer source is tried by a few stretches, each against all of the target."""
_SKIP, _LINK_COST = 1.0, 0.5
_WORST, _BEST = -3.0, 10.0
_WORD_WEIGHT = 0.6
"""The words of a sentence are far from independent."""
_SUREST, _SPELT = 0.8, 0.6
_LEAST_PROBABILITY = 0.08
_UNSEEN_TOKENS = 60
_TRUE_SPREAD, _CHANCE_SPREAD, _SHORT = 0.3, 0.8, 15


class Fragment(NamedTuple):
    score: float
    """Roughly the log odds that the documents share a translated stretch."""
    shares: tuple[float, float]
    """How much of each document it links."""


def best_fragment(source: Passage, target: Passage, dictionary: Dictionary) -> Fragment:
    partners, reliability = _partners(source, target, dictionary)
    windows = [(0, len(source))]
    if len(source) > _WINDOW * _WINDOWS:
        windows = [(top, top + _WINDOW) for top in np.linspace(0, len(source) - _WINDOW, _WINDOWS, dtype=int).tolist()]
    score = links = 0.0
    for top, bottom in windows:
        similarity = _word_odds(source, target, top, bottom, partners, reliability) * _WORD_WEIGHT
        similarity += _length_odds(np.diff(source.letters_before[top : bottom + 1]), np.diff(target.letters_before))
        found = _search(similarity.clip(_WORST, _BEST).astype(np.float32))
        score, links = score + found[0], links + found[1]
    share = links / sum(bottom - top for top, bottom in windows)
    # The more places are tried, the better the best of them does by chance.
    by_chance = len(windows) * float(np.log(min(len(source), _WINDOW * _WINDOWS) * len(target)))
    return Fragment(round(score - by_chance, 2), (share, min(1.0, share * len(source) / len(target))))


def _partners(source: Passage, target: Passage, dictionary: Dictionary) -> tuple[dict[int, set[int]], Floats]:
    """For each source headword, the target's that may translate it, and how often a translation has such a word."""
    numbers = {word: number for number, word in enumerate(target.headwords)}
    partners: dict[int, set[int]] = defaultdict(set)
    reliability = np.zeros(len(source.headwords), np.float32)
    for number, word in enumerate(source.headwords):
        if is_word(word):
            likely = {other: p for other, p in dictionary.translations(word).items() if p >= _LEAST_PROBABILITY}
            seen = dictionary.source_counts.get(word, 0.0)
            reliability[number] = _SPELT if word.isdigit() else sum(likely.values()) * seen / (seen + 2)
            partners[number] |= {numbers[other] for other in likely if other in numbers}
    ours, theirs, likeness = similar_words(source.side, target.side, lambda: None)
    spelt = source.headword_of_word[ours].tolist(), target.headword_of_word[theirs].tolist(), likeness.tolist()
    for number, other, alike in zip(*spelt, strict=True):
        if is_word(source.headwords[number]):
            partners[number].add(other)
            reliability[number] = max(reliability[number], _SPELT * alike)
    return partners, np.minimum(reliability, _SUREST)


def _word_odds(
    source: Passage, target: Passage, top: int, bottom: int, partners: dict[int, set[int]], reliability: Floats
) -> Floats:
    """Chance is reckoned within this very target, since texts on one subject share words without being parallel."""
    tokens = source.of_token[source.side.starts[top] : source.side.starts[bottom]]
    words, columns = np.unique(tokens, return_inverse=True)
    has_word = np.zeros((bottom - top, len(words)), np.float32)
    has_word[np.arange(bottom - top).repeat(source.side.lengths[top:bottom]), columns] = 1
    found, counts = _sightings(target, [partners.get(word, set()) for word in words.tolist()])
    rows, sentences = np.nonzero(found)
    chance = 1 - (1 - counts[rows] / (len(target.of_token) + _UNSEEN_TOKENS)) ** target.side.lengths[sentences]
    trust = reliability[words]
    gains = np.zeros(found.shape, np.float32)
    gains[rows, sentences] = np.log1p(trust[rows] / (1 - trust[rows]) / chance)
    odds: Floats = has_word @ gains + (has_word @ np.log1p(-trust))[:, None]
    return odds


def _sightings(target: Passage, wanted: list[set[int]]) -> tuple[Flags, Floats]:
    """For each set of headwords, the sentences that have one, and how many tokens those are."""
    sentences = np.arange(len(target)).repeat(target.side.lengths)[np.argsort(target.of_token)]
    starts = [0, *target.sizes.cumsum().tolist()]
    found, counts = np.zeros((len(wanted), len(target)), np.bool_), np.zeros(len(wanted))
    for row, headwords in enumerate(wanted):
        for word in headwords:
            found[row, sentences[starts[word] : starts[word + 1]]] = True
            counts[row] += starts[word + 1] - starts[word]
    return found, counts


def _length_odds(source_letters: Floats, target_letters: Floats) -> Floats:
    squares = (np.log(source_letters + _SHORT)[:, None] - np.log(target_letters + _SHORT)) ** 2 / 2
    odds: Floats = np.log(_CHANCE_SPREAD / _TRUE_SPREAD) - squares / _TRUE_SPREAD**2 + squares / _CHANCE_SPREAD**2
    return np.maximum(odds, _WORST) - _LINK_COST


@kernel
def _search(similarity: Floats) -> tuple[float, int]:
    """The score of the best local path, and how many of its links look like translations."""
    width = similarity.shape[1] + 1
    scores, links = np.zeros((2, width)), np.zeros((2, width), np.int64)
    best, best_links = 0.0, 0
    for row in range(similarity.shape[0]):
        now, before = row % 2, 1 - row % 2
        for column in range(1, width):
            gain = similarity[row, column - 1]
            score, count = scores[before, column - 1] + gain, links[before, column - 1] + (gain > 0)
            if scores[before, column] - _SKIP > score:
                score, count = scores[before, column] - _SKIP, links[before, column]
            if scores[now, column - 1] - _SKIP > score:
                score, count = scores[now, column - 1] - _SKIP, links[now, column - 1]
            scores[now, column], links[now, column] = (score, count) if score > 0 else (0.0, 0)
            if score > best:
                best, best_links = score, count
    return best, best_links
