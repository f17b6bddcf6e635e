"""Cut reference pages into passages, and write passages and phrases as the library's index sees them.

Each character of an unspaced script is a token of its own, so that words of one or two characters are found.
Two marker tokens note where a gloss may begin: among thousands of hits, the index can then pick the telling few.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import regex

from engine.text.tokens import UNSPACED
from engine.web.layout import OPENING, SEPARATORS
from engine.web.writing import SPACED_LETTER, letters_of, share_script, word_forms

# Private-use characters, which `_TOKEN` takes from nowhere else once a page's own are removed.
BRACKET, SWITCH = "\ue000", "\ue001"

_PASSAGE = 600
_MARGIN = 160
_SHORTEST_PREFIX = 4
_TOKEN = regex.compile(rf"{SPACED_LETTER}+|[{UNSPACED}{BRACKET}{SWITCH}]", regex.VERSION1)
_ASCII_TOKEN = re.compile(r"[A-Za-z0-9]+")
_CUTS = (re.compile(r".*\n", re.S), re.compile(r".*(?:[。！？]|[.!?] )", re.S), re.compile(r".*[\s，、]", re.S))


class Passage(NamedTuple):
    """`text[start:end]` is indexed; the margins round it give context to a hit near its edge."""

    text: str
    start: int
    end: int


def passages(text: str) -> Iterator[Passage]:
    start = 0
    while start < len(text):
        end = min(len(text), start + _PASSAGE)
        if end < len(text):
            cuts = (cut.match(text, start + _PASSAGE // 4, end) for cut in _CUTS)
            end = next((found.end() for found in cuts if found), end)
        first = max(0, start - _MARGIN)
        yield Passage(text[first : end + _MARGIN], start - first, end - first)
        start = end


class Indexer:
    def __init__(self, source_language: str, target_language: str) -> None:
        opening = f"[{regex.escape(OPENING)}]"
        self._shared_script = share_script(source_language, target_language)
        if self._shared_script:
            self._boundary = regex.compile(rf"{opening}|[{regex.escape(SEPARATORS)}„“«]| - ")
        else:
            one, other = (f"[{letters_of(language)}]" for language in (source_language, target_language))
            self._boundary = regex.compile(
                "|".join(
                    rf"{first}\K(?:\P{{L}}{{0,4}}(?={second})|[ ”]?{opening}(?=[^)）\n]{{1,12}}{second}))"
                    for first, second in ((one, other), (other, one))
                )
            )

    def tokens(self, text: str) -> list[str]:
        if text.isascii() and not self._shared_script:
            return _ASCII_TOKEN.findall(text.lower())
        plain = text.replace(BRACKET, " ").replace(SWITCH, " ").replace("\u00ad", "")
        return _TOKEN.findall(self._boundary.sub(_marked, plain).lower())

    def query(self, phrase: str, language: str, inflected: bool) -> str:
        """The phrase in FTS5's syntax, or "". Its tokens are letters and digits only, so it cannot be an operator."""
        parts = []
        for token in self.tokens(phrase):
            prefix = _shared_start(word_forms(token, language)) if inflected else ""
            parts.append(f'"{prefix}"*' if len(prefix) >= _SHORTEST_PREFIX else f'"{token}"')
        return " + ".join(parts) if any(character.isalnum() for character in phrase) else ""


def _marked(found: regex.Match[str]) -> str:
    return f"{found[0]} {BRACKET if any(character in OPENING for character in found[0]) else SWITCH} "


def _shared_start(forms: list[str]) -> str:
    start = min(forms, key=len)
    while not all(form.startswith(start) for form in forms):
        start = start[:-1]
    return start
