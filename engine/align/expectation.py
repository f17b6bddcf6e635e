"""The E-step: link posteriors under IBM Model 1 and the HMM, in both directions at once.

A link counts only as far as both directions believe in it (Liang, Taskar and Klein 2006). Jumps depend on the word
jumped from (He 2007). Fertility enters as a mean field: a word that the last round linked elsewhere is less free.
"""

import numpy as np

from engine.align.grid import CERTAIN, Grid
from engine.align.habits import FERTILITY, REACH, UNLINKED, Habits
from engine.base.kernels import Floats, Ints, inlined, kernel


@kernel
def expect_model1(grid: Grid, null: float, power: float, first: int, last: int) -> None:
    for pair in range(first, last):
        width = grid.target_starts[pair + 1] - grid.target_starts[pair]
        height = grid.source_starts[pair + 1] - grid.source_starts[pair]
        lift, agreed = grid.lift[grid.cell_starts[pair] :], grid.agreed[grid.cell_starts[pair] :]
        rows, columns = np.full(height, null * width), np.full(width, null * height)
        for i in range(height):
            for j in range(width):
                rows[i] += lift[i * width + j]
                columns[j] += lift[i * width + j]
        for i in range(height):
            for j in range(width):
                # The geometric mean: the product of two flat posteriors would round to nothing.
                q = lift[i * width + j] / np.sqrt(rows[i] * columns[j])
                agreed[i * width + j] = CERTAIN * q * (power * q + 1 - power)


@kernel
def expect_hmm(
    grid: Grid, source: Habits, target: Habits, counts: tuple[Floats, Floats], beam: float, mix: float, first: int, last: int
) -> None:
    """Fill in the posteriors and the fit of these pairs, and add to the `counts` of each side's habits."""
    for pair in range(first, last):
        source_words = source.of_token[grid.source_starts[pair] : grid.source_starts[pair + 1]]
        target_words = target.of_token[grid.target_starts[pair] : grid.target_starts[pair + 1]]
        height, width = len(source_words), len(target_words)
        lift, agreed = grid.lift[grid.cell_starts[pair] :], grid.agreed[grid.cell_starts[pair] :]
        rows, columns = np.zeros(height, np.int64), np.zeros(width, np.int64)
        for i in range(height):
            for j in range(width):
                rows[i] += agreed[i * width + j]
                columns[j] += agreed[i * width + j]
        forward, backward = np.empty((width, height), np.float32), np.empty((height, width), np.float32)
        for i in range(height):
            for j in range(width):
                cell = i * width + j
                forward[j, i] = lift[cell] * _freedom(source.fertility, source_words[i], rows[i] - agreed[cell])
                backward[i, j] = lift[cell] * _freedom(target.fertility, target_words[j], columns[j] - agreed[cell])
        odds = forward_backward(forward, source_words, target_words, source.jumps, target.null, counts[0], counts[1], beam)
        odds += forward_backward(backward, target_words, source_words, target.jumps, source.null, counts[1], counts[0], beam)
        grid.fit[pair] = odds / (height + width)
        belief = grid.belief[grid.cell_starts[pair] :]
        for i in range(height):
            for j in range(width):
                both = min(forward[j, i] * backward[i, j], 1.0)
                agreed[i * width + j] = CERTAIN * (both * (1 - mix) + mix * np.sqrt(both))
                belief[i * width + j] = CERTAIN * min((forward[j, i] + backward[i, j]) / 2, 1.0)


@inlined
def _freedom(fertility: Floats, word: int, linked_elsewhere: int) -> float:
    taken = np.float32(min(linked_elsewhere, CERTAIN)) * np.float32(1 / CERTAIN)
    weight: float = fertility[word, 0] + taken * (fertility[word, 1] - fertility[word, 0])
    return weight


