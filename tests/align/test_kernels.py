"""The kernels against brute force on tiny inputs."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest

from engine.align import expectation, lexicon
from engine.align.classes import Classes, whole
from engine.align.grid import CERTAIN, Grid
from engine.align.habits import COLUMNS, FERTILITY, JUMPS, REACH, UNLINKED, Habits
from engine.align.tally import Tally, keys_of, pair_keys
from tests.align.toy import sides


def move(jumps, place, to, size):
    def weight(jump):
        far = REACH / (abs(jump) * (abs(jump) + 1)) if abs(jump) >= REACH else 1
        return float(jumps[place - 1, max(-REACH, min(REACH, jump)) + REACH]) * far

    return weight(to - place) / sum(weight(other - place) for other in range(1, size + 2))


def every_path(weights, jumps, null):
    """Posteriors, jump counts, unlinked counts and the total weight, for states and words that are all distinct."""
    size, steps = weights.shape
    posteriors, jumped, unlinked, total = np.zeros((size, steps)), np.zeros((size + 1, JUMPS)), np.zeros(steps), 0.0
    for path in itertools.product(range(size + 1), repeat=steps):
        places = [0, *filter(None, path), size + 1]
        weight = math.prod(move(jumps, *step, size) for step in itertools.pairwise(places))
        weight *= math.prod(float(weights[to - 1, j] if to else null[j]) for j, to in enumerate(path))
        total += weight
        for j, to in enumerate(path):
            (posteriors[to - 1] if to else unlinked)[j] += weight
        for place, to in itertools.pairwise(places):
            jumped[place - 1, max(-REACH, min(REACH, to - place)) + REACH] += weight
    return posteriors / total, jumped / total, unlinked / total, total


def one_pair(height, width, rng):
    grid = Grid.of(*sides([[f"s{i}" for i in range(height)]], [[f"t{j}" for j in range(width)]]))
    grid.lift[:] = rng.random(height * width) ** 3 * 20
    return grid


def random_habits(size, rng):
    jumps, null, fertility = (rng.random(shape, np.float32) + 0.05 for shape in ((size + 1, JUMPS), size, size))
    return Habits(np.arange(size, dtype=np.int32), jumps, null, fertility)


@pytest.mark.parametrize(("height", "width"), [(1, 1), (1, 4), (3, 4), (4, 3), (9, 1), (8, 2)])
@pytest.mark.parametrize(("beam", "tolerance"), [(0.0, 2e-4), (0.002, 0.04)])
def test_the_hmm_sums_over_every_path(height, width, beam, tolerance):
    rng = np.random.default_rng(height * 10 + width)
    grid, source, target = one_pair(height, width, rng), random_habits(height, rng), random_habits(width, rng)
    grid.agreed[:] = rng.integers(0, CERTAIN // 2, height * width)
    lift, before = grid.lift.reshape(height, width), grid.agreed.reshape(height, width) / CERTAIN
    free_source = 1 - np.minimum(1, before.sum(1, keepdims=True) - before) * (1 - source.fertility[:, None])
    free_target = 1 - np.minimum(1, before.sum(0, keepdims=True) - before) * (1 - target.fertility[None, :])
    forward, source_jumps, target_unlinked, forward_total = every_path(lift * free_source, source.jumps, target.null)
    backward, target_jumps, _, backward_total = every_path((lift * free_target).T, target.jumps, source.null)
    counts = np.zeros((height + 1, COLUMNS), np.float32), np.zeros((width + 1, COLUMNS), np.float32)

    expectation.expect_hmm(grid, source, target, *counts, beam, 0, 1)

    assert grid.agreed / CERTAIN == pytest.approx((forward * backward.T).ravel(), abs=tolerance)
    assert grid.belief / CERTAIN == pytest.approx((forward + backward.T).ravel() / 2, abs=tolerance)
    assert grid.fit[0] == pytest.approx(math.log(forward_total * backward_total) / (height + width), abs=tolerance)
    assert counts[0][:, :JUMPS] == pytest.approx(source_jumps, abs=tolerance)
    assert counts[1][:, :JUMPS] == pytest.approx(target_jumps, abs=tolerance)
    assert counts[1][:-1, UNLINKED] == pytest.approx(target_unlinked, abs=tolerance)
    assert counts[0][:-1, FERTILITY:] @ [0, 1, 2] == pytest.approx(np.minimum(forward.sum(1), 2), abs=2 * tolerance)


def test_model_one_takes_the_geometric_mean_of_both_directions():
    grid = one_pair(3, 5, np.random.default_rng(0))
    lift, null = grid.lift.reshape(3, 5), expectation._MODEL1_NULL
    forward, backward = lift / (lift.sum(0) + 3 * null), lift / (lift.sum(1, keepdims=True) + 5 * null)
    expectation.expect_model1(grid, 0, 1)
    assert grid.agreed / CERTAIN == pytest.approx(np.sqrt(forward * backward).ravel(), abs=1e-4)


def test_the_lift_of_a_cell_counts_every_other_cell_and_what_was_known():
    sources, targets = [list("abca"), list("bd"), list("a")], [list("xy"), list("yzxw"), list("xx")]
    source, target = sides(sources, targets)
    grid = Grid.of(source, target)
    grid.agreed[:] = np.random.default_rng(0).integers(0, CERTAIN, len(grid.agreed))
    grid.agreed[::3] = 0
    cells = [(e, f) for es, fs in zip(sources, targets, strict=True) for e in es for f in fs]
    counts = Counter({("d", "w"): 5.0})
    for cell, agreed in zip(cells, grid.agreed / CERTAIN, strict=True):
        counts[cell] += agreed
    known = Tally.summed(pair_keys(keys_of("dd"), keys_of("wq")), np.array([5.0, 9.0]))
    source_sizes, target_sizes = Counter(itertools.chain(*sources)), Counter(itertools.chain(*targets))
    expected = []
    for (e, f), own in zip(cells, grid.agreed / CERTAIN, strict=True):
        elsewhere, unseen = counts[e, f] - own, lexicon._UNSEEN_PARTNERS / len(source_sizes)
        joint = elsewhere**2 / (elsewhere + lexicon._DISCOUNT) + unseen
        expected.append(joint * (7 + 8) / 2 / (source_sizes[e] * target_sizes[f]))

    grid.lift.fill(0)
    classes = Classes.of(source, whole), Classes.of(target, whole)
    lexicon.Lexicon(grid, *classes, lexicon.LexiconCounts.empty()._replace(links=known)).add_lift(1.0, lambda: None)

    assert grid.lift == pytest.approx(expected, rel=1e-4)
