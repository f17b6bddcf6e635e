"""How closely a phrase-based decoder can imitate a translation: r-BLEU, and what is needed to interpret it."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from engine.corpus.detection.wording import bare_words

_ORDER = 4


class Attempt(NamedTuple):
    imitations: list[list[str]]
    """For each reference, the bare words of the nearest translation that keeps the order of the source."""
    familiarity: list[float]
    """Measures of how well the decoder knows the source, whatever its translation."""


Imitate = Callable[[str, Sequence[list[str]]], Attempt]
"""A decoder, given a source and the bare words of its references."""


class Observation(NamedTuple):
    """Of one sentence."""

    matches: list[int]
    """The imitation's n-grams that the reference has, for each n."""
    imitation_words: int
    source_words: int
    reference_words: int
    familiarity: list[float]


def observe(
    pairs: Iterable[tuple[str, str]], imitate: Imitate, report: Callable[[int, int], None]
) -> dict[tuple[str, str], Observation]:
    """Each distinct source is looked up once."""
    targets: dict[str, list[str]] = defaultdict(list)
    for source, target in dict.fromkeys(pairs):
        targets[source].append(target)
    observed = {}
    for done, (source, own) in enumerate(targets.items()):
        report(done, len(targets))
        references = list(map(bare_words, own))
        attempt, length = imitate(source, references), len(bare_words(source))
        for target, reference, imitation in zip(own, references, attempt.imitations, strict=True):
            matches = [(_ngrams(imitation, n) & _ngrams(reference, n)).total() for n in range(1, _ORDER + 1)]
            observed[source, target] = Observation(matches, len(imitation), length, len(reference), attempt.familiarity)
    return observed


def r_bleu(document: Sequence[Observation]) -> float:
    """From 0 to 100. An order with no match counts half a one, as short documents often have such."""
    lengths = np.array([sentence.imitation_words for sentence in document])
    if not any(sentence.matches[0] for sentence in document):
        return 0.0
    matches = np.sum([sentence.matches for sentence in document], axis=0)
    totals = np.array([np.maximum(lengths - n, 0).sum() for n in range(_ORDER)])
    precisions = np.maximum(matches, 0.5)[totals > 0] / totals[totals > 0]
    brevity = min(0.0, 1 - sum(sentence.reference_words for sentence in document) / lengths.sum())
    return 100 * math.exp(np.log(precisions).mean() + brevity)


def _ngrams(words: list[str], n: int) -> Counter[tuple[str, ...]]:
    return Counter(tuple(words[start : start + n]) for start in range(len(words) - n + 1))
