"""Paths through the beads: the best one, and the probability of each bead over all of them.

A run of gaps pays for its opening once, so each node has two states: reached by a link (0) or by a gap (1).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.base.kernels import Floats, Ints, kernel, step

_NEVER = -1e30


class Lattice(NamedTuple):
    """Edges in the order of their `ends`. Paths run from node 0 to the last node."""

    origins: NDArray[np.int32]
    ends: NDArray[np.int32]
    gaps: NDArray[np.bool_]
    scores: NDArray[np.float32]


def best_path(lattice: Lattice, opening: float) -> Ints:
    nodes = int(lattice.ends[-1]) + 1
    path = np.empty(nodes, np.int32)
    size = _viterbi(lattice, opening, _start(nodes, 0), np.empty((nodes, 2), np.int32), path)
    return path[:size][::-1].copy()


def posteriors(lattice: Lattice, opening: float) -> tuple[NDArray[np.float32], float]:
    """The probability of each edge, and the log of the weight of all paths."""
    nodes = int(lattice.ends[-1]) + 1
    found, after = np.empty(len(lattice.ends), np.float32), _start(nodes, -1)
    after[-1] = 0
    return found, _forward_backward(lattice, opening, _start(nodes, 0), after, found)


def _start(nodes: int, first: int) -> Floats:
    scores = np.full((nodes, 2), _NEVER)
    scores[first, 0] = 0
    return scores


@kernel
def _viterbi(lattice: Lattice, opening: float, best: Floats, via: Ints, path: Ints) -> int:
    for edge in range(len(lattice.ends)):
        origin, end, state = lattice.origins[edge], lattice.ends[edge], 1 if lattice.gaps[edge] else 0
        score = max(best[origin, 0] + opening * state, best[origin, 1]) + lattice.scores[edge]
        if score > best[end, state]:
            best[end, state], via[end, state] = score, edge
    node, toll, size = len(best) - 1, 0.0, 0
    while node:
        edge = via[node, 0 if best[node, 0] + toll >= best[node, 1] else 1]
        node, toll, path[size] = lattice.origins[edge], opening if lattice.gaps[edge] else 0.0, edge
        size += 1
    return size


@kernel
def _forward_backward(lattice: Lattice, opening: float, before: Floats, after: Floats, found: Floats) -> float:
    for edge in range(len(lattice.ends)):
        origin, end, state = lattice.origins[edge], lattice.ends[edge], 1 if lattice.gaps[edge] else 0
        arriving = _log_sum(before[origin, 0] + opening * state, before[origin, 1]) + lattice.scores[edge]
        before[end, state] = _log_sum(before[end, state], arriving)
    total = _log_sum(before[-1, 0], before[-1, 1])
    for edge in range(len(lattice.ends) - 1, -1, -1):
        origin, end, state = lattice.origins[edge], lattice.ends[edge], 1 if lattice.gaps[edge] else 0
        onward = lattice.scores[edge] + after[end, state]
        after[origin, 0] = _log_sum(after[origin, 0], onward + opening * state)
        after[origin, 1] = _log_sum(after[origin, 1], onward)
        found[edge] = np.exp(_log_sum(before[origin, 0] + opening * state, before[origin, 1]) + onward - total)
    return total


@step
def _log_sum(one: float, other: float) -> float:
    high, below = max(one, other), -abs(one - other)
    return high if below < -20 else float(high + np.log1p(np.exp(below)))
