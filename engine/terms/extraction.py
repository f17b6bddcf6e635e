"""The likely terms of a document, to be settled before translating it.

A term recurs, does not mostly sit inside one longer term (the C-value of Frantzi, Ananiadou and Mima 2000), and
behaves like a noun phrase: it follows an article and runs up to a function word or a mark.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache

import regex

from engine.base.progress import Progress, silent
from engine.terms.index import TermIndex
from engine.text.case import fold
from engine.text.habits import Habits, habits
from engine.text.stems import stem
from engine.text.tokens import Token, is_unspaced_script, tokenize

_WEIGHT_BY_WORDS = {1: 1.0, 2: 1.9, 3: 1.7, 4: 1.2}
"""Most terms have two words, and a single word recurs more easily by chance."""
_NO_PROSE = regex.compile("[.@/_']")
_pattern = cache(regex.compile)
_Key = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class LikelyTerm:
    text: str
    count: int
    """In how many different segments it stands, in any of its forms."""
    example: str


@dataclass(slots=True)
class _Tally:
    example: str
    segments: int = 0
    occurrences: int = 0
    opened: int = 0
    closed: int = 0
    """How often it began, and how often it ended, as a noun phrase does."""
    forms: Counter[str] = field(default_factory=Counter)


def likely_terms(
    plain_sources: Sequence[str],
    language: str,
    known: TermIndex | None = None,
    limit: int = 100,
    progress: Progress = silent,
) -> list[LikelyTerm]:
    """The likeliest first, without those that the glossaries have already."""
    tallies = _tally(list(dict.fromkeys(plain_sources)), language, progress)
    nested: dict[_Key, int] = defaultdict(int)
    for key, tally in tallies.items():
        for inner in (key[1:], key[:-1], key[2:], key[:-2]) if tally.opened and tally.closed else ():
            nested[inner] = max(nested[inner], tally.segments)
    scores = {key: _score(key, tally, nested[key]) for key, tally in tallies.items()}
    found: list[LikelyTerm] = []
    for key in sorted(scores, key=lambda key: -scores[key]):
        if scores[key] <= 0 or len(found) >= limit:
            break
        tally = tallies[key]
        text = _citation_form(tally.forms)
        if not (known and any((hit.start, hit.end) == (0, len(text)) for hit in known.find(text))):
            found.append(LikelyTerm(text, tally.segments, tally.example))
    return found


def _tally(sources: list[str], language: str, progress: Progress) -> dict[_Key, _Tally]:
    """What stands in at least two segments. Counting comes first, since most phrases stand in one."""
    own = habits(language)
    counts: Counter[_Key] = Counter()
    tallies: dict[_Key, _Tally] = {}
    for is_counting in (True, False):
        for done, source in enumerate(sources):
            if done % 200 == 0:
                progress("Finding terms", done + (not is_counting) * len(sources), 2 * len(sources))
            tokens = tokenize(source)
            folded = [fold(token.text) for token in tokens]
            stems = [stem(word, language) for word in folded]
            phrases = [(tuple(stems[first:after]), first, after) for first, after in _phrases(tokens, folded, own)]
            if is_counting:
                counts.update({key for key, _, _ in phrases})
                continue
            for key, first, after in phrases:
                if counts[key] > 1:
                    tally = tallies.get(key) or tallies.setdefault(key, _Tally(source, counts[key]))
                    tally.occurrences += 1
                    tally.opened += _opens(folded, first, own)
                    tally.closed += after == len(tokens) or not _is_content(folded[after], own)
                    # A capital at the start of a segment says nothing about the term.
                    tally.forms[source[tokens[first].start : tokens[after - 1].end]] += 1 if first == 0 else 3
    return tallies


def _phrases(tokens: list[Token], folded: list[str], own: Habits) -> Iterator[tuple[int, int]]:
    """Runs of words with a content word at each end, and at most one linking word, such as "of", inside."""
    content = [_is_content(word, own) for word in folded]
    hyphens = {
        at for at in range(1, len(tokens) - 1) if folded[at] == "-" and tokens[at - 1].end + 1 == tokens[at + 1].start
    }
    for first in range(len(tokens)):
        if not content[first] or first - 1 in hyphens:
            continue
        words = links = 0
        for last in range(first, len(tokens)):
            if last in hyphens:
                continue
            words += 1
            links += not content[last]
            is_link = folded[last] in own.links
            if words not in _WEIGHT_BY_WORDS or links > 1 or not (content[last] or is_link):
                break
            if content[last] and last + 1 not in hyphens and tokens[last].end - tokens[first].start > 1:
                yield first, last + 1


def _is_content(word: str, own: Habits) -> bool:
    is_long_enough = len(word) > 1 or is_unspaced_script(word)
    if not (is_long_enough and word[0].isalpha()) or word in own.function_words or _NO_PROSE.search(word):
        return False
    return not (own.never_terms and _pattern(own.never_terms).search(word))


def _opens(folded: list[str], first: int, own: Habits) -> bool:
    if own.determiners:
        # An elided article is two tokens: l ' option.
        before = [word for word in folded[max(0, first - 2) : first] if word != "'"]
        return bool(before) and before[-1] in own.determiners
    return first == 0 or not _is_content(folded[first - 1], own)


def _score(key: _Key, tally: _Tally, nested: int) -> float:
    shape = math.sqrt((tally.opened + 0.02) * tally.closed) / tally.occurrences
    weight = _WEIGHT_BY_WORDS[sum(word != "-" for word in key)]
    return weight * math.log(max(1, tally.segments - nested)) * shape


def _citation_form(forms: Counter[str]) -> str:
    """The commonest form, or the one that it only adds an ending to."""
    [(commonest, _)] = forms.most_common(1)
    return min((form for form in forms if commonest.startswith(form) and len(commonest) - len(form) <= 2), key=len)
