"""Forward-backward for the alignment HMM (Vogel, Ney and Tillmann 1996), with jumps that depend on the word (He 2007).

Each word of one sentence comes from a state, a word of the other, or is unlinked and stays where the last link was.
Place 0 is the start and place `i + 1` is state `i`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.align.habits import FERTILITY, JUMPS, REACH, UNLINKED
from engine.base.kernels import Floats, Ints, step


class Trellis(NamedTuple):
    """Room to work in. Places with less than `beam` of a step's mass are dropped, so that a step is nearly linear."""

    beam: np.float32
    moves: NDArray[np.float32]
    """The probability of going from each place to each state and, after the last of them, to the end."""
    alpha: NDArray[np.float32]
    live: NDArray[np.int64]
    """The places in the beam before each step; `live_count` of them."""
    live_count: NDArray[np.int64]
    stay: NDArray[np.float32]
    beta: NDArray[np.float32]
    arriving: NDArray[np.float32]
    likely: NDArray[np.int64]

    @classmethod
    def of(cls, longest: int, beam: float) -> "Trellis":
        size = longest + 1
        moves, alpha, beta = np.empty((3, size, size), np.float32)
        (stay, arriving), (live_count, likely) = np.empty((2, size), np.float32), np.empty((2, size), np.int64)
        live = np.empty((size, size), np.int64)
        return cls(np.float32(beam), moves, alpha, live, live_count, stay, beta, arriving, likely)


@step
def forward_backward(
    weights: Floats,
    states: Ints,
    words: Ints,
    jumps: Floats,
    null: Floats,
    state_counts: Floats,
    word_counts: Floats,
    trellis: Trellis,
) -> float:
    """Turn `weights[j, i]`, of word `j` coming from state `i`, into posteriors; return the log of all paths' weight."""
    _fill_moves(states, jumps, trellis.moves)
    odds = _forward(weights, len(states), words, null, trellis)
    odds += _finish(states, len(words), state_counts, trellis)
    for j in range(len(words) - 1, -1, -1):
        word_counts[words[j], UNLINKED] += _step_back(weights, j, states, state_counts, trellis)
    for i in range(len(states)):
        linked = 0.0
        for j in range(len(words)):
            linked += weights[j, i]
        whole = 1 if linked >= 1 else 0
        part = min(linked - whole, 1.0)
        state_counts[states[i], FERTILITY + whole] += 1 - part
        state_counts[states[i], FERTILITY + whole + 1] += part
    return odds


@step
def _fill_moves(states: Ints, jumps: Floats, moves: Floats) -> None:
    size = len(states)
    for place in range(size + 1):
        state, total = _state_at(place, states), np.float32(0)
        for i in range(size + 1):
            jump = i + 1 - place
            weight = jumps[state, _bucket(jump)]
            if abs(jump) >= REACH:
                # These shares of an outermost bucket add up to one over all its jumps.
                weight *= np.float32(REACH) / np.float32(abs(jump) * (abs(jump) + 1))
            moves[place, i] = weight
            total += weight
        scale = np.float32(1) / total
        for i in range(size + 1):
            moves[place, i] *= scale


@step
def _forward(weights: Floats, size: int, words: Ints, null: Floats, trellis: Trellis) -> float:
    """Fill in `alpha`, scaling each step's weights so that its mass is one."""
    alpha, live, live_count, arriving = trellis.alpha, trellis.live, trellis.live_count, trellis.arriving
    alpha[0, 0], live[0, 0], live_count[0], odds = 1.0, 0, 1, 0.0
    for j in range(len(words)):
        for i in range(size):
            arriving[i] = 0
        for k in range(live_count[j]):
            place = live[j, k]
            mass = alpha[j, place]
            for i in range(size):
                arriving[i] += mass * trellis.moves[place, i]
        total = null[words[j]]
        for i in range(size):
            total += arriving[i] * weights[j, i]
        scale = np.float32(1) / total
        odds += np.log(total)
        trellis.stay[j], alpha[j + 1, 0] = null[words[j]] * scale, 0
        for i in range(size):
            weights[j, i] *= scale
            alpha[j + 1, i + 1] = arriving[i] * weights[j, i]
        for k in range(live_count[j]):
            alpha[j + 1, live[j, k]] += alpha[j, live[j, k]] * trellis.stay[j]
        count = 0
        for place in range(size + 1):
            live[j + 1, count] = place
            count += alpha[j + 1, place] > trellis.beam
        live_count[j + 1] = count
    return odds


@step
def _finish(states: Ints, steps: int, state_counts: Floats, trellis: Trellis) -> float:
    """Jump to the end of the sentence."""
    size, ending = len(states), 0.0
    for k in range(trellis.live_count[steps]):
        ending += trellis.alpha[steps, trellis.live[steps, k]] * trellis.moves[trellis.live[steps, k], size]
    for place in range(size + 1):
        trellis.beta[steps, place] = 0
    for k in range(trellis.live_count[steps]):
        place = trellis.live[steps, k]
        trellis.beta[steps, place] = trellis.moves[place, size] / ending
        posterior = trellis.alpha[steps, place] * trellis.beta[steps, place]
        state_counts[_state_at(place, states), _bucket(size + 1 - place)] += posterior
    return float(np.log(ending))


@step
def _step_back(weights: Floats, j: int, states: Ints, state_counts: Floats, trellis: Trellis) -> float:
    """Fill in `beta` before word `j` and its posteriors, count its jumps, and return its chance of being unlinked."""
    alpha, beta, likely, arriving = trellis.alpha, trellis.beta, trellis.likely, trellis.arriving
    count = 0
    for k in range(trellis.live_count[j + 1]):
        place = trellis.live[j + 1, k]
        if place and alpha[j + 1, place] * beta[j + 1, place] > trellis.beam:
            likely[count], arriving[count] = place - 1, weights[j, place - 1] * beta[j + 1, place]
            count += 1
    beta[j, 0] = 0
    for i in range(len(states)):
        weights[j, i], beta[j, i + 1] = 0, 0
    unlinked = 0.0
    for k in range(trellis.live_count[j]):
        origin = trellis.live[j, k]
        mass, onward, state = alpha[j, origin], trellis.stay[j] * beta[j + 1, origin], _state_at(origin, states)
        unlinked += mass * onward
        for n in range(count):
            path = trellis.moves[origin, likely[n]] * arriving[n]
            onward += path
            weights[j, likely[n]] += mass * path
            state_counts[state, _bucket(likely[n] + 1 - origin)] += mass * path
        beta[j, origin] = onward
    return unlinked


@step
def _state_at(place: int, states: Ints) -> int:
    """The row of a place in the tables of habits, whose last row is for the start."""
    return states[place - 1] if place else -1


@step
def _bucket(jump: int) -> int:
    return max(0, min(JUMPS - 1, jump + REACH))
