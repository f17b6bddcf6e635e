"""The E-step: link posteriors under IBM Model 1 and the HMM, in both directions at once.

A link counts only as far as both directions believe in it (Liang, Taskar and Klein 2006). Fertility enters as a mean
field: a word that the last round linked elsewhere is less free to take another link.
"""

import numpy as np

from engine.align.grid import CERTAIN, Grid
from engine.align.habits import Habits
from engine.align.hmm import Trellis, forward_backward
from engine.base.kernels import Floats, Ints, kernel, step

_MODEL1_NULL = 0.2


@kernel
def expect_model1(grid: Grid, first: int, last: int) -> None:
    for pair in range(first, last):
        height = grid.source_starts[pair + 1] - grid.source_starts[pair]
        width = grid.target_starts[pair + 1] - grid.target_starts[pair]
        lift, agreed = grid.lift[grid.cell_starts[pair] :], grid.agreed[grid.cell_starts[pair] :]
        rows, columns = np.zeros(height), np.zeros(width)
        for i in range(height):
            for j in range(width):
                rows[i] += lift[i * width + j] + _MODEL1_NULL
                columns[j] += lift[i * width + j] + _MODEL1_NULL
        for i in range(height):
            for j in range(width):
                # The geometric mean: the product of two flat posteriors would be discounted to nothing.
                agreed[i * width + j] = CERTAIN * lift[i * width + j] / np.sqrt(rows[i] * columns[j])


def expect_hmm(
    grid: Grid,
    source: Habits,
    target: Habits,
    source_counts: Floats,
    target_counts: Floats,
    beam: float,
    first: int,
    last: int,
) -> None:
    """Fill in the posteriors and the fit of these pairs, and add to the counts of each side's habits."""
    spans = grid.source_starts[first : last + 1], grid.target_starts[first : last + 1]
    longest = max(int((starts[1:] - starts[:-1]).max(initial=0)) for starts in spans)
    room = np.empty((2, longest, longest), np.float32), np.empty((2, longest), np.int64), Trellis.of(longest, beam)
    _expect_hmm(grid, source, target, source_counts, target_counts, *room, first, last)


@kernel
def _expect_hmm(
    grid: Grid,
    source: Habits,
    target: Habits,
    source_counts: Floats,
    target_counts: Floats,
    weights: Floats,
    linked: Ints,
    trellis: Trellis,
    first: int,
    last: int,
) -> None:
    forward, backward, rows, columns = weights[0], weights[1], linked[0], linked[1]
    for pair in range(first, last):
        sources = source.of_token[grid.source_starts[pair] : grid.source_starts[pair + 1]]
        targets = target.of_token[grid.target_starts[pair] : grid.target_starts[pair + 1]]
        height, width, cell = len(sources), len(targets), grid.cell_starts[pair]
        lift, agreed, belief = grid.lift[cell:], grid.agreed[cell:], grid.belief[cell:]
        _sum_links(agreed, height, width, rows, columns)
        for i in range(height):
            for j in range(width):
                own = agreed[i * width + j]
                forward[j, i] = lift[i * width + j] * _freedom(source.fertility[sources[i]], rows[i] - own)
                backward[i, j] = lift[i * width + j] * _freedom(target.fertility[targets[j]], columns[j] - own)
        odds = forward_backward(
            forward, sources, targets, source.jumps, target.null, source_counts, target_counts, trellis
        )
        odds += forward_backward(
            backward, targets, sources, target.jumps, source.null, target_counts, source_counts, trellis
        )
        grid.fit[pair] = odds / (height + width)
        for i in range(height):
            for j in range(width):
                agreed[i * width + j] = CERTAIN * min(forward[j, i] * backward[i, j], 1.0)
                belief[i * width + j] = CERTAIN * min((forward[j, i] + backward[i, j]) / 2, 1.0)


@step
def _sum_links(agreed: Ints, height: int, width: int, rows: Ints, columns: Ints) -> None:
    for j in range(width):
        columns[j] = 0
    for i in range(height):
        rows[i] = 0
        for j in range(width):
            rows[i] += agreed[i * width + j]
            columns[j] += agreed[i * width + j]


@step
def _freedom(fertility: float, linked_elsewhere: int) -> float:
    taken = min(linked_elsewhere, CERTAIN) / CERTAIN
    return 1 - taken * (1 - fertility)
