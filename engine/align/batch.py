"""The steps of MAP-EM on one batch of pairs, on top of what earlier batches taught."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.align.classes import Classes, prefix, whole
from engine.align.corpus import Links, Side, one_to_one, starts_of
from engine.align.expectation import expect_hmm, expect_model1
from engine.align.grid import CERTAIN, Cells, Grid, in_parts
from engine.align.habits import COLUMNS, HabitCounts, estimate_habits
from engine.align.lexicon import Lexicon, LexiconCounts
from engine.align.mining import linked_phrases
from engine.align.phrase_pairs import cells_of, phrase_keys
from engine.align.spelling import SAME, likeness
from engine.align.tally import Tally
from engine.base.kernels import Floats, Ints
from engine.text.stems import stem

_LINKED = int(0.4 * CERTAIN)
_WORTH_COUNTING = int(0.05 * CERTAIN)
_BEAM = 0.002
"""Less than an even share of the longest sentence, so that some place always survives."""
# A far link needs a lift and a probability. Frequent words, whose lift is low, must be nearly certain.
_FAR_LIFT, _FAR_PROBABILITY = 30.0, 0.05
_FREQUENT_LIFT, _FREQUENT_PROBABILITY = 8.0, 0.7
_PHRASE_ODDS = 5.0
"""How much a known pair of phrases raises the odds of the links inside it over those that would leave it."""


class Model(NamedTuple):
    """Expected counts. Those of two batches add up."""

    words: LexiconCounts
    stems: LexiconCounts
    prefixes: LexiconCounts
    source: HabitCounts
    target: HabitCounts

    @classmethod
    def empty(cls) -> "Model":
        lexicon, habits = LexiconCounts.empty(), HabitCounts.empty()
        return cls(lexicon, lexicon, lexicon, habits, habits)

    def plus(self, other: "Model") -> "Model":
        return Model(
            LexiconCounts(*map(Tally.plus, self.words, other.words)),
            LexiconCounts(*map(Tally.plus, self.stems, other.stems)),
            LexiconCounts(*map(Tally.plus, self.prefixes, other.prefixes)),
            HabitCounts(*map(Tally.plus, self.source, other.source)),
            HabitCounts(*map(Tally.plus, self.target, other.target)),
        )


class _LinkPrior(NamedTuple):
    cells: Ints
    lifts: Floats
    """What the prior's pseudo-counts add."""
    odds: Floats


