"""Every place where some target words stand near the phrase, described by features.

Cui et al. (2014) weigh a sighting by its distance alone. Here that is one feature among those of the layout.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from engine.options import Snippet
from engine.text.languages import is_unspaced
from engine.web.hints import hints
from engine.web.layout import Layout, Link, Run, Setting
from engine.web.writing import find_phrase, variant_key

Features = dict[str, float]

_LONGEST = 6
_LONGEST_LOOSE = 3
_FINGERPRINT = 20
_ENDS_AN_ITEM = frozenset(')]）］】〕,，;；、\n\t|"”“’»」』') | {""}


@dataclass(frozen=True, slots=True)
class Sighting:
    text: str
    snippet: Snippet
    features: Features
    whole: bool
    """Whether no other word of the run clings to it."""
    neighbours: tuple[str, str]
    """The words that cling to it on the left and on the right, or ""."""


class Spotter:
    def __init__(self, source_language: str, target_language: str) -> None:
        self._source_language = source_language
        self._target_language = target_language
        self._layout = Layout(source_language, target_language)
        self._edge_words = hints(target_language).edge_words
        self._source_edge_words = (
            hints(source_language).edge_words - self._edge_words if self._layout.shared_script else frozenset()
        )
        self._longest = _LONGEST + 2 * is_unspaced(target_language)

    def sightings(self, phrase: str, snippets: Iterable[Snippet], runs_a_side: int) -> tuple[list[Sighting], int]:
        """The sightings, and how often the phrase occurs. Repeated and mirrored text counts once."""
        found: list[Sighting] = []
        seen: set[str] = set()
        own_key = variant_key(phrase, self._target_language)
        for snippet in snippets:
            text = snippet.text
            for start, end in find_phrase(text, phrase, self._source_language):
                fingerprint = "".join(text[max(0, start - _FINGERPRINT) : end + _FINGERPRINT].split())
                if fingerprint in seen:
                    continue
                seen.add(fingerprint)
                runs = list(self._layout.runs(text, (start, end), runs_a_side))
                if runs:
                    setting = self._layout.setting(text, (start, end))
                    found += (sighting for run in runs for sighting in self._in_run(snippet, run, setting))
        if self._layout.shared_script:
            found = [each for each in found if own_key not in variant_key(each.text, self._target_language)]
        return found, len(seen)

    def _in_run(self, snippet: Snippet, run: Run, setting: Setting) -> Iterator[Sighting]:
        text = snippet.text
        words = [text[start:end].lower() for start, end in run.words]
        content = [word not in self._edge_words and word not in self._source_edge_words for word in words]
        linked = run.link is not Link.LOOSE
        shared = _of_run(run, setting)
        window = range(len(words))[: self._longest + 2] if run.follows else range(len(words))[-self._longest - 2 :]
        for first in window:
            for last in range(first, min(window.stop, first + (self._longest if linked else _LONGEST_LOOSE))):
                if words[last] in self._source_edge_words:
                    break
                if not (content[first] and content[last]):
                    continue
                left, right = _clinging(content, first, -1), _clinging(content, last, 1)
                if not linked and (left or right):
                    continue
                features = dict(shared)
                skipped = first if run.follows else len(words) - 1 - last
                features["distance"] = math.log1p(run.distance + 5 * skipped)
                if linked:
                    _describe_edges(features, run, setting, left, right)
                    features["part_of_sentence"] = first > left or len(words) - 1 - last > right
                    features["closed"] = run.follows and _is_closed(text, run.words[-1][1])
                neighbours = (words[first - 1] if left else "", words[last + 1] if right else "")
                candidate = text[run.words[first][0] : run.words[last][1]]
                yield Sighting(candidate, snippet, features, not (left or right), neighbours)


def _of_run(run: Run, setting: Setting) -> Features:
    features: Features = {"cuts_word": setting.cuts_word, "cued": run.cued}
    if run.link is not Link.LOOSE:
        features[run.link.value] = 1
        features["between"] = min(run.between, 2.0)
        features["precedes"] = not run.follows
    return features


def _describe_edges(features: Features, run: Run, setting: Setting, left: int, right: int) -> None:
    """If the phrase is the end of a longer term, its translation is likely the end of a longer gloss, and so on.

    What comes first stands in running text, where a word on its left says little; a gloss has sharp edges.
    """
    extra_after = setting.words_after
    features["right_mismatch"] = abs(right - extra_after)
    features["right_cut"] = min(right, extra_after)
    if run.follows:
        features["left_cut"] = min(left, 1) if setting.words_before else 0
        features["left_unexplained"] = 0 if setting.words_before else min(left, 1)
        features["left_open"] = bool(setting.words_before) and not left
    else:
        features["running_start"] = min(left, 1)
        features["inside_gloss"] = bool(setting.words_before)


def _clinging(content: list[bool], index: int, step: int) -> int:
    count = 0
    while count < 2 and 0 <= (index := index + step) < len(content) and content[index]:
        count += 1
    return count


def _is_closed(text: str, end: int) -> bool:
    return text[end : end + 2].strip(" ")[:1] in _ENDS_AN_ITEM
