"""Whether text is in the language that it should be in."""

from collections.abc import Sequence
from functools import cache

import py3langid
import regex

from engine.text.languages import primary, script

_SCRIPTS = {"Hans": "Han", "Hant": "Han", "Jpan": "Han Hira Kana", "Kore": "Hang Han"}
_KNOWN_AS = {"nb": "no"}
_FEWEST_BYTES = 30
_SAMPLE = 60
_CLEARLY, _PROBABLY = 20.0, 8.0
"""By how much, in log odds, another language must lead."""
_PROSE = regex.compile(r"(?<!\S)[\p{Pi}\p{Ps}\"']?[\p{L}\p{M}'’-]+\p{P}*(?!\S)|[^\p{ASCII}]+")


def is_foreign(text: str, language: str) -> bool:
    """Whether it clearly is in another language. Short text seldom is clear."""
    prose = _prose(text)
    return len(prose.encode()) >= _FEWEST_BYTES and _lag(prose, language) > _CLEARLY


def share_in(sentences: Sequence[str], language: str) -> float:
    """How much of a document is in the language; all of it, where that cannot be told."""
    longer = [sentence for sentence in sentences if len(sentence.encode()) >= _FEWEST_BYTES]
    sample = [_prose(sentence) for sentence in longer[:: len(longer) // _SAMPLE + 1] or [" ".join(sentences)]]
    telling = [prose for prose in sample if len(prose.encode()) >= _FEWEST_BYTES]
    return sum(_lag(prose, language) < _PROBABLY for prose in telling) / len(telling) if telling else 1.0


def _prose(text: str) -> str:
    """Without paths, code and numbers, which belong to no language."""
    return " ".join(_PROSE.findall(text[:1000]))


def _lag(text: str, language: str) -> float:
    """How far the language lies behind the likeliest one."""
    if not _letters(language).search(text):
        return float("inf")
    ranking = py3langid.rank(text)
    own = dict(ranking).get(_KNOWN_AS.get(primary(language), primary(language)))
    return 0.0 if own is None else float(ranking[0][1] - own)


@cache
def _letters(language: str) -> "regex.Pattern[str]":
    code = script(language)
    # Serbian and others are written in Latin letters too, whatever their code says.
    names = _SCRIPTS.get(code, code).split() + ["Latn"] * (primary(language) in ("sr", "kk", "uz", "mn"))
    try:
        return regex.compile("|".join(rf"\p{{{name}}}" for name in names))
    except regex.error:
        return regex.compile(r"\p{L}")
