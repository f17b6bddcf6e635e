"""Small n-gram models, counted on the spot from text that bears on the segment in hand."""

import numpy as np

from engine.base.kernels import Floats, Ints, Records, kernel, step
from engine.lm.table import BOUNDARY, NO_WORDS, empty_table, extend, probe

CACHE_ORDER = 4
_STUPID_BACKOFF = 0.4


def count_ngrams(words: Ints, weights: Floats) -> Records:
    """The counts of the sentences in `words`, each surrounded by `BOUNDARY` and counted `weights[sentence]` times."""
    table = empty_table(words.size * CACHE_ORDER)
    _count(table, words.astype(np.int32, copy=False), weights.astype(np.float32, copy=False))
    return table


NO_COUNTS = empty_table(0)


@kernel
def _count(table: Records, words: Ints, weights: Floats) -> None:
    sentence, total = 0, 0.0
    for end in range(1, words.size):
        key = NO_WORDS
        for back in range(CACHE_ORDER):
            key = extend(key, words[end - back])
            slot = table[probe(table, key)]
            slot.key = key
            slot.value += weights[sentence]
            if back > 0 and words[end - back] == BOUNDARY:
                break
        total += weights[sentence]
        sentence += words[end] == BOUNDARY
    slot = table[probe(table, NO_WORDS)]
    slot.key, slot.value = NO_WORDS, total


@step
def adapted(table: Records, inertia: Floats, words: Ints, end: int, history: int, probability: float) -> float:
    """`probability` drawn toward these counts, order by order; `inertia[n]` is what it is worth against them."""
    gram, context = NO_WORDS, NO_WORDS
    count = 1.0
    for length in range(min(history + 1, CACHE_ORDER)):
        if length > 0:
            context = extend(context, words[end - length])
        total = table[probe(table, context)].value
        if total <= 0:
            break
        if count > 0:
            gram = extend(gram, words[end - length])
            count = table[probe(table, gram)].value
        probability = (count + inertia[length] * probability) / (total + inertia[length])
    return probability


@step
def stupid_backoff(table: Records, words: Ints, end: int, history: int) -> float:
    """The log score of Brants et al. (2007), with which Cui et al. (2014) model snippets; 0 if there are none."""
    gram, context = NO_WORDS, NO_WORDS
    total = table[probe(table, context)].value
    if total <= 0:
        return 0.0
    lengths = min(history + 1, CACHE_ORDER)
    score, matched = _STUPID_BACKOFF / total, 1
    for length in range(lengths):
        gram = extend(gram, words[end - length])
        count = table[probe(table, gram)].value
        if count <= 0:
            break
        if length > 0:
            context = extend(context, words[end - length])
            total = table[probe(table, context)].value
        score, matched = count / total, length + 1
    return float(np.log(score * _STUPID_BACKOFF ** (lengths - matched)))
