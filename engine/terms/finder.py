"""Find any of very many phrases in a text, inflected or not, with or without spaces between the words."""

from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import NamedTuple

import regex

from engine.terms.inflection import has_endings, headwords, spelt_out_forms
from engine.text.case import fold
from engine.text.habits import habits
from engine.text.stems import stem
from engine.text.tokens import LETTER, UNSPACED, is_unspaced_script, tokenize

_HYPHENS = ("-", "‐", "‑")
# A piece is a word, one character of an unspaced script, or a mark. Hyphens count as spaces: "drop-down list".
_PIECE = regex.compile(rf"{LETTER}+(?:['’]s\b)?|[{UNSPACED}][\p{{M}}ﾞﾟ]*|[^\s・\u200b\u200e\u200f‐‑\-]", regex.VERSION1)
_HAS_UNSPACED = regex.compile(f"[{UNSPACED}]")
_PLAIN_CHARACTERS = regex.compile("[一-鿿ぁ-ゖァ-ヺー]+")
"""Chinese and Japanese characters that are pieces by themselves and fold to themselves."""
_LONGEST_ABBREVIATION = 4
# A run of so many characters is no accident, even where the word breaker cuts the text elsewhere.
_SURE_UNSPACED_LENGTH = 4
_fold_piece = lru_cache(maxsize=50_000)(fold)


class Found(NamedTuple):
    start: int
    end: int
    phrase: str
    id: int


class PhraseFinder:
    """Phrases are filed under their folded words, so adding one is cheap; the text's words are what gets inflected."""

    def __init__(self, language: str) -> None:
        self._language = language
        self._by_stem = not has_endings(language)
        self._phrases: dict[int, str] = {}
        self._ids: dict[str, tuple[int, ...]] = {}
        self._beginnings: set[str] = set()

    def add(self, phrase_id: int, phrase: str) -> None:
        self._phrases[phrase_id] = phrase
        ids, beginnings = self._ids, self._beginnings
        for key in self._keys(phrase):
            ids[key] = (*ids[key], phrase_id) if key in ids else (phrase_id,)
            while (key := key.rpartition(" ")[0]) and key not in beginnings:
                beginnings.add(key)

    def remove(self, phrase_id: int) -> None:
        for key in self._keys(self._phrases.pop(phrase_id, "")):
            self._ids[key] = tuple(other for other in self._ids[key] if other != phrase_id)

    def find(self, text: str) -> list[Found]:
        """Every occurrence, nested and overlapping ones too, from left to right."""
        if not self._phrases:
            return []
        passage = _Passage(text, self._language)
        found = set()
        for first, piece in enumerate(passage.pieces):
            paths = [("", first)]
            while paths:
                for key, after in self._steps(passage, *paths.pop()):
                    start, end = piece.start(), passage.pieces[after - 1].end()
                    for phrase_id in self._ids.get(key, ()):
                        if passage.admits(self._phrases[phrase_id], start, end):
                            found.add(Found(start, end, self._phrases[phrase_id], phrase_id))
                    if key in self._beginnings and after < len(passage.pieces):
                        paths.append((f"{key} ", after))
        return sorted(found)

    def _steps(self, passage: "_Passage", beginning: str, at: int) -> list[tuple[str, int]]:
        """The filed keys that `beginning` grows into with the text's next word, each with the piece after that."""
        return [
            (key, after)
            for word, after in passage.words_at(at)
            for headword in _readings(word, self._language)
            if (key := beginning + headword) in self._ids or key in self._beginnings
        ]

    def _keys(self, phrase: str) -> list[str]:
        if self._by_stem and _PLAIN_CHARACTERS.fullmatch(phrase):
            return [" ".join(phrase)]
        if phrase.replace(" ", "").isalnum() and (phrase.isascii() or not _HAS_UNSPACED.search(phrase)):
            return [self._key(fold(phrase).split())]
        words = _folded_pieces(phrase)
        spellings = [words] if words else []
        if len(words) == 2 and any(hyphen in phrase for hyphen in _HYPHENS):
            spellings.append(["".join(words)])
        elif words and not self._by_stem and is_unspaced_script(words[-1]):
            spellings += map(_folded_pieces, spelt_out_forms(fold(phrase), self._language))
        return list(map(self._key, spellings))

    def _key(self, words: list[str]) -> str:
        if self._by_stem:
            words = [stem(word, self._language) if len(word) > 1 else word for word in words]
        return " ".join(words)


def _readings(word: str, language: str) -> Iterable[str]:
    if len(word) == 1:
        return (word,)
    found = headwords(word, language)
    return found | headwords(word[:-2], language) if word.endswith("'s") else found


def _folded_pieces(phrase: str) -> list[str]:
    return list(phrase) if _PLAIN_CHARACTERS.fullmatch(phrase) else list(map(_fold_piece, _PIECE.findall(phrase)))


class _Passage:
    """A text being searched, which judges whether words that fold alike really are the phrase."""

    def __init__(self, text: str, language: str) -> None:
        self.text = text
        self.pieces = list(_PIECE.finditer(text))
        self.folded = [_fold_piece(piece[0]) for piece in self.pieces]
        self._function_words = habits(language).function_words

    def words_at(self, at: int) -> list[tuple[str, int]]:
        """The folded word at a piece with the piece after it; also "e-mail" as one word."""
        words = [(self.folded[at], at + 1)]
        if at + 1 < len(self.pieces) and self.text[self.pieces[at].end() : self.pieces[at + 1].start()] in _HYPHENS:
            words.append((self.folded[at] + self.folded[at + 1], at + 2))
        return words

    def admits(self, phrase: str, start: int, end: int) -> bool:
        written = self.text[start:end]
        return (written == phrase or self._case_agrees(phrase, written)) and self._stands_alone(start, end)

    def _case_agrees(self, phrase: str, written: str) -> bool:
        """Case tells "IT" from "it", "LED" from "led" and "May" from "may"; elsewhere it is a matter of style."""
        if self._in_capitals:
            return True
        if fold(phrase) in self._function_words:
            return written[0].isupper() >= phrase[0].isupper() and written[1:].isupper() == phrase[1:].isupper()
        is_abbreviation = len(phrase) <= _LONGEST_ABBREVIATION and phrase.isalpha() and not phrase[1:].islower()
        return not (is_abbreviation and phrase != phrase.lower()) or phrase in written

    def _stands_alone(self, start: int, end: int) -> bool:
        """Whether it is no chance run of characters across words, as 京都 is in 東京都."""
        if self.text.isascii():
            return True
        cuts = [edge for edge in (start, end) if self._is_inside_run(edge) and edge not in self._word_edges]
        return not cuts or (len(cuts) == 1 and end - start >= _SURE_UNSPACED_LENGTH)

    def _is_inside_run(self, edge: int) -> bool:
        return 0 < edge < len(self.text) and all(map(is_unspaced_script, self.text[edge - 1 : edge + 1]))

    @cached_property
    def _word_edges(self) -> set[int]:
        return {token.end for token in tokenize(self.text)}

    @cached_property
    def _in_capitals(self) -> bool:
        return self.text.isupper() and len(self.pieces) > 1 and not any(map(is_unspaced_script, self.folded))
