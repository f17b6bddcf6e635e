"""Translate a lattice of options. The decoder does not know who made them."""

from typing import NamedTuple

import numpy as np

from engine.base.kernels import Floats, Ints
from engine.decode.chart import ANY, Beam, search
from engine.decode.features import JUNCTION_FEATURES
from engine.decode.fluency import HISTORY, Fluency, new_scratch
from engine.decode.hypotheses import Model
from engine.decode.lattice import Lattice, empty_lattice, joined
from engine.decode.nbest import best_paths, measure_paths
from engine.decode.reordering import Layout
from engine.lm.table import BOUNDARY

_MEMO_SIZE = 1 << 15


class Opening(NamedTuple):
    """What has been written already."""

    history: Ints = np.array([BOUNDARY], np.int32)
    position: int = 0
    """The source token that would follow it if nothing were reordered."""


_SENTENCE_START = Opening()


class Decoding:
    """One search. Each source token must have an option of its own or lie within one that can be used."""

    def __init__(
        self,
        lattice: Lattice,
        layout: Layout,
        fluency: Fluency,
        weights: Floats,
        beam: Beam,
        opening: Opening = _SENTENCE_START,
    ) -> None:
        self._tokens = layout.glued.size - 1
        ends = empty_lattice(2, opening.history.size + 1)
        ends.words[1:] = opening.history
        ends.edges[:] = [(-1, opening.position, 1, opening.history.size), (self._tokens, self._tokens + 1, 0, 1)]
        self.lattice = joined([lattice, ends])
        self._ends = (lattice.edges.size, lattice.edges.size + 1)
        window, junction = np.zeros(2 * HISTORY, np.int32), np.zeros(JUNCTION_FEATURES, np.float32)
        self._model = Model(self.lattice, layout, fluency, weights, new_scratch(_MEMO_SIZE), window, junction)
        self._chart, self._root = search(self._model, self._tokens, beam)

    def paths(self, wanted: int) -> Ints:
        """The best translations with distinct words: rows of options, from start to end mark, padded with -1."""
        if self._root < 0:
            return np.zeros((0, self._tokens + 2), np.int32)
        return best_paths(self._chart.pool.items, self._root, self._tokens, wanted)

    def best_for(self, start: int, end: int) -> list[int]:
        """The options of the best translation of these source tokens alone; none if the span is too wide."""
        first, last = self._chart.lists[ANY, start, end]
        if first == last:
            return []
        path = best_paths(self._chart.pool.items, int(self._chart.members[first]), self._tokens, 1)[0]
        return list(path[path >= 0].tolist())

    def add(self, options: Lattice) -> int:
        """Make more options known, for paths built outside the search. Returns the number of the first."""
        first = self.lattice.edges.size
        self.lattice = joined([self.lattice, options])
        self._model = self._model._replace(lattice=self.lattice)
        return first

    def path_of(self, options: list[int]) -> Ints:
        return np.array([[self._ends[0], *options, self._ends[1]]], np.int32)

    def features(self, paths: Ints) -> Floats:
        return measure_paths(self._model, paths)
