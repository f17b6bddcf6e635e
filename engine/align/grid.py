"""A batch of sentence pairs as one flat array of cells, a cell for each source word against each target word."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from engine.align.corpus import Side, starts_of
from engine.base.kernels import Flags, Ints

CERTAIN = 65535
"""A probability of one in `Grid.agreed` and `Grid.belief`."""

_CELLS_A_TASK = 2_000_000
_THREADS = min(4, os.cpu_count() or 1)

_Result = TypeVar("_Result")


class Grid(NamedTuple):
    """The cell of words `i` and `j` in pair `n` is `cell_starts[n] + i * target length + j`."""

    source_starts: NDArray[np.int64]
    target_starts: NDArray[np.int64]
    cell_starts: NDArray[np.int64]
    rows: NDArray[np.int32]
    """For each source token: its first cell, and the start and length of its target sentence."""
    lift: NDArray[np.float32]
    """p(e, f) / p(e) p(f): the translation probability of either direction, up to a factor that cancels."""
    agreed: NDArray[np.uint16]
    """The expected count of the link, on which both directions agree."""
    belief: NDArray[np.uint16]
    """The posterior of the link, averaged over the directions."""
    fit: NDArray[np.float32]

    @classmethod
    def of(cls, source: Side, target: Side) -> "Grid":
        cell_starts = starts_of(source.lengths * target.lengths)
        cells = cell_starts[-1]
        widths = target.lengths.repeat(source.lengths)
        rows = (starts_of(widths)[:-1], target.starts[:-1].repeat(source.lengths), widths)
        return cls(
            source.starts,
            target.starts,
            cell_starts,
            np.stack(rows, axis=1, dtype=np.int32),
            np.ones(cells, np.float32),
            np.zeros(cells, np.uint16),
            np.zeros(cells, np.uint16),
            np.zeros(len(source), np.float32),
        )


class Cells(NamedTuple):
    """Some cells of a grid, each with its pair and its two tokens."""

    cells: Ints
    pairs: Ints
    source_tokens: Ints
    target_tokens: Ints

    @classmethod
    def at(cls, grid: Grid, cells: Ints) -> "Cells":
        pairs = grid.cell_starts.searchsorted(cells, side="right") - 1
        target_starts = grid.target_starts[pairs]
        rows, columns = np.divmod(cells - grid.cell_starts[pairs], grid.target_starts[pairs + 1] - target_starts)
        return cls(cells, pairs, grid.source_starts[pairs] + rows, target_starts + columns)

    def only(self, kept: Ints | Flags) -> "Cells":
        return Cells(*(column[kept] for column in self))


def in_parts(work: Callable[[int, int], _Result], cells_before: Ints, tick: Callable[[], None]) -> list[_Result]:
    """Run `work(first, last)` over all items on several threads, with a `tick` after each part.

    The parts depend on the data alone, and the results come in order, so any number of threads gives the same sums.
    """
    items = len(cells_before) - 1
    if cells_before[-1] <= _CELLS_A_TASK:
        return [work(0, items)]
    cuts = np.unique(cells_before.searchsorted(np.arange(0, cells_before[-1], _CELLS_A_TASK)))
    pool, results = ThreadPoolExecutor(_THREADS), []
    try:
        for part in [pool.submit(work, first, last) for first, last in pairwise([*cuts.tolist(), items])]:
            results.append(part.result())
            tick()
    finally:
        pool.shutdown(cancel_futures=True)
    return results
