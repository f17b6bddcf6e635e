"""Documents cut into sentences and headwords, as pairing and alignment need them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from engine.corpus.harvest.gathering import Gathered
from engine.corpus.harvest.language import share_in
from engine.corpus.sentences.dictionary import Dictionary
from engine.corpus.sentences.passage import Passage
from engine.text.sentences import sentence_spans


@dataclass(frozen=True)
class Document:
    name: str
    sentences: list[str]
    passage: Passage


def language_shares(documents: Sequence[Gathered], language: str) -> list[float]:
    return [share_in(document.paragraphs, language) for document in documents]


def prepare(documents: Sequence[Gathered], language: str) -> list[Document]:
    prepared = []
    for document in documents:
        sentences = [sentence for line in document.paragraphs for sentence in _sentences(line, language)]
        prepared.append(Document(document.name, sentences, Passage.of(sentences, language, lambda: None)))
    return prepared


def narrowed(dictionary: Dictionary, pairs: Iterable[tuple[Document, Document]]) -> Dictionary:
    """The part that bears on these documents: all that a worker needs to be sent."""
    sources, targets = (
        {word for document in side for word in document.passage.headwords} for side in zip(*pairs, strict=True)
    )
    return Dictionary(
        {word: dictionary.links[word] for word in sources & dictionary.links.keys()},
        {word: dictionary.source_counts[word] for word in sources & dictionary.source_counts.keys()},
        {word: dictionary.target_counts[word] for word in targets & dictionary.target_counts.keys()},
    )


def _sentences(paragraph: str, language: str) -> list[str]:
    sentences = (paragraph[start:end].strip() for start, end in sentence_spans(paragraph, language))
    return list(filter(None, sentences)) or [paragraph]
