"""Links that show in the spelling, and so hold for words never seen: the third prior of Okita and Way (2011).

Identical strings, symbols and numbers in any convention, months, weekdays and currencies, and names, cognates and
transliterations, which sound alike once both are in Latin letters.
"""

import re
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from anyascii import anyascii
from numpy.typing import NDArray

from engine.align.corpus import Side, starts_of
from engine.align.grid import Grid, in_parts
from engine.align.tally import Keys, keys_of, pair_keys
from engine.base.kernels import Floats, Ints, kernel, step
from engine.text.languages import locale

WordPairs = tuple[Ints, Ints, Floats]
"""Source words, target words and how alike each pair is, up to 1."""

SAME = 255
"""The likeness of two spellings of one thing."""

_LEAST_SHARED = 0.7
_SHORTEST_SOUND = 4
_TELLING_LENGTH = 8
_LONGEST_SOUND = 24
_WORDS_AT_ONCE = 1000
_CURRENCIES = ("CHF", "CNY", "EUR", "GBP", "INR", "JPY", "KRW", "RUB", "USD")
_DIGRAPHS = (
    (re.compile("ph"), "f"),
    (re.compile("x"), "ks"),
    (re.compile("t?s?[csz]h|ts|c(?=[eiy])|t(?=io)"), "s"),
    (re.compile(r"[^a-z0-9\n]|(?<=[^\n])h"), ""),
)
# Letters that scripts confuse become one letter; so do all vowels.
_SOUNDS = str.maketrans("eiouyjcqzlw", "aaaaaakksrv")
_DOUBLED = re.compile(r"([a-z])\1+")
_NUMBER = re.compile(r"\d[\d.,:' ]*")


class _Latin(dict[int, str]):
    """A table for `str.translate` that fills itself."""

    def __missing__(self, code: int) -> str:
        self[code] = anyascii(chr(code)).lower().replace("\n", "")
        return self[code]


_LATIN = _Latin({ord("\n"): "\n"})


class _Spellings(NamedTuple):
    of_token: NDArray[np.int32]
    meanings: Keys
    """Equal for words that are surely the same thing."""
    sounds: NDArray[np.uint8]
    """For each word, the length of its sound and then its letters."""

    @classmethod
    def of(cls, side: Side) -> "_Spellings":
        latin = "\n".join(word.replace("\n", "") for word in side.words).translate(_LATIN)
        localised = _localised_words(side.language)
        meanings = keys_of(
            localised.get(word) or _meaning(word, plain)
            for word, plain in zip(side.words, latin.split("\n"), strict=True)
        )
        for pattern, sound in _DIGRAPHS:
            latin = pattern.sub(sound, latin)
        sounds = _DOUBLED.sub(lambda found: found[1], latin.translate(_SOUNDS)).split("\n")
        rows = [chr(min(len(sound), _LONGEST_SOUND)) + sound if sound.isalpha() else "" for sound in sounds]
        table = np.array(rows, f"S{_LONGEST_SOUND + 1}").view(np.uint8).reshape(len(rows), -1)
        return cls(side.ids, meanings, table)

    def first_sounds(self) -> Keys:
        """0 for a word that is too short to compare."""
        return np.where(self.sounds[:, 0] >= _SHORTEST_SOUND, self.sounds[:, 1], 0).astype(np.int64)


def likeness(grid: Grid, source: Side, target: Side, tick: Callable[[], None]) -> NDArray[np.uint8]:
    """How alike the two words of each cell are, from 0 to `SAME`."""
    found = np.zeros(len(grid.lift), np.uint8)
    spellings = _Spellings.of(source), _Spellings.of(target)
    in_parts(partial(_compare, grid.rows, *spellings, found), starts_of(grid.rows[:, 2]), tick)
    return found


