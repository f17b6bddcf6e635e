"""The web phrase table of one segment (Cui et al. 2014, equation 2), as options for the decoder."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from engine.options import Evidence, Option, Origin
from engine.web.phrases import Phrase
from engine.web.results import Candidate
from engine.web.writing import variant_key

_A_PHRASE = 5
_WEAKEST = 0.02
_SNIPPETS_SHOWN = 3


def phrase_table(phrases: Sequence[Phrase], found: Mapping[str, Sequence[Candidate]], language: str) -> list[Option]:
    """Strengths stand for the paper's counts. A wording that turns up beside every phrase is weak backwards."""
    pairs = [
        (phrase, candidate, key)
        for phrase in phrases
        for key, candidate in _worth_offering(found.get(phrase.text, ()), language).items()
    ]
    of_source: dict[str, float] = defaultdict(float)
    of_target: dict[str, float] = defaultdict(float)
    for phrase, candidate, key in pairs:
        of_source[phrase.text] += candidate.score
        of_target[key] += candidate.score
    options = []
    for phrase, candidate, key in pairs:
        features = {
            "web": 1.0,
            "web_forward": math.log(candidate.score / of_source[phrase.text]),
            "web_backward": math.log(candidate.score / of_target[key]),
            "web_strength": math.log(candidate.score),
        }
        label = ", ".join(candidate.providers)
        evidence = Evidence(Origin.WEB, snippets=candidate.snippets[:_SNIPPETS_SHOWN], label=label)
        options += [Option(start, end, candidate.text, evidence, features) for start, end in phrase.spans]
    return options


def _worth_offering(candidates: Sequence[Candidate], language: str) -> dict[str, Candidate]:
    """The best, by their keys. A piece of a better one would let the decoder drop words where that is cheaper."""
    kept: dict[str, Candidate] = {}
    for candidate in candidates[:_A_PHRASE]:
        key = variant_key(candidate.text, language)
        if candidate.score >= _WEAKEST and not any(key in better for better in kept):
            kept[key] = candidate
    return kept
