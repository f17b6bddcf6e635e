"""The weight of each feature of a bead, as fitted by `python -m benchmarks.sentence_weights`."""

GAP_OPENING = -2.0
"""Paid once for a run of gaps."""

PLAIN = {
    "link": -0.38,
    "length": -3.06,
    "size": 0.52,
    "words found": 0.32,
    "words expected": 0.22,
    "joins on both sides": -0.6,
    "same mark": 0.41,
    "full joins": -2.26,
    "weak joins": -0.9,
    "bare joins": -1.76,
    "gap": 1.66,
    "gap size": -0.82,
    "bare gap": 1.26,
    "wordless gap": 1.7,
}

EMBEDDED = PLAIN | {"meaning": 3.0, "meaning by size": 0.0, "link": -1.5}
