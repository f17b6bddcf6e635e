"""Rounds of alignment, each of which teaches the next its words and its lengths."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from engine.align.aligner import train_aligner
from engine.align.corpus import Side, one_to_one, ranges, starts_of
from engine.align.spelling import similar_words
from engine.base.kernels import Floats
from engine.corpus.sentences.band import Band, find_band
from engine.corpus.sentences.dictionary import Dictionary
from engine.corpus.sentences.evidence import WordLinks, gather_evidence, prior_of
from engine.corpus.sentences.lattice import Lattice, best_path, posteriors
from engine.corpus.sentences.matching import Beads
from engine.corpus.sentences.meaning import Meanings
from engine.corpus.sentences.passage import Passage
from engine.corpus.sentences.relatedness import link_evidence
from engine.corpus.sentences.scoring import Features, Lengths, Scorer
from engine.corpus.sentences.weights import GAP_OPENING

_SURE = 0.5
_COST_OF_A_LINK = np.float32(0.3)
_USUAL_VARIANCE = 3.0
_USUAL_LENGTHS = 10
"""How many links' worth of trust the first guess at lengths keeps."""
_MOST_TAUGHT = 20_000
_LINKS_AT_ONCE = 500


class Path(NamedTuple):
    beads: Beads
    probabilities: Floats
    evidence: Floats
    """The log odds that each link belongs to a translation; 0 for a gap."""


class Search:
    def __init__(
        self,
        source: Passage,
        target: Passage,
        dictionary: Dictionary,
        meanings: Meanings | None,
        tick: Callable[[], None],
    ) -> None:
        self._source, self._target, self._meanings, self._tick = source, target, meanings, tick
        similar = [similar_words(source.side, target.side, tick), *([meanings.synonyms] if meanings else [])]
        self._prior = prior_of(source, target, dictionary, similar)
        # Either text may have parts that the other lacks, so their whole lengths are only a hint.
        ratio = np.clip(target.letters_before[-1] / source.letters_before[-1], 0.85, 1.18)
        self._first_guess = Lengths(float(ratio), _USUAL_VARIANCE)
        none, unseen = np.zeros(0, np.int64), [np.zeros(len(side.of_token), np.bool_) for side in (source, target)]
        self.scorer = self._scorer(WordLinks((none, none), (unseen[0], unseen[1])), self._first_guess)

    def align(self, weights: Mapping[str, float]) -> Path:
        band = find_band(self.scorer.evidence)
        lattice = self._lattice(band, weights)
        probabilities, _ = posteriors(lattice, GAP_OPENING)
        self._tick()
        _pool_gaps(band, lattice, probabilities)
        # The path with the most links expected to be right need not be the likeliest path. Two gaps undo one link.
        gains = probabilities - _COST_OF_A_LINK
        gains[lattice.gaps] /= 2
        path = best_path(lattice._replace(scores=gains), 0.0)
        beads, evidence = band.beads_between(lattice.origins[path], lattice.ends[path]), np.zeros(len(path))
        links = np.flatnonzero(~beads.gaps())
        for some in np.array_split(links, len(links) // _LINKS_AT_ONCE + 1):
            evidence[some] = link_evidence(self.scorer.link_features(beads.only(some)), probabilities[path[some]])
        return Path(beads, probabilities[path].clip(max=1), evidence)

    def learn(self, path: Path) -> None:
        sure = np.flatnonzero(~path.beads.gaps() & (path.probabilities > _SURE))
        beads = path.beads.only(sure[:: len(sure) // _MOST_TAUGHT + 1])
        self.scorer = self._scorer(self._word_links(beads), self._lengths(beads))

    def _scorer(self, links: WordLinks, lengths: Lengths) -> Scorer:
        evidence = gather_evidence(self._source, self._target, self._prior, links)
        return Scorer(self._source, self._target, evidence, lengths, self._meanings)

    def _lattice(self, band: Band, weights: Mapping[str, float]) -> Lattice:
        parts = []
        for beads in self.scorer.blocks(band):
            self._tick()
            gaps, scores = beads.gaps(), np.empty(len(beads.top), np.float32)
            scores[gaps] = _weighted(self.scorer.gap_features(beads.only(gaps)), weights)
            scores[~gaps] = _weighted(self.scorer.link_features(beads.only(~gaps)), weights)
            parts.append(Lattice(*band.nodes_of(beads), gaps, scores))
        return Lattice._make(map(np.concatenate, zip(*parts, strict=True)))

    def _lengths(self, beads: Beads) -> Lengths:
        source, target = self.scorer.letters(beads)
        if not len(source):
            return self._first_guess
        own = len(source) / (len(source) + _USUAL_LENGTHS)
        ratio = own * float(target.sum() / source.sum()) + (1 - own) * self._first_guess.ratio
        # The median of a squared normal variable is 0.455 of its variance, and outliers do not move it.
        variance = float(np.median(Lengths(ratio, 1.0).deviation(source, target) ** 2)) / 0.455
        return Lengths(ratio, max(0.5, own * variance + (1 - own) * self._first_guess.variance))

    def _word_links(self, beads: Beads) -> WordLinks:
        sides, tokens, seen = [], [], []
        for passage, first, last in ((self._source, *beads[:2]), (self._target, *beads[2:])):
            whole = passage.side
            lengths = whole.starts[last] - whole.starts[first]
            tokens.append(ranges(whole.starts[first], lengths))
            sides.append(Side(whole.ids[tokens[-1]], starts_of(lengths), whole.words, whole.language))
            seen.append(np.bincount(tokens[-1], minlength=len(whole.ids)) > 0)
        _, links = train_aligner(sides[0], sides[1], progress=lambda *_: self._tick())
        sizes = np.diff(links.starts)
        source = tokens[0][sides[0].starts[:-1].repeat(sizes) + links.source]
        target = tokens[1][sides[1].starts[:-1].repeat(sizes) + links.target]
        kept = one_to_one(source, target)
        return WordLinks((source[kept], target[kept]), (seen[0], seen[1]))


def _weighted(features: Features, weights: Mapping[str, float]) -> Floats:
    scores: Floats = np.sum([np.float32(weights[name]) * values for name, values in features.items()], axis=0)
    return scores


def _pool_gaps(band: Band, lattice: Lattice, probabilities: Floats) -> None:
    """A sentence is as much left out wherever the path stands on the other side."""
    edges = np.flatnonzero(lattice.gaps & (probabilities > 1e-5))
    gaps = band.beads_between(lattice.origins[edges], lattice.ends[edges])
    sentences = np.where(gaps.top < gaps.bottom, 2 * gaps.top, 2 * gaps.left + 1)
    probabilities[edges] = np.bincount(sentences, probabilities[edges])[sentences]
