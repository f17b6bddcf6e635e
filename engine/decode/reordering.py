"""What it costs to write one phrase straight after another: lexicalised orientation, distance and marks crossed."""

from typing import NamedTuple

from engine.base.kernels import Flags, Floats, Ints, Records, inlined, step
from engine.decode.features import FLUENCY_FEATURES, Feature
from engine.decode.lattice import JUMP_BACK, JUMP_FORWARD, MONOTONE, ORIENTATIONS, SWAP

_FIRST = FLUENCY_FEATURES


class Layout(NamedTuple):
    """What the source's punctuation and spacing say about its order, for each gap between tokens and both ends."""

    marks_before: Ints
    glued: Flags
    """Whether the gap lies inside something written as one word, such as `read-only`."""


@step
def orientation(start: int, end: int, next_start: int, next_end: int) -> int:
    if next_start == end:
        return MONOTONE
    if next_end == start:
        return SWAP
    return JUMP_FORWARD if next_start > end else JUMP_BACK


@inlined
def measure_junction(
    edges: Records, orientations: Floats, layout: Layout, before: int, after: int, values: Floats
) -> None:
    """Set `values` to the junction features, which follow the fluency features in `Feature`."""
    for index in range(values.size):
        values[index] = 0.0
    left, right = edges[before], edges[after]
    kind = orientation(left.start, left.end, right.start, right.end)
    column = min(kind, JUMP_FORWARD)
    values[Feature.MONOTONE_BEFORE.value - _FIRST + column] = orientations[after, kind]
    values[Feature.MONOTONE_AFTER.value - _FIRST + column] = orientations[before, ORIENTATIONS + kind]
    if kind != MONOTONE:
        marks = layout.marks_before
        values[Feature.REORDERED.value - _FIRST] = 1.0
        values[Feature.DISTORTION.value - _FIRST] = abs(right.start - left.end)
        values[Feature.MARKS_CROSSED.value - _FIRST] = abs(marks[right.start] - marks[left.end])
        values[Feature.GLUE_BROKEN.value - _FIRST] = layout.glued[left.end]


@inlined
def score_junction(
    edges: Records, orientations: Floats, layout: Layout, weights: Floats, before: int, after: int, values: Floats
) -> float:
    measure_junction(edges, orientations, layout, before, after, values)
    score = 0.0
    for index in range(values.size):
        score += weights[_FIRST + index] * values[index]
    return score
