"""Which words of a glossary a word of the text may be a form of.

Where a language's habits list its endings, those decide: a stemmer also strips derivation, and would take
"university" for "universe" and "provider" for "provide". Other languages meet by their stems.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache, lru_cache

import regex

from engine.text.case import fold
from engine.text.habits import habits
from engine.text.stems import stem


@dataclass(frozen=True, slots=True)
class _Rule:
    heads: tuple[str, ...]
    endings: tuple[str, ...]
    shortest_stem: int
    condition: regex.Pattern[str] | None

    def fits(self, base: str) -> bool:
        return len(base) >= self.shortest_stem and (self.condition is None or bool(self.condition.search(base)))


def has_endings(language: str) -> bool:
    return bool(habits(language).inflections)


@lru_cache(maxsize=30_000)
def headwords(word: str, language: str) -> frozenset[str]:
    """The keys under which a term's word may be filed, if the folded `word` is a form of it."""
    if not has_endings(language):
        # A stemmer may take one suffix off a dictionary word, and only another off its inflected form.
        return frozenset({stem(word, language), stem(stem(word, language), language)})
    if word in habits(language).uninflected:
        return frozenset({word})
    variants = {word}
    for pattern, replacement in _rewrites(language):
        variants |= {pattern.sub(replacement, variant) for variant in variants}
    rules = _rules_by_ending(language)
    found = set(variants)
    for variant in variants:
        for cut in range(max(0, len(variant) - _longest_ending(language)), len(variant) + 1):
            base = variant[:cut]
            for rule in rules.get(variant[cut:], ()):
                if rule.fits(base):
                    found.update(base + head for head in rule.heads)
    return frozenset(found - habits(language).uninflected)


def spelt_out_forms(word: str, language: str) -> set[str]:
    """The forms of a folded dictionary word, for scripts in which nothing shows where a word of the text ends."""
    return {
        base + ending
        for rule in _rules_by_last_letter(word[-1:], language)
        for head in rule.heads
        if word.endswith(head) and rule.fits(base := word.removesuffix(head))
        for ending in rule.endings
    }


@cache
def _rules(language: str) -> list[_Rule]:
    own = habits(language)
    return [_parse(rule, own.shortest_stem) for rule in own.inflections] + [_parse(rule, 0) for rule in own.irregular]


def _parse(rule: str, shortest_stem: int) -> _Rule:
    forms, _, condition = rule.partition(" / ")
    sides = [tuple("" if form == "-" else form for form in fold(side).split()) for side in forms.split(" > ")]
    return _Rule(sides[0], sides[-1], shortest_stem, regex.compile(f"(?:{condition})$") if condition else None)


@cache
def _rules_by_ending(language: str) -> dict[str, list[_Rule]]:
    rules = defaultdict(list)
    for rule in _rules(language):
        for ending in rule.endings:
            rules[ending].append(rule)
    return dict(rules)


@cache
def _rules_by_last_letter(letter: str, language: str) -> list[_Rule]:
    return [rule for rule in _rules(language) if any(head[-1:] in ("", letter) for head in rule.heads)]


@cache
def _longest_ending(language: str) -> int:
    return max(map(len, _rules_by_ending(language)))


@cache
def _rewrites(language: str) -> list[tuple[regex.Pattern[str], str]]:
    return [(regex.compile(pattern), replacement) for pattern, replacement in habits(language).rewrites]
