"""The words by which translations are compared."""

import unicodedata

import regex

from engine.text.tokens import words

_RUN = regex.compile(r"[\p{L}\p{M}\p{N}]+")


def bare_words(text: str) -> list[str]:
    """Without case or marks: quotes, hyphens and spacing tell of the typesetter, not of the translator."""
    return words(" ".join(_RUN.findall(unicodedata.normalize("NFKC", text).lower())))
