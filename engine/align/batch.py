"""MAP-EM on one batch of pairs, on top of what earlier batches taught."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.align.corpus import Side
from engine.align.decoding import Cells
from engine.align.expectation import expect_hmm, expect_model1
from engine.align.grid import CERTAIN, Grid, in_parts
from engine.align.habits import COLUMNS, HabitCounts, estimate_habits
from engine.align.lexicon import FORMS, P, Classes, Lexicon, LexiconCounts

B = dict(beam=1e-3, mix=0.0, null1=0.2, power=0.0, m1=3, hmm=4)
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

    def estimate_lexicon(self) -> None:
        self.grid.lift.fill(0)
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
