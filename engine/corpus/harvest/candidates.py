"""Pairing by content: each document asks an index of the other side for its few likeliest partners."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import lru_cache

from anyascii import anyascii

from engine.corpus.harvest.documents import Document
from engine.corpus.sentences.dictionary import Dictionary
from engine.text.tokens import is_unspaced_script, is_word

_TELLING_WORDS = 150
_LONGEST_POSTINGS = 60
"""A word leads only to the documents in which it weighs most, which keeps the work linear in their number."""
_LEAST_PROBABILITY = 0.15
_SPELT_LETTERS = 5
_SOUNDS = str.maketrans("czyw", "kkiv")

_Vector = dict[str, float]


def pairs_by_content(
    sources: Sequence[Document],
    targets: Sequence[Document],
    dictionary: Dictionary,
    each: int,
    tick: Callable[[], None],
) -> list[tuple[int, int, float]]:
    """The `each` likest partners of every document, by the cosine of their rarer words in the target's terms."""
    bags = [_bag(source, dictionary, tick) for source in sources], [_bag(one, Dictionary(), tick) for one in targets]
    spread = [Counter(word for bag in side for word in bag) for side in bags]
    total = len(sources) + len(targets) + 1
    rarity = {word: math.log(total / (count + spread[1][word])) for word, count in spread[0].items() if spread[1][word]}
    ours, theirs = [[_vector(bag, rarity) for bag in side] for side in bags]
    found = {(source, target): likeness for source, target, likeness in _nearest(ours, theirs, each, tick)}
    found |= {(source, target): likeness for target, source, likeness in _nearest(theirs, ours, each, tick)}
    return [(*pair, likeness) for pair, likeness in sorted(found.items())]


def _bag(document: Document, dictionary: Dictionary, tick: Callable[[], None]) -> _Vector:
    """Each word stands for its translations, and for its own spelling: names and numbers need no dictionary."""
    tick()
    bag: _Vector = defaultdict(float)
    for word, count in zip(document.passage.headwords, document.passage.sizes.tolist(), strict=True):
        if is_word(word):
            likely = {other: p for other, p in dictionary.translations(word).items() if p >= _LEAST_PROBABILITY}
            for other, probability in likely.items():
                bag[_spelling(other)] += count * probability
            if (rest := 1 - sum(likely.values())) >= _LEAST_PROBABILITY:
                bag[_spelling(word)] += count * rest
    return bag


@lru_cache(maxsize=200_000)
def _spelling(word: str) -> str:
    if not word.isalpha() or is_unspaced_script(word):
        return word
    return anyascii(word).lower().translate(_SOUNDS)[:_SPELT_LETTERS]


def _vector(bag: _Vector, rarity: _Vector) -> _Vector:
    weights = [(math.log1p(count) * rarity[word], word) for word, count in bag.items() if word in rarity]
    telling = heapq.nlargest(_TELLING_WORDS, weights)
    norm = math.hypot(*(weight for weight, _ in telling))
    return {word: weight / norm for weight, word in telling}


def _nearest(
    queries: Sequence[_Vector], indexed: Sequence[_Vector], each: int, tick: Callable[[], None]
) -> list[tuple[int, int, float]]:
    postings: dict[str, list[tuple[float, int]]] = defaultdict(list)
    for number, vector in enumerate(indexed):
        for word, weight in vector.items():
            postings[word].append((weight, number))
    index = {word: heapq.nlargest(_LONGEST_POSTINGS, documents) for word, documents in postings.items()}
    found = []
    for number, vector in enumerate(queries):
        tick()
        scores: dict[int, float] = defaultdict(float)
        for word, weight in vector.items():
            for other_weight, other in index.get(word, ()):
                scores[other] += weight * other_weight
        found += [(number, other, scores[other]) for other in heapq.nlargest(each, scores, key=scores.__getitem__)]
    return found
