import random
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from engine.align.corpus import Side
from engine.corpus.selection import graph as graphs
from engine.corpus.selection.greedy import Coverage, take_greedily
from engine.corpus.selection.methods import Method
from engine.corpus.selection.selector import select_pairs
from tests.corpus.texts import LANGUAGES, pairs


def ignore(done):
    pass


def random_sentences(seed, count=60):
    rng = random.Random(seed)
    sources = [rng.choices("abcdefghijklmnopqrstuvwxyz", k=rng.randint(0, 8)) for _ in range(count)]
    return sources, [[word if rng.random() < 0.8 else "?" for word in source] for source in sources]


def graph_of(sources, targets):
    graph = graphs.build_graph(Side.of(sources, "en"), Side.of(targets, "de"), ignore)
    table = np.zeros((len(sources), len(sources)))
    table[np.arange(len(sources)).repeat(np.diff(graph.starts)), graph.neighbours] = graph.similarities
    return graph, table


def dice(one, other):
    return 2 * len(set(one) & set(other)) / max(1, len(set(one)) + len(set(other)))


@pytest.mark.parametrize("seed", range(3))
def test_the_graph_is_that_of_comparing_all_pairs(seed):
    sentences = random_sentences(seed)
    source, target = (np.array([[dice(one, other) for other in side] for one in side]) for side in sentences)
    expected = np.where(np.minimum(source, target) >= 0.4, (source + target) / 2, 0)
    np.fill_diagonal(expected, 1)
    assert np.count_nonzero(expected) > 120
    assert graph_of(*sentences)[1] == pytest.approx(expected, abs=0.002)


def test_a_family_too_large_for_the_index_is_still_joined_throughout():
    sentences = [["click", "the", "button", str(number)] for number in range(4000)]
    graph = graphs.build_graph(Side.of(sentences, "en"), Side.of(sentences, "de"), ignore)
    assert np.diff(graph.starts).min() > 10


@pytest.mark.parametrize("seed", range(3))
def test_lazy_updates_take_what_updating_everything_would(seed):
    graph, table = graph_of(*random_sentences(seed))
    information = np.random.default_rng(seed).random(len(table)) + 1
    left, expected = information.copy(), []
    for _ in range(40):
        importance = table @ left
        importance[expected] = -1
        expected.append(int(importance.argmax()))
        left *= 1 - table[expected[-1]]
    coverage = Coverage(graph.starts, graph.neighbours, graph.similarities, graph.similarities, information)
    assert take_greedily(coverage, 40, ignore).tolist() == expected


def test_the_ngram_baseline_is_that_of_eck():
    sources = list(dict.fromkeys(" ".join(words) for words in random_sentences(0)[0] if len(words) in (4, 8)))
    ngrams = [[*words, *pairwise(words)] for words in map(str.split, sources)]
    unseen, expected = Counter(ngram for sentence in ngrams for ngram in sentence), []
    for _ in range(len(sources) // 2):
        rest = [number for number in range(len(sources)) if number not in expected]
        expected.append(max(rest, key=lambda n: sum(unseen[g] for g in set(ngrams[n])) / len(sources[n].split())))
        for ngram in ngrams[expected[-1]]:
            unseen[ngram] = 0
    ratio = len(expected) / len(sources)
    assert select_pairs([(source, "") for source in sources], LANGUAGES, ratio, Method.NGRAM) == sorted(expected)


def test_coverage_prefers_what_stands_for_many_and_novelty_does_not():
    rows = [(text, text.upper()) for text in ("p q r s t u", "a b c d e", "a b c v w", "c d e x y")]
    assert select_pairs(rows, LANGUAGES, 0.25, Method.GRAPH) == [1]
    assert select_pairs(rows, LANGUAGES, 0.25, Method.NOVELTY) == [0]


@pytest.mark.parametrize("method", [Method.GRAPH, Method.NOVELTY, Method.NGRAM])
def test_copies_come_last(method):
    rows = pairs(10)
    rows = [rows[0]] * 30 + rows[1:]
    assert select_pairs(rows, LANGUAGES, 10 / 39, method) == [0, *range(30, 39)]
    assert select_pairs(rows, LANGUAGES, 12 / 39, method) == [0, 1, 2, *range(30, 39)]


@pytest.mark.parametrize("method", Method)
def test_every_method_keeps_the_share_and_repeats_itself(method):
    rows = [*pairs(99), ("", "")]
    kept = select_pairs(rows, LANGUAGES, 0.3, method)
    assert len(set(kept)) == 30
    assert kept == sorted(kept) == select_pairs(rows, LANGUAGES, 0.3, method)
    assert select_pairs([], LANGUAGES, 0.5, method) == []
    assert len(select_pairs([("", ""), (" ", "")], LANGUAGES, 0.01, method)) == 1
