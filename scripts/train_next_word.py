"""Train the type-ahead ranker on dev sets and write resources/next_word.json: `python -m scripts.train_next_word`.

Run it after changing `Situation.signals` or the default weights. Every fifth document is held back to report on.
"""

import argparse
import json
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from benchmarks import corpora
from engine.base.kernels import Floats, Ints
from engine.suggest.completion.ranker import RANKER_FILE
from engine.suggest.engine import Engine

_SETTINGS = (*((corpus, None) for corpus in corpora.DOCS), ("docs/en-de", 1000), ("docs/en-fr", 300))
_LIKELY, _OTHERS = 32, 12
_HIDDEN = (64, 32)
_EPOCHS, _BATCH, _RATE, _DECAY = 14, 64, 0.003, 0.02


class Choices(NamedTuple):
    """For each typed word, some of the words that were considered in its place."""

    signals: Floats
    stands_for: Floats
    """The log of how many words each one represents."""
    right: Ints
    """The place of the typed word; one past the last if it was not considered."""


def collect(
    corpus: str, pairs: int | None, segments: int, random: np.random.Generator
) -> Iterator[tuple[bool, Choices]]:
    documents = [document[:25] for document in corpora.documents(corpus, "dev")]
    documents = documents[:: max(1, round(sum(map(len, documents)) / segments))]
    held_back = {example for document in documents[::5] for example in document}
    with Engine(corpora.project(corpus, pairs)) as engine:
        if engine.needs_training:
            engine.train()
        for example in engine.replay(documents, learn=True):
            completer = engine.completer(example.source)
            forms = completer.forms(example.reference)
            for place, form in enumerate(forms):
                keys = completer.considered(forms[:place])
                signals = completer.situation(forms[:place]).signals(keys)
                yield example in held_back, _thinned(signals, keys == completer.key_of(form), random)


def _thinned(signals: Floats, right: Ints, random: np.random.Generator) -> Choices:
    """The words with the strongest signals, and a sample that stands for the rest."""
    order = np.argsort(-(signals - signals.mean(axis=0)).sum(axis=1) - 1000 * right)
    rest = order[_LIKELY:]
    chosen = np.resize(np.append(order[:_LIKELY], random.permutation(rest)[:_OTHERS]), _LIKELY + _OTHERS)
    stands_for = np.where(np.arange(chosen.size) < _LIKELY, 0, np.log(max(rest.size / _OTHERS, 1)))
    stands_for[order.size :] = -50
    return Choices(
        signals[chosen].astype(np.float16), stands_for.astype(np.float32), np.array(0 if right.any() else chosen.size)
    )


def _forward(layers: list[Floats], choices: Choices) -> tuple[list[Floats], Floats]:
    """The input of each layer, and the probability of each word and, last, of none."""
    inputs = [choices.signals.reshape(-1, choices.signals.shape[-1]).astype(np.float32)]
    for layer in layers[:-1]:
        inputs.append(np.maximum(inputs[-1] @ layer[:-1] + layer[-1], 0))
    scores = (inputs[-1] @ layers[-1][:-1] + layers[-1][-1]).reshape(choices.stands_for.shape) + choices.stands_for
    scores = np.pad(scores, ((0, 0), (0, 1)))
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return inputs, odds / odds.sum(axis=1, keepdims=True)


def train(choices: Choices, held_back: Choices, random: np.random.Generator) -> list[Floats]:
    sizes = (choices.signals.shape[-1], *_HIDDEN, 1)
    layers = [(random.normal(size=(ins + 1, outs)) / np.sqrt(ins)).astype(np.float32) for ins, outs in pairwise(sizes)]
    means, squares = [np.zeros_like(layer) for layer in layers], [np.zeros_like(layer) for layer in layers]
    batches, step = choices.right.size // _BATCH, 0
    for epoch in range(_EPOCHS):
        for rows in np.array_split(random.permutation(choices.right.size), batches):
            step += 1
            rate = _RATE * min(step / 100, 1 - step / (_EPOCHS * batches))
            batch = Choices._make(column[rows] for column in choices)
            inputs, error = _forward(layers, batch)
            error[np.arange(rows.size), batch.right] -= 1
            error = error[:, :-1].reshape(-1, 1) / rows.size
            for layer, below, mean, square in reversed(list(zip(layers, inputs, means, squares, strict=True))):
                gradient = np.vstack([below.T @ error, error.sum(axis=0)])
                error = (error @ layer[:-1].T) * (below > 0)
                mean += 0.1 * (gradient - mean)
                square += 0.01 * (gradient**2 - square)
                layer -= rate * (mean / (np.sqrt(square) + 1e-7) + _DECAY * layer)
        belief = _forward(layers, held_back)[1]
        right = np.mean(
            (belief[:, :-1] / np.exp(np.maximum(held_back.stands_for, 0))).argmax(axis=1) == held_back.right
        )
        loss = -np.log(belief[np.arange(belief.shape[0]), held_back.right]).mean()
        print(f"epoch {epoch + 1}: {right:.1%} of held-back words right, loss {loss:.3f}", flush=True)
    return layers


def stacked(rows: list[Choices]) -> Choices:
    return Choices(*map(np.stack, zip(*rows, strict=True)))


def save(layers: list[Floats]) -> None:
    rounded = [np.round(layer.astype(float), 4).tolist() for layer in layers]
    RANKER_FILE.write_text(json.dumps(rounded, separators=(",", ":")) + "\n", encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--segments", type=int, default=330, help="about how many to replay in each setting")
    segments, random = parser.parse_args().segments, np.random.default_rng(0)
    rows = [row for corpus, pairs in _SETTINGS for row in collect(corpus, pairs, segments, random)]
    save(train(stacked([row for held, row in rows if not held]), stacked([row for held, row in rows if held]), random))


if __name__ == "__main__":
    main()