def similar_words(source: Side, target: Side, tick: Callable[[], None]) -> WordPairs:
    """The pairs of words in two vocabularies that are spelt alike."""
    ours, theirs = _Spellings.of(source), _Spellings.of(target)
    found = []
    # Only words of one meaning, or with one first sound, need to be compared.
    for groups in ((ours.meanings, theirs.meanings), (ours.first_sounds(), theirs.first_sounds())):
        order = groups[1].argsort(kind="stable").astype(np.int32)
        first, last = (groups[1][order].searchsorted(groups[0], side) for side in ("left", "right"))
        for start in range(0, len(first), _WORDS_AT_ONCE):
            tick()
            words = np.arange(start, min(start + _WORDS_AT_ONCE, len(first)), dtype=np.int32)
            widths = (last - first)[words] * (groups[0][words] > 0)
            starts = starts_of(widths)
            rows = np.stack((starts[:-1], first[words], widths), axis=1, dtype=np.int32)
            alike = np.zeros(starts[-1], np.uint8)
            _compare(rows, ours._replace(of_token=words), theirs._replace(of_token=order), alike, 0, len(rows))
            cells = np.flatnonzero(alike)
            row = starts.searchsorted(cells, side="right") - 1
            found.append((words[row], order[rows[row, 1] + cells - starts[row]], alike[cells] / SAME))
    source_words, target_words, shares = map(np.concatenate, zip(*found, strict=True))
    distinct = np.unique(pair_keys(source_words, target_words), return_index=True)[1]
    return source_words[distinct], target_words[distinct], shares[distinct]


def _meaning(word: str, latin: str) -> str:
    if word.isalpha():
        return word
    if _NUMBER.fullmatch(latin):
        return "".join(filter(str.isdigit, latin)).lstrip("0") or "0"
    return '"' if latin in ("<<", ">>", ",,", "``", "''") or word in "「」『』" else latin or word


@cache
def _localised_words(language: str) -> dict[str, str]:
    """Months stand for their numbers, as many languages write them; weekdays and currencies for a code."""
    conventions = locale(language)
    meanings: dict[str, str] = {}
    for context in ("format", "stand-alone"):
        meanings |= {name: f"day {day}" for day, name in conventions.days[context]["wide"].items()}
        for width in ("abbreviated", "wide"):
            meanings |= {name.rstrip("."): str(month) for month, name in conventions.months[context][width].items()}
    for code in _CURRENCIES:
        names = (code, locale("en").currency_symbols.get(code, code), conventions.currencies.get(code, code))
        meanings |= dict.fromkeys(names, code)
    return {name.lower(): meaning for name, meaning in meanings.items()}


@kernel
def _compare(rows: Ints, source: _Spellings, target: _Spellings, found: Ints, first: int, last: int) -> None:
    places = np.zeros(128, np.int64)
    for token in range(first, last):
        word = source.of_token[token]
        cell, start, width = rows[token]
        length = np.int64(source.sounds[word, 0])
        for k in range(length):
            places[source.sounds[word, k + 1]] |= 1 << k
        for j in range(width):
            other = target.of_token[start + j]
            if source.meanings[word] == target.meanings[other]:
                found[cell + j] = SAME
            elif (
                min(length, target.sounds[other, 0]) >= _SHORTEST_SOUND
                and source.sounds[word, 1] == target.sounds[other, 1]
            ):
                shared = _common_letters(places, length, target.sounds, other)
                excess = (2 * shared / (length + target.sounds[other, 0]) - _LEAST_SHARED) / (1 - _LEAST_SHARED)
                # Short words agree by chance, so each shared letter adds to the evidence.
                evidence = max(0.0, excess) * min(1.0, shared / _TELLING_LENGTH)
                found[cell + j] = SAME * evidence * evidence
        for k in range(length):
            places[source.sounds[word, k + 1]] = 0


@step
def _common_letters(places: Ints, length: np.int64, sounds: Ints, other: int) -> int:
    """The length of the longest common subsequence, a bit for each letter of one word (Hyyrö 2004)."""
    unmatched = -1
    for k in range(np.int64(sounds[other, 0])):
        matches = unmatched & places[sounds[other, k + 1]]
        unmatched = (unmatched + matches) | (unmatched - matches)
    shared = 0
    for k in range(length):
        shared += 1 - (unmatched >> k & 1)
    return shared
