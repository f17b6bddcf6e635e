"""The bottom-up ITG search of Cui et al. (2014, Algorithm 1), with cube pruning (Chiang 2007).

Spans up to the distortion limit combine in either order; beyond it they are only appended to a prefix of the
sentence. A straight combination never has a straight right half, since it would merely repeat another bracketing.
"""

from typing import NamedTuple

import numpy as np

from engine.base.kernels import Floats, Ints, Records, float64, inlined, int64, kernel, step
from engine.decode.fluency import HISTORY
from engine.decode.heap import HEAP_ITEM, drop_top, push
from engine.decode.hypotheses import HYPOTHESIS, Model, Pool, concatenate, leaf

BLOCK, ANY, PREFIX = range(3)
"""The lists of a span: single options and inversions; those and straight combinations; the sentence up to its end."""

_CORNER = np.dtype([(name, np.int32) for name in ("left", "left_end", "right", "right_end", "on_rim", "made")])


class Beam(NamedTuple):
    distortion_limit: int = 10
    block: int = 10
    straight: int = 4
    prefix: int = 50
    options: int = 20
    margin: float = 14.0
    """Hypotheses this far behind the best of their span are dropped."""


class Chart(NamedTuple):
    pool: Pool
    members: Ints
    """The hypotheses of all lists, each list best first."""
    lists: Ints
    """For each kind, start and end, the bounds of the list in `members`."""
    filled: Ints
    corners: Records
    heap: Records


def search(model: Model, tokens: int, beam: Beam) -> tuple[Chart, int]:
    """The chart and its best whole translation. The lattice's last two options are the ends of the sentence."""
    lattice = model.lattice
    spans = tokens * min(tokens, beam.distortion_limit)
    pops = spans * (beam.block + beam.straight) + (tokens + 1) * beam.prefix
    size = lattice.edges.size + 2 * pops + 2 * spans * beam.distortion_limit + tokens * tokens + beam.prefix
    widest = 2 * max(beam.prefix, beam.block, beam.straight) + max(tokens, beam.prefix) + 2
    chart = Chart(
        Pool(np.empty(size, HYPOTHESIS), np.empty((size, 2 * HISTORY), np.int32), np.zeros(1, np.int64)),
        np.empty(2 * size, np.int32),
        np.zeros((3, tokens + 1, tokens + 1, 2), np.int32),
        np.zeros(1, np.int64),
        np.empty(widest, _CORNER),
        np.empty(widest, HEAP_ITEM),
    )
    span = lattice.edges["start"][:-2] * (tokens + 1) + lattice.edges["end"][:-2]
    by_span = np.argsort(span, kind="stable")
    bounds = np.searchsorted(span[by_span], np.arange((tokens + 1) ** 2 + 1))
    return chart, _fill(model, chart, beam, lattice.features @ model.weights, by_span, bounds)


@kernel
def _fill(model: Model, chart: Chart, beam: Beam, scores: Floats, by_span: Ints, bounds: Ints) -> int:
    tokens = chart.lists.shape[1] - 1
    lists, pool = chart.lists, chart.pool
    for width in range(1, tokens + 1):
        for start in range(tokens - width + 1):
            end, begin = start + width, chart.filled[0]
            span = start * (tokens + 1) + end
            for at in range(bounds[span], bounds[span + 1]):
                _admit(chart, begin, leaf(model, pool, by_span[at], scores[by_span[at]]))
            if 1 < width <= beam.distortion_limit:
                corners = int64(0)
                for split in range(start + 1, end):
                    corners = _add_cube(chart, corners, lists[ANY, split, end], lists[ANY, start, split])
                _prune_cubes(model, chart, corners, begin, beam.block, beam.margin)
            _close(chart, begin, beam.options, beam.margin, lists[BLOCK, start, end])
            if width < beam.distortion_limit:
                _fill_straight(model, chart, beam, start, end)
    begin = chart.filled[0]
    _admit(chart, begin, leaf(model, pool, scores.size - 2, 0.0))
    _close(chart, begin, beam.prefix, beam.margin, lists[PREFIX, 0, 0])
    for end in range(1, tokens + 1):
        corners, begin = int64(0), chart.filled[0]
        for split in range(end):
            corners = _add_cube(chart, corners, lists[PREFIX, 0, split], lists[BLOCK, split, end])
        _prune_cubes(model, chart, corners, begin, beam.prefix, beam.margin)
        _close(chart, begin, beam.prefix, beam.margin, lists[PREFIX, 0, end])
    finish, begin = leaf(model, pool, scores.size - 1, 0.0), chart.filled[0]
    for at in range(lists[PREFIX, 0, tokens, 0], lists[PREFIX, 0, tokens, 1]):
        whole = concatenate(model, pool, int64(chart.members[at]), finish)
        pool.items[whole].state = 0
        _admit(chart, begin, whole)
    return chart.members[begin] if chart.filled[0] > begin else -1


