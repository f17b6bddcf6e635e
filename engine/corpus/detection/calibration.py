"""What is usual for human translation, learnt from a held-back part of the memory."""

import math
import random
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple, Self

import numpy as np

from engine.base.kernels import Floats
from engine.corpus.detection.imitation import Observation
from engine.corpus.detection.wording import bare_words

Row = tuple[int, int, str, str, str]
"""An entry's id, memory, document, plain source and plain target."""
Pairs = Sequence[tuple[str, str]]

_HELD_SENTENCES, _HELD_SHARE = 1400, 0.15
_SHORTEST_RUN, _LONGEST_RUN, _SAMPLED = 10, 60, 20
_LEAST_BETWEEN = 0.02
"""Documents differ by at least this share of what sentences do, even if a shuffled memory hides it."""
_RIDGE = 1e-3
_STEADINESS = 0.5
_SHORT = 2
_FEWEST_WORDS, _MOST_WORDS = 3, 100


def is_telling(pair: tuple[str, str]) -> bool:
    """A label or a copy is the same whoever made it."""
    source, target = map(bare_words, pair)
    return source != target and all(_FEWEST_WORDS <= len(side) <= _MOST_WORDS for side in (source, target))


def hold_back(rows: Sequence[Row]) -> tuple[list[Row], list[Pairs]]:
    """The rows to train on, and samples of documents of which those have nothing."""
    length = min(max(len(rows) // 200, _SHORTEST_RUN), _LONGEST_RUN)
    documents = [list(members) for _, members in groupby(rows, key=lambda row: row[1:3])]
    if len(documents) * 3 > len(rows):
        documents = [list(rows)]
    runs = [document[start : start + length] for document in documents for start in range(0, len(document), length)]
    random.Random(0).shuffle(runs)
    held, gone, sampled = [], set[int](), 0
    for run in runs:
        if sampled < _HELD_SENTENCES and len(gone) < _HELD_SHARE * len(rows):
            held.append(run)
            gone.update(row[0] for row in run)
            sampled += min(len(run), _SAMPLED)
    rest = [row for row in rows if row[0] not in gone]
    seen = {row[3] for row in rest}
    samples = ([row[3:] for row in run if row[3] not in seen and is_telling(row[3:])][:_SAMPLED] for run in held)
    return rest, [sample for sample in samples if sample]


class Signal(NamedTuple):
    """A value for each sentence of a document, and the weight of each."""

    values: Floats
    weights: Floats

    @property
    def mean(self) -> float:
        return float(self.values @ self.weights / self.weights.sum())

    @property
    def size(self) -> float:
        """The number of equal sentences that these are worth."""
        return float(self.weights.sum() ** 2 / (self.weights @ self.weights))


class Norm(NamedTuple):
    """The mean of a signal, and its variance between documents and within one."""

    mean: float
    between: float
    within: float

    @classmethod
    def of(cls, documents: Sequence[Signal]) -> Self:
        sizes, means = np.array([(document.size, document.mean) for document in documents]).T
        spreads = [np.average((one.values - one.mean) ** 2, weights=one.weights) for one in documents]
        within = float(sizes @ spreads / max((sizes - 1).sum(), 1)) + 1e-9
        mean = float(np.average(means, weights=sizes))
        between = float(np.average((means - mean) ** 2 - within / sizes, weights=sizes))
        return cls(mean, max(between, _LEAST_BETWEEN * within), within)

    def score(self, document: Signal) -> float:
        """In standard deviations. A short document must lie further out for the same score."""
        return (document.mean - self.mean) / math.sqrt(self.between + self.within / document.size)


class ImitationTest:
    """The r-BLEU test, less what the source alone explains.

    With a translator's memory in place of the paper's 13 million phrases, r-BLEU says more about how familiar the
    subject is than about who translated it. So the share of the reference's words and word pairs that the decoder
    reaches is compared with what it reaches in human translations of equally familiar sources. Machines also keep
    closer to the length of each sentence.
    """

    def __init__(self, human: Sequence[Sequence[Observation]]) -> None:
        sentences = [sentence for document in human for sentence in document]
        familiarity, (reached, weights) = _familiarity(sentences), _reached(sentences)
        weighted = familiarity.T * weights / weights.sum()
        ridge = _RIDGE * np.diag([0, *[1] * (familiarity.shape[1] - 1)])
        self._expectation = np.linalg.solve(weighted @ familiarity + ridge, weighted @ reached)
        self._usual_growth = float(np.median(_growth(sentences)))
        self._norms = [Norm.of(signals) for signals in zip(*map(self._signals, human), strict=True)]
        self._spread = max(1.0, float(np.std([self._sum(document) for document in human])))

    def score(self, document: Sequence[Observation]) -> float:
        return self._sum(document) / self._spread

    def _sum(self, document: Sequence[Observation]) -> float:
        surplus, steadiness = map(Norm.score, self._norms, self._signals(document))
        return surplus + _STEADINESS * steadiness

    def _signals(self, document: Sequence[Observation]) -> tuple[Signal, Signal]:
        reached, weights = _reached(document)
        steadiness = -np.abs(_growth(document) - self._usual_growth)
        surplus = reached - _familiarity(document) @ self._expectation
        return Signal(surplus, weights), Signal(steadiness, np.ones(len(document)))


def _familiarity(sentences: Sequence[Observation]) -> Floats:
    return np.array([[1.0, *sentence.familiarity] for sentence in sentences])


def _reached(sentences: Sequence[Observation]) -> Signal:
    lengths = np.array([sentence.reference_words for sentence in sentences], np.float64)
    return Signal(np.array([sum(sentence.matches[:2]) for sentence in sentences]) / lengths, lengths)


def _growth(sentences: Sequence[Observation]) -> Floats:
    return np.log([(sentence.reference_words + _SHORT) / (sentence.source_words + _SHORT) for sentence in sentences])
