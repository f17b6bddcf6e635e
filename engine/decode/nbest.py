"""Read the best distinct translations off a chart, and measure all their features."""

import numpy as np

from engine.base.kernels import Floats, Ints, Records, float64, int64, kernel, step
from engine.decode.features import FEATURES, FLUENCY_FEATURES, JUNCTION_FEATURES
from engine.decode.fluency import HISTORY, measure_word
from engine.decode.heap import HEAP_ITEM, drop_top, push
from engine.decode.hypotheses import Model
from engine.decode.reordering import measure_junction

_DETOUR = np.dtype([("tree", np.int32), ("position", np.int32), ("rival", np.int32)])
_TRIES_FOR_EACH = 4


def best_paths(items: Records, root: int, tokens: int, wanted: int) -> Ints:
    """A row for each translation, best first: its options in target order, padded with -1."""
    tries, nodes = wanted * _TRIES_FOR_EACH, 2 * tokens + 4
    paths = np.full((wanted, tokens + 2), -1, np.int32)
    detours = np.empty(tries * (nodes + 1) + 1, _DETOUR)
    trees = np.empty((tries, nodes + 1), np.int32)
    return paths[: _enumerate(items, root, trees, detours, np.empty(detours.size, HEAP_ITEM), paths)]


def measure_paths(model: Model, paths: Ints) -> Floats:
    features = np.zeros((paths.shape[0], FEATURES), np.float32)
    longest = int(np.where(paths >= 0, model.lattice.edges["length"][paths], 0).sum(axis=1).max(initial=0))
    _measure(model, paths, np.empty(longest, np.int32), features)
    return features


@kernel
def _enumerate(items: Records, root: int, trees: Ints, detours: Records, heap: Records, paths: Ints) -> int:
    """A derivation is an earlier one with one node, after that one's own detour, replaced by a rival.

    A row of `trees` is a derivation's nodes in preorder, ended by -1.
    """
    texts = np.zeros(paths.shape[0], np.uint64)
    stack = np.zeros(trees.shape[1], np.int32)
    size = _offer(detours, heap, int64(0), int64(0), float64(items[root].score), int64(-1), int64(0), root)
    offered, found = 1, 0
    for tree in range(trees.shape[0]):
        if size == 0 or found == paths.shape[0]:
            break
        score, detour = float64(heap[0].score), detours[heap[0].item]
        size = drop_top(heap, size)
        nodes = trees[tree]
        _take_detour(items, trees, detour, nodes, stack)
        at = int64(detour.position)
        while nodes[at] >= 0:
            rival = int64(items[nodes[at]].rival)
            if rival >= 0:
                loss = items[nodes[at]].score - items[rival].score
                size = _offer(detours, heap, size, offered, score - loss, tree, at, rival)
                offered += 1
            at += 1
        text, length, at = np.uint64(0), 0, 0
        while nodes[at] >= 0:
            item = items[nodes[at]]
            if item.left < 0:
                text = text * item.shift + item.text
                paths[found, length] = item.first
                length += 1
            at += 1
        texts[found] = text
        earlier = 0
        while texts[earlier] != text:
            earlier += 1
        if earlier == found:
            found += 1
        else:
            for at in range(length):
                paths[found, at] = -1
    return found


@step
def _offer(
    detours: Records, heap: Records, size: int, index: int, score: float, tree: int, position: int, rival: int
) -> int:
    detours[index].tree, detours[index].position, detours[index].rival = tree, position, rival
    return push(heap, size, score, index)


@step
def _take_detour(items: Records, trees: Ints, detour: Records, nodes: Ints, stack: Ints) -> None:
    tree, filled = detour["tree"], detour["position"]
    for at in range(filled):
        nodes[at] = trees[tree, at]
    stack[0], depth = detour["rival"], 1
    while depth > 0:
        depth -= 1
        node = stack[depth]
        nodes[filled] = node
        filled += 1
        if items[node].left >= 0:
            stack[depth], stack[depth + 1] = items[node].right, items[node].left
            depth += 2
    if tree >= 0:
        at = detour["position"] + items[trees[tree, detour["position"]]].nodes
        while trees[tree, at] >= 0:
            nodes[filled] = trees[tree, at]
            filled += 1
            at += 1
    nodes[filled] = -1


@kernel
def _measure(model: Model, paths: Ints, words: Ints, features: Floats) -> None:
    lattice = model.lattice
    for row in range(paths.shape[0]):
        length = 0
        for place in range(paths.shape[1]):
            option = int64(paths[row, place])
            if option < 0:
                break
            for feature in range(FEATURES):
                features[row, feature] += lattice.features[option, feature]
            if place > 0:
                before = int64(paths[row, place - 1])
                measure_junction(lattice.edges, lattice.orientations, model.layout, before, option, model.junction)
                for feature in range(JUNCTION_FEATURES):
                    features[row, FLUENCY_FEATURES + feature] += model.junction[feature]
            for at in range(lattice.edges[option].length):
                words[length] = lattice.words[lattice.edges[option].first + at]
                length += 1
        for end in range(1, length):
            measure_word(model.fluency, model.scratch, words, end, min(end, HISTORY))
            for feature in range(FLUENCY_FEATURES):
                features[row, feature] += model.scratch.values[feature]
