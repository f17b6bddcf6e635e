"""The sentence aligner's kernels against brute force on tiny inputs."""

import math
import random

import numpy as np
import pytest

from engine.align.corpus import Side
from engine.align.grid import Grid
from engine.align.spelling import SAME, likeness, similar_words
from engine.base.progress import silent
from engine.corpus.sentences import evidence, matching
from engine.corpus.sentences.dictionary import Dictionary
from engine.corpus.sentences.lattice import Lattice, best_path, posteriors
from engine.corpus.sentences.matching import Beads
from engine.corpus.sentences.meaning import Meanings
from engine.corpus.sentences.passage import Passage
from tests.corpus.texts import LANGUAGES, pairs, sides


def tick():
    pass


def every_bead(height, width):
    spans = [[(a, b) for a in range(size) for b in range(a + 1, min(size, a + 3) + 1)] for size in (height, width)]
    return Beads(*np.array([(*rows, *columns) for rows in spans[0] for columns in spans[1]]).T.copy())


@pytest.mark.parametrize("seed", range(5))
def test_the_best_path_and_the_posteriors_are_those_of_all_paths(seed):
    rng, opening = random.Random(seed), -1.3
    edges = [
        (a, b, gap, rng.gauss(0, 2)) for b in range(1, 7) for a in range(max(0, b - 2), b) for gap in (False, True)
    ]

    def paths(node, in_gap):
        if node == 6:
            yield [], 0.0
        for number, (origin, end, gap, score) in enumerate(edges):
            if origin == node:
                toll = opening if gap and not in_gap else 0
                yield from (([number, *rest], score + toll + more) for rest, more in paths(end, gap))

    types = np.int32, np.int32, np.bool_, np.float32
    lattice = Lattice(*map(np.array, zip(*edges, strict=True), types))
    found, every = posteriors(lattice, opening), list(paths(0, False))
    total = sum(math.exp(score) for _, score in every)
    shares = [sum(math.exp(score) for path, score in every if edge in path) / total for edge in range(len(edges))]
    assert best_path(lattice, opening).tolist() == max(every, key=lambda path: path[1])[0]
    assert found[0] == pytest.approx(shares, abs=1e-5)
    assert found[1] == pytest.approx(math.log(total))


def test_word_odds_are_a_plain_sum_over_all_pairs_of_tokens():
    texts = sides(pairs(30, lengths=(20, 25)))
    source, target = (Passage.of(text, language, tick) for text, language in zip(texts, LANGUAGES, strict=True))
    tokens = np.arange(len(source.of_token))
    links = evidence.WordLinks((tokens, tokens), (tokens >= 0, tokens >= 0))
    similar = [similar_words(source.side, target.side, tick)]
    prior = evidence.prior_of(source, target, Dictionary.learn(pairs(100, seed=1), LANGUAGES), similar)
    known = evidence.gather_evidence(source, target, prior, links)
    table = {
        (word, known.others[pair]): known.counts[pair]
        for word in range(len(source.headwords))
        for pair in range(known.starts[word], known.starts[word + 1])
    }
    beads, expected = every_bead(4, 3), []
    for top, bottom, left, right in zip(*beads, strict=True):
        rows, columns = range(*source.side.starts[[top, bottom]]), range(*target.side.starts[[left, right]])
        spread = matching._SPREAD + 2 * matching._SPREAD_WORDS / (len(rows) + len(columns))
        down, across = np.zeros(len(rows)), np.zeros(len(columns))
        for a, i in enumerate(rows):
            for b, j in enumerate(columns):
                e, f = source.of_token[i], target.of_token[j]
                for_source, for_target, linked = table.get((e, f), (0, 0, 0))
                linked = max(0, linked - (target.of_token[i] == f or source.of_token[j] == e))
                linked = linked**2 / (linked + evidence.DISCOUNT)
                distance = ((a + 0.5) / len(rows) - (b + 0.5) / len(columns)) / spread
                near = matching._ANYWHERE + (1 - matching._ANYWHERE) / (2 * spread * (1 + distance**2))
                down[a] += (linked + for_source) * known.source.scale[i] * known.target.rarity[j] * near / len(columns)
                across[b] += (linked + for_target) * known.target.scale[j] * known.source.rarity[i] * near / len(rows)
        expected.append(np.log1p(down).sum() + np.log1p(across).sum())
    assert max(expected) > 50
    assert matching.word_odds(known, beads) == pytest.approx(expected, rel=1e-4)


def test_the_similarity_of_a_bead_is_the_cosine_of_its_sums():
    rng = np.random.default_rng(0)
    texts = list("abcde"), list("wxyz")
    both = Side.of(texts[0], "en"), Side.of(texts[1], "ru")
    meanings = Meanings.of(texts, both, lambda texts: rng.normal(size=(len(texts), 6)), silent)
    beads, expected = every_bead(5, 4).only(np.arange(40, 100)), []
    for top, bottom, left, right in zip(*beads, strict=True):
        one, other = meanings.source[bottom] - meanings.source[top], meanings.target[right] - meanings.target[left]
        expected.append(one @ other / np.linalg.norm(one) / np.linalg.norm(other))
    assert meanings.similarity(beads) == pytest.approx(expected)


def test_comparing_vocabularies_finds_what_comparing_every_pair_does():
    source = Side.of([["expedition", "1,956", "march", ".", "window", "alpine", "express"]], "en")
    target = Side.of([["экспресс", "марта", "окно", "1956", "экспедиции", "!", "alpine"]], "ru")
    table = likeness(Grid.of(source, target), source, target, tick).reshape(7, 7) / SAME
    rows, columns, shares = similar_words(source, target, tick)
    assert len(rows) == np.count_nonzero(table) >= 5
    assert shares == pytest.approx(table[rows, columns])
