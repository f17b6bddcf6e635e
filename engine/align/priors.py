"""The kinds of prior knowledge about links, after Okita and Way (2011)."""

from enum import StrEnum


class Prior(StrEnum):
    GLOSSARY = "glossary"
    TERMS = "terms"
    """Multi-word terms mined from the corpus."""
    PARAPHRASES = "paraphrases"
    SPELLING = "spelling"
    """Numbers, symbols, names, transliterations, dates and amounts."""
