"""The log odds that the words of a bead are translations: Model 1 with a diagonal, both ways, against chance."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.align.corpus import starts_of
from engine.base.kernels import Flags, Floats, Ints, kernel, step
from engine.corpus.sentences.evidence import DISCOUNT, Evidence

_SPREAD = 0.1
"""How far, as a share of the bead, a word usually is from its translation."""
_SPREAD_WORDS = 2.0
_ANYWHERE = 0.2


class Beads(NamedTuple):
    """Runs of source sentences `top:bottom` against runs of target sentences `left:right`. A gap has one run empty."""

    top: NDArray[np.int64]
    bottom: NDArray[np.int64]
    left: NDArray[np.int64]
    right: NDArray[np.int64]

    def only(self, kept: Ints | Flags) -> "Beads":
        return Beads(*(column[kept] for column in self))

    def gaps(self) -> Flags:
        gaps: Flags = (self.top == self.bottom) | (self.left == self.right)
        return gaps


class _Matches(NamedTuple):
    """Matching tokens. Those of sentences `top + r` and `t` are in cell `row_starts[r] + t - low[r]`."""

    top: int
    low: NDArray[np.int64]
    row_starts: NDArray[np.int64]
    starts: NDArray[np.int64]
    tokens: NDArray[np.int32]
    odds: NDArray[np.float32]
    """What the match adds to the odds of its source token and of its target token."""


def word_odds(evidence: Evidence, beads: Beads) -> NDArray[np.float32]:
    """For beads that are no gaps: what their matches gain, most of all near the diagonal."""
    odds = np.zeros(len(beads.top), np.float32)
    if not len(odds):
        return odds
    top, bottom = int(beads.top.min()), int(beads.bottom.max())
    low, high = np.full(bottom - top, beads.right.max()), np.zeros(bottom - top, np.int64)
    np.minimum.at(low, beads.bottom - 1 - top, beads.left)
    np.maximum.at(high, beads.top - top, beads.right)
    low, high = np.minimum.accumulate(low[::-1])[::-1].copy(), np.maximum.accumulate(high)
    row_starts = starts_of(np.maximum(high - low, 0))
    starts, room = np.zeros(row_starts[-1] + 1, np.int64), 16 * int(row_starts[-1])
    while True:
        matches = _Matches(top, low, row_starts, starts, np.empty((room, 2), np.int32), np.empty((room, 2), np.float32))
        _find_matches(evidence, matches, np.full(evidence.target.headwords.max() + 1, -1, np.int64))
        if starts[-1] <= room:
            break
        room = int(starts[-1])
    longest = max(len(evidence.source.headwords), len(evidence.target.headwords))
    _score(evidence, matches, beads, np.zeros((2, longest), np.float32), odds)
    return odds


@kernel
def _find_matches(evidence: Evidence, matches: _Matches, heads: Ints) -> None:
    """Count all matches, and keep as many as there is room for."""
    source, target, size = evidence.source, evidence.target, 0
    for row in range(len(matches.low)):
        first, last = source.starts[matches.top + row], source.starts[matches.top + row + 1]
        wanted = 0
        for i in range(first, last):
            wanted += evidence.starts[source.headwords[i] + 1] - evidence.starts[source.headwords[i]]
        # For each target headword, a linked list of this sentence's tokens and pairs that call for it.
        lists, wanted = np.empty((wanted, 3), np.int64), 0
        for i in range(first, last):
            for pair in range(evidence.starts[source.headwords[i]], evidence.starts[source.headwords[i] + 1]):
                lists[wanted, 0], lists[wanted, 1], lists[wanted, 2] = i, pair, heads[evidence.others[pair]]
                heads[evidence.others[pair]] = wanted
                wanted += 1
        for cell in range(matches.row_starts[row], matches.row_starts[row + 1]):
            sentence = matches.low[row] + cell - matches.row_starts[row]
            for j in range(target.starts[sentence], target.starts[sentence + 1]):
                item = heads[target.headwords[j]]
                while item >= 0:
                    i, pair, item = lists[item, 0], lists[item, 1], lists[item, 2]
                    own = source.partners[i] == target.headwords[j] or target.partners[j] == source.headwords[i]
                    links = max(evidence.counts[pair, 2] - own, 0.0)
                    links *= links / (links + DISCOUNT)
                    if size < len(matches.tokens):
                        matches.tokens[size, 0], matches.tokens[size, 1] = i, j
                        matches.odds[size, 0] = (links + evidence.counts[pair, 0]) * source.scale[i] * target.rarity[j]
                        matches.odds[size, 1] = (links + evidence.counts[pair, 1]) * target.scale[j] * source.rarity[i]
                    size += 1
            matches.starts[cell + 1] = size
        for item in range(wanted):
            heads[evidence.others[lists[item, 1]]] = -1


@kernel
def _score(evidence: Evidence, matches: _Matches, beads: Beads, sums: Floats, odds: Floats) -> None:
    for bead in range(len(odds)):
        top, left = evidence.source.starts[beads.top[bead]], evidence.target.starts[beads.left[bead]]
        height = evidence.source.starts[beads.bottom[bead]] - top
        width = evidence.target.starts[beads.right[bead]] - left
        down, across = np.float32(1 / height), np.float32(1 / width)
        sharpness = np.float32(1 / (_SPREAD + 2 * _SPREAD_WORDS / (height + width)))
        found = 0
        for row in range(beads.top[bead] - matches.top, beads.bottom[bead] - matches.top):
            cell = matches.row_starts[row] - matches.low[row]
            for match in range(matches.starts[cell + beads.left[bead]], matches.starts[cell + beads.right[bead]]):
                i, j = matches.tokens[match, 0] - top, matches.tokens[match, 1] - left
                distance = ((i + 0.5) * down - (j + 0.5) * across) * sharpness
                nearness = _ANYWHERE + (1 - _ANYWHERE) * sharpness / (2 * (1 + distance * distance))
                sums[0, i] += matches.odds[match, 0] * across * nearness
                sums[1, j] += matches.odds[match, 1] * down * nearness
                found += 1
        if found:
            odds[bead] = _sum_logs(sums[0], height) + _sum_logs(sums[1], width)


@step
def _sum_logs(sums: Floats, tokens: int) -> float:
    """The logs of one plus each token's sum, which is then cleared. Products spare most of the logs."""
    total = 0.0
    for first in range(0, tokens, 32):
        product = 1.0
        for token in range(first, min(tokens, first + 32)):
            product *= 1 + sums[token]
            sums[token] = 0
        total += np.log(product)
    return total
