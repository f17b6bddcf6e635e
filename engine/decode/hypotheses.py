"""Partial translations in the chart: made from one option, or by writing one after another."""

from typing import NamedTuple

import numpy as np

from engine.base.kernels import Floats, Ints, Records, inlined, step
from engine.decode.fluency import HISTORY, Fluency, Scratch, score_word
from engine.decode.lattice import NAME, NUMBER, Lattice
from engine.decode.reordering import Layout, score_junction
from engine.lm.table import BOUNDARY, NO_WORDS, extend

HYPOTHESIS = np.dtype(
    [
        ("text", np.uint64),  # a polynomial hash of its words,
        ("shift", np.uint64),  # and the factor that moves another hash past them
        ("state", np.uint64),  # all that its later scores depend on
        ("score", np.float32),
        ("guess", np.float32),  # the part of the score that its first words earned without their full history
        ("left", np.int32),  # its halves in target order, or -1 for one option
        ("right", np.int32),
        ("first", np.int32),  # its outermost options
        ("last", np.int32),
        ("length", np.int32),
        ("nodes", np.int32),
        ("rival", np.int32),  # the next best one with the same state, or -1
        ("anchored", np.int32),  # whether it starts the sentence
    ]
)
_BASE = np.uint64(0x100000001B3)


class Model(NamedTuple):
    """All that scores a hypothesis."""

    lattice: Lattice
    layout: Layout
    fluency: Fluency
    weights: Floats
    scratch: Scratch
    window: Ints
    junction: Floats


class Pool(NamedTuple):
    items: Records
    rims: Ints
    """The first and the last `HISTORY` words of each hypothesis, both packed to the left of their half."""
    used: Ints


@inlined
def _allocate(pool: Pool) -> int:
    pool.used[0] += 1
    return pool.used[0] - 1  # type: ignore[no-any-return]


@inlined
def _seal(edges: Records, pool: Pool, index: int) -> None:
    item = pool.items[index]
    kept = min(item.length, HISTORY)
    state = extend(NO_WORDS, edges[item.last].end)
    for at in range(kept):
        state = extend(state, pool.rims[index, HISTORY + at])
    if not item.anchored:
        state = extend(state, edges[item.first].start)
        for at in range(kept):
            state = extend(state, pool.rims[index, at])
    item.state, item.rival = state, -1


@step
def leaf(model: Model, pool: Pool, option: int, score: float) -> int:
    """The hypothesis of one option, whose own features earn `score`."""
    lattice = model.lattice
    edge = lattice.edges[option]
    index = _allocate(pool)
    item = pool.items[index]
    item.text, item.shift, item.guess = 0, 1, 0.0
    item.anchored = edge.start < 0
    kept = min(edge.length, HISTORY)
    for at in range(edge.length):
        word = lattice.words[edge.first + at]
        # Two placeholders are the same word only if they copy the same token.
        copied = lattice.links[edge.first + at] if word == NUMBER or word == NAME else 0  # noqa: SIM109
        item.text = item.text * _BASE + extend(extend(NO_WORDS, word), copied)
        item.shift *= _BASE
        if word != BOUNDARY:
            value = score_word(
                model.fluency, model.scratch, model.weights, lattice.words, edge.first + at, min(at, HISTORY)
            )
            score += value
            item.guess += value if at < HISTORY else 0.0
    for at in range(kept):
        pool.rims[index, at] = lattice.words[edge.first + at]
        pool.rims[index, HISTORY + at] = lattice.words[edge.first + edge.length - kept + at]
    item.score, item.left, item.right, item.first, item.last = score, -1, -1, option, option
    item.length, item.nodes = edge.length, 1
    _seal(lattice.edges, pool, index)
    return index


@step
def concatenate(model: Model, pool: Pool, left: int, right: int) -> int:
    """The hypothesis that writes `right` after `left`; the first words of `right` are scored again."""
    index = _allocate(pool)
    item, one, other = pool.items[index], pool.items[left], pool.items[right]
    rims, window, lattice = pool.rims, model.window, model.lattice
    before, after = min(one.length, HISTORY), min(other.length, HISTORY)
    for at in range(before):
        window[at] = rims[left, HISTORY + at]
        rims[index, at] = rims[left, at]
    score = one.score + other.score - other.guess
    item.guess = one.guess
    for at in range(before, before + after):
        window[at] = rims[right, at - before]
        value = score_word(model.fluency, model.scratch, model.weights, window, at, min(at, HISTORY))
        score += value
        if at < HISTORY:
            rims[index, at] = window[at]
            item.guess += value
    kept = min(before + after, HISTORY)
    for at in range(kept):
        rims[index, HISTORY + at] = (
            rims[right, HISTORY + at] if after == HISTORY else window[before + after - kept + at]
        )
    item.score = score + score_junction(
        lattice.edges, lattice.orientations, model.layout, model.weights, one.last, other.first, model.junction
    )
    item.text, item.shift = one.text * other.shift + other.text, one.shift * other.shift
    item.left, item.right, item.first, item.last = left, right, one.first, other.last
    item.length, item.nodes, item.anchored = one.length + other.length, one.nodes + other.nodes + 1, one.anchored
    _seal(lattice.edges, pool, index)
    return index
