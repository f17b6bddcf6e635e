"""Whether two columns without a header stand in the order target, source."""

from collections.abc import Sequence

import regex

from engine.formats.imported_file import ImportedFile
from engine.text.languages import language_name, primary, script

_SCRIPTS = {"Hans": ("Han",), "Hant": ("Han",), "Jpan": ("Han", "Hira", "Kana"), "Kore": ("Hang",)}
_SAMPLE = 4000
_FEWEST_LETTERS = 25
_MARGIN = 10.0
"""In log odds, for each column. Real columns of ten terms lie far beyond it, on one side or the other."""


def are_swapped(file: ImportedFile, first: Sequence[str], second: Sequence[str]) -> bool:
    """True only where each column clearly is in the other's language; the translator is told."""
    source, target = file.languages
    if not source or not target or primary(source) == primary(target):
        return False
    one, other = (" ".join(cells)[:_SAMPLE] for cells in (first, second))
    if script(source) != script(target):
        swapped = _by_script(one, source, target) < -0.2 and _by_script(other, source, target) > 0.2
    else:
        swapped = min(len(one), len(other)) >= _FEWEST_LETTERS and _by_words(one, other, source, target)
    if swapped:
        file.warn(f"{file.name}: its first column is in {language_name(target)}, so the columns were swapped.")
    return swapped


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
    return bool(first[target] - first[source] > _MARGIN and second[source] - second[target] > _MARGIN)
