"""An open-addressed hash table of n-grams. A key is a 64-bit hash of the words, taken from the last to the first."""

import numpy as np

from engine.base.kernels import Records, int64, step

BOUNDARY = 0
"""The word that stands before, between and after the sentences of a flat array."""

SLOT = np.dtype([("key", np.uint64), ("value", np.float32), ("backoff", np.float32)])
NO_WORDS = np.uint64(0x243F6A8885A308D3)

_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_HALF = np.uint64(32)
_ONE = np.uint64(1)


def empty_table(entries: int) -> Records:
    return np.zeros(int(entries * 1.6) + 8, SLOT)


@step
def extend(key: np.uint64, word: int) -> np.uint64:
    """The key of the n-gram with one more word. It is never 0, which marks an empty slot."""
    mixed = (key + np.uint64(word) + np.uint64(word)) * _MULTIPLIER
    return (mixed ^ (mixed >> _HALF)) | _ONE


@step
def home(key: np.uint64, size: int) -> int:
    # Scaling the upper half spares a division.
    return int64(((key >> _HALF) * np.uint64(size)) >> _HALF)


@step
def probe(table: Records, key: np.uint64) -> int:
    """The slot that holds `key`, or else the empty one where it belongs."""
    slot = home(key, table.size)
    while table[slot].key != key and table[slot].key != 0:
        slot = slot + 1 if slot + 1 < table.size else 0
    return slot
