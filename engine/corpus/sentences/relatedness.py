"""Which stretches of a path are translation at all. The search links unrelated texts too, wherever lengths agree."""

import numpy as np

from engine.base.kernels import Floats
from engine.corpus.sentences.scoring import USUAL_SIZE, Features

# A logistic regression on the links of matched and of mismatched documents, leaning towards keeping a link.
_BIAS = -8.0
_WORDS = 2.4
_CERTAINTY = 7.8
_SIZE = -1.1
_MEANING, _USUAL_MEANING = 8.0, 0.3

_FIRST_GUESS = 0.9
_SWITCH = 1e-5


def link_evidence(features: Features, probabilities: Floats) -> Floats:
    """The log odds that each link belongs to a translation."""
    words = np.arcsinh((features["words found"] + features["words expected"]) / 4)
    evidence: Floats = _BIAS + _WORDS * words + _CERTAINTY * probabilities + _SIZE * (features["size"] - USUAL_SIZE)
    return evidence + _MEANING * (features.get("meaning", _USUAL_MEANING) - _USUAL_MEANING)


def relatedness(evidence: Floats) -> Floats:
    """The probability for each link given its neighbours, where texts seldom start or stop being translations."""
    odds = np.exp(evidence.astype(np.float64).clip(-30, 30))
    both: Floats = _odds_before(odds, _FIRST_GUESS) * odds * _odds_before(odds[::-1], 0.5)[::-1]
    return both / (1 + both)


def _odds_before(odds: Floats, probability: float) -> Floats:
    before = []
    for link in odds.tolist():
        before.append(probability / (1 - probability))
        after = before[-1] * link
        probability = _SWITCH + (1 - 2 * _SWITCH) * after / (1 + after)
    return np.array(before)
