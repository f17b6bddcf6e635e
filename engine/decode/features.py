"""The features of the log-linear model, and their weights."""

import json
from collections.abc import Mapping
from enum import IntEnum, auto
from functools import cache

import numpy as np

from engine.base.kernels import Floats
from engine.base.paths import RESOURCES


class Feature(IntEnum):
    """In lower case, these are the names that options and stored weights use."""

    # Of each target word in its context. The last five are gains over the main model, or 0 without their text.
    LM = 0
    CLASS_LM = auto()
    SIMILAR_LM = auto()
    DOCUMENT_LM = auto()
    RECENT_LM = auto()
    WEB_LM = auto()
    NEURAL_LM = auto()

    # Of each junction: the lexicalised orientation as seen by the phrase after it and before it, then its distance.
    MONOTONE_BEFORE = auto()
    SWAP_BEFORE = auto()
    JUMP_BEFORE = auto()
    MONOTONE_AFTER = auto()
    SWAP_AFTER = auto()
    JUMP_AFTER = auto()
    REORDERED = auto()
    DISTORTION = auto()
    MARKS_CROSSED = auto()
    GLUE_BROKEN = auto()

    # Of every option.
    WORDS = auto()
    PHRASES = auto()
    NULL = auto()
    UNSEEN_WORDS = auto()
    MARKS_CHANGED = auto()
    STOPS_CHANGED = auto()
    DOCUMENT_WORDS = auto()
    RECENT_WORDS = auto()

    # Of options from the memory.
    FORWARD = auto()
    BACKWARD = auto()
    LEXICAL_FORWARD = auto()
    LEXICAL_BACKWARD = auto()
    SEEN_ONCE = auto()
    SOURCE_FREQUENCY = auto()
    EXTRACTABLE = auto()
    UNALIGNED_SOURCE = auto()
    UNALIGNED_TARGET = auto()
    CONTENT_DROPPED = auto()
    CONTENT_ADDED = auto()
    LOOSE = auto()
    DOCUMENT_FORWARD = auto()
    LOCAL_FORWARD = auto()
    RECENT_FORWARD = auto()
    DOCUMENT_SIMILARITY = auto()
    SENTENCE_SIMILARITY = auto()
    RECENT = auto()
    STEMMED = auto()
    GENERALISED = auto()
    SPLIT = auto()

    # Of other options.
    COPIED = auto()
    COPIED_NAME = auto()
    COPIED_UNKNOWN = auto()
    COPIED_CHUNK = auto()
    OFFER_DECLINED = auto()
    GLOSSARY = auto()
    TERM_KEPT = auto()
    WEB = auto()
    WEB_FORWARD = auto()
    WEB_BACKWARD = auto()
    WEB_STRENGTH = auto()
    WEB_KNOWN = auto()
    NEURAL = auto()
    NEURAL_FORWARD = auto()
    NEURAL_BEST = auto()
    NEURAL_WORDS = auto()
    NEURAL_WHOLE = auto()
    NEURAL_UNLINKED = auto()
    NEURAL_SUPPORTED = auto()
    NEURAL_CONTRADICTED = auto()
    NEURAL_AGREED = auto()

    # Of a whole translation, known only once the search is over.
    FRAME = auto()
    FRAME_WORDS = auto()
    FRAME_GAPS = auto()
    UNBALANCED = auto()


WEIGHTS_FILE = RESOURCES / "weights.json"
FEATURES = len(Feature)
FLUENCY_FEATURES = Feature.NEURAL_LM + 1
JUNCTION_FEATURES = Feature.GLUE_BROKEN + 1 - FLUENCY_FEATURES


def vector(values: Mapping[str, float], base: Floats | None = None) -> Floats:
    """`values` laid over `base`. Names that this release lacks are passed over, so stored weights always load."""
    result = np.zeros(FEATURES, np.float32) if base is None else base.astype(np.float32)
    for name, value in values.items():
        if name.upper() in Feature.__members__:
            result[Feature[name.upper()]] = value
    return result


def named(weights: Floats) -> dict[str, float]:
    return {feature.name.lower(): round(float(weights[feature]), 4) for feature in Feature}


def default_weights(pairs: int) -> Floats:
    """A small memory deserves less trust than a large one, so weights tuned at a few sizes are interpolated."""
    sizes, weights = _shipped()
    position = np.log1p(pairs)
    return np.array([np.interp(position, np.log1p(sizes), column) for column in weights.T], np.float32)


@cache
def _shipped() -> tuple[list[int], Floats]:
    by_size = json.loads(WEIGHTS_FILE.read_text(encoding="utf-8"))
    sizes = sorted(map(int, by_size))
    return sizes, np.array([vector(by_size[str(size)]) for size in sizes])