@step
def _fill_straight(model: Model, chart: Chart, beam: Beam, start: int, end: int) -> None:
    lists, members, items = chart.lists, chart.members, chart.pool.items
    corners, begin = int64(0), chart.filled[0]
    for split in range(start + 1, end):
        corners = _add_cube(chart, corners, lists[ANY, start, split], lists[BLOCK, split, end])
    _prune_cubes(model, chart, corners, begin, beam.straight, beam.margin)
    straight_end = chart.filled[0]
    # Blocks join without recombining: their chains of rivals also serve the list of blocks.
    for at in range(lists[BLOCK, start, end, 0], lists[BLOCK, start, end, 1]):
        repeated = False
        for other in range(begin, straight_end):
            if items[members[other]].text == items[members[at]].text:
                repeated = True
                if items[members[at]].score > items[members[other]].score:
                    members[other] = members[at]
        if not repeated:
            members[chart.filled[0]] = members[at]
            chart.filled[0] += 1
    _close(chart, begin, beam.options, beam.margin, lists[ANY, start, end])


@inlined
def _add_cube(chart: Chart, count: int, left: Ints, right: Ints) -> int:
    if left[0] == left[1] or right[0] == right[1]:
        return count
    corner = chart.corners[count]
    corner.left, corner.left_end, corner.right, corner.right_end = left[0], left[1], right[0], right[1]
    corner.on_rim, corner.made = True, -1
    return count + 1


@step
def _prune_cubes(model: Model, chart: Chart, count: int, begin: int, pops: int, margin: float) -> None:
    """Admit the best combinations. One is scored in full only when its estimate comes to the top of the heap."""
    corners, heap, members, items = chart.corners, chart.heap, chart.members, chart.pool.items
    size, best = int64(0), -np.inf
    for at in range(begin, chart.filled[0]):
        best = max(best, items[members[at]].score)
    for index in range(count):
        corner = corners[index]
        corner.made = concatenate(model, chart.pool, int64(members[corner.left]), int64(members[corner.right]))
        size = push(heap, size, float64(items[corner.made].score), index)
    while size > 0 and pops > 0 and heap[0].score >= best - margin:
        index = int64(heap[0].item)
        corner = corners[index]
        size = drop_top(heap, size)
        if corner.made < 0:
            corner.made = concatenate(model, chart.pool, int64(members[corner.left]), int64(members[corner.right]))
            size = push(heap, size, float64(items[corner.made].score), index)
            continue
        score = float64(items[corner.made].score)
        best = max(best, score)
        _admit(chart, begin, int64(corner.made))
        pops -= 1
        # Only the first column grows downward, so no cell of a cube is reached twice.
        if corner.on_rim and corner.left + 1 < corner.left_end:
            corners[count] = corner
            corners[count].left, corners[count].made = corner.left + 1, -1
            loss = items[members[corner.left]].score - items[members[corner.left + 1]].score
            size = push(heap, size, score - loss, count)
            count += 1
        if corner.right + 1 < corner.right_end:
            loss = items[members[corner.right]].score - items[members[corner.right + 1]].score
            corner.right, corner.on_rim, corner.made = corner.right + 1, False, -1
            size = push(heap, size, score - loss, index)


@step
def _admit(chart: Chart, begin: int, index: int) -> None:
    """Add to the open list, or to the chain of rivals of the member with the same state, best first."""
    members, items = chart.members, chart.pool.items
    item = items[index]
    for at in range(begin, chart.filled[0]):
        if items[members[at]].state != item.state:
            continue
        previous, current = -1, int64(members[at])
        while current >= 0 and items[current].score >= item.score:
            if items[current].text == item.text:
                return
            previous, current = current, items[current].rival
        item.rival = items[current].rival if current >= 0 and items[current].text == item.text else current
        if previous < 0:
            members[at] = index
        else:
            items[previous].rival = index
        return
    members[chart.filled[0]] = index
    chart.filled[0] += 1


@step
def _close(chart: Chart, begin: int, most: int, margin: float, bounds: Ints) -> None:
    members, items = chart.members, chart.pool.items
    for at in range(begin + 1, chart.filled[0]):
        member, place = members[at], at
        while place > begin and items[members[place - 1]].score < items[member].score:
            members[place] = members[place - 1]
            place -= 1
        members[place] = member
    end = min(chart.filled[0], begin + most)
    while end > begin + 1 and items[members[end - 1]].score < items[members[begin]].score - margin:
        end -= 1
    bounds[0], bounds[1], chart.filled[0] = begin, end, end
