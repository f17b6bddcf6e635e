"""The M-step: how strongly two words attract each other, from the links expected in all *other* places.

Leaving a cell's own count out, as a collapsed sampler does, stops a rare word from collecting the words around it
on its own evidence. The counts are discounted, which makes the lexicon sparse, and the freed mass goes to pairs of
words that often take new partners. One table serves both directions. Words are counted whole, by stem and by prefix.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.align.corpus import Side, starts_of
from engine.align.grid import CERTAIN, Grid, in_parts
from engine.align.prefetch import prefetch
from engine.align.tally import KEY_BITS, Keys, Tally, keys_of
from engine.base.kernels import Floats, Ints, inlined, kernel, step
from engine.text.stems import stem
from engine.text.tokens import is_unspaced_script

P = dict(discount=0.3, novel=1.0, floor=0.5, prefix=4, w0=0.3, w1=0.4, w2=0.3, shrink=0.0)
_WORTH_KEEPING = 0.1


def _whole(word: str, language: str) -> str:
    return word


def _prefix(word: str, language: str) -> str:
    if not word.isalpha():
        return word
    return word[: 2 if is_unspaced_script(word) else int(P["prefix"])]


FORMS: dict[str, Callable[[str, str], str]] = {"word": _whole, "stem": stem, "prefix": _prefix}


class Classes(NamedTuple):
    """The tokens of one side, grouped by one form."""

    keys: Keys
    of_token: NDArray[np.int32]
    sizes: NDArray[np.int64]

    @classmethod
    def of(cls, side: Side, form: str) -> "Classes":
        word_keys = keys_of([FORMS[form](word, side.language) for word in side.words])
        keys = np.unique(word_keys)
        of_token = keys.searchsorted(word_keys).astype(np.int32)[side.ids]
        return cls(keys, of_token, np.bincount(of_token, minlength=len(keys)))


class LexiconCounts(NamedTuple):
    links: Tally
    source: Tally
    """For each class, its tokens and its partners."""
    target: Tally
    totals: Tally
    """The same two columns, summed."""

    @classmethod
    def empty(cls) -> "LexiconCounts":
        return cls(Tally.empty(1), Tally.empty(2), Tally.empty(2), Tally.empty(2))


class _Index(NamedTuple):
    """Where each source class occurs, and what earlier batches know of it."""

    rows: NDArray[np.int32]
    """For each occurrence: its first cell, and the start and length of the target sentence."""
    starts: NDArray[np.int64]
    known_first: NDArray[np.int64]
    known_last: NDArray[np.int64]
    known: Tally


class Lexicon:
    """The link counts of one form of the words in a batch, on top of those `known` from earlier batches."""

    def __init__(self, grid: Grid, source: Classes, target: Classes, known: LexiconCounts) -> None:
        self._grid, self.source, self.target = grid, source, target
        # Sorting numbers is several times quicker than sorting their places.
        tokens = np.sort(source.of_token.astype(np.int64) << 32 | np.arange(len(source.of_token))) & 0xFFFFFFFF
        rows = grid.rows.take(tokens, axis=0)
        first, last = [known.links.keys.searchsorted(keys << KEY_BITS) for keys in (source.keys, source.keys + 1)]
        self._index = _Index(rows, starts_of(source.sizes), first, last, known.links)
        self._cells_before = starts_of(rows[:, 2])[self._index.starts]
        known_source, known_target = known.source.get(source.keys), known.target.get(target.keys)
        self._known_partners = known_source[:, 1], known_target[:, 1]
        self._known_tokens, self._known_pairs = known.totals.counts.sum(axis=0).tolist()
        self._tokens = (len(source.of_token) + len(target.of_token)) / 2
        self._source_sizes = source.sizes + known_source[:, 0]
        self._target_sizes = target.sizes + known_target[:, 0]
        self._partners: tuple[Floats, Floats] = np.zeros(len(source.keys)), np.zeros(len(target.keys))

    def lift_of_one_link(self, source_tokens: Ints, target_tokens: Ints) -> Floats:
        sizes = self._source_sizes[self.source.of_token[source_tokens]]
        lifts: Floats = (self._tokens + self._known_tokens) / sizes
        return lifts / self._target_sizes[self.target.of_token[target_tokens]]

    def add_lift(self, weight: float) -> None:
        """Add this form's share to the lift of every cell."""
        source_new, target_new = (
            np.minimum(now + known + P["floor"], sizes)
            for now, known, sizes in zip(
                self._partners, self._known_partners, (self._source_sizes, self._target_sizes), strict=True
            )
        )
        pairs = self._known_pairs + self._partners[0].sum() + P["floor"] * len(source_new)
        source_scale = weight * (self._tokens + self._known_tokens) / (self._source_sizes + P["shrink"])
        source = np.array((source_scale, source_new * P["novel"] / pairs), np.float32).T.copy()
        target = np.array((1 / (self._target_sizes + P["shrink"]), target_new), np.float32).T.copy()
        self._partners = np.zeros(len(source_new)), np.zeros(len(target_new))

        def work(first: int, last: int) -> Floats:
            partners = self._partners[0], np.zeros(len(target_new))
            _add_lift(self._grid, self._index, self.target, source, target, P["discount"], partners, first, last)
            return partners[1]

        self._partners = self._partners[0], np.sum(in_parts(work, self._cells_before), axis=0)

    def counts(self, source_tokens: Ints, target_tokens: Ints, expected: Floats) -> LexiconCounts:
        """What the batch adds to the model, given its likely links."""
        source_keys = self.source.keys[self.source.of_token[source_tokens]]
        keys = source_keys << KEY_BITS | self.target.keys[self.target.of_token[target_tokens]]
        keys, places = np.unique(keys, return_inverse=True)
        counts = np.bincount(places, expected, len(keys)).astype(np.float32)
        kept = counts >= _WORTH_KEEPING
        return LexiconCounts(
            Tally(keys[kept], counts[kept, None]),
            Tally(self.source.keys, np.stack((self.source.sizes, self._partners[0]), axis=1, dtype=np.float32)),
            Tally(self.target.keys, np.stack((self.target.sizes, self._partners[1]), axis=1, dtype=np.float32)),
            Tally(np.zeros(1, np.int64), np.array([[self._tokens, self._partners[0].sum()]], np.float32)),
        )


