"""Fit the sentence aligner's weights on the development sets, as a conditional random field, and print them.

python -m benchmarks.sentence_weights [--embeddings]
"""

import argparse
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from benchmarks.sentence_sets import Sample, lists, manuals, text_and_berg
from benchmarks.varied import real_pairs
from engine.base.kernels import Floats
from engine.base.progress import silent
from engine.corpus.sentences.band import find_band
from engine.corpus.sentences.dictionary import Dictionary
from engine.corpus.sentences.lattice import Lattice, posteriors
from engine.corpus.sentences.matching import Beads
from engine.corpus.sentences.meaning import Embed, Meanings
from engine.corpus.sentences.passage import Passage
from engine.corpus.sentences.search import Search
from engine.corpus.sentences.weights import EMBEDDED, GAP_OPENING, PLAIN

_GOLD_BONUS = 3.0
"""Some gold links cross or have rare shapes. A small bonus for each, not one right path, lets the fit give them up."""
_SYNTHETIC_WEIGHT = 0.15
_PENALTY = 0.3
_STEPS = 12


class _Example(NamedTuple):
    lattice: Lattice
    features: Floats
    gold: Floats
    weight: float


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--embeddings", action="store_true")
    embed = None
    if parser.parse_args().embeddings:
        from engine.neural.embeddings import load_embedder

        embed = load_embedder()
    memory = Dictionary.learn([row[1:] for row in real_pairs("train")], ("en", "de"))
    print(fit(memory, embed))


def fit(memory: Dictionary, embed: Embed | None) -> dict[str, float]:
    start = EMBEDDED if embed else PLAIN
    examples = [*_examples(text_and_berg("dev")[0], ("de", "fr"), Dictionary(), embed, start, 1.0)]
    for number, sample in enumerate(manuals("en-de", "dev")):
        if sample.source and sample.target:
            dictionary = memory if number % 2 else Dictionary()
            examples += _examples(sample, ("en", "de"), dictionary, embed, start, _SYNTHETIC_WEIGHT)
    for sample in lists("en-de"):
        examples += _examples(sample, ("en", "de"), Dictionary(), embed, start, _SYNTHETIC_WEIGHT)
    weights = np.array(list(start.values()))
    for _ in range(_STEPS):
        weights = _newton_step(examples, weights)
    return {name: round(float(weight), 2) for name, weight in zip(start, weights, strict=True)}


def _examples(
    sample: Sample,
    languages: tuple[str, str],
    dictionary: Dictionary,
    embed: Embed | None,
    weights: Mapping[str, float],
    weight: float,
) -> Iterator[_Example]:
    """The lattice before any words are learnt, and after."""
    source, target = (Passage.of(*side, lambda: None) for side in zip(sample[:2], languages, strict=True))
    meanings = Meanings.of(sample[:2], (source.side, target.side), embed, silent) if embed else None
    search, gold_links = Search(source, target, dictionary, meanings, lambda: None), set(sample.gold)
    for share in (0.3, 1.0):
        band = find_band(search.scorer.evidence)
        beads = Beads._make(map(np.concatenate, zip(*search.scorer.blocks(band), strict=True)))
        gaps, features = beads.gaps(), np.zeros((len(beads.top), len(weights)), np.float32)
        for rows, measure in ((gaps, search.scorer.gap_features), (~gaps, search.scorer.link_features)):
            for name, values in measure(beads.only(rows)).items():
                features[rows, list(weights).index(name)] = values
        spans = zip(*(column.tolist() for column in beads), strict=True)
        gold = np.array([(tuple(range(a, b)), tuple(range(c, d))) in gold_links for a, b, c, d in spans], np.float32)
        yield _Example(Lattice(*band.nodes_of(beads), gaps, gold), features, gold, weight * share)
        search.learn(search.align(weights))


def _newton_step(examples: list[_Example], weights: Floats) -> Floats:
    """The curvature is guessed from the scatter of the gradient over short runs of the text."""
    loss, gradient, curvature = _loss(examples, weights)
    step = np.linalg.solve(curvature, gradient)
    for _ in range(6):
        if _loss(examples, weights - step)[0] < loss:
            return weights - step
        step /= 2
    return weights


def _loss(examples: list[_Example], weights: Floats) -> tuple[float, Floats, Floats]:
    loss, gradient = _PENALTY * float(weights @ weights) / 2, _PENALTY * weights
    curvature = _PENALTY * np.eye(len(weights))
    for lattice, features, gold, weight in examples:
        scores = features @ weights.astype(np.float32)
        expected, every = posteriors(lattice._replace(scores=scores), GAP_OPENING)
        wanted, right = posteriors(lattice._replace(scores=scores + np.float32(_GOLD_BONUS) * gold), GAP_OPENING)
        runs = np.arange(0, len(scores), 2000)
        parts = np.add.reduceat((expected - wanted)[:, None] * features, runs)
        loss += weight * (every - right)
        gradient = gradient + weight * parts.sum(axis=0)
        curvature += weight * parts.T @ parts
    return loss, gradient, curvature


if __name__ == "__main__":
    main()
