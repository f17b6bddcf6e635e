"""Our decoder as Antonova and Misyurev (2011) alter theirs: no reordering, and the reference as its language model."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from engine.align.corpus import starts_of
from engine.base.kernels import Floats, Ints
from engine.corpus.detection.imitation import Attempt
from engine.corpus.detection.wording import bare_words
from engine.decode.chart import Beam
from engine.decode.decoder import Decoding
from engine.decode.features import Feature, default_weights, vector
from engine.decode.lattice import RESERVED_WORDS, Lattice, words_of
from engine.lm.cache import NO_COUNTS
from engine.lm.imitation import imitating
from engine.suggest.gather.gathering import Brief, Gathered, gather
from engine.suggest.gather.passage import analyse, cut_segment
from engine.suggest.models.memory import Memory
from engine.suggest.models.trained import Models
from engine.suggest.output.writing import word_forms

_REWARDS = np.array([2, 3, 4, 5], np.float32)
"""For a word that ends an n-gram of the reference, by n."""
_WORD_COST = -0.6
"""In place of the bonus that makes up for an ordinary language model."""
_MONOTONE = Beam(distortion_limit=1, block=8, straight=4, prefix=10, options=8, margin=25.0)
_BRIEF = Brief(without=("context", "similar"))
_RARE, _LONG_PHRASE = 5, 4

_bare_words = lru_cache(maxsize=100_000)(bare_words)


class Imitator:
    def __init__(self, models: Models) -> None:
        self._memory = Memory(models)
        self._table_weights = default_weights(models.training.pairs)
        self._weights = vector({"lm": 1, "words": _WORD_COST})
        options = slice(Feature.WORDS + 1, None)
        self._weights[options] = self._table_weights[options]

    def __call__(self, source: str, references: Sequence[list[str]]) -> Attempt:
        passages = [
            gather(analyse(source, tokens, self._memory), _BRIEF, self._memory, self._table_weights)
            for tokens in cut_segment(source, ())
        ]
        numbers: dict[str, int] = {}
        lattices = [self._in_bare_words(gathered, numbers) for gathered in passages]
        spellings, imitations = [""] * RESERVED_WORDS + list(numbers), []
        for reference in references:
            wanted, found = _numbered(reference, numbers), list[int]()
            for gathered, lattice in zip(passages, lattices, strict=True):
                found += self._nearest(gathered, lattice, wanted, len(spellings))
            imitations.append([spellings[word] for word in found])
        return Attempt(imitations, np.concatenate(list(map(self._familiarity, passages))).mean(axis=0).tolist())

    def _in_bare_words(self, gathered: Gathered, numbers: dict[str, int]) -> Lattice:
        lattice = gathered.lattice
        forms = word_forms(lattice.words.tolist(), lattice.links.tolist(), gathered.passage, self._memory.models)
        parts = list(map(_bare_words, forms))
        starts, edges = starts_of(np.array(list(map(len, parts)), np.int64)), lattice.edges.copy()
        edges["length"] = starts[edges["first"] + edges["length"]] - starts[edges["first"]]
        edges["first"] = starts[edges["first"]]
        words = _numbered([word for part in parts for word in part], numbers)
        lattice.features[:, Feature.WORDS] = edges["length"]
        return lattice._replace(edges=edges, words=words, links=np.full(words.size, -1, np.int32))

    def _nearest(self, gathered: Gathered, lattice: Lattice, reference: Ints, vocabulary: int) -> list[int]:
        unused = np.zeros(vocabulary, np.int32)
        fluency = gathered.fluency._replace(
            words=imitating(reference, _REWARDS), classes=NO_COUNTS, class_of=unused, folded_of=unused
        )
        paths = Decoding(lattice, gathered.passage.layout, fluency, self._weights, _MONOTONE).paths(1)
        options = paths[paths >= 0].tolist()[1:-1]
        return [word for option in options for word in lattice.words[words_of(lattice, option)].tolist()]

    def _familiarity(self, gathered: Gathered) -> Floats:
        """For each token: whether it is unknown, rare or a name, how frequent, and how long a known phrase it is in."""
        passage, edges = gathered.passage, gathered.lattice.edges
        frequencies = np.array([self._memory.frequency(word) for word in passage.words.tolist()])
        widest = np.zeros(len(passage))
        for start, end in set(zip(edges["start"].tolist(), edges["end"].tolist(), strict=True)):
            widest[start:end] = np.maximum(widest[start:end], min(end - start, _LONG_PHRASE))
        return np.column_stack((passage.unknown, frequencies < _RARE, passage.names, np.log1p(frequencies), widest))


def _numbered(words: Sequence[str], numbers: dict[str, int]) -> Ints:
    return np.array([numbers.setdefault(word, RESERVED_WORDS + len(numbers)) for word in words], np.int32)
