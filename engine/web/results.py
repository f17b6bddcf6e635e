"""What a look-up answers with. Importing this loads no mining or network code, so the editor may."""

from dataclasses import dataclass

from engine.options import Snippet


@dataclass(frozen=True, slots=True)
class Candidate:
    """A likely translation of a phrase."""

    text: str
    score: float
    """Its strength, from 0 to 1: about the chance that it is right."""
    snippets: tuple[Snippet, ...]
    providers: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Fault:
    provider: str
    reason: str

    def __str__(self) -> str:
        return f"{self.provider}: {self.reason}"


@dataclass(frozen=True, slots=True)
class Lookup:
    phrase: str
    candidates: tuple[Candidate, ...] = ()
    """The strongest first."""
    faults: tuple[Fault, ...] = ()
    pending: tuple[str, ...] = ()
    """The providers that have yet to answer."""


@dataclass(frozen=True, slots=True)
class Usage:
    """How often one provider finds each of two wordings."""

    provider: str
    counts: tuple[int, int]
    at_least: tuple[bool, bool] = (False, False)
    """Set where the provider gives no total and had more results than were fetched."""


@dataclass(frozen=True, slots=True)
class Comparison:
    wordings: tuple[str, str]
    usages: tuple[Usage, ...]
    snippets: tuple[tuple[Snippet, ...], tuple[Snippet, ...]]
    faults: tuple[Fault, ...] = ()