@kernel
def _add_lift(
    grid: Grid,
    index: _Index,
    classes: Classes,
    source: Floats,
    target: Floats,
    discount: float,
    partners: tuple[Floats, Floats],
    first: int,
    last: int,
) -> None:
    """Visit the cells by source class, so that one dense row stands in for the whole translation table.

    `source` and `target` hold each class's scale and its readiness for a new partner; `partners` is counted anew.
    """
    counts, met = np.zeros(len(classes.keys), np.float32), np.empty(len(classes.keys) + 1, np.int32)
    _add_rows(grid, index, classes, source, target, np.float32(discount), partners, first, last, counts, met)


@step
def _add_rows(grid, index, classes, source, target, discount, partners, first, last, counts, met):
    unit = np.float32(1 / CERTAIN)
    for word in range(first, last):
        size = 0
        for place in range(index.starts[word], index.starts[word + 1]):
            cell, start, width = index.rows[place]
            if place + 6 < len(index.rows):
                c, st, w = index.rows[place + 6]
                prefetch(grid.agreed, c)
                prefetch(grid.agreed, c + w)
                prefetch(grid.lift, c)
                prefetch(grid.lift, c + w // 2)
                prefetch(grid.lift, c + w)
                prefetch(classes.of_token, st)
                prefetch(classes.of_token, st + w // 2)
                prefetch(classes.of_token, st + w)
            agreed, others = grid.agreed[cell : cell + width], classes.of_token[start : start + width]
            for j in range(width):
                if agreed[j]:
                    other = np.uint32(others[j])
                    met[size] = other
                    size += counts[other] == 0
                    counts[other] += agreed[j] * unit
        for other in met[:size]:
            share = min(counts[other], 1.0) * max(0.0, min(1.0, 3.0 - counts[other]))
            partners[0][word] += share
            partners[1][other] += share
        for entry in range(index.known_first[word], index.known_last[word]):
            other = _find(classes.keys, index.known.keys[entry] & (1 << KEY_BITS) - 1)
            if other >= 0:
                met[size] = other
                size += counts[other] == 0
                counts[other] += index.known.counts[entry, 0]
        scale, novelty = source[word, 0], source[word, 1]
        for place in range(index.starts[word], index.starts[word + 1]):
            cell, start, width = index.rows[place]
            if place + 6 < len(index.rows):
                c, st, w = index.rows[place + 6]
                prefetch(grid.agreed, c)
                prefetch(grid.agreed, c + w)
                prefetch(grid.lift, c)
                prefetch(grid.lift, c + w // 2)
                prefetch(grid.lift, c + w)
                prefetch(classes.of_token, st)
                prefetch(classes.of_token, st + w // 2)
                prefetch(classes.of_token, st + w)
            agreed, others = grid.agreed[cell : cell + width], classes.of_token[start : start + width]
            lift = grid.lift[cell : cell + width]
            for j in range(width):
                other = np.uint32(others[j])
                elsewhere = max(counts[other] - agreed[j] * unit, np.float32(0))
                discounted = elsewhere * elsewhere / (elsewhere + discount)
                lift[j] += scale * target[other, 0] * (discounted + novelty * target[other, 1])
        for other in met[:size]:
            counts[other] = 0


@inlined
def _find(keys: Ints, key: int) -> int:
    """The first place of `key` in sorted `keys`, or -1."""
    low, high = 0, len(keys)
    while low < high:
        middle = (low + high) >> 1
        if keys[middle] < key:
            low = middle + 1
        else:
            high = middle
    return low if low < len(keys) and keys[low] == key else -1
