"""From posteriors to links."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.align.corpus import Links, starts_of
from engine.align.grid import CERTAIN, Grid
from engine.base.kernels import Ints

D = dict(t=0.45)


class Cells(NamedTuple):
    """Some cells of a grid, each with its pair and its two tokens."""

    cells: Ints
    pairs: Ints
    source_tokens: NDArray[np.int64]
    target_tokens: NDArray[np.int64]

    @classmethod
    def at(cls, grid: Grid, cells: Ints) -> "Cells":
        pairs = grid.cell_starts.searchsorted(cells, side="right") - 1
        target_starts = grid.target_starts[pairs]
        rows, columns = np.divmod(cells - grid.cell_starts[pairs], grid.target_starts[pairs + 1] - target_starts)
        return cls(cells, pairs, grid.source_starts[pairs] + rows, target_starts + columns)


def decode(grid: Grid) -> Links:
    found = Cells.at(grid, np.flatnonzero(grid.belief > int(D["t"] * CERTAIN)))
    return Links(
        starts_of(np.bincount(found.pairs, minlength=len(grid.fit))),
        (found.source_tokens - grid.source_starts[found.pairs]).astype(np.int16),
        (found.target_tokens - grid.target_starts[found.pairs]).astype(np.int16),
        grid.fit,
    )
