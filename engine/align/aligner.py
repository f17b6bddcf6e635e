"""Train the word aligner on a corpus, and align new pairs with it."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from engine.align.batch import B, Batch, Model
from engine.align.corpus import Links, Side, starts_of
from engine.align.decoding import decode
from engine.align.mining import multiword_terms, paraphrase_pairs
from engine.align.phrase_pairs import glossary_pairs
from engine.align.tally import Tally
from engine.base.arrays import Arrays
from engine.base.progress import Progress, silent

LONGEST = 400
"""A pair with more tokens on a side gets no links."""
_CELLS_A_BATCH = 32_000_000


class WordAligner:
    def __init__(self, model: Model, languages: tuple[str, str]) -> None:
        self._model, self._languages = model, languages

    def align(self, source_words: Sequence[str], target_words: Sequence[str]) -> list[tuple[int, int]]:
        if not (0 < len(source_words) <= LONGEST and 0 < len(target_words) <= LONGEST):
            return []
        source, target = map(Side.of, ([source_words], [target_words]), self._languages)
        batch = Batch(source, target, self._model)
        batch.estimate_lexicon()
        batch.expect_hmm()
        batch.expect_hmm()
        return decode(batch.grid).of(0)

    def to_arrays(self) -> Arrays:
        return {
            f"{part}.{name}.{field}": array
            for part, tallies in self._model._asdict().items()
            for name, tally in tallies._asdict().items()
            for field, array in tally._asdict().items()
        }

    @classmethod
    def from_arrays(cls, arrays: Arrays, languages: tuple[str, str]) -> Self:
        parts = (
            empty._make(Tally(arrays[f"{part}.{name}.keys"], arrays[f"{part}.{name}.counts"]) for name in empty._fields)
            for part, empty in Model.empty()._asdict().items()
        )
        return cls(Model._make(parts), languages)


def train_aligner(
    source: Side, target: Side, terms: Sequence[tuple[list[str], list[str]]] = (), progress: Progress = silent
) -> tuple[WordAligner, Links]:
    cells = source.lengths * target.lengths
    usable = np.flatnonzero((cells > 0) & (np.maximum(source.lengths, target.lengths) <= LONGEST))
    batches = -(-int(cells[usable].sum()) // _CELLS_A_BATCH)
    model, found = Model.empty(), []
    sizes, fit = np.zeros(len(source), np.int64), np.full(len(source), -np.inf, np.float32)
    rounds = int(B["m1"] + B["hmm"])
    for number, pairs in enumerate(np.array_split(usable, batches) if batches else ()):
        batch = Batch(source.take(pairs), target.take(pairs), model)
        if B["sp"]:
            batch.add_spelling_prior()
        batch.add_phrase_prior(glossary_pairs(terms, (source.language, target.language)))
        for done in range(rounds):
            if done == B["m1"] + B["mine"]:
                linked = batch.linked_phrases()
                if B["mt"]:
                    batch.add_phrase_prior(multiword_terms(linked))
                if B["pa"]:
                    batch.add_phrase_prior(paraphrase_pairs(linked))
            progress("Aligning words", number * rounds + done, batches * rounds)
            if done or number:
                batch.estimate_lexicon("prefix" if done < B["early"] else None)
            if done:
                batch.apply_priors()
            if done < B["m1"]:
                batch.expect_model1()
            else:
                batch.expect_hmm()
        links = decode(batch.grid)
        sizes[pairs], fit[pairs] = np.diff(links.starts), links.fit
        found.append(links)
        model = Model._make(a._make(map(Tally.plus, a, b)) for a, b in zip(model, batch.counts(), strict=True))
        del batch
    none = np.zeros(0, np.int16)
    positions = np.concatenate([none, *(x.source for x in found)]), np.concatenate([none, *(x.target for x in found)])
    return WordAligner(model, (source.language, target.language)), Links(starts_of(sizes), *positions, fit)
