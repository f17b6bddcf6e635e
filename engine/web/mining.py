"""Rank the target phrases seen near a source phrase.

A candidate's sightings are summed as in the frequency-distance model of Cui et al. (2014), features of the candidate
itself are added, and the result competes with "none of these", so that a strength reads as a probability.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from engine.options import Snippet
from engine.text.languages import is_unspaced
from engine.text.tokens import words
from engine.web.hints import hints
from engine.web.results import Candidate
from engine.web.sightings import Features, Sighting, Spotter, site_of
from engine.web.weights import WEIGHTS
from engine.web.writing import size, variant_key

_SHORT_PHRASE = 12.0
_FEW_PLACES = 15
_SNIPPETS_KEPT = 5
_CODE = re.compile(r"[_\d]|\.\w|[a-z][A-Z]")
_FRAGMENT_SHARE = 0.05
_LOWER_CASE_PREFERENCE = 4.0
_WEAKEST = 1e-3
# Two Chinese characters make a word.
_WORD_SIZE = 8.0


@dataclass(frozen=True, slots=True)
class Contender:
    """The variants of one candidate, with all that speaks for it."""

    key: str
    sightings: list[Sighting]
    features: Features


class Miner:
    def __init__(self, source_language: str, target_language: str) -> None:
        self._target_language = target_language
        self._spotter = Spotter(source_language, target_language)
        self._unspaced_source = is_unspaced(source_language) and not is_unspaced(target_language)
        self._edge_words = hints(target_language).edge_words

    def mine(
        self,
        phrase: str,
        snippets: Iterable[Snippet],
        lexicon: Mapping[str, float],
        thorough: bool = True,
        total: int = 0,
    ) -> list[Candidate]:
        """The candidates, strongest first. `lexicon` is what the memory knows of the phrase's words.

        `total` is the number of places that the snippets were picked from, as far as it is known.
        """
        contenders, doubt = self.contenders(phrase, snippets, lexicon, thorough, total)
        weighed = [[math.exp(_score(sighting.features)) for sighting in each.sightings] for each in contenders]
        masses = [sum(own) * math.exp(_score(each.features)) for each, own in zip(contenders, weighed, strict=True)]
        whole = sum(masses) + math.exp(_score(doubt))
        kept: list[tuple[str, float]] = []
        candidates = []
        for index in sorted(range(len(contenders)), key=lambda index: -masses[index]):
            contender, strength = contenders[index], masses[index] / whole
            if strength < _WEAKEST:
                break
            if not _is_fragment(contender, strength, kept):
                kept.append((contender.key, strength))
                candidates.append(_candidate(contender.sightings, weighed[index], strength))
        return candidates

    def contenders(
        self,
        phrase: str,
        snippets: Iterable[Snippet],
        lexicon: Mapping[str, float],
        thorough: bool = True,
        total: int = 0,
    ) -> tuple[list[Contender], Features]:
        """What is to be ranked, and the features of "none of these"."""
        sightings, occurrences = self._spotter.sightings(phrase, snippets, thorough)
        groups = defaultdict(list)
        for sighting in sightings:
            groups[variant_key(sighting.text, self._target_language)].append(sighting)
        known: dict[str, float] = defaultdict(float)
        for word, probability in lexicon.items():
            known[variant_key(word, self._target_language)] += probability
        contenders = [Contender(key, group, self._describe(phrase, group, known)) for key, group in groups.items()]
        doubt = {"none": 1.0, "none_occurrences": math.log1p(occurrences), "none_known": float(bool(known))}
        if not thorough:
            # Nobody chose this phrase as a term. If it is short or common, something will stand beside it by chance.
            doubt["none_short"] = max(0.0, math.log(_SHORT_PHRASE / max(size(phrase), 1.0)))
            doubt["none_common"] = math.log(max(1.0, total / _FEW_PLACES))
        return contenders, doubt

    def _describe(self, phrase: str, sightings: list[Sighting], known: Mapping[str, float]) -> Features:
        forms = {sighting.text for sighting in sightings}
        text = sightings[0].text
        tokens = [word for word in words(text.lower()) if word != "-"]
        content = [word for word in tokens if word not in self._edge_words] or tokens
        urls = {sighting.snippet.url for sighting in sightings}
        ratio = math.log(size(text) / size(phrase))
        lefts, rights = (set(side) for side in zip(*(sighting.neighbours for sighting in sightings), strict=True))
        features: Features = {
            "sightings": math.log(len(sightings)),
            "pages": math.log(len(urls)),
            "sites": math.log(len({site_of(url) for url in urls})),
            "too_long": max(ratio, 0.0) ** 2,
            "too_short": min(ratio, 0.0) ** 2,
            "function_words": len(tokens) - len(content),
            "code": all(_CODE.search(form) for form in forms),
            "acronym": all(form.isupper() for form in forms) and not phrase.isupper(),
            "stuck": any(len(side) == 1 and "" not in side for side in (lefts, rights)),
        }
        if self._unspaced_source:
            features["word_count"] = abs(math.log(len(content) * _WORD_SIZE / size(phrase)))
        if known:
            support = [min(1.0, known.get(variant_key(word, self._target_language), 0.0)) for word in content]
            features["known_share"] = sum(map(math.sqrt, support)) / len(support)
            features["known_mass"] = min(sum(support), 2.0)
        return features


def _score(features: Features) -> float:
    return sum([WEIGHTS[name] * value for name, value in features.items() if value])


def _is_fragment(contender: Contender, strength: float, better: list[tuple[str, float]]) -> bool:
    """A piece of a far better candidate, which was never seen standing by itself."""
    return all(any(sighting.neighbours) for sighting in contender.sightings) and any(
        contender.key in key and strength < _FRAGMENT_SHARE * theirs for key, theirs in better
    )


def _candidate(sightings: list[Sighting], weights: list[float], strength: float) -> Candidate:
    votes: dict[str, float] = defaultdict(float)
    for sighting, weight in zip(sightings, weights, strict=True):
        # Headings and the starts of sentences capitalise words that are otherwise in lower case.
        votes[sighting.text] += weight * (_LOWER_CASE_PREFERENCE if sighting.text.islower() else 1.0)
    by_page: dict[str, Snippet] = {}
    for _, sighting in sorted(zip(weights, sightings, strict=True), key=lambda pair: -pair[0]):
        by_page.setdefault(sighting.snippet.url, sighting.snippet)
    return Candidate(max(votes, key=votes.__getitem__), strength, tuple(by_page.values())[:_SNIPPETS_KEPT])
