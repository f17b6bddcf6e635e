"""The part of the table of sentences that is searched: narrow along anchors, wider where there are none."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.align.corpus import ranges, starts_of
from engine.align.tally import KEY_BITS, KEY_MASK, Tally, pair_keys
from engine.base.kernels import Ints
from engine.corpus.sentences.evidence import Evidence, Tokens
from engine.corpus.sentences.matching import Beads

_RARE = 8
_LEAST_WEIGHT = 0.25
_MARGIN = 4
_DISTRUSTED = 3
"""The band still holds the true path if this many anchors in a row are false."""
_WIDEST = 80


class Band(NamedTuple):
    """Node `(s, t)` stands after `s` source and `t` target sentences. Row `s` has those from `low[s]` to `high[s]`."""

    low: NDArray[np.int64]
    high: NDArray[np.int64]
    starts: NDArray[np.int64]
    """The number of each row's first node."""

    def nodes_of(self, beads: Beads) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """The numbers of the nodes before and after each bead."""
        first = (self.starts[:-1] - self.low).astype(np.int32)
        return first[beads.top] + beads.left.astype(np.int32), first[beads.bottom] + beads.right.astype(np.int32)

    def beads_between(self, origins: Ints, ends: Ints) -> Beads:
        (top, left), (bottom, right) = self.place(origins), self.place(ends)
        return Beads(top, bottom, left, right)

    def place(self, nodes: Ints) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        rows = self.starts.searchsorted(nodes, side="right") - 1
        return rows, nodes - self.starts[rows] + self.low[rows]


def find_band(evidence: Evidence) -> Band:
    height, width = len(evidence.source.starts) - 1, len(evidence.target.starts) - 1
    points = np.array([(0, 0), *_steady(_longest_chain(_anchors(evidence))), (height, width)])
    rows, columns, every = points[:, 0], points[:, 1], np.arange(height + 1)
    low = columns[np.maximum(rows.searchsorted(every - _MARGIN) - 1 - _DISTRUSTED, 0)]
    high = columns[np.minimum(rows.searchsorted(every + _MARGIN, side="right") + _DISTRUSTED, len(rows) - 1)]
    # Far from any anchor, keep near the line between the last and the next.
    low = np.maximum(low - _MARGIN, np.interp(every - _WIDEST, rows, columns, left=0).astype(np.int64) - _WIDEST)
    high = np.minimum(high + _MARGIN, np.interp(every + _WIDEST, rows, columns).astype(np.int64) + _WIDEST)
    low, high = np.maximum(low, 0), np.minimum(high, width)
    return Band(low, high, starts_of(high - low + 1))


def _anchors(evidence: Evidence) -> list[tuple[int, int]]:
    """Pairs of sentences that share rare words, by source sentence and then from the last target sentence back."""
    sources = np.arange(len(evidence.starts) - 1).repeat(np.diff(evidence.starts))
    (source_starts, source_places), (target_starts, target_places) = map(_places, evidence[:2])
    heights, widths = np.diff(source_starts)[sources], np.diff(target_starts)[evidence.others]
    strength = evidence.counts[:, :2].min(axis=1) + np.maximum(evidence.counts[:, 2] - 1, 0)
    rare = np.flatnonzero(np.maximum(heights, widths) <= _RARE)
    heights, widths = heights[rare], widths[rare]
    rows = source_places[ranges(source_starts[sources[rare]], heights)].repeat(widths.repeat(heights))
    columns = target_places[ranges(target_starts[evidence.others[rare]].repeat(heights), widths.repeat(heights))]
    weights = np.minimum(strength[rare], 1) / np.maximum(heights, widths)
    votes = Tally.summed(pair_keys(rows, KEY_MASK - columns), weights.repeat(heights * widths))
    keys = votes.keys[votes.counts[:, 0] >= _LEAST_WEIGHT]
    return list(zip((keys >> KEY_BITS).tolist(), (KEY_MASK - (keys & KEY_MASK)).tolist(), strict=True))


def _places(tokens: Tokens) -> tuple[Ints, Ints]:
    """The sentences that each headword is in, and where its list of them starts."""
    sentences = np.arange(len(tokens.starts) - 1).repeat(np.diff(tokens.starts))
    keys = np.unique(pair_keys(tokens.headwords, sentences))
    return starts_of(np.bincount(keys >> KEY_BITS)), keys & KEY_MASK


def _longest_chain(points: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The most points that go forward on both sides, by patience sorting."""
    tops: list[int] = []
    top_numbers: list[int] = []
    before = []
    for number, (_, column) in enumerate(points):
        pile = bisect_left(tops, column)
        before.append(top_numbers[pile - 1] if pile else -1)
        tops[pile : pile + 1], top_numbers[pile : pile + 1] = [column], [number]
    chain, number = [], top_numbers[-1] if tops else -1
    while number >= 0:
        chain.append(points[number])
        number = before[number]
    return chain[::-1]


def _steady(chain: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """The points that are in step with both neighbours. Chance points form a chain too, but a ragged one."""

    def in_step(one: tuple[int, int], other: tuple[int, int]) -> bool:
        down, right = other[0] - one[0], other[1] - one[1]
        return abs(down - right) <= 2 + min(down, right) // 4

    triples = zip(chain, chain[1:], chain[2:], strict=False)
    return [point for last, point, following in triples if in_step(last, point) and in_step(point, following)]
