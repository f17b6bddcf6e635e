"""How each word behaves in an alignment: whether it goes unlinked, how many words it takes, where the next link is."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.align.classes import Classes
from engine.align.tally import Tally
from engine.base.kernels import Floats

REACH = 7
"""Jumps of this length and longer share one probability in each direction."""
JUMPS = 2 * REACH + 1
# The columns of the counts, after those of the jumps.
UNLINKED = JUMPS
FERTILITY = JUMPS + 1
"""Three columns: tokens that take no word, one word, and more."""
COLUMNS = FERTILITY + 3

_NULL_WEIGHT = 0.1
_ANY_JUMP = 0.005
"""However regular the word order has been, a sure pair of words must be able to break it."""
# How many tokens' worth of the habits of all words each word starts with.
_USUAL_JUMPS = 30.0
_USUAL_UNLINKED = 5.0
_USUAL_FERTILITY = 10.0
_TOTALS = np.arange(2)
# Before anything is known: mostly one step forward, and one link a word.
_FIRST_GUESS = np.array([3, 1, 1, 1.5, 2, 3, 5, 8, 50, 10, 4, 2, 1.5, 1, 3, 10, 15, 75, 10], np.float32)


class Habits(NamedTuple):
    """The parameters of one side, a row for each class of words."""

    of_token: NDArray[np.int32]
    jumps: NDArray[np.float32]
    """In proportion to their probabilities. The last row is for the start of the sentence."""
    null: NDArray[np.float32]
    """The weight of leaving the word unlinked, on the scale of lifts."""
    fertility: NDArray[np.float32]
    """The weight of a further link to a word that has one."""


class HabitCounts(NamedTuple):
    words: Tally
    totals: Tally
    """One row for all words, and one for the start of the sentence."""

    @classmethod
    def empty(cls) -> "HabitCounts":
        return cls(Tally.empty(COLUMNS), Tally.empty(COLUMNS))

    @classmethod
    def of(cls, classes: Classes, counts: NDArray[np.float32]) -> "HabitCounts":
        totals = np.array((counts[:-1].sum(axis=0, dtype=np.float64), counts[-1]), np.float32)
        return cls(Tally(classes.keys, counts[:-1]), Tally(_TOTALS, totals))


def estimate_habits(classes: Classes, counts: NDArray[np.float32], known: HabitCounts) -> Habits:
    """Each word's own counts, drawn towards those of all words."""
    totals = known.totals.get(_TOTALS)
    usual = counts[:-1].sum(axis=0) + totals[0] + _FIRST_GUESS
    counts = counts + np.concatenate((known.words.get(classes.keys), totals[1:]))
    jumps = counts[:, :JUMPS] + _USUAL_JUMPS * _shares(usual[:JUMPS])
    jumps += _ANY_JUMP * jumps.sum(axis=1, keepdims=True)
    tokens, usual_unlinked = counts[:, FERTILITY:].sum(axis=1), usual[UNLINKED] / usual[FERTILITY:].sum()
    null = _NULL_WEIGHT * (counts[:, UNLINKED] / usual_unlinked + _USUAL_UNLINKED) / (tokens + _USUAL_UNLINKED)
    taken = counts[:, FERTILITY:] + _USUAL_FERTILITY * _shares(usual[FERTILITY:])
    return Habits(classes.of_token, jumps, null, taken[:, 2] / (taken[:, 1] + taken[:, 2]))


def _shares(counts: Floats) -> Floats:
    shares: Floats = counts / counts.sum()
    return shares
