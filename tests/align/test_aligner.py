import gzip

import numpy as np
import pytest

from engine.align import aligner as training
from engine.align import grid
from engine.align.aligner import LONGEST, WordAligner, train_aligner
from engine.base.arrays import load_arrays, save_arrays
from engine.base.errors import Cancelled
from tests import needs
from tests.align.toy import corpus, sides


@pytest.fixture(scope="module")
def trained():
    return train_aligner(*sides(*corpus(300)[:2]))


def every(links):
    return [links.of(pair) for pair in range(len(links.fit))]


def test_a_word_for_word_corpus_gets_its_true_links(trained):
    assert every(trained[1]) == corpus(300)[2]
    assert not trained[1].doubtful().any()


def test_a_saved_aligner_links_new_pairs_in_any_case(trained, tmp_path):
    save_arrays(tmp_path / "model", 1, trained[0].to_arrays(), {})
    aligner = WordAligner.from_arrays(load_arrays(tmp_path / "model", 1)[0], ("en", "ru"))
    for source, target, links in zip(*corpus(20, seed=2), strict=True):
        assert aligner.align([word.upper() for word in source], target) == links


def test_unseen_words_link_with_each_other_and_collect_nothing_else(trained):
    (source,), (target,), (links,) = corpus(1, seed=3)
    shifted = [(i + 1, j + 1) for i, j in links]
    assert trained[0].align(["unheard", *source], ["неслыханно", *target]) == [(0, 0), *shifted]
    assert trained[0].align(["unheard", *source], target) == [(i + 1, j) for i, j in links]


def test_a_word_that_moves_far_is_still_linked(trained):
    sources, targets, links = corpus(3, seed=4)
    translation = {sources[n][i]: targets[n][j] for n in range(3) for i, j in links[n]}
    moved, *rest = translation
    found = trained[0].align([rest[0], moved, *rest[1:]], [translation[word] for word in (*rest, moved)])
    assert found == sorted([(0, 0), (1, len(rest)), *((j + 1, j) for j in range(1, len(rest)))])


@pytest.mark.parametrize("pairs", [0, 1, 10])
def test_a_tiny_memory_works_and_accuses_nobody(pairs):
    aligner, links = train_aligner(*sides(*corpus(pairs)[:2]))
    assert links.doubtful().tolist() == [False] * pairs
    assert aligner.align(["Page", "12", "."], ["Страница", "12", "."]) == [(0, 0), (1, 1), (2, 2)]
    assert aligner.align([], ["я"]) == []


def test_bad_pairs_are_doubtful_and_spoil_nothing():
    sources, targets, expected = corpus(300)
    bad = [
        ([], targets[0]),
        (sources[0], []),
        (sources[1] * 1000, targets[1] * 1000),
        (sources[2], targets[7]),
        (sources[3], ["dieser", "satz", "steht", "in", "einer", "anderen", "sprache"]),
    ]
    _, links = train_aligner(*sides([pair[0] for pair in bad] + sources, [pair[1] for pair in bad] + targets))
    assert np.flatnonzero(links.doubtful()).tolist() == [0, 1, 2, 3, 4]
    assert every(links)[:3] == [[], [], []]
    assert every(links)[5:] == expected


@pytest.mark.parametrize(("height", "width"), [(LONGEST, LONGEST), (1, LONGEST), (LONGEST, 1)])
def test_the_longest_pairs_have_a_finite_fit(height, width):
    _, links = train_aligner(*sides([["\n", "\ud800", *"a" * height][:height]], [["б"] * width]))
    assert np.isfinite(links.fit).all()


def test_later_batches_build_on_earlier_ones(monkeypatch):
    monkeypatch.setattr(training, "_BATCH_CELLS", 15_000)
    sources, targets, expected = corpus(400)
    totals = set()
    _, links = train_aligner(*sides(sources, targets), progress=lambda stage, done, total: totals.add(total))
    assert totals.pop() >= 4 * training._ROUNDS
    assert every(links)[200:] == expected[200:]


def test_any_number_of_threads_gives_the_same_model(monkeypatch):
    monkeypatch.setattr(grid, "_CELLS_A_TASK", 1000)
    models = []
    for threads in (1, 3):
        monkeypatch.setattr(grid, "_THREADS", threads)
        aligner, links = train_aligner(*sides(*corpus(300)[:2]))
        assert every(links) == corpus(300)[2]
        models.append({name: array.tobytes() for name, array in aligner.to_arrays().items()})
    assert models[0] == models[1]


def test_progress_can_cancel(monkeypatch):
    monkeypatch.setattr(grid, "_CELLS_A_TASK", 1000)

    def cancel_midway(stage, done, total):
        if done > total // 2:
            raise Cancelled

    with pytest.raises(Cancelled):
        train_aligner(*sides(*corpus(300)[:2]), progress=cancel_midway)


def test_real_text_is_aligned_well_from_a_thousand_pairs():
    folder = needs.shared("data/word-alignment/en-ru")
    gold = [line.split("\t") for line in (folder / "dev.tsv").read_text("utf-8").splitlines()]
    lines = gzip.decompress((folder / "train.tsv.gz").read_bytes()).decode().split("\n")[:1000]
    aligner, _ = train_aligner(*sides(*([line.split("\t")[side].split() for line in lines] for side in (1, 2))))
    found = {(n, f"{i}-{j}") for n, row in enumerate(gold) for i, j in aligner.align(row[0].split(), row[1].split())}
    sure = {(n, link) for n, row in enumerate(gold) for link in row[2].split()}
    assert 2 * len(found & sure) / (len(found) + len(sure)) > 0.77
