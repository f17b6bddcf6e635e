"""Memories and glossaries of any size, made by varying real sentences rather than repeating them.

The first round is the real memory. In each later round a sentence pair has words exchanged for glossary pairs and
its numbers changed, some pairs are joined to a clause of another, and new names keep the vocabulary growing.
"""

import gzip
import random
import re
from collections.abc import Iterator
from itertools import count, islice

from benchmarks.measure import DATA

_NUMBER = re.compile(r"\d+")
_SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstvz" for vowel in "aeiou"]


def real_pairs(part: str, pair: str = "en-de") -> list[tuple[str, str, str]]:
    """The document, source and target of each row of `train`, `dev` or `test`."""
    with gzip.open(DATA / "docs" / pair / f"{part}.tsv.gz", "rt", encoding="utf-8", newline="\n") as lines:
        return [(row[0], row[1], row[2]) for row in (line.rstrip("\n").split("\t") for line in lines)]


def real_terms(pair: str = "en-de") -> list[tuple[str, str]]:
    lines = (DATA / "docs" / pair / "glossary.tsv").read_text(encoding="utf-8").splitlines()
    return [(row[0], row[1]) for row in (line.split("\t") for line in lines)]


def varied_pairs(size: int) -> Iterator[tuple[str, str, str]]:
    """`size` English-German rows of document, source and target; the same ones every time."""
    return islice(_rounds(), size)


def varied_terms(size: int) -> list[tuple[str, str]]:
    """`size` distinct terms: the real glossary, then its terms joined to each other and to new names."""
    chance, real = random.Random(2), real_terms()
    terms = dict(real)
    while len(terms) < size:
        name = _name(chance)
        first, second = chance.choice([chance.choice(real), (name, name)]), chance.choice(real)
        terms[f"{first[0]} {second[0]}".lower()] = f"{first[1]}-{second[1]}"
    return list(terms.items())[:size]


def _rounds() -> Iterator[tuple[str, str, str]]:
    chance, real, terms = random.Random(1), real_pairs("train"), real_terms()
    words = {source.lower(): target for source, target in terms if " " not in source + target}
    yield from real
    for number in count(1):
        for document, source, target in real:
            source, target = _varied(source, target, words, terms, chance)
            if chance.random() < 0.15:
                _, other_source, other_target = chance.choice(real)
                if len(other_source) < 40:
                    source, target = f"{other_source}: {source}", f"{other_target}: {target}"
            yield f"{document}#{number}", source, target


def _varied(
    source: str, target: str, words: dict[str, str], terms: list[tuple[str, str]], chance: random.Random
) -> tuple[str, str]:
    for number in sorted(set(_NUMBER.findall(source))):
        digits, other = re.compile(rf"(?<!\d){number}(?!\d)"), str(chance.randrange(2, 1000))
        source, target = digits.sub(other, source), digits.sub(other, target)
    source_words, target_words = source.split(" "), target.split(" ")
    known = [at for at, word in enumerate(source_words) if words.get(word.lower()) in target_words]
    for at in chance.sample(known, min(len(known), 2)):
        if (old := words[source_words[at].lower()]) in target_words:
            new_source, new_target = chance.choice(terms)
            source_words[at], target_words[target_words.index(old)] = new_source.lower(), new_target
    if not known or chance.random() < 0.2:
        name = _name(chance)
        new_source, new_target = (name, name) if chance.random() < 0.3 else chance.choice(terms)
        place = chance.random()
        source_words.insert(int(place * len(source_words)), new_source)
        target_words.insert(int(place * len(target_words)), new_target)
    return " ".join(source_words), " ".join(target_words)


def _name(chance: random.Random) -> str:
    return "".join(chance.choices(_SYLLABLES, k=3)).capitalize()
