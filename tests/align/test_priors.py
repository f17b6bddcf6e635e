import random
from collections import Counter

import numpy as np
import pytest

from engine.align.aligner import train_aligner
from engine.align.classes import Classes
from engine.align.grid import Cells, Grid
from engine.align.mining import linked_phrases, multiword_terms, paraphrase_pairs
from engine.align.phrase_pairs import cells_of, glossary_pairs, phrase_keys
from engine.align.priors import Prior
from engine.align.spelling import SAME, likeness
from engine.align.tally import Tally
from engine.text.stems import stem
from tests.align.toy import corpus, sides

LANGUAGES = ("en", "ru")


def alike(source, target, language):
    pair = sides([[source]], [[target]], ("en", language))
    return likeness(Grid.of(*pair), *pair, lambda: None)[0]


def key(source, target):
    return int(glossary_pairs([(source.split(), target.split())], LANGUAGES).keys[0])


def weights(tally):
    return dict(zip(tally.keys.tolist(), tally.counts[:, 0].tolist(), strict=True))


def tally(counts):
    return Tally.summed(np.array([key(*pair) for pair in counts]), np.array(list(counts.values()), float))


def stems_and_phrases(source, target):
    stems = Classes.of(source, stem), Classes.of(target, stem)
    return stems, (phrase_keys(stems[0], source.starts), phrase_keys(stems[1], target.starts))


@pytest.mark.parametrize(
    ("source", "target", "language"),
    [
        ("libreoffice", "libreoffice", "ru"),
        ("1,234.50", "1.234,50", "de"),
        ("12,000", "12\u00a0000", "fr"),
        ("2024", "٢٠٢٤", "ar"),
        ("march", "марта", "ru"),
        ("march", "03", "de"),
        ("march", "3", "ja"),
        ("friday", "freitag", "de"),
        ("€", "евро", "ru"),
        ("$", "usd", "de"),
        (".", "。", "zh"),
        ('"', "«", "fr"),
        ("“", "「", "ja"),
        ("“", "„", "de"),
    ],
)
def test_one_thing_in_two_conventions(source, target, language):
    assert alike(source, target, language) == SAME


@pytest.mark.parametrize(
    ("source", "target", "language"),
    [
        ("picasso", "пикассо", "ru"),
        ("philosophy", "φιλοσοφία", "el"),
        ("printer", "プリンター", "ja"),
        ("obama", "奥巴马", "zh"),
        ("configuration", "konfiguration", "de"),
    ],
)
def test_names_and_loans_sound_alike(source, target, language):
    assert alike(source, target, language) > 0


@pytest.mark.parametrize(
    ("source", "target"), [("12", "21"), ("window", "окно"), ("man", "мне"), (".", ","), ("", "я")]
)
def test_other_words_do_not(source, target):
    assert alike(source, target, "ru") == 0


def test_the_cells_of_phrase_pairs_are_those_of_a_plain_search():
    rng = random.Random(0)
    sources, targets = ([rng.choices(letters, k=rng.randint(1, 8)) for _ in range(30)] for letters in ("bcd", "xyz"))
    terms = {(tuple(rng.choices("bcd", k=n % 3 + 1)), tuple(rng.choices("xyz", k=n % 4 + 1))) for n in range(20)}
    source, target = sides(sources, targets)
    grid, expected = Grid.of(source, target), Counter()
    for first, es, fs in zip(grid.cell_starts, sources, targets, strict=False):
        for e, f in terms:
            for i in (i for i in range(len(es)) if tuple(es[i : i + len(e)]) == e):
                for j in (j for j in range(len(fs)) if tuple(fs[j : j + len(f)]) == f):
                    expected.update(first + (i + a) * len(fs) + j + b for a in range(len(e)) for b in range(len(f)))
    cells, _ = cells_of(glossary_pairs(list(terms), LANGUAGES), grid, *stems_and_phrases(source, target)[1])
    assert len(expected) > 50
    assert Counter(cells.tolist()) == expected


def test_only_phrases_that_no_link_leaves_are_counted():
    source, target = sides([["b", "c", "d"], ["b"]], [["x", "y", "z"], ["x"]])
    links = Cells.at(Grid.of(source, target), np.array([0, 1 * 3 + 2, 2 * 3 + 1, 9]))
    found = weights(linked_phrases(links, *stems_and_phrases(source, target)))
    expected = {("b", "x"): 2, ("c", "z"): 1, ("d", "y"): 1, ("c d", "y z"): 1, ("b c d", "x y z"): 1}
    assert found == weights(tally(expected))


def test_a_multiword_term_recurs_and_keeps_to_its_translation():
    counts = {("b c", "x"): 9, ("b c", "y"): 3, ("d", "y"): 30, ("f g", "z w"): 2}
    assert weights(multiword_terms(tally(counts))) == {key("b c", "x"): pytest.approx(2 * 9 / (12 + 9))}


def test_a_phrase_gains_the_translations_of_its_paraphrase():
    counts = {("erase", "стереть"): 4, ("wipe out", "стереть"): 4, ("wipe out", "удалить"): 12}
    assert weights(paraphrase_pairs(tally(counts))) == {key("erase", "удалить"): pytest.approx(0.5 * 0.75)}


def test_a_glossary_term_is_linked_against_the_word_order_even_when_inflected():
    sources, targets, _ = corpus(200, vocabulary=800)
    pair = ["gaskets", "leak", "badly"], ["сильно", "текут", "прокладки"]
    both, terms = sides([*sources, pair[0]], [*targets, pair[1]]), [(["Gasket"], ["прокладка"])]
    aligner, links = train_aligner(*both, terms)
    assert (0, 2) in links.of(200)
    assert (0, 2) not in train_aligner(*both, terms, without=[Prior.GLOSSARY])[1].of(200)
    assert (2, 0) in aligner.align(["we", "need", "gaskets"], ["прокладку", "надо", "купить"])


def test_names_and_numbers_are_linked_against_the_word_order():
    sources, targets, _ = corpus(200, vocabulary=800)
    both = sides([*sources, ["picasso", "paid", "1,500.25"]], [*targets, ["1500,25", "отдал", "пикассо"]])
    assert {(0, 2), (2, 0)} <= set(train_aligner(*both)[1].of(200))
    assert not {(0, 2), (2, 0)} & set(train_aligner(*both, without=[Prior.SPELLING])[1].of(200))
