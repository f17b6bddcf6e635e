"""Which of the memory's documents are like the open one (Brown 2008), and which sentences like the segment."""

import numpy as np

from engine.base.kernels import Floats, Ints, kernel
from engine.phrases.corpus import Corpus
from engine.phrases.suffixes import find_phrases

PSEUDO_DOCUMENT = 20
LONGEST_DOCUMENT = 60
_MAXDUPS = 300
_LENGTH_PRIOR = 10
_TELLING = 2500


def cut_documents(names: Ints) -> Ints:
    """A document number for each sentence. Long runs of one name, or of none, are cut into pseudo-documents."""
    first = np.flatnonzero(np.diff(names, prepend=names[:1] - 1))
    lengths = np.diff(first, append=names.size)
    place = np.arange(names.size) - np.repeat(first, lengths)
    cut = (np.repeat(lengths, lengths) > LONGEST_DOCUMENT) & (place % PSEUDO_DOCUMENT == 0)
    return np.asarray(np.cumsum((place == 0) | cut) - 1, np.int32)


def document_similarity(corpus: Corpus, documents: Ints, words: Ints) -> Floats:
    """For each document, from 0 to 1, its share of the infrequent n-grams of `words` (the paper's Figure 1)."""
    lengths = np.bincount(documents)
    matched = np.zeros(lengths.size)
    for start in range(0, words.size, 20_000):
        found = find_phrases(corpus.source.words, corpus.source_suffixes, words[start : start + 20_000])
        _credit_documents(found, corpus.suffix_sentences, documents, matched)
    # The paper divides by the bare length, which lets a document of one lucky sentence outrank all others.
    score = matched / (lengths + _LENGTH_PRIOR)
    return (score / max(score.max(initial=0.0), 1e-9)).astype(np.float32)


@kernel
def _credit_documents(found: Ints, sentences: Ints, documents: Ints, matched: Floats) -> None:
    for start in range(found.shape[0]):
        for offset in range(found.shape[1]):
            low, high = found[start, offset, 0], found[start, offset, 1]
            if high - low <= _MAXDUPS:
                for suffix in range(low, high):
                    matched[documents[sentences[suffix]]] += (offset + 1) / np.sqrt(high - low)


@kernel
def credit_sentences(found: Ints, sentences: Ints, starts: Ints, everything: int, similarity: Floats) -> Ints:
    """Set `similarity`, which is all 0, for the sentences that share telling n-grams with the query; return those."""
    touched = np.empty(2 * found.shape[0] * _TELLING, np.int32)
    count, mass = 0, 0.0
    for start in range(found.shape[0]):
        taken = 0
        for offset in range(min(found.shape[1], found.shape[0] - start)):
            low, high = found[start, offset, 0], found[start, offset, 1]
            if high - low > _TELLING:
                continue
            weight = np.float32(np.log((everything + 2) / (high - low + 1)))
            mass += float(weight)
            # The sign marks a sentence as credited, so that repeating a word earns it nothing.
            for suffix in range(low, high):
                sentence = sentences[suffix]
                if similarity[sentence] == 0:
                    touched[count] = sentence
                    count += 1
                if similarity[sentence] >= 0:
                    similarity[sentence] = -similarity[sentence] - max(weight, np.float32(0.01))
            for suffix in range(low, high):
                similarity[sentences[suffix]] = abs(similarity[sentences[suffix]])
            taken += 1
            if taken == 2:
                break
    for at in range(count):
        sentence = touched[at]
        length = starts[sentence + 1] - starts[sentence] - 1
        excess = max(1.0, length / found.shape[0])
        similarity[sentence] = min(1.0, similarity[sentence] / max(mass, 0.01)) / excess**0.35
    return touched[:count]