@kernel
def forward_backward(
    weights: Floats,
    states: Ints,
    words: Ints,
    jumps: Floats,
    null: Floats,
    state_counts: Floats,
    word_counts: Floats,
    beam: float,
) -> float:
    """Turn `weights[j, i]`, of word `j` coming from state `i`, into posteriors; return the log of all paths' weight.

    Place 0 is the start and place `i + 1` is state `i`. An unlinked word stays at the place of the last link.
    Places with less than `beam` of a step's mass are dropped, which makes a step nearly linear in the length.
    """
    steps, size = weights.shape
    moves = _transitions(states, jumps)
    alpha = np.zeros((steps + 1, size + 1), np.float32)
    live, live_count = np.zeros((steps + 1, size + 1), np.uint16), np.ones(steps + 1, np.int64)
    stay, arriving = np.empty(steps, np.float32), np.empty(size, np.float32)
    alpha[0, 0], odds = 1.0, 0.0
    for j in range(steps):
        for i in range(size):
            arriving[i] = 0
        for k in range(live_count[j]):
            place = live[j, k]
            mass = alpha[j, place]
            for i in range(size):
                arriving[i] += mass * moves[place, i]
        total = null[words[j]]
        for i in range(size):
            arriving[i] *= weights[j, i]
            total += arriving[i]
        scale = np.float32(1) / total
        stay[j] = null[words[j]] * scale
        odds += np.log(total)
        for i in range(size):
            weights[j, i] *= scale
            alpha[j + 1, i + 1] = arriving[i] * scale
        for k in range(live_count[j]):
            alpha[j + 1, live[j, k]] += alpha[j, live[j, k]] * stay[j]
        count = 0
        for i in range(size + 1):
            live[j + 1, count] = i
            count += alpha[j + 1, i] > beam
        live_count[j + 1] = count

    beta, taken = np.zeros(size + 1, np.float32), np.zeros(size + 1, np.float32)
    likely = np.empty(size + 1, np.int64)
    ending = 0.0
    for place in live[steps, : live_count[steps]]:
        ending += alpha[steps, place] * moves[place, size]
    for place in live[steps, : live_count[steps]]:
        beta[place] = moves[place, size] / ending
        state_counts[states[place - 1] if place else -1, _bucket(size + 1 - place)] += alpha[steps, place] * beta[place]
    for j in range(steps - 1, -1, -1):
        count = 0
        for k in range(live_count[j + 1]):
            i = np.int64(live[j + 1, k]) - 1
            if i >= 0 and alpha[j + 1, i + 1] * beta[i + 1] > beam:
                likely[count], arriving[count] = i, weights[j, i] * beta[i + 1]
                count += 1
        for i in range(size):
            weights[j, i] = 0
        unlinked = np.float32(0)
        for k in range(live_count[j]):
            place = live[j, k]
            mass, onward = alpha[j, place], stay[j] * beta[place]
            unlinked += mass * onward
            state = states[place - 1] if place else len(state_counts) - 1
            for n in range(count):
                i = likely[n]
                path = moves[place, i] * arriving[n]
                onward += path
                weights[j, i] += mass * path
                state_counts[state, _bucket(i + 1 - place)] += mass * path
            taken[k] = onward
        for i in range(size + 1):
            beta[i] = 0
        for k in range(live_count[j]):
            beta[live[j, k]] = taken[k]
        word_counts[words[j], UNLINKED] += unlinked
    for i in range(size):
        linked = 0.0
        for j in range(steps):
            linked += weights[j, i]
        whole = min(int(linked), 1)
        part = min(linked - whole, 1.0)
        state_counts[states[i], FERTILITY + whole] += 1 - part
        state_counts[states[i], FERTILITY + whole + 1] += part
    return float(odds + np.log(ending))


@inlined
def _bucket(jump: int) -> int:
    return max(-REACH, min(REACH, jump)) + REACH


@inlined
def _transitions(states: Ints, jumps: Floats) -> Floats:
    """The probability of going from each place to each state and, in the last column, to the end."""
    size = len(states)
    moves = np.empty((size + 1, size + 1), np.float32)
    for place in range(size + 1):
        state = states[place - 1] if place else len(jumps) - 1
        total = np.float32(0)
        for i in range(size + 1):
            jump = i + 1 - place
            weight = jumps[state, _bucket(jump)]
            if abs(jump) >= REACH:
                # These shares of the outermost bucket add up to one over all longer jumps.
                weight *= np.float32(REACH) / np.float32(abs(jump) * (abs(jump) + 1))
            moves[place, i] = weight
            total += weight
        for i in range(size + 1):
            moves[place, i] /= total
    return moves
