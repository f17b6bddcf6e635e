"""The beads of a band, and the features whose weighted sum is the log odds of each."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.align.corpus import starts_of
from engine.base.kernels import Flags, Floats, Ints
from engine.corpus.sentences.band import Band
from engine.corpus.sentences.evidence import Evidence
from engine.corpus.sentences.matching import Beads, word_odds
from engine.corpus.sentences.meaning import Meanings
from engine.corpus.sentences.passage import Break, Passage

_COMMON_SHAPES = ((1, 1), (1, 0), (0, 1), (1, 2), (2, 1))
_RARE_SHAPES = ((2, 2), (1, 3), (3, 1), (2, 3), (3, 2), (1, 4), (4, 1), (3, 3), (1, 5), (5, 1))
_MANY_NODES = 500_000
"""A band this large has found few anchors, and is only a first guess: it gets the common shapes alone."""
_NODES_A_BLOCK = 20_000
_IMPLAUSIBLE = 6.0
_SHORT = 10

USUAL_SIZE = 5.0
"""The log of the letters in both sides of an ordinary link."""

Features = dict[str, Floats]


class Lengths(NamedTuple):
    """Target letters for each source letter, and the variance of that for each letter (Gale and Church 1993)."""

    ratio: float
    variance: float

    def deviation(self, source: Floats, target: Floats) -> Floats:
        target = target / self.ratio
        deviation: Floats = (target - source) / np.sqrt(self.variance * ((source + target) / 2 + _SHORT))
        return deviation


@dataclass(frozen=True)
class Scorer:
    source: Passage
    target: Passage
    evidence: Evidence
    lengths: Lengths
    meanings: Meanings | None

    @cached_property
    def _bare(self) -> tuple[Flags, Flags]:
        return self.source.breaks == Break.BARE, self.target.breaks == Break.BARE

    def blocks(self, band: Band) -> Iterator[Beads]:
        """The beads that are worth scoring, in the order of their ends, some at a time."""
        nodes = int(band.starts[-1])
        shapes = np.array(_COMMON_SHAPES + (_RARE_SHAPES if nodes < max(_MANY_NODES, 50 * len(band.low)) else ()))
        for first, last in pairwise([*range(0, nodes, _NODES_A_BLOCK), nodes]):
            bottom, right = (ends.repeat(len(shapes)) for ends in band.place(np.arange(first, last)))
            heights, widths = np.tile(shapes.T, last - first)
            beads = Beads(bottom - heights, bottom, right - widths, right)
            beads = beads.only((beads.top >= 0) & (beads.left >= band.low[beads.top.clip(0)]))
            beads = beads.only(beads.left <= band.high[beads.top])
            simple = beads.bottom - beads.top + beads.right - beads.left <= 2
            yield beads.only(simple | (np.abs(self.lengths.deviation(*self.letters(beads))) < _IMPLAUSIBLE))

    def letters(self, beads: Beads) -> tuple[Floats, Floats]:
        source, target = self.source.letters_before, self.target.letters_before
        return (
            (source[beads.bottom] - source[beads.top]).astype(np.float32),
            (target[beads.right] - target[beads.left]).astype(np.float32),
        )

    def link_features(self, beads: Beads) -> Features:
        heights, widths = beads.bottom - beads.top, beads.right - beads.left
        source_letters, target_letters = self.letters(beads)
        deviation = self.lengths.deviation(source_letters, target_letters)
        tokens = self.evidence.source, self.evidence.target
        features = {
            "link": np.ones(len(heights)),
            "length": np.log1p(deviation * deviation / 4),
            "size": np.log(source_letters + target_letters),
            "words found": word_odds(self.evidence, beads),
            "words expected": _sums(beads, *(side.missed_before[side.starts] for side in tokens)),
            "joins on both sides": np.minimum(heights, widths) - 1,
            "same mark": self.source.marks[beads.bottom - 1] == self.target.marks[beads.right - 1],
        }
        single = heights + widths == 2
        for name, kinds in (("bare link", self._bare), ("wordless link", (self.source.wordless, self.target.wordless))):
            features[name] = single & kinds[0][beads.top] & kinds[1][beads.left]
        features["same text"] = single & (self.source.keys[beads.top] == self.target.keys[beads.left])
        joins = Beads(beads.top, beads.bottom - 1, beads.left, beads.right - 1)
        for kind in Break:
            before = (starts_of(passage.breaks == kind) for passage in (self.source, self.target))
            features[f"{kind.name.lower()} joins"] = _sums(joins, *before)
        if self.meanings:
            similarity = self.meanings.similarity(beads)
            features |= {"meaning": similarity, "meaning by size": similarity * (features["size"] - USUAL_SIZE)}
        return features

    def gap_features(self, beads: Beads) -> Features:
        passages = self.source, self.target
        return {
            "gap": np.ones(len(beads.top)),
            "gap size": np.log(np.add(*self.letters(beads)) + _SHORT),
            "bare gap": _sums(beads, *map(starts_of, self._bare)),
            "wordless gap": _sums(beads, *(starts_of(passage.wordless) for passage in passages)),
        }


def _sums(beads: Beads, source_before: Floats | Ints, target_before: Floats | Ints) -> Floats:
    source = source_before[beads.bottom] - source_before[beads.top]
    sums: Floats = (source + target_before[beads.right] - target_before[beads.left]).astype(np.float32)
    return sums
