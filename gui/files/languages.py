"""Guessing the languages of a document, so that a project can be proposed for it."""

from contextlib import suppress
from pathlib import Path

from engine.base.errors import PhrasewellError
from engine.text.languages import normalise

_SAMPLE_CHARACTERS = 5000
_FEWEST_CHARACTERS = 20


def guess_languages(path: Path, source: str, target: str) -> tuple[str, str]:
    """The source and the target language; either is empty if the file does not tell. Slow: run it as a job.

    The languages given narrow down the code page of a text file.
    """
    from py3langid import classify

    from engine.formats.declared import declared_languages
    from engine.formats.documents import load_original, read_document

    if all(declared := declared_languages(path)):
        return declared
    with suppress(PhrasewellError):
        units = read_document(load_original(path, source or "en", target or "de"), lambda _told_on_adding: None)
        sides = (" ".join(getattr(unit, side).plain for unit in units[:500]) for side in ("source", "target"))
        guessed = [
            normalise(classify(text[:_SAMPLE_CHARACTERS])[0]) if len(text.strip()) >= _FEWEST_CHARACTERS else ""
            for text in sides
        ]
        return declared[0] or guessed[0], declared[1] or guessed[1]
    return declared
