"""The tuner beside MERT (Och 2003), on the same N-best lists: `python -m benchmarks.tuning [CORPUS...]`.

Both start from the default weights, tune on alternate dev documents, and rerank the lists of the others.
"""

import sys

import numpy as np

from benchmarks import corpora
from benchmarks.measure import print_table
from engine.base.kernels import Floats, Ints, kernel
from engine.decode.tuning import Lists, bleu, chosen_counts, optimise
from engine.suggest.engine import Engine
from engine.suggest.tuning import PULL, Pool

_SWEEPS = 3


@kernel
def _changes(heights: Floats, slopes: Floats, starts: Ints) -> list[tuple[float, int, int]]:
    """Along the upper envelope of each sentence's lines: where the best candidate changes, from which to which."""
    changes = [(-np.inf, -1, -1)][:0]
    for sentence in range(starts.size - 1):
        low, high = starts[sentence], starts[sentence + 1]
        current = low
        for line in range(low, high):
            if (slopes[line], -heights[line]) < (slopes[current], -heights[current]):
                current = line
        changes.append((-np.inf, -1, current))
        while True:
            soonest, following = np.inf, -1
            for line in range(low, high):
                if slopes[line] > slopes[current]:
                    crossing = (heights[current] - heights[line]) / (slopes[line] - slopes[current])
                    if crossing < soonest:
                        soonest, following = crossing, line
            if following < 0:
                break
            changes.append((soonest, current, following))
            current = following
    return changes


def mert(lists: Lists, weights: Floats) -> Floats:
    """An exact line search along each feature in turn."""
    weights, starts = weights.astype(float), np.append(lists.starts, len(lists.counts))
    counts = np.vstack([lists.counts, np.zeros(lists.counts.shape[1])])
    for feature in [*range(weights.size)] * _SWEEPS:
        changes = np.array(sorted(_changes(lists.features @ weights, lists.features[:, feature].astype(float), starts)))
        steps, leaving, entering = changes[:, 0], changes[:, 1].astype(int), changes[:, 2].astype(int)
        totals = np.cumsum(counts[entering] - counts[leaving], axis=0)
        intervals = np.flatnonzero(np.isfinite(steps[:-1]) & (steps[1:] > steps[:-1] + 1e-6))
        if intervals.size:
            best = max(intervals.tolist(), key=lambda interval: bleu(totals[interval]))
            if bleu(totals[best]) > bleu(chosen_counts(lists, weights).sum(axis=0)):
                weights[feature] += (steps[best] + steps[best + 1]) / 2
    return weights


def _row(corpus: str) -> list[str]:
    halves = []
    with Engine(corpora.project(corpus)) as engine:
        if engine.needs_training:
            engine.train()
        with engine.turn() as translator:
            for first in (0, 1):
                pool, documents = Pool(corpora.languages(corpus)[1]), corpora.documents(corpus, "dev")[first::2]
                pool.extend(translator, engine.replay(documents, learn=False), engine.tuning_drafts, lambda _: None)
                halves.append(pool.lists())
    start = translator.weights
    scores = np.zeros((3, halves[0].counts.shape[1]))
    for own, other in (halves, halves[::-1]):
        tuned = start, mert(own, start), optimise([own], start, start, 2 * PULL)
        scores += [chosen_counts(other, weights).sum(axis=0) for weights in tuned]
    return [corpus, *(f"{bleu(counts):.2f}" for counts in scores)]


def main() -> None:
    print_table(
        ["BLEU on the other half", "Defaults", "MERT", "Expected BLEU"], map(_row, sys.argv[1:] or [corpora.CAPTIONS])
    )


if __name__ == "__main__":
    main()
