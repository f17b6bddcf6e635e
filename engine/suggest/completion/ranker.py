"""A small network that weighs the signals for a next word. It knows no words, so one serves every language pair."""

import json
from functools import cache

import numpy as np

from engine.base.kernels import Floats
from engine.base.paths import RESOURCES

RANKER_FILE = RESOURCES / "next_word.json"


def odds(signals: Floats) -> Floats:
    """Of each word against the chance that the next word is none of those considered."""
    *hidden, last = _layers()
    for layer in hidden:
        signals = np.maximum(signals @ layer[:-1] + layer[-1], 0)
    scores: Floats = (signals @ last[:-1] + last[-1])[:, 0]
    return np.exp(np.minimum(scores, 60), dtype=np.float64)


@cache
def _layers() -> list[Floats]:
    """Each has its biases as a last row."""
    return [np.array(layer, np.float32) for layer in json.loads(RANKER_FILE.read_text(encoding="utf-8"))]
