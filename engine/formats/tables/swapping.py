"""Which of the columns without a header is in which language."""

from collections.abc import Sequence

import regex

from engine.formats.imported_file import ImportedFile
from engine.text.languages import language_name, primary, script

_SCRIPTS = {"Hans": ("Han",), "Hant": ("Han",), "Jpan": ("Han", "Hira", "Kana"), "Kore": ("Hang",)}
_IDENTIFIER = regex.compile(r"[!-~]*")
_SAMPLE = 4000
_FEWEST_LETTERS = 25
_MARGIN = 10.0
"""In log odds, for each column. Real columns of ten terms lie far beyond it, on one side or the other."""


def are_swapped(file: ImportedFile, first: Sequence[str], second: Sequence[str]) -> bool:
    """True only where each column clearly is in the other's language; the translator is told."""
    if swapped := _clearly_are(second, first, *file.languages):
        file.warn(f"{file.name}: its first column is in {language_name(file.languages[1])}, so the two were swapped.")
    return swapped


def first_is_source(file: ImportedFile, first: Sequence[str], second: Sequence[str]) -> bool:
    """Whether the first of three columns, which should name the document, clearly is the source of the second."""
    is_prose = len({cell for cell in first if not _IDENTIFIER.fullmatch(cell)}) * 2 > len(first)
    return is_prose and _clearly_are(first, second, *file.languages)


def _clearly_are(sources: Sequence[str], targets: Sequence[str], source: str, target: str) -> bool:
    if not source or not target or primary(source) == primary(target):
        return False
    one, other = (" ".join(cells)[:_SAMPLE] for cells in (sources, targets))
    if script(source) != script(target):
        return _by_script(one, source, target) > 0.2 and _by_script(other, source, target) < -0.2
    return min(len(one), len(other)) >= _FEWEST_LETTERS and _by_words(one, other, source, target)


def _by_script(text: str, source: str, target: str) -> float:
    """From 1, if all is in a script that only the source language uses, to -1."""
    own, other = ({*_SCRIPTS.get(script(code), (script(code),))} for code in (source, target))
    counts = [sum(len(regex.findall(rf"\p{{{name}}}", text)) for name in names) for names in (own - other, other - own)]
    if own < other or other < own:  # Chinese and Japanese: only kana tell them apart.
        return 1.0 if (sum(counts) > 0) == (other < own) else -1.0
    return (counts[0] - counts[1]) / max(1, sum(counts))


def _by_words(one: str, other: str, source: str, target: str) -> bool:
    import py3langid

    first, second = (dict(py3langid.rank(text)) for text in (one, other))
    source, target = primary(source), primary(target)
    if source not in first or target not in first:
        return False
    return bool(first[source] - first[target] > _MARGIN and second[target] - second[source] > _MARGIN)
