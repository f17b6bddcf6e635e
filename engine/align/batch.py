"""MAP-EM on one batch of pairs, on top of what earlier batches taught."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.align.corpus import Side
from engine.align.decoding import Cells
from engine.align.expectation import expect_hmm, expect_model1
from engine.align.grid import CERTAIN, Grid, in_parts
from engine.align.habits import COLUMNS, HabitCounts, estimate_habits
from engine.align.lexicon import FORMS, P, Classes, Lexicon, LexiconCounts
from engine.align.mining import linked_phrases
from engine.align.phrase_pairs import cells_of, phrase_keys
from engine.align.spelling import SAME, likeness
from engine.align.tally import Tally
from engine.base.kernels import Floats, Ints

B = dict(beam=1e-3, mix=0.0, null1=0.2, power=0.0, m1=3, hmm=4, sp=1.0, sb=0.0, tp=1.0, tb=2.0, mine=2, mt=1, pa=1, early=0)
_LIKELY = CERTAIN // 20


class Model(NamedTuple):
    """Expected counts. Those of two batches add up."""

    word: LexiconCounts
    stem: LexiconCounts
    prefix: LexiconCounts
    source: HabitCounts
    target: HabitCounts

    @classmethod
    def empty(cls) -> "Model":
        lexicon, habits = LexiconCounts.empty(), HabitCounts.empty()
        return cls(lexicon, lexicon, lexicon, habits, habits)


class Batch:
    def __init__(self, source: Side, target: Side, known: Model) -> None:
        self.grid = Grid.of(source, target)
        self._known = known
        self._lexicons = {
            form: Lexicon(self.grid, Classes.of(source, form), Classes.of(target, form), getattr(known, form))
            for form in FORMS
        }
        self.stems = self._lexicons["stem"].source, self._lexicons["stem"].target
        self._habit_counts = self._no_habits()
        self._sides = source, target
        self._priors: list[tuple[Ints, Floats, Floats]] = []

    @cached_property
    def phrases(self) -> tuple[Ints, Ints]:
        return phrase_keys(self.stems[0], self.grid.source_starts), phrase_keys(self.stems[1], self.grid.target_starts)

    def add_spelling_prior(self) -> None:
        alike = likeness(self.grid, *self._sides)
        cells = np.flatnonzero(alike > 0)
        self._add_prior(cells, B["sp"] * alike[cells] / SAME, 1 + B["sb"] * alike[cells] / SAME)

    def add_phrase_prior(self, pairs: Tally) -> None:
        if len(pairs.keys):
            cells, weights = cells_of(pairs, self.grid, *self.phrases)
            self._add_prior(cells, B["tp"] * weights, 1 + B["tb"] * weights)

    def _add_prior(self, cells: Ints, counts: Floats, factors: Floats) -> None:
        at = Cells.at(self.grid, cells)
        lifts = counts * self._lexicons["stem"].lift_of_one_link(at.source_tokens, at.target_tokens)
        self._priors.append((cells, lifts.astype(np.float32), factors.astype(np.float32)))

    def apply_priors(self) -> None:
        for cells, lifts, factors in self._priors:
            self.grid.lift[cells] = (self.grid.lift[cells] + lifts) * factors

    def linked_phrases(self) -> Tally:
        return linked_phrases(Cells.at(self.grid, np.flatnonzero(self.grid.belief > CERTAIN // 2)), self.stems, self.phrases)

    def estimate_lexicon(self, only=None) -> None:
        self.grid.lift.fill(0)
        if only:
            self._lexicons[only].add_lift(1.0)
            return
        for n, lexicon in enumerate(self._lexicons.values()):
            lexicon.add_lift(P[f"w{n}"])

    def expect_model1(self) -> None:
        in_parts(lambda first, last: expect_model1(self.grid, B["null1"], B["power"], first, last), self.grid.cell_starts)

    def expect_hmm(self) -> None:
        source = estimate_habits(self.stems[0], self._habit_counts[0], self._known.source)
        target = estimate_habits(self.stems[1], self._habit_counts[1], self._known.target)

        def work(first: int, last: int) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
            counts = self._no_habits()
            expect_hmm(self.grid, source, target, counts, B["beam"], B["mix"], first, last)
            return counts

        self._habit_counts, *parts = in_parts(work, self.grid.cell_starts)
        for part in parts:
            for total, counts in zip(self._habit_counts, part, strict=True):
                total += counts

    def counts(self) -> Model:
        likely = Cells.at(self.grid, np.flatnonzero(self.grid.agreed > _LIKELY))
        expected = self.grid.agreed[likely.cells] / CERTAIN
        word, stem, prefix = (
            lexicon.counts(likely.source_tokens, likely.target_tokens, expected) for lexicon in self._lexicons.values()
        )
        source, target = map(HabitCounts.of, self.stems, self._habit_counts)
        return Model(word, stem, prefix, source, target)

    def _no_habits(self) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        source, target = (np.zeros((len(side.keys) + 1, COLUMNS), np.float32) for side in self.stems)
        return source, target
