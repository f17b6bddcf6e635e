"""Choose weights under which N-best lists put good translations first.

It maximises the BLEU of the expected n-gram counts (Smith and Eisner 2006; Rosti et al. 2010). Unlike MERT's line
search, that has a gradient and takes a prior, so it stays steady with many features and few sentences.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from engine.base.kernels import Floats, Ints

BLEU_ORDER = 4
_STEPS = 120
_RATE = 0.02
_SHARPNESS = 1.5


class Lists(NamedTuple):
    """The candidates of many sentences, end to end."""

    features: Floats
    counts: Floats
    """The length, the reference's length, the matching n-grams of each order, and all n-grams of each order."""
    starts: Ints


def bleu(counts: Floats) -> float:
    """From counts added up over sentences; 0 to 100."""
    return float(100 * np.exp(_log_bleu(counts)[0]))


def chosen_counts(lists: Lists, weights: Floats) -> Floats:
    """The counts of each sentence's best candidate."""
    scores = lists.features @ weights
    ends = np.append(lists.starts[1:], scores.size)
    return lists.counts[
        [start + int(scores[start:end].argmax()) for start, end in zip(lists.starts, ends, strict=True)]
    ]


def optimise(
    sets: Sequence[Lists], weights: Floats, prior: Floats, pull: float, on_step: Callable[[], None] = lambda: None
) -> Floats:
    """Weights that serve all `sets` alike, starting from `weights`. `pull` draws them toward `prior`."""
    spread = np.sqrt(np.mean([_variance_within(lists) for lists in sets], axis=0))
    # A feature that seldom varies may take large steps, but one that never does has nothing to learn from.
    scale = np.where(spread > 1e-4, 1 / np.maximum(spread, 0.2), 0.0)
    weights, mean, square = weights.astype(np.float64), np.zeros(weights.size), np.zeros(weights.size)
    for step in range(1, _STEPS + 1):
        on_step()
        gradient = np.mean([_gradient(lists, _SHARPNESS * weights) for lists in sets], axis=0)
        gradient -= pull * (weights - prior) * np.maximum(spread, 0.2) ** 2
        # Adam (Kingma and Ba 2015), slowing down to rest.
        mean, square = 0.8 * mean + 0.2 * gradient, 0.99 * square + 0.01 * gradient**2
        direction = mean / (1 - 0.8**step) / (np.sqrt(square / (1 - 0.99**step)) + 1e-9)
        weights += _RATE * (1.05 - step / _STEPS) * scale * direction
    return weights.astype(np.float32)


def _lengths(lists: Lists) -> Ints:
    return np.diff(lists.starts, append=lists.features.shape[0])


def _variance_within(lists: Lists) -> Floats:
    lengths = _lengths(lists)
    means = np.add.reduceat(lists.features, lists.starts) / lengths[:, None].astype(np.float32)
    return np.mean((lists.features - np.repeat(means, lengths, axis=0)) ** 2, axis=0)  # type: ignore[no-any-return]


def _gradient(lists: Lists, weights: Floats) -> Floats:
    lengths = _lengths(lists)
    scores = lists.features @ weights.astype(np.float32)
    belief = np.exp(scores - np.repeat(np.maximum.reduceat(scores, lists.starts), lengths))
    belief /= np.repeat(np.add.reduceat(belief, lists.starts), lengths)
    gain = lists.counts @ _log_bleu(belief @ lists.counts)[1].astype(np.float32)
    advantage = gain - np.repeat(np.add.reduceat(belief * gain, lists.starts), lengths)
    return (belief * advantage) @ lists.features  # type: ignore[no-any-return]


def _log_bleu(counts: Floats) -> tuple[float, Floats]:
    """Its value and its gradient. The brevity penalty's corner is rounded off, so that the search can settle on it."""
    counts = np.maximum(counts.astype(np.float64), 0.1)
    length, reference = counts[:2]
    matches, totals = counts[2 : 2 + BLEU_ORDER], counts[2 + BLEU_ORDER :]
    shortfall = reference / length - 1
    slope = 0.5 + 0.5 * np.tanh(shortfall * 60)
    gradient = np.concatenate(([slope * reference / length**2, 0], 1 / matches / BLEU_ORDER, -1 / totals / BLEU_ORDER))
    return float(np.mean(np.log(matches / totals)) - max(shortfall, 0)), gradient
