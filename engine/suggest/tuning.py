"""Tune the weights: translate, pool the N-best lists, optimise on the pool, and go round again."""

import random
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import TypeVar

import numpy as np

from engine.base.kernels import Floats
from engine.base.progress import Progress
from engine.decode.features import default_weights
from engine.decode.tuning import Lists, bleu, optimise
from engine.phrases.context import PSEUDO_DOCUMENT
from engine.records import Term
from engine.store.ledger import Mark
from engine.suggest.models.memory import Memory
from engine.suggest.models.reading import Row
from engine.suggest.models.training import train_models
from engine.suggest.replay import Documents, Example, replay
from engine.suggest.scoring import Scorer
from engine.suggest.search import Draft
from engine.suggest.translator import Translator
from engine.terms.index import TermIndex

LIST_SIZE = 40
_ROUNDS = 3
PULL = 0.003
_PULL_SENTENCES = 1000
_MOST_SENTENCES = 2000
_HELD_BACK = 1200

_Item = TypeVar("_Item")
Drafter = Callable[[Translator, str, int], list[Draft]]
"""Gives about so many translations of a segment, however little they differ."""


class Pool:
    """Every translation yet found for each sentence, with its features and its matches with the reference."""

    def __init__(self, language: str) -> None:
        self._scorer = Scorer(language)
        self._sentences: dict[int, dict[str, tuple[Floats, list[int]]]] = {}

    def extend(
        self, translator: Translator, examples: Iterable[Example], drafter: Drafter, on_each: Callable[[int], None]
    ) -> Floats:
        """Returns the counts of the best translations, added up."""
        best = []
        for number, (source, reference) in enumerate(examples):
            on_each(number)
            drafts = drafter(translator, source, LIST_SIZE)
            # A segment in several passages has no features as a whole, and one in the memory needs no weights.
            if len(drafts) != 1 or drafts[0].candidates[0].settled:
                continue
            known = self._sentences.setdefault(number, {})
            # Of two ways to one text, the one that the present weights prefer.
            found = {candidate.text: candidate.features for candidate in reversed(drafts[0].candidates)}
            new = [text for text in found if text not in known]
            counts = dict(zip(new, self._scorer.counts(new, reference), strict=True))
            known.update(
                {text: (features.copy(), counts.get(text) or known[text][1]) for text, features in found.items()}
            )
            best.append(known[drafts[0].candidates[0].text][1])
        return np.array(best or [[0] * 10], np.float32).sum(axis=0)  # type: ignore[no-any-return]

    def __len__(self) -> int:
        return len(self._sentences)

    def lists(self) -> Lists:
        rows = [row for sentence in self._sentences.values() for row in sentence.values()]
        starts = np.cumsum([0, *map(len, self._sentences.values())])[:-1]
        return Lists(
            np.array([row[0] for row in rows], np.float32), np.array([row[1] for row in rows], np.float32), starts
        )


def tune_weights(translator: Translator, documents: Documents, drafter: Drafter, progress: Progress) -> Floats:
    """The fewer the sentences, the closer the result stays to the translator's present weights."""
    documents = at_most(documents, _MOST_SENTENCES)
    sentences, prior = sum(map(len, documents)), translator.weights
    pool = Pool(translator.memory.models.languages[1])
    for done in range(0, _ROUNDS * sentences, max(sentences, 1)):

        def report(number: int = sentences, done: int = done) -> None:
            progress("Tuning", done + number, _ROUNDS * sentences)

        pool.extend(translator, replay(translator.memory, documents, learn=False), drafter, report)
        if len(pool):
            pull = PULL * _PULL_SENTENCES / len(pool)
            translator.weights = optimise([pool.lists()], translator.weights, prior, pull, report)
    return translator.weights


def _hold_back(rows: Sequence[Row], wanted: int) -> tuple[list[Row], list[list[Example]]]:
    """Split a memory into rows to train on and runs of unseen sentences, which stand in for new documents."""
    runs = []
    for _, document in groupby(rows, key=lambda row: row[1:3]):
        members = list(document)
        runs += [members[start : start + 2 * PSEUDO_DOCUMENT] for start in range(0, len(members), 2 * PSEUDO_DOCUMENT)]
    random.Random(0).shuffle(runs)
    held = at_most(runs, wanted)
    gone = {row[0] for run in held for row in run}
    rest = [row for row in rows if row[0] not in gone]
    seen = {row[3] for row in rest}
    return rest, [[Example(*row[3:]) for row in run if row[3] not in seen] for run in held]


def at_most(documents: Sequence[Sequence[_Item]], sentences: int) -> list[Sequence[_Item]]:
    kept = []
    for document in documents:
        if sentences > 0:
            kept.append(document[:sentences])
            sentences -= len(document)
    return kept


def tune_on_memory(
    rows: Sequence[Row],
    priors: Iterable[Term],
    terms: TermIndex,
    languages: tuple[str, str],
    drafter: Drafter,
    progress: Progress,
    afterwards: Callable[[Translator, Documents], None],
) -> Floats:
    """Changes to the default weights, found with models that have not seen the held-back part of the memory.

    A third of that part is kept out of tuning too, and unless it gains by the changes there are none.
    `afterwards` may use those models and that part too.
    """
    rest, held = _hold_back(rows, min(_HELD_BACK, len(rows) // 8))
    models = train_models(
        rest,
        len(rest),
        priors,
        languages,
        Mark(0, 0),
        lambda _, done, total: progress("Preparing to tune", done, total),
    )
    prior = default_weights(len(rest))
    translator = Translator(Memory(models), terms, prior)
    tuned = tune_weights(translator, [run for number, run in enumerate(held) if number % 3], drafter, progress)
    scores = []
    for translator.weights in (prior, tuned):
        examples = replay(translator.memory, held[::3], learn=False)
        scores.append(
            bleu(
                Pool(languages[1]).extend(
                    translator, examples, drafter, lambda done: progress("Checking the tuning", 0, 0)
                )
            )
        )
    afterwards(translator, held)
    return (tuned - prior) * (scores[1] > scores[0])
