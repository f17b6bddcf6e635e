"""Checks against the glossaries."""

from collections.abc import Iterator

from engine.qa.finding import Check, Finding
from engine.qa.pair import Pair
from engine.records import TermRule
from engine.terms.index import TermIndex
from engine.terms.matching import uses_term
from engine.text.case import fold


def forbidden_terms(pair: Pair, terms: TermIndex) -> Iterator[Finding]:
    for hit in terms.forbidden_in(pair.target, pair.source):
        term = hit.terms[0]
        message = f"“{term.target}” is forbidden" + (f" for “{term.source}”" if term.source else "")
        message += f": {term.note}" if term.note else "."
        yield Finding(Check.FORBIDDEN, message, fold(term.target), None, (hit.start, hit.end))


def missing_terms(pair: Pair, terms: TermIndex, forbidden: list[Finding]) -> Iterator[Finding]:
    """Any synonym will do, but where one is enforced, only an enforced one."""
    breaches = {finding.detail for finding in forbidden}
    for hit in terms.find(pair.source):
        if any(term.rule is TermRule.FORBIDDEN and fold(term.target) in breaches for term in hit.terms):
            continue
        enforced = [term for term in hit.terms if term.rule is TermRule.ENFORCED]
        wanted = [term for term in enforced or hit.terms if term.rule is not TermRule.FORBIDDEN and term.target]
        if wanted and not any(uses_term(pair.target, term.target, pair.target_language) for term in wanted):
            renderings = " or ".join(dict.fromkeys(f"“{term.target}”" for term in wanted))
            message = f"The glossary {'demands' if enforced else 'has'} {renderings} for “{wanted[0].source}”."
            yield Finding(Check.TERMS, message, fold(wanted[0].source), (hit.start, hit.end))
