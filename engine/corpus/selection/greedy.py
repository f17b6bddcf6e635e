"""Take the most important pair again and again, as in Figure 2 of Chao and Li (2011).

Importance only falls, so it is worked out anew just for the pair at the head of the queue.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.base.kernels import Floats, Ints, kernel, step

_STEPS_AT_ONCE = 200_000


class Coverage(NamedTuple):
    """Pair `n` touches the things at `starts[n]:starts[n + 1]`, which are other pairs or n-grams.

    Its importance is the sum of their `information` by `weights`. Taking it uses up their `overlaps`.
    """

    starts: NDArray[np.int64]
    things: NDArray[np.int32]
    weights: NDArray[np.float32]
    overlaps: NDArray[np.float32]
    information: NDArray[np.float64]


def take_greedily(coverage: Coverage, count: int, report: Callable[[int], None]) -> NDArray[np.int64]:
    """The first `count` pairs in the order taken, the earlier of two equals first. Uses up `coverage.information`."""
    pairs = len(coverage.starts) - 1
    queue, importance, taken = np.arange(pairs), np.full(pairs, np.inf), np.empty(count, np.int64)
    done = 0
    while done < count:
        report(done)
        done = _take(coverage, queue, importance, taken, done)
    return taken


@kernel
def _take(coverage: Coverage, queue: Ints, importance: Floats, taken: Ints, done: int) -> int:
    for _ in range(_STEPS_AT_ONCE):
        if done == len(taken):
            break
        pair, now = queue[0], 0.0
        for k in range(coverage.starts[pair], coverage.starts[pair + 1]):
            now += coverage.weights[k] * coverage.information[coverage.things[k]]
        if now < importance[pair]:
            importance[pair] = now
        else:
            for k in range(coverage.starts[pair], coverage.starts[pair + 1]):
                coverage.information[coverage.things[k]] *= 1 - coverage.overlaps[k]
            taken[done], importance[pair] = pair, -np.inf
            done += 1
        _sink_head(queue, importance)
    return done


@step
def _sink_head(heap: Ints, importance: Floats) -> None:
    place = 0
    while 2 * place + 1 < len(heap):
        child = 2 * place + 1
        if child + 1 < len(heap) and _goes_first(heap[child + 1], heap[child], importance):
            child += 1
        if not _goes_first(heap[child], heap[place], importance):
            return
        heap[place], heap[child] = heap[child], heap[place]
        place = child


@step
def _goes_first(one: int, other: int, importance: Floats) -> bool:
    return bool(importance[one] > importance[other] or (importance[one] == importance[other] and one < other))
