"""A project's glossaries, ready to be found in any segment."""

from collections.abc import Iterable
from itertools import groupby

from engine.records import Term, TermRule
from engine.store.ledger import Mark
from engine.store.store import Store
from engine.terms.finder import Found, PhraseFinder
from engine.terms.hit import TermHit
from engine.terms.matching import contains_term
from engine.text.case import fold


class TermIndex:
    """Empty until the first `refresh`. For one thread at a time."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._seen = Mark(last_id=0, last_removal=store.terms.mark().last_removal)
        self._terms: dict[int, Term] = {}
        """Those that have been found so far: reading them all would make a large glossary slow to open."""
        self._sources = PhraseFinder(store.source_language)
        self._forbidden = PhraseFinder(store.target_language)

    def refresh(self) -> None:
        """Catch up with the terms added and removed since the last call, by any process."""
        mark = self._store.terms.mark()
        if mark == self._seen:
            return
        for term_id, source, forbidden_target in self._store.terms.plain_rows(self._seen.last_id, mark.last_id):
            self._sources.add(term_id, source)
            if forbidden_target:
                self._forbidden.add(term_id, forbidden_target)
        for term_id in self._store.terms.removed_since(self._seen.last_removal):
            self._sources.remove(term_id)
            self._forbidden.remove(term_id)
            self._terms.pop(term_id, None)
        self._seen = mark

    def find(self, plain_source: str, nested: bool = False) -> list[TermHit]:
        """The terms of a segment from left to right. Of two that overlap the longer wins, unless `nested` is set.

        A hit that only forbids offers no translation, so it hides no other.
        """
        hits = self._hits(plain_source, self._found(self._sources, plain_source))
        if nested:
            return hits
        offering = _longest(hit for hit in hits if _offers(hit))
        return [hit for hit in hits if not _offers(hit) or (hit.start, hit.end) in offering]

    def forbidden_in(self, plain_target: str, plain_source: str) -> list[TermHit]:
        """Where the target uses a term that is forbidden always, or for a term of this source."""
        found = self._found(self._forbidden, plain_target)
        if not found:
            return []
        present = [term for hit in self.find(plain_source, nested=True) for term in hit.terms]
        present_ids = {term.id for term in present}
        language = self._store.target_language
        # The glossary may forbid "Akku", yet ask for "Akku-Pack", or for "Akku" as another word's translation.
        allowed = [
            (span, fold(term.target), fold(term.source))
            for term in present
            if term.rule is not TermRule.FORBIDDEN and (span := contains_term(plain_target, term.target, language))
        ]

        def is_breach(one: Found) -> bool:
            term = self._terms[one.id]
            if term.source and term.id not in present_ids:
                return False
            return not any(
                start <= one.start
                and one.end <= end
                and (target != fold(term.target) or (term.source and source != fold(term.source)))
                for (start, end), target, source in allowed
            )

        return self._hits(plain_target, filter(is_breach, found))

    def _hits(self, text: str, found: Iterable[Found]) -> list[TermHit]:
        places = groupby(found, key=lambda one: (one.start, one.end))
        return [self._hit(text, start, end, list(same_place)) for (start, end), same_place in places]

    def _hit(self, text: str, start: int, end: int, found: list[Found]) -> TermHit:
        written, folded = text[start:end], fold(text[start:end])
        found.sort(key=lambda one: (self._forbids(one.id), fold(one.phrase) != folded, -one.id))
        # Capitals inside a sentence mark a name: "Windows" is then not the plural of "window".
        is_name = _has_capitals(written[1:] if start == 0 else written)
        if is_name and any(one.phrase == written and not self._forbids(one.id) for one in found):
            found = [one for one in found if one.phrase == written or self._forbids(one.id)]
        return TermHit(start, end, tuple(self._terms[one.id] for one in found), fold(found[0].phrase) == folded)

    def _forbids(self, term_id: int) -> bool:
        return self._terms[term_id].rule is TermRule.FORBIDDEN

    def _found(self, finder: PhraseFinder, text: str) -> list[Found]:
        found = finder.find(text)
        if unread := {one.id for one in found} - self._terms.keys():
            self._terms |= {term.id: term for term in self._store.terms.get(unread)}
        return [one for one in found if one.id in self._terms]


def _offers(hit: TermHit) -> bool:
    return any(term.rule is not TermRule.FORBIDDEN for term in hit.terms)


def _longest(hits: Iterable[TermHit]) -> set[tuple[int, int]]:
    """The spans that are left when the longer of any two overlapping hits is kept."""
    kept: set[tuple[int, int]] = set()
    taken: set[int] = set()
    for hit in sorted(hits, key=lambda hit: (hit.start - hit.end, hit.start)):
        if taken.isdisjoint(range(hit.start, hit.end)):
            taken.update(range(hit.start, hit.end))
            kept.add((hit.start, hit.end))
    return kept


def _has_capitals(text: str) -> bool:
    return text != text.lower()
