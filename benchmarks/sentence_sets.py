"""Texts with known sentence links, and how an alignment of them is scored."""

import random
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from benchmarks.measure import DATA
from benchmarks.varied import real_pairs, real_terms

Sides = tuple[tuple[int, ...], tuple[int, ...]]

_DAMAGED_SHARE = 0.2


class Sample(NamedTuple):
    source: list[str]
    target: list[str]
    gold: list[Sides]


def text_and_berg(split: str) -> list[Sample]:
    samples = []
    for path in sorted((DATA / "sentence-alignment" / "de-fr").glob(f"{split}*.de")):
        files = (path.with_suffix(suffix).read_text("utf-8") for suffix in (".de", ".fr", ".gold.tsv"))
        source, target, gold = (text.removesuffix("\n").split("\n") for text in files)
        samples.append(Sample(source, target, [parse_link(row) for row in gold]))
    return samples


def parse_link(row: str) -> Sides:
    source, target = (tuple(int(number) for number in side.split(",") if number) for side in row.split("\t"))
    return source, target


def manuals(pair: str, split: str) -> list[Sample]:
    rng = random.Random(0)
    documents = groupby(real_pairs(split, pair), key=lambda row: row[0])
    return [damaged([row[1:] for row in rows], rng) for _, rows in documents]


def lists(pair: str) -> list[Sample]:
    """Prose with runs of short labels and figures, as in tables. The manuals' held-back parts have none."""
    rng, labels = random.Random(0), real_terms(pair)
    prose, samples = [row[1:] for row in real_pairs("dev", pair)], []
    for _ in range(6):
        pairs = []
        for _ in range(5):
            figures = [(figure, figure) for figure in (str(rng.randrange(500)), rng.choice("*–§"))]
            cells = rng.sample(labels, rng.randint(2, 14)) + figures[: rng.randrange(3)]
            pairs += rng.sample(prose, 3) + rng.sample(cells, len(cells))
        samples.append(damaged(pairs, rng))
    return samples


def damaged(pairs: Sequence[tuple[str, str]], rng: random.Random) -> Sample:
    """A fifth of the links lose one side, or are joined to the next on one side."""
    sample, rest = Sample([], [], []), list(reversed(pairs))
    while rest:
        sides = [[sentence] for sentence in rest.pop()]
        if rng.random() < _DAMAGED_SHARE:
            side = rng.randrange(2)
            if rest and rng.random() < 0.5:
                sides = [[*sentences, following] for sentences, following in zip(sides, rest.pop(), strict=True)]
                sides[side] = [" ".join(sides[side])]
            else:
                sides[side] = []
        source, target = (
            tuple(range(len(text), len(text) + len(new))) for text, new in zip(sample[:2], sides, strict=True)
        )
        sample.gold.append((source, target))
        sample.source.extend(sides[0])
        sample.target.extend(sides[1])
    return sample


def strict_f1(alignments: Iterable[Sequence[Sides]], samples: Iterable[Sample]) -> tuple[float, float, float]:
    """F1, precision and recall of exactly right links. Gaps count in precision only, as in Vecalign's figures."""
    right = proposed = found = wanted = 0
    for links, sample in zip(alignments, samples, strict=True):
        hits = set(links) & set(sample.gold)
        right, proposed = right + len(hits), proposed + len(links)
        found, wanted = found + sum(map(all, hits)), wanted + sum(map(all, sample.gold))
    precision, recall = right / proposed, found / wanted
    return 2 * precision * recall / (precision + recall), precision, recall
