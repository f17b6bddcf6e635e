"""How often each pair of folded words is linked in the memory."""

from typing import NamedTuple

import numpy as np

from engine.base.kernels import Floats, Ints

UNLINKED = 0
"""The partner of a word without links. It is the id of the boundary, which has no links of its own."""


class Lexicon(NamedTuple):
    pairs: Ints
    """Sorted; the source word is in the upper half."""
    counts: Ints
    source_totals: Ints
    target_totals: Ints

    def probabilities(self, source: Ints, target: Ints, unseen: float) -> tuple[Floats, Floats]:
        """p(target | source) and p(source | target), as if each pair had been linked `unseen` more times."""
        keys = source.astype(np.int64) << 32 | target
        at = np.minimum(np.searchsorted(self.pairs, keys), self.pairs.size - 1)
        joint = np.where(self.pairs[at] == keys, self.counts[at], 0) + np.float32(unseen)
        forward = joint / (_total(self.source_totals, source) + max(unseen, 1e-9))
        return forward.astype(np.float32), (joint / (_total(self.target_totals, target) + max(unseen, 1e-9))).astype(
            np.float32
        )

    def translations(self, source: int) -> tuple[Ints, Ints]:
        """The words linked to `source`, and how often."""
        low, high = np.searchsorted(self.pairs, [(source << 32) + 1, (source + 1) << 32])
        return self.pairs[low:high] & 0xFFFFFFFF, self.counts[low:high]


def count_links(source: Ints, target: Ints) -> Lexicon:
    # One pair of boundaries keeps the arrays from being empty.
    source, target = np.append(source, UNLINKED), np.append(target, UNLINKED)
    pairs, counts = np.unique(source.astype(np.int64) << 32 | target, return_counts=True)
    return Lexicon(pairs, counts.astype(np.int32), np.bincount(source), np.bincount(target))


def _total(totals: Ints, words: Ints) -> Ints:
    return np.where(words < totals.size, totals[np.minimum(words, totals.size - 1)], 0)
