"""What files, the store and the engine hand to each other: memory entries, terms, pages and statuses."""

from dataclasses import dataclass
from enum import StrEnum

from engine.text.tagged import Text


class Status(StrEnum):
    """How far a segment has come. A lock is kept beside it, so that unlocking loses nothing."""

    UNTRANSLATED = "untranslated"
    DRAFT = "draft"
    CONFIRMED = "confirmed"


@dataclass(frozen=True, slots=True)
class Entry:
    """A translation in a memory. Entries of one document are kept in reading order."""

    source: Text
    target: Text
    document: str = ""
    author: str = ""
    date: str = ""
    """ISO 8601 in UTC, or empty."""
    id: int = 0
    """Given by the store and never reused: a changed entry is a new one."""
    memory: str = ""


class TermRule(StrEnum):
    PREFERRED = "preferred"
    ENFORCED = "enforced"
    FORBIDDEN = "forbidden"


@dataclass(frozen=True, slots=True)
class Term:
    """One rendering of a source term; synonyms are further terms. A forbidden term may have no source."""

    source: str
    target: str
    rule: TermRule = TermRule.PREFERRED
    note: str = ""
    id: int = 0
    """Given by the store and never reused: a changed term is a new one."""
    glossary: str = ""


@dataclass(frozen=True, slots=True)
class Page:
    """A page of the reference library or of a site, as plain text."""

    url: str
    title: str
    text: str
