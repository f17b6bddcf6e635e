"""The work on pairs of documents that is shared out among the workers."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from engine.base.errors import PhrasewellError
from engine.corpus.harvest.documents import Document
from engine.corpus.harvest.filters import judge
from engine.corpus.harvest.fragments import Fragment, best_fragment
from engine.corpus.harvest.results import Row, joined
from engine.corpus.sentences.aligner import align_sentences
from engine.corpus.sentences.dictionary import Dictionary
from engine.corpus.sentences.meaning import Embed
from engine.neural.embeddings import embedder_is_ready, load_embedder

Pair = tuple[Document, Document]

_REMEMBERED_WORDS = 40_000


def verify(pairs: Sequence[Pair], dictionary: Dictionary) -> list[Fragment]:
    return [best_fragment(source.passage, target.passage, dictionary) for source, target in pairs]


def link(pairs: Sequence[Pair], dictionary: Dictionary, embeddings: bool) -> list[list[Row]]:
    return [_rows(pair, dictionary, _embedder() if embeddings else None) for pair in pairs]


def _rows(pair: Pair, dictionary: Dictionary, embed: Embed | None) -> list[Row]:
    source, target = pair
    languages = source.passage.side.language, target.passage.side.language
    rows = []
    for found in align_sentences(source.sentences, target.sentences, languages, dictionary, embed):
        ours = tuple(source.sentences[number] for number in found.source)
        theirs = tuple(target.sentences[number] for number in found.target)
        texts = joined(ours, languages[0]), joined(theirs, languages[1])
        letters = _letters(source, found.source), _letters(target, found.target)
        confidence = round(found.confidence, 3)
        rows.append(Row(ours, theirs, confidence, *judge(texts, letters, confidence, languages)))
    return rows


def _letters(document: Document, sentences: tuple[int, ...]) -> int:
    before = document.passage.letters_before
    return int(before[sentences[-1] + 1] - before[sentences[0]]) if sentences else 0


@cache
def _embedder() -> Embed:
    if not embedder_is_ready():
        raise PhrasewellError("A worker lacks the embedding model. Install it there, or give --no-embeddings.")
    return _remembering(load_embedder())


def _remembering(embed: Embed) -> Embed:
    """The aligner embeds single words too, and most of them again for every document."""
    words: dict[str, NDArray[np.float32]] = {}

    def remembered(texts: Sequence[str]) -> NDArray[np.float32]:
        new = [text for text in texts if text not in words]
        vectors = dict(zip(new, embed(new), strict=True))
        if len(words) < _REMEMBERED_WORDS:
            words.update((text, vector.copy()) for text, vector in vectors.items() if text.isalpha())
        return np.array([vectors[text] if text in vectors else words[text] for text in texts], np.float32)

    return remembered
