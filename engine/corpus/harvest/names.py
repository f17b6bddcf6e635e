"""Pairing by name: what is left of a path or an address without its language."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from urllib.parse import unquote, urlsplit

import regex
from anyascii import anyascii
from babel.core import get_global

from engine.text.languages import locale, primary

_CODE = re.compile(r"[a-z]{2}(?:[-_][a-z]{2,4})?", re.IGNORECASE)
_PIECE = regex.compile(r"\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}\p{M}]+|\d+")
_SUFFIX = re.compile(r"\.[a-z][a-z0-9]{1,7}$", re.IGNORECASE)
_ROLES = ("source", "src", "original", "orig", "target", "tgt", "trg", "translation", "translated", "lang", "index")
_COMMON_REGIONS = ("gb", "uk", "ca", "au", "at", "ch", "be", "br", "pt", "mx", "tw", "hk", "hans", "hant")
_LARGEST_GROUP = 16


def is_language_mark(piece: str, language: str) -> bool:
    return bool(_CODE.fullmatch(piece)) or (bool(language) and anyascii(piece).lower() in _marks((language,)))


def pairs_by_name(sources: Sequence[str], targets: Sequence[str], languages: tuple[str, str]) -> set[tuple[int, int]]:
    """The numbers of the documents whose paths, or whose own names, differ only by language."""
    if len(sources) == len(targets) == 1:
        return {(0, 0)}
    groups: dict[tuple[str, ...], tuple[set[int], set[int]]] = defaultdict(lambda: (set(), set()))
    for side, names in enumerate((sources, targets)):
        for number, name in enumerate(names):
            path = _without_host(name)
            groups["path", *_pieces(path, languages)][side].add(number)
            if own := _pieces(path.rstrip("/").rpartition("/")[2], languages):
                groups["name", *own][side].add(number)
    return {
        (source, target)
        for ours, theirs in groups.values()
        if len(ours) * len(theirs) <= _LARGEST_GROUP
        for source in ours
        for target in theirs
    }


def _without_host(name: str) -> str:
    if not name.startswith(("http://", "https://")):
        return _SUFFIX.sub("", name)
    parts = urlsplit(name)
    return unquote(f"{_SUFFIX.sub('', parts.path).rstrip('/')} {parts.query}")


def _pieces(path: str, languages: tuple[str, str]) -> list[str]:
    pieces = (anyascii(piece).lower().lstrip("0") for piece in _PIECE.findall(path))
    return [piece for piece in pieces if piece not in _marks(languages)]


@cache
def _marks(languages: tuple[str, ...]) -> frozenset[str]:
    """Each language's codes and usual region, and its name in English and in each of the languages."""
    marks = {*_ROLES, *_COMMON_REGIONS}
    for language in languages:
        code = primary(language)
        marks |= {code, *language.split("-"), *str(get_global("likely_subtags").get(code, "")).split("_")[2:]}
        marks |= {alias for alias, meant in get_global("language_aliases").items() if meant == code}
        marks |= {locale(speaker).languages.get(code, code) for speaker in ("en", *languages)}
    return frozenset(anyascii(mark).lower() for mark in marks)
