"""Which links are no use to a memory, and why."""

from collections import Counter

import regex

from engine.corpus.detection.wording import bare_words
from engine.corpus.harvest.language import is_foreign
from engine.corpus.harvest.results import Fate
from engine.text.languages import language_name
from engine.text.numbers import ascii_digits

_LEAST_CONFIDENCE = 0.4
_COPIED_SHARE, _FEWEST_WORDS = 0.85, 4
_LENGTH_RATIO, _SHORT = 2.2, 20
_LETTER = regex.compile(r"\p{L}")
_DIGITS = regex.compile(r"\d")
_NUMBER = regex.compile(r"\d+")
_SMALL_NUMBER = 12
"""Hours, months and small counts are often written otherwise."""


def judge(
    texts: tuple[str, str], letters: tuple[int, int], confidence: float, languages: tuple[str, str]
) -> tuple[Fate, str]:
    """`letters` are the lengths of the two sides, in a measure that both scripts share."""
    if not all(texts):
        return Fate.UNMATCHED, ""
    if not all(map(_LETTER.search, texts)):
        return Fate.NO_WORDS, ""
    source, target = map(bare_words, texts)
    copied = (Counter(source) & Counter(target)).total()
    if source == target or (
        copied >= _FEWEST_WORDS and copied >= _COPIED_SHARE * len(source) and _same(source, target)
    ):
        return Fate.UNTRANSLATED, ""
    for side, name in enumerate(("source", "target")):
        # What both sides have, such as names and commands, is in neither's language.
        shared = set(texts[1 - side].split())
        if is_foreign(" ".join(word for word in texts[side].split() if word not in shared), languages[side]):
            return Fate.WRONG_LANGUAGE, f"the {name} is not {language_name(languages[side])}"
    if max(letters) + _SHORT > _LENGTH_RATIO * (min(letters) + _SHORT):
        return Fate.MISMATCHED, "the lengths differ"
    if _numbers_clash(*map(ascii_digits, texts)):
        return Fate.MISMATCHED, "the numbers differ"
    if confidence < _LEAST_CONFIDENCE:
        return Fate.MISMATCHED, "the link is unlikely"
    return Fate.KEPT, ""


def _same(source: list[str], target: list[str]) -> bool:
    """Whether the target adds next to nothing of its own."""
    return len(set(target) - set(source)) <= (1 - _COPIED_SHARE) * len(target)


def _numbers_clash(source: str, target: str) -> bool:
    """Each side has a number that the other lacks. One that is merely missing may have been spelt out."""
    if Counter(_DIGITS.findall(source.replace("0", ""))) == Counter(_DIGITS.findall(target.replace("0", ""))):
        return False
    ours, theirs = ({number.lstrip("0")[:18] for number in _NUMBER.findall(text)} - {""} for text in (source, target))
    only_ours, only_theirs = ({int(number) for number in side} for side in (ours - theirs, theirs - ours))
    # "5 p.m." is "17 Uhr".
    hours = {hour for number in only_ours for hour in (number - _SMALL_NUMBER, number + _SMALL_NUMBER) if hour <= 24}
    return bool(only_ours and only_theirs - hours)
