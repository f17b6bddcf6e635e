"""What a harvest gives. The window imports this, so it stays light."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum

from engine.records import Entry
from engine.text.forms import gap_between
from engine.text.languages import is_unspaced
from engine.text.tagged import Text


class Fate(StrEnum):
    """What becomes of a link, in words for the translator."""

    KEPT = "kept"
    MISMATCHED = "mismatched"
    UNMATCHED = "no partner"
    UNTRANSLATED = "untranslated"
    WRONG_LANGUAGE = "wrong language"
    NO_WORDS = "no words"
    DUPLICATE = "duplicate"
    MACHINE = "machine-made"
    REJECTED = "rejected"


@dataclass(eq=False, slots=True)
class Row:
    """Sentences that were linked, or that found no partner."""

    source: tuple[str, ...]
    target: tuple[str, ...]
    confidence: float
    fate: Fate
    detail: str = ""

    @property
    def reason(self) -> str:
        return f"{self.fate}: {self.detail}" if self.detail else str(self.fate)

    def texts(self, languages: tuple[str, str]) -> tuple[str, str]:
        return joined(self.source, languages[0]), joined(self.target, languages[1])


@dataclass(eq=False)
class DocumentPair:
    source: str
    target: str
    rows: list[Row]
    """In reading order."""

    @property
    def kept(self) -> list[Row]:
        return [row for row in self.rows if row.fate is Fate.KEPT]


@dataclass
class Harvest:
    languages: tuple[str, str]
    pairs: list[DocumentPair] = field(default_factory=list)
    left_out: list[tuple[str, str]] = field(default_factory=list)
    """The name of each document that is in no pair, with the reason."""

    def fates(self) -> Counter[Fate]:
        return Counter(row.fate for pair in self.pairs for row in pair.rows)

    def entries(self) -> Iterator[Entry]:
        for pair in self.pairs:
            for row in pair.kept:
                source, target = row.texts(self.languages)
                yield Entry(Text.of(source), Text.of(target), pair.source)


def joined(sentences: tuple[str, ...], language: str) -> str:
    if not is_unspaced(language):
        return " ".join(sentences)
    text = ""
    for sentence in sentences:
        text += (gap_between(text[-1], sentence[0], spaces_scripts=True) if text else "") + sentence
    return text
