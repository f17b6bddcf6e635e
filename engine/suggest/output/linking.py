"""Word links between a source and a translation that the engine did not make."""

from engine.align.aligner import WordAligner
from engine.suggest.output.tags import Link
from engine.text.tokens import tokenize


def link_words(aligner: WordAligner, source: str, target: str) -> list[Link]:
    ours, theirs = tokenize(source), tokenize(target)
    links = aligner.align([token.text for token in ours], [token.text for token in theirs])
    return [((ours[i].start, ours[i].end), (theirs[j].start, theirs[j].end)) for i, j in links]
