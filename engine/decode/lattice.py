"""The options for one segment, as the flat arrays that kernels read."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.base.kernels import Flags, Floats, Ints, Records
from engine.decode.features import FEATURES

NUMBER, NAME = 1, 2
"""Placeholder words: each is written as the source token that it is linked to."""
RESERVED_WORDS = 3

MONOTONE, SWAP, JUMP_FORWARD, JUMP_BACK = range(4)
ORIENTATIONS = 4
ORIENTATION_PRIOR = np.array([0.72, 0.04, 0.13, 0.11], np.float32)

EDGE = np.dtype([("start", np.int32), ("end", np.int32), ("first", np.int32), ("length", np.int32)])
EVIDENCE_KEPT = 3


class Lattice(NamedTuple):
    edges: Records
    """For each option, its source tokens `start:end` and its place in `words`."""
    words: Ints
    links: Ints
    """For each word, the source token that it renders, or -1."""
    features: Floats
    orientations: Floats
    """Log probabilities of each orientation to the phrase before, then to the phrase after."""
    evidence: Ints
    """Ids of memory entries, padded with 0; or first the negative number that the option's maker gave it."""


def empty_lattice(options: int, words: int) -> Lattice:
    return Lattice(
        np.zeros(options, EDGE),
        np.zeros(words, np.int32),
        np.full(words, -1, np.int32),
        np.zeros((options, FEATURES), np.float32),
        np.tile(np.log(ORIENTATION_PRIOR), (options, 2)),
        np.zeros((options, EVIDENCE_KEPT), np.int64),
    )


def joined(lattices: Sequence[Lattice]) -> Lattice:
    edges = np.concatenate([lattice.edges.view(np.int32) for lattice in lattices]).view(EDGE)
    offsets = np.cumsum([0] + [lattice.words.size for lattice in lattices[:-1]])
    edges["first"] += np.repeat(offsets, [lattice.edges.size for lattice in lattices]).astype(np.int32)
    return Lattice(edges, *(np.concatenate(arrays) for arrays in list(zip(*lattices, strict=True))[1:]))


def subset(lattice: Lattice, kept: Flags | Ints | slice) -> Lattice:
    edges, words, links, features, orientations, evidence = lattice
    return Lattice(edges[kept], words, links, features[kept], orientations[kept], evidence[kept])


def sum_over_words(lattice: Lattice, values: Floats | Flags) -> Floats:
    """For each option, the sum of the `values` of its words."""
    return _sums(values, lattice.edges["first"], lattice.edges["first"] + lattice.edges["length"])


def sum_over_source(lattice: Lattice, values: Floats | Flags) -> Floats:
    """For each option, the sum of the `values` of the source tokens that it covers."""
    return _sums(values, lattice.edges["start"], lattice.edges["end"])


def words_of(lattice: Lattice, option: int) -> slice:
    _, _, first, length = lattice.edges[option].item()
    return slice(first, first + length)


def _sums(values: Floats | Flags, starts: Ints, ends: Ints) -> Floats:
    running = np.zeros(values.size + 1)
    values.cumsum(out=running[1:])
    return running.take(ends) - running.take(starts)
