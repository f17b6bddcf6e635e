"""Evidence from multilingual sentence embeddings.

The vector of several sentences is the sum of theirs, weighted by length, which is nearly what a mean-pooling model
gives for their joined text. So each sentence is embedded once, whatever beads it is tried in.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.base.kernels import Floats, Ints
from engine.base.progress import Progress
from engine.corpus.sentences.matching import Beads

Embed = Callable[[Sequence[str]], NDArray[np.float32]]
"""A vector for each sentence, in a space that both languages share."""

_SENTENCES_AT_ONCE = 32
_LENGTH_POWER = 0.75
_CENTRE_DOUBT = 5
"""The mean of a few sentences is mostly their own meaning, so it is drawn towards nothing as if by this many more."""


class Meanings(NamedTuple):
    """For each side, the sum of the vectors before each sentence."""

    source: Floats
    target: Floats

    @classmethod
    def of(cls, source: Sequence[str], target: Sequence[str], embed: Embed, progress: Progress) -> "Meanings":
        # Sentences of one length are embedded together, so that little is padded.
        distinct = sorted(dict.fromkeys((*source, *target)), key=len)
        vectors: dict[str, Floats] = {}
        for first in range(0, len(distinct), _SENTENCES_AT_ONCE):
            progress("Embedding sentences", first, len(distinct))
            some = distinct[first : first + _SENTENCES_AT_ONCE]
            vectors.update(zip(some, embed(some), strict=True))
        return cls(_running_sums(source, vectors), _running_sums(target, vectors))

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


def _running_sums(sentences: Sequence[str], vectors: dict[str, Floats]) -> Floats:
    units = np.array([vectors[sentence] for sentence in sentences], np.float64)
    units /= np.maximum(np.linalg.norm(units, axis=1, keepdims=True), 1e-9)
    # What all sentences of a text share, its language and its subject, tells none of them apart.
    units -= units.sum(axis=0) / (len(units) + _CENTRE_DOUBT)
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