class Batch:
    """`tick` is called often during long steps, and may raise to stop them."""

    def __init__(self, source: Side, target: Side, known: Model, tick: Callable[[], None] = lambda: None) -> None:
        self._sides, self._known, self._tick = (source, target), known, tick
        self._grid = Grid.of(source, target)
        lexicons = []
        for form, counts in ((whole, known.words), (stem, known.stems), (prefix, known.prefixes)):
            tick()
            lexicons.append(Lexicon(self._grid, Classes.of(source, form), Classes.of(target, form), counts))
        self._words, self._stems, self._prefixes = lexicons
        self._habit_counts = self._no_habits()
        self._priors: list[_LinkPrior] = []

    def add_spelling_prior(self) -> None:
        alike = likeness(self._grid, *self._sides, self._tick)
        cells = np.flatnonzero(alike > 0)
        self._add_prior(cells, alike[cells] / SAME, np.ones(len(cells), np.float32))

    def add_phrase_prior(self, pairs: Tally) -> None:
        if len(pairs.keys):
            cells, weights = cells_of(pairs, self._grid, *self._phrases)
            self._add_prior(cells, weights, 1 + _PHRASE_ODDS * weights)

    def maximise(self, coarse: bool = False) -> None:
        """The M-step. While links are still vague, `coarse` counts of prefixes alone are both surer and quicker."""
        self._grid.lift.fill(0)
        mixture = {self._prefixes: 1.0} if coarse else {self._words: 0.2, self._stems: 0.4, self._prefixes: 0.4}
        for lexicon, weight in mixture.items():
            lexicon.add_lift(weight, self._tick)
        for prior in self._priors:
            self._grid.lift[prior.cells] = (self._grid.lift[prior.cells] + prior.lifts) * prior.odds

    def expect_model1(self) -> None:
        in_parts(partial(expect_model1, self._grid), self._grid.cell_starts, self._tick)

    def expect_hmm(self) -> None:
        source = estimate_habits(self._stems.source, self._habit_counts[0], self._known.source)
        target = estimate_habits(self._stems.target, self._habit_counts[1], self._known.target)

        def work(first: int, last: int) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
            counts = self._no_habits()
            expect_hmm(self._grid, source, target, *counts, _BEAM, first, last)
            return counts

        self._habit_counts, *parts = in_parts(work, self._grid.cell_starts, self._tick)
        for part in parts:
            for total, counts in zip(self._habit_counts, part, strict=True):
                total += counts

    def linked_phrases(self) -> Tally:
        return linked_phrases(self._linked_cells(), (self._stems.source, self._stems.target), self._phrases)

    def links(self) -> Links:
        """Posterior decoding: the links that the two directions, on average, believe in, and then the far ones."""
        grid, found = self._grid, self._linked_cells()
        found = Cells.at(grid, np.sort(np.concatenate((found.cells, self._far_links(found)))))
        return Links(
            starts_of(np.bincount(found.pairs, minlength=len(grid.fit))),
            (found.source_tokens - grid.source_starts[found.pairs]).astype(np.int16),
            (found.target_tokens - grid.target_starts[found.pairs]).astype(np.int16),
            grid.fit,
        )

    def counts(self) -> Model:
        likely = Cells.at(self._grid, np.flatnonzero(self._grid.agreed > _WORTH_COUNTING))
        expected = self._grid.agreed[likely.cells] / CERTAIN
        return Model(
            self._words.counts(likely, expected),
            self._stems.counts(likely, expected),
            self._prefixes.counts(likely, expected),
            HabitCounts.of(self._stems.source, self._habit_counts[0]),
            HabitCounts.of(self._stems.target, self._habit_counts[1]),
        )

    @cached_property
    def _phrases(self) -> tuple[Ints, Ints]:
        source, target = self._sides
        return phrase_keys(self._stems.source, source.starts), phrase_keys(self._stems.target, target.starts)

    def _add_prior(self, cells: Ints, pseudo_counts: Floats, odds: Floats) -> None:
        lifts = pseudo_counts * self._stems.lift_of_one_link(Cells.at(self._grid, cells))
        self._priors.append(_LinkPrior(cells, lifts.astype(np.float32), odds.astype(np.float32)))
        self._tick()

    def _linked_cells(self) -> Cells:
        return Cells.at(self._grid, np.flatnonzero(self._grid.belief > _LINKED))

    def _far_links(self, linked: Cells) -> Ints:
        """Pair off unlinked words that the lexicon is sure of. For one word that moved far, the HMM pays two jumps."""
        taken = [np.zeros(len(side.ids), np.bool_) for side in self._sides]
        taken[0][linked.source_tokens] = taken[1][linked.target_tokens] = True
        free = Cells.at(self._grid, np.flatnonzero(self._grid.lift > _FREQUENT_LIFT))
        free = free.only(~taken[0][free.source_tokens] & ~taken[1][free.target_tokens])
        sureness = self._stems.mutual_probability(free)
        sure = sureness > np.where(self._grid.lift[free.cells] > _FAR_LIFT, _FAR_PROBABILITY, _FREQUENT_PROBABILITY)
        order = np.lexsort((self._grid.belief[free.cells], sureness))[::-1]
        free = free.only(order[sure[order]])
        return free.cells[one_to_one(free.source_tokens, free.target_tokens)]

    def _no_habits(self) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        source, target = len(self._stems.source.keys), len(self._stems.target.keys)
        return np.zeros((source + 1, COLUMNS), np.float32), np.zeros((target + 1, COLUMNS), np.float32)
