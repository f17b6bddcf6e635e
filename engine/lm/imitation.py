"""A language model of one sentence, in which an n-gram's score depends only on its length."""

import numpy as np

from engine.base.kernels import Floats, Ints, Records, kernel
from engine.lm.table import NO_WORDS, empty_table, extend, probe


def imitating(words: Ints, rewards: Floats) -> Records:
    """A table for `kneser_ney.log_probability`. A word earns `rewards[n - 1]` if it ends an n-gram of `words`."""
    table = empty_table(2 * words.size * rewards.size)
    _fill(table, words.astype(np.int32, copy=False), rewards.astype(np.float32, copy=False))
    return table


@kernel
def _fill(table: Records, words: Ints, rewards: Floats) -> None:
    for end in range(words.size):
        key = NO_WORDS
        for back in range(min(end + 1, rewards.size)):
            key = extend(key, words[end - back])
            slot = table[probe(table, key)]
            slot.key, slot.value = key, rewards[back]
