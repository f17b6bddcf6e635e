"""Read the layout round a phrase in a snippet: the runs of target words nearby, and what links each to the phrase."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import regex

from engine.text.languages import is_unspaced
from engine.text.tokens import is_unspaced_script, tokenize
from engine.web.hints import cue_words, hints
from engine.web.writing import SPACED_LETTER, Span, letters_of, share_script, size

OPENING = "([（［【〔"
SEPARATORS = ":：=＝–—―|/／→⇒\t"

_CLOSING = ")]）］】〕"
_REACH = 100
_CONTEXT = 24
_WORD_SIZE = 8.0
_QUOTES = re.compile("""["'“”„‘’‚«»「」『』《》*`]""")
_BREAK = re.compile(r"[。！？!?…]|\.(?:\s|$)")
_LETTERS = re.compile(r"[^\W\d_]+")
_SEPARATOR = re.compile(rf"[{SEPARATORS}]|(?:^|\s)-+(?:\s|$)")
_COMMA = re.compile("[,，、;；]")
_OPEN_BRACKET = re.compile(f"[{re.escape(OPENING)}][^{re.escape(_CLOSING)}]*$")
_CLOSED_BRACKET = re.compile(f"[{re.escape(_CLOSING)}]")


class Link(StrEnum):
    """What stands between a phrase and a run, whichever comes first."""

    BRACKET = "bracket"
    SEPARATOR = "separator"
    SPACE = "space"
    COMMA = "comma"
    LINE = "line"
    LOOSE = "loose"


@dataclass(frozen=True, slots=True)
class Run:
    """Unbroken words that may be in the target language."""

    words: list[Span]
    follows: bool
    """Whether it comes after the phrase."""
    distance: int
    link: Link
    cued: bool
    between: float
    """About how many other words stand between it and the phrase."""


@dataclass(frozen=True, slots=True)
class Setting:
    """How a phrase sits in its own sentence."""

    span: Span
    words_before: int
    """Adjoining words that may make it part of a longer term."""
    words_after: int
    cuts_word: bool


class Layout:
    def __init__(self, source_language: str, target_language: str) -> None:
        self.shared_script = share_script(source_language, target_language)
        self._unspaced_source = is_unspaced(source_language)
        self._unspaced_target = is_unspaced(target_language)
        self._source_edge_words = hints(source_language).edge_words
        self._source_letter = regex.compile(f"[{letters_of(source_language)}]")
        letter = rf"[{letters_of(target_language)}\p{{M}}]"
        if self._unspaced_target:
            self._word = self._run = regex.compile(f"{letter}+")
        else:
            word = rf"[{letter}\d_]*{letter}[{letter}\d_]*(?:(?:['’]|\.(?=[a-z]))[{letter}\d_]+)*"
            # French and Italian join an article to its noun, which is a word by itself.
            self._word = regex.compile(rf"(?<!\w)[dlDL](?=['’])|{word}", regex.VERSION1)
            self._run = regex.compile(rf"{word}(?:[ \u00a0\-‐‑]{word})*", regex.VERSION1)
        cues = "|".join(
            regex.escape(cue) if is_unspaced_script(cue) else rf"{regex.escape(cue)}(?!(?<=\w){SPACED_LETTER})"
            for cue in cue_words(source_language, target_language)
        )
        self._cue = regex.compile(rf"(?:(?<!{SPACED_LETTER})|(?!{SPACED_LETTER}))(?:{cues})", regex.I | regex.V1)

    def runs(self, text: str, phrase: Span, most: int) -> Iterator[Run]:
        """Up to `most` runs on each side of the phrase, the nearest first."""
        start, end = phrase
        # Runs are read beyond the reach, so that none within it ends in half a word.
        for span in self._spans(text, end, end + 2 * _REACH)[:most]:
            if span[0] - end < _REACH:
                yield self._linked(text, span, text[end : span[0]], follows=True)
        for span in self._spans(text, max(0, start - 2 * _REACH), start)[: -most - 1 : -1]:
            if start - span[1] < _REACH:
                yield self._linked(text, span, text[span[1] : start], follows=False)

    def setting(self, text: str, phrase: Span) -> Setting:
        context = _CONTEXT // 4 if self._unspaced_source else _CONTEXT
        offset = max(0, phrase[0] - context)
        start, end = phrase[0] - offset, phrase[1] - offset
        near = text[offset : phrase[1] + context]
        tokens = tokenize(near)
        cuts = any(token.start < edge < token.end for token in tokens for edge in (start, end))
        before = [near[token.start : min(token.end, start)] for token in reversed(tokens) if token.start < start]
        after = [near[max(token.start, end) : token.end] for token in tokens if token.end > end]
        return Setting(
            phrase,
            0 if near[start - 1 : start] in ("\n", "\t") else self._adjoining(before),
            0 if near[end : end + 1] in ("\n", "\t") else self._adjoining(after),
            cuts,
        )

    def _adjoining(self, tokens: list[str]) -> int:
        found = ""
        for token in tokens:
            if token == "-":
                continue
            if not self._source_letter.match(token) or token.lower() in self._source_edge_words:
                break
            found += token
        return min(2, max(1, round(size(found) / _WORD_SIZE))) if found else 0

    def _spans(self, text: str, start: int, end: int) -> list[Span]:
        spans = (found.span() for found in self._run.finditer(text, start, end))
        return [span for span in spans if not (self.shared_script and self._is_cue(text, *span))]

    def _is_cue(self, text: str, start: int, end: int) -> bool:
        """In one script, "engl." or "auf Deutsch" looks like any other run."""
        words = text[start : end + 1] if text[end : end + 1] == "." else text[start:end]
        return not _LETTERS.search(self._cue.sub("", words))

    def _linked(self, text: str, span: Span, gap: str, follows: bool) -> Run:
        start, end = span
        if self._unspaced_target:
            words = [(start + token.start, start + token.end) for token in tokenize(text[start:end])]
        else:
            words = [found.span() for found in self._word.finditer(text, start, end)]
        distance, cued = len(gap), False
        if self.shared_script and follows and (cue := self._leading_cues(text, start, end)) > start:
            words, cued = [word for word in words if word[0] >= cue], True
        if len(gap) < 2 * _CONTEXT:
            gap, cues = self._cue.subn(" ", _QUOTES.sub("", gap))
            cued = cued or cues > 0
        between = size("".join(_LETTERS.findall(gap))) / _WORD_SIZE
        return Run(words, follows, distance, _link(gap, between), cued and between < 0.5, between)

    def _leading_cues(self, text: str, start: int, end: int) -> int:
        while (found := self._cue.match(text, start, end)) and found.end() < end:
            start = found.end() + (text[found.end()] == " ")
        return start


def _link(gap: str, between: float) -> Link:
    if between > 4 or _BREAK.search(gap):
        return Link.LOOSE
    if "\n" in gap:
        return Link.LOOSE if between else Link.LINE
    if _OPEN_BRACKET.search(gap):
        return Link.LOOSE if _CLOSED_BRACKET.search(gap) else Link.BRACKET
    if between > 1.2 or _CLOSED_BRACKET.search(gap):
        return Link.LOOSE
    if _SEPARATOR.search(gap):
        return Link.SEPARATOR
    return Link.COMMA if _COMMA.search(gap) else Link.SPACE
