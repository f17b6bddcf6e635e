"""Word classes by predictive exchange (Uszkoreit and Brants 2008), for a model that sees past rare words."""

import numpy as np

from engine.base.kernels import Floats, Ints, kernel

_PASSES = 5
_MOST_WORDS = 4_000_000


def cluster(words: Ints, vocabulary_size: int, reserved: int, classes: int) -> Ints:
    """A class for each word. The first `reserved` words are classes of their own; unseen words get class `reserved`."""
    words = words[-_MOST_WORDS:]
    frequency = np.bincount(words, minlength=vocabulary_size)
    movable = np.argsort(-frequency, kind="stable")
    movable = movable[(movable >= reserved) & (frequency[movable] > 0)]
    class_of = np.minimum(np.arange(vocabulary_size), reserved).astype(np.int32)
    class_of[movable] = reserved + np.arange(movable.size) % (classes - reserved)
    # A word is known by both of its neighbours; the frequent ones say nearly all, and bound the table of counts.
    rank = np.full(vocabulary_size, min(movable.size, 10_000) + reserved)
    rank[:reserved] = np.arange(reserved)
    rank[movable[:10_000]] = reserved + np.arange(min(movable.size, 10_000))
    wide = words.astype(np.int64) << 32
    keys = np.concatenate([wide[1:] | rank[words[:-1]] * 2, wide[:-1] | rank[words[1:]] * 2 + 1])
    keys, counts = np.unique(keys, return_counts=True)
    starts = np.searchsorted(keys >> 32, np.arange(vocabulary_size + 1))
    neighbours = keys & 0xFFFFFFFF
    joint = np.zeros((2 * int(rank.max()) + 2, classes), np.int32)
    np.add.at(joint, (neighbours, class_of[keys >> 32]), counts.astype(np.int32))
    sizes = np.arange(2 * words.size + 2, dtype=np.float64)
    n_log_n = sizes * np.log(np.maximum(sizes, 1))
    _exchange(movable, starts, neighbours, counts, joint, joint.sum(axis=0), class_of, n_log_n, reserved)
    return class_of


@kernel
def _exchange(
    movable: Ints,
    starts: Ints,
    neighbours: Ints,
    counts: Ints,
    joint: Ints,
    totals: Ints,
    class_of: Ints,
    n_log_n: Floats,
    reserved: int,
) -> None:
    gain = np.zeros(totals.size)
    for _ in range(_PASSES):
        for word in movable:
            weight = 0
            for at in range(starts[word], starts[word + 1]):
                joint[neighbours[at], class_of[word]] -= counts[at]
                weight += counts[at]
            totals[class_of[word]] -= weight
            for candidate in range(totals.size):
                gain[candidate] = n_log_n[totals[candidate]] - n_log_n[totals[candidate] + weight]
            for at in range(starts[word], starts[word + 1]):
                row, count = joint[neighbours[at]], np.uint64(counts[at])
                for candidate in range(totals.size):
                    seen = np.uint64(row[candidate])
                    gain[candidate] += n_log_n[seen + count] - n_log_n[seen]
            best = reserved
            for candidate in range(reserved, totals.size):
                if gain[candidate] > gain[best]:
                    best = candidate
            class_of[word] = best
            totals[best] += weight
            for at in range(starts[word], starts[word + 1]):
                joint[neighbours[at], best] += counts[at]
