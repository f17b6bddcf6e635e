"""The decoder's one seam: memory, glossary, web, copying and neural models all just make options."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum


class Origin(StrEnum):
    MEMORY = "memory"
    GLOSSARY = "glossary"
    WEB = "web"
    NEURAL = "neural"
    COPY = "copy"
    """Taken from the source: a number, a name or a word that nothing could translate."""
    TRANSLATOR = "translator"
    """Picked by the translator, to steer the suggestions."""


@dataclass(frozen=True, slots=True)
class Snippet:
    url: str
    text: str
    title: str = ""


@dataclass(frozen=True, slots=True)
class Evidence:
    """Why an option was offered."""

    origin: Origin
    entry_ids: tuple[int, ...] = ()
    term_id: int = 0
    snippets: tuple[Snippet, ...] = ()
    label: str = ""
    """The provider or model, where there is one."""


@dataclass(frozen=True, slots=True)
class Option:
    """A way to translate the characters `start:end` of a segment's plain source."""

    start: int
    end: int
    target: str
    evidence: Evidence
    features: Mapping[str, float] = field(default_factory=dict)
    """Values by the names of `engine.decode.features`; a missing one is 0."""
