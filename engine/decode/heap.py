"""A binary max-heap of numbered items, in an array that the caller provides."""

import numpy as np

from engine.base.kernels import Records, step

HEAP_ITEM = np.dtype([("score", np.float32), ("item", np.int32)])


@step
def push(heap: Records, size: int, score: float, item: int) -> int:
    """Returns the new size."""
    at = size
    while at > 0 and heap[(at - 1) // 2].score < score:
        heap[at] = heap[(at - 1) // 2]
        at = (at - 1) // 2
    heap[at].score, heap[at].item = score, item
    return size + 1


@step
def drop_top(heap: Records, size: int) -> int:
    """Returns the new size."""
    size -= 1
    at = 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and heap[child + 1].score > heap[child].score:
            child += 1
        if heap[child].score <= heap[size].score:
            break
        heap[at] = heap[child]
        at = child
    heap[at] = heap[size]
    return size
