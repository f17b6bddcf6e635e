"""How each word behaves in an alignment: whether it goes unlinked, how many words it takes, where the next link is."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.align.lexicon import Classes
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

H = dict(js=30.0, null=0.2, ns=5.0, np=1.0, fs=10.0, f1=0.0, f2=1.0, fk=1.0, flat=0.0)
_FIRST_GUESS = np.array([3, 1, 1, 1.5, 2, 3, 5, 8, 50, 10, 4, 2, 1.5, 1, 3, 10, 15, 75, 10], np.float32)


class Habits(NamedTuple):
    """The parameters of one side, a row for each class of words."""

    of_token: NDArray[np.int32]
    jumps: NDArray[np.float32]
    """Its last row is for the start of the sentence."""
    null: NDArray[np.float32]
    """The weight of leaving the word unlinked, on the scale of lifts."""
    fertility: NDArray[np.float32]
    """The weight of a first link to the word, and of a further one."""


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


_TOTALS = np.arange(2)


def estimate_habits(classes: Classes, counts: NDArray[np.float32], known: HabitCounts) -> Habits:
    """Each word's own counts, drawn towards those of all words."""
    totals = known.totals.get(_TOTALS)
    usual = counts[:-1].sum(axis=0) + totals[0] + _FIRST_GUESS
    counts = counts + np.concatenate((known.words.get(classes.keys), totals[1:]))
    jumps = counts[:, :JUMPS] + H["js"] * _shares(usual[:JUMPS])
    jumps = jumps / jumps.sum(axis=1, keepdims=True) + H["flat"]
    tokens, usual_unlinked = counts[:, FERTILITY:].sum(axis=1), usual[UNLINKED] / usual[FERTILITY:].sum()
    unlinked = (counts[:, UNLINKED] + H["ns"] * usual_unlinked) / (tokens + H["ns"])
    null = H["null"] * (unlinked / usual_unlinked) ** H["np"]
    taken = counts[:, FERTILITY:] + H["fs"] * _shares(usual[FERTILITY:])
    first = (1 - taken[:, 0] / taken.sum(axis=1)) ** H["f1"]
    further = H["fk"] * (taken[:, 2] / (taken[:, 1] + taken[:, 2])) ** H["f2"]
    fertility = np.stack((first, first * further), axis=1)
    return Habits(classes.of_token, jumps.astype(np.float32), null.astype(np.float32), fertility.astype(np.float32))


def _shares(counts: Floats) -> Floats:
    shares: Floats = counts / counts.sum()
    return shares
