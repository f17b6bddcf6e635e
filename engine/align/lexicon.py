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
from engine.align.tally import KEY_BITS, Keys, Tally, keys_of
from engine.base.kernels import Floats, Ints, inlined, kernel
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

    tokens: NDArray[np.int32]
    starts: NDArray[np.int64]
    known_first: NDArray[np.int64]
    known_last: NDArray[np.int64]
    known: Tally


class Lexicon:
    """The link counts of one form of the words in a batch, on top of those `known` from earlier batches."""

    def __init__(self, grid: Grid, source: Classes, target: Classes, known: LexiconCounts) -> None:
        self._grid, self.source, self.target = grid, source, target
        tokens = source.of_token.argsort(kind="stable").astype(np.int32)
        rows = [known.links.keys.searchsorted(keys << KEY_BITS) for keys in (source.keys, source.keys + 1)]
        self._index = _Index(tokens, starts_of(source.sizes), rows[0], rows[1], known.links)
        widths = grid.target_starts[1:] - grid.target_starts[:-1]
        self._cells_before = starts_of(widths[grid.pair_of[tokens]])[self._index.starts]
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
        source = np.array((source_scale, source_new * P["novel"] / pairs), np.float32)
        target = np.array((1 / (self._target_sizes + P["shrink"]), target_new), np.float32)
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
    counts = np.zeros(len(classes.keys), np.float32)
    row_of = np.full(len(classes.keys), -1, np.int32)
    met = np.empty(len(classes.keys), np.int32)
    unit = np.float32(1 / CERTAIN)
    for word in range(first, last):
        size = 0
        for token in index.tokens[index.starts[word] : index.starts[word + 1]]:
            agreed, _, others = _row(grid, classes, token)
            for j in range(len(others)):
                if agreed[j]:
                    other = np.uint32(others[j])
                    counts[other] += agreed[j] * unit
                    if row_of[other] != word:
                        row_of[other], met[size] = word, other
                        size += 1
        for other in met[:size]:
            share = min(counts[other], 1.0) * max(0.0, min(1.0, 3.0 - counts[other]))
            partners[0][word] += share
            partners[1][other] += share
        for entry in range(index.known_first[word], index.known_last[word]):
            other = find(classes.keys, index.known.keys[entry] & (1 << KEY_BITS) - 1)
            if other >= 0:
                counts[other] += index.known.counts[entry, 0]
                if row_of[other] != word:
                    row_of[other], met[size] = word, other
                    size += 1
        scale, novelty = source[0, word], source[1, word]
        for token in index.tokens[index.starts[word] : index.starts[word + 1]]:
            agreed, lift, others = _row(grid, classes, token)
            for j in range(len(others)):
                other = np.uint32(others[j])
                elsewhere = max(counts[other] - agreed[j] * unit, np.float32(0))
                discounted = elsewhere * elsewhere / (elsewhere + np.float32(discount))
                lift[j] += scale * target[0, other] * (discounted + novelty * target[1, other])
        for other in met[:size]:
            counts[other] = 0


@inlined
def _row(grid: Grid, classes: Classes, token: int) -> tuple[Ints, Floats, Ints]:
    """The expected counts and lifts of a source token's cells, and the classes of their target words."""
    pair = grid.pair_of[token]
    start, end = grid.target_starts[pair], grid.target_starts[pair + 1]
    cell = grid.cell_starts[pair] + (token - grid.source_starts[pair]) * (end - start)
    return grid.agreed[cell : cell + end - start], grid.lift[cell : cell + end - start], classes.of_token[start:end]


@inlined
def find(keys: Ints, key: int) -> int:
    """The first place of `key` in sorted `keys`, or -1."""
    low, high = 0, len(keys)
    while low < high:
        middle = (low + high) >> 1
        if keys[middle] < key:
            low = middle + 1
        else:
            high = middle
    return low if low < len(keys) and keys[low] == key else -1
