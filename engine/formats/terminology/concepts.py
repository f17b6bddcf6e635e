"""Terms that mean the same, as every kind of glossary has them, and the pairs that they make."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from engine.records import Term, TermRule

_FORBIDDEN = re.compile(
    r"forbid|deprecat|supersed|obsolet|not?n?[ _-]?(?:recommend|term\b|allowed|permitted)|prohib|reject|blacklist"
    r"|banned|avoid|(?:do not|don't)[ _-]use|verboten|veraltet|abgelehnt|nicht verwenden|interdit|déconseillé"
    r"|vietato|запрещ|禁",
    re.IGNORECASE,
)
_ENFORCED = re.compile(r"enforced|mandatory", re.IGNORECASE)
_PREFERRED = re.compile(r"(?<!not )(?<!non-)(?:preferred|bevorzugt|vorzug|\bapproved)", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Designation:
    """A term in one language."""

    text: str
    status: str = ""
    """In the file's own words."""
    notes: tuple[str, ...] = ()


def rule_of(status: str) -> TermRule:
    if _FORBIDDEN.search(status):
        return TermRule.FORBIDDEN
    return TermRule.ENFORCED if _ENFORCED.search(status) else TermRule.PREFERRED


def pair_terms(sources: Sequence[Designation], targets: Sequence[Designation], notes: Iterable[str]) -> Iterator[Term]:
    """Each source term with each rendering, the preferred ones first.

    A deprecated source term is kept: the client's text may use it all the same.
    """
    notes = tuple(notes)
    ranked = sorted(targets, key=_rank) if len(targets) > 1 else targets
    for source in sources or [Designation("")]:
        for target in ranked:
            rule = rule_of(target.status)
            if source.text or rule is TermRule.FORBIDDEN:
                note = "\n".join(dict.fromkeys(filter(None, (*notes, *source.notes, *target.notes))))
                yield Term(source.text, target.text, rule, note)


def _rank(target: Designation) -> tuple[bool, bool]:
    return rule_of(target.status) is TermRule.FORBIDDEN, not _PREFERRED.search(target.status)
