"""Let what the latest confirmations and the similar documents say of a single word count for every phrase with it.

A long phrase that they lack would otherwise bring back the very word that the translator has just corrected.
"""

import numpy as np

from engine.base.kernels import Ints
from engine.decode.features import Feature
from engine.decode.lattice import Lattice, sum_over_words
from engine.suggest.gather.passage import Passage


def reward_consistency(lattice: Lattice, passage: Passage, folded_of: Ints) -> None:
    lengths, start = lattice.edges["length"], lattice.edges["start"]
    singles = np.flatnonzero((lattice.edges["end"] - start == 1) & passage.content[start])
    owner = np.repeat(singles, lengths[singles])
    at = lattice.edges["first"][owner] + np.arange(owner.size) - np.searchsorted(owner, owner)
    linked = lattice.links[at] >= 0
    owner, at = owner[linked], at[linked]
    keys = lattice.links.astype(np.int64) << 32 | folded_of[lattice.words]
    # One key above all others gives every search a place to land.
    known, row = np.unique(np.append(keys[at], 1 << 62), return_inverse=True)
    place = np.searchsorted(known, keys)
    for feature in (Feature.DOCUMENT_WORDS, Feature.RECENT_WORDS):
        values = np.bincount(row, np.append(lattice.features[owner, feature] / np.bincount(owner)[owner], 0))
        lattice.features[:, feature] = sum_over_words(lattice, np.where(known[place] == keys, values[place], 0))
