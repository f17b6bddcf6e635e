"""The ways to select."""

from enum import StrEnum


class Method(StrEnum):
    GRAPH = "graph"
    """What a pair adds, and how much of the rest it covers."""
    NOVELTY = "novelty"
    """The same graph, but only what a pair adds."""
    NGRAM = "ngram"
    """Frequent unseen words and bigrams, for the length of the source (Eck, Vogel and Waibel 2005)."""
    RANDOM = "random"
