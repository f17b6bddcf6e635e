"""Evidence from multilingual sentence embeddings.

The vector of several sentences is the sum of theirs, weighted by length, which is nearly what a mean-pooling model
gives for their joined text. So each sentence is embedded once, whatever beads it is tried in. Words are embedded too:
a vector tells whether two sentences belong together, but it takes their words to tell where a link ends.
"""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.align.corpus import Side
from engine.align.spelling import WordPairs
from engine.base.kernels import Floats, Ints
from engine.base.progress import Progress
from engine.corpus.sentences.matching import Beads

Embed = Callable[[Sequence[str]], NDArray[np.float32]]
"""A vector for each sentence, in a space that both languages share."""

_SENTENCES_AT_ONCE = 32
_LENGTH_POWER = 0.75
_MOST_WORDS = 3000
_NEAREST = 3
_LEAST_COSINE, _SURE_COSINE = 0.45, 0.8
_CENTRE_DOUBT = 5
"""The mean of a few sentences is mostly their own meaning, so it is drawn towards nothing as if by this many more."""


class Meanings(NamedTuple):
    """For each side, the sum of the vectors before each sentence; and the words that mean much the same."""

    source: Floats
    target: Floats
    synonyms: WordPairs

    @classmethod
    def of(
        cls, texts: tuple[Sequence[str], Sequence[str]], sides: tuple[Side, Side], embed: Embed, progress: Progress
    ) -> "Meanings":
        common = _common_words(sides[0]), _common_words(sides[1])
        words = [[side.words[word] for word in ids] for side, ids in zip(sides, common, strict=True)]
        # Texts of one length are embedded together, so that little is padded.
        distinct = sorted(dict.fromkeys(chain(*texts, *words)), key=len)
        vectors: dict[str, Floats] = {}
        for first in range(0, len(distinct), _SENTENCES_AT_ONCE):
            progress("Embedding sentences", first, len(distinct))
            some = distinct[first : first + _SENTENCES_AT_ONCE]
            vectors.update(zip(some, embed(some), strict=True))
        rows, columns, shares = _synonyms(words[0], words[1], vectors)
        synonyms = common[0][rows], common[1][columns], shares
        return cls(_running_sums(texts[0], vectors), _running_sums(texts[1], vectors), synonyms)

    def similarity(self, beads: Beads) -> Floats:
        """The cosine of each bead's two sides."""
        if not len(beads.top):
            return np.zeros(0)
        top, left = beads.top.min(), beads.left.min()
        products = self.source[top : beads.bottom.max() + 1] @ self.target[left : beads.right.max() + 1].T
        above, below, before, after = beads.top - top, beads.bottom - top, beads.left - left, beads.right - left
        dots = products[below, after] - products[above, after] - products[below, before] + products[above, before]
        norms = _norms(self.source, beads.top, beads.bottom) * _norms(self.target, beads.left, beads.right)
        cosines: Floats = dots / np.maximum(norms, 1e-9)
        return cosines


def _common_words(side: Side) -> Ints:
    by_count = (-np.bincount(side.ids)).argsort(kind="stable")
    return by_count[[side.words[word].isalpha() for word in by_count]][:_MOST_WORDS]


def _synonyms(source: list[str], target: list[str], vectors: dict[str, Floats]) -> WordPairs:
    """The words that are among each other's nearest, and how near."""
    cosines = np.zeros((0, 0), np.float32)
    if source and target:
        one, other = (_unit(_centred(words, vectors)).astype(np.float32) for words in (source, target))
        cosines = one @ other.T
    near = cosines > _LEAST_COSINE
    for axis in (0, 1):
        if cosines.shape[axis] > _NEAREST:
            near &= cosines >= np.partition(cosines, -_NEAREST, axis).take([-_NEAREST], axis)
    rows, columns = near.nonzero()
    return rows, columns, ((cosines[near] - _LEAST_COSINE) / (_SURE_COSINE - _LEAST_COSINE)).clip(max=1) ** 2


def _unit(vectors: Floats) -> Floats:
    units: Floats = vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-9)
    return units


def _centred(texts: Sequence[str], vectors: dict[str, Floats]) -> Floats:
    """What all texts of a side share, their language and their subject, tells none of them apart."""
    units = _unit(np.array([vectors[text] for text in texts], np.float64))
    units -= units.sum(axis=0) / (len(units) + _CENTRE_DOUBT)
    return units


def _running_sums(sentences: Sequence[str], vectors: dict[str, Floats]) -> Floats:
    units = _centred(sentences, vectors)
    units *= np.array([len(sentence) for sentence in sentences])[:, None] ** _LENGTH_POWER
    sums = np.zeros((len(units) + 1, units.shape[1]))
    units.cumsum(axis=0, out=sums[1:])
    return sums


def _norms(sums: Floats, firsts: Ints, lasts: Ints) -> Floats:
    start = firsts.min()
    part, table = sums[start : lasts.max() + 1], np.zeros((int((lasts - firsts).max()) + 1, lasts.max() - start))
    for size in range(1, len(table)):
        table[size, : len(part) - size] = np.linalg.norm(part[size:] - part[:-size], axis=1)
    norms: Floats = table[lasts - firsts, firsts - start]
    return norms
