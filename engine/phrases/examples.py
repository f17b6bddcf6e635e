"""Sample the examples of a source phrase in the order of Brown (2008), and tally the translations that they give."""

from typing import NamedTuple

import numpy as np

from engine.base.kernels import Flags, Floats, Ints, Records, inlined, int32, int64, step
from engine.decode.lattice import JUMP_BACK, JUMP_FORWARD, MONOTONE, NAME, NUMBER, ORIENTATIONS, SWAP
from engine.lm.table import BOUNDARY, NO_WORDS, extend, home
from engine.phrases.corpus import Corpus

EVEN_SAMPLES = 80
CHOSEN_SAMPLES = 60
_SCANNED = 600
_RANKS = 128
_LOCAL_REACH = 3
_UNLINKED_REACH = 2
_BLOCK_REACH = 4
MOST_CANDIDATES = 1500

CANDIDATE = np.dtype(
    [(name, np.uint64) for name in ("key",)]
    + [(name, np.int64) for name in ("entry", "second_entry", "third_entry")]
    + [(name, np.float32) for name in ("count", "by_document", "by_context", "recent", "lexical", "best_weight")]
    + [(name, np.float32) for name in ("document_similarity", "sentence_similarity")]
    # The example that it is copied from:
    + [(name, np.int32) for name in ("corpus", "sentence", "position", "low", "high", "slot")]
)
TOTALS = np.dtype(
    [(name, np.float32) for name in ("found", "sampled", "count", "by_document", "by_context", "recent", "unlinked")]
    + [("unlinked_lexical", np.float32), ("candidates", np.int32)]
)


class Relevance(NamedTuple):
    """What each sentence of a corpus is worth for the segment in hand."""

    weight: Floats
    """That of its memory; 0 once it is removed."""
    document: Floats
    sentence: Floats
    nearest: Ints


class Query(NamedTuple):
    words: Ints
    """Between two boundaries, so token `n` is at `n + 1`."""
    capitals: Flags
    document_bias: float
    """Brown's lambda."""
    context_bonus: float
    """For each neighbouring word that the example shares; 0 turns local context off."""
    similarity_bonus: float


class Tally(NamedTuple):
    candidates: Records
    orientations: Floats
    slots: Ints
    totals: Records
    ranks: Ints
    histogram: Ints


def new_tally() -> Tally:
    return Tally(
        np.empty(MOST_CANDIDATES, CANDIDATE),
        np.empty((MOST_CANDIDATES, 2 * ORIENTATIONS), np.float32),
        np.full(4096, -1, np.int32),
        np.zeros(1, TOTALS),
        np.empty(_SCANNED, np.int32),
        np.empty(_RANKS, np.int32),
    )


@step
def clear(tally: Tally) -> None:
    totals = tally.totals[0]
    for index in range(totals.candidates):
        tally.slots[tally.candidates[index].slot] = -1
    totals.found = totals.sampled = totals.count = totals.by_document = totals.by_context = 0.0
    totals.recent = totals.unlinked = totals.unlinked_lexical = 0.0
    totals.candidates = 0


@inlined
def phrase_key(corpus: Corpus, first: int, last: int, shift: int) -> np.uint64:
    """A hash of the target words `first` to `last`. Links plus `shift` are the tokens that placeholders copy."""
    key = NO_WORDS
    for at in range(first, last + 1):
        word = corpus.target.words[at]
        key = extend(key, word)
        if word in (NUMBER, NAME):
            key = extend(key, int32(corpus.target.links[at, 0] + shift))
    return key


@step
def sample(
    corpus: Corpus,
    which: int,
    relevance: Relevance,
    query: Query,
    start: int,
    width: int,
    found: Ints,
    loose: bool,
    tally: Tally,
) -> None:
    """An even sample gives the plain counts. The examples with most context and the most similar documents join it
    for the weighted counts."""
    low, size = found[0], found[1] - found[0]
    tally.totals[0].found += size
    scanned = min(size, _SCANNED)
    threshold, spare = 0, CHOSEN_SAMPLES
    choosing = size > EVEN_SAMPLES + CHOSEN_SAMPLES
    if choosing:
        for rank in range(_RANKS):
            tally.histogram[rank] = 0
        for at in range(scanned):
            suffix = low + at * size // scanned
            sentence = corpus.suffix_sentences[suffix]
            context = _shared_context(corpus, query, start, width, int64(corpus.source_suffixes[suffix]))
            tally.ranks[at] = min(context, 3) * 32 + int(31.9 * np.sqrt(relevance.document[sentence]))
            tally.histogram[tally.ranks[at]] += 1
        threshold = _RANKS - 1
        while threshold > 0 and tally.histogram[threshold] < spare:
            spare -= tally.histogram[threshold]
            threshold -= 1
    for at in range(scanned + (relevance.nearest.size if choosing else 0)):
        even = at < scanned and (not choosing or at * EVEN_SAMPLES % scanned < EVEN_SAMPLES)
        if at >= scanned:
            sentence = relevance.nearest[at - scanned]
            position = _position_in(corpus, int64(sentence), query, start, width)
        else:
            if not even:
                if tally.ranks[at] < threshold or (tally.ranks[at] == threshold and spare == 0):
                    continue
                spare -= tally.ranks[at] == threshold
            suffix = low + at * size // scanned
            sentence, position = corpus.suffix_sentences[suffix], int64(corpus.source_suffixes[suffix])
        if position >= 0 and relevance.weight[sentence] > 0:
            _extract(corpus, which, relevance, query, start, width, int64(sentence), position, even, loose, tally)


@inlined
def _position_in(corpus: Corpus, sentence: int, query: Query, start: int, width: int) -> int:
    for position in range(corpus.source_starts[sentence], corpus.source_starts[sentence + 1] - width):
        matched = 0
        while matched < width and corpus.source.words[position + matched] == query.words[start + 1 + matched]:
            matched += 1
        if matched == width:
            return position
    return -1


@inlined
def _shared_context(corpus: Corpus, query: Query, start: int, width: int, position: int) -> int:
    """How many neighbouring words the example shares with the query; the end of a sentence counts as one."""
    if query.context_bonus == 0:
        return 0
    words, shared = corpus.source.words, 0
    for back in range(1, _LOCAL_REACH + 1):
        if words[position - back] != query.words[start + 1 - back]:
            break
        shared += 1
        if words[position - back] == BOUNDARY:
            break
    for ahead in range(width, width + _LOCAL_REACH):
        if words[position + ahead] != query.words[start + 1 + ahead]:
            break
        shared += 1
        if words[position + ahead] == BOUNDARY:
            break
    return shared


@inlined
def _extract(
    corpus: Corpus,
    which: int,
    relevance: Relevance,
    query: Query,
    start: int,
    width: int,
    sentence: int,
    position: int,
    even: bool,
    loose: bool,
    tally: Tally,
) -> None:
    """Tally the target phrases that are consistent with the example's links (Koehn et al. 2003)."""
    source, target, totals = corpus.source, corpus.target, tally.totals[0]
    first, base = position - corpus.source_starts[sentence], corpus.target_starts[sentence]
    length = corpus.target_starts[sentence + 1] - base - 1
    weight = relevance.weight[sentence]
    count = weight if even else 0.0
    totals.sampled += count
    low, high, lexical, recased = length, -1, 0.0, 0
    for at in range(width):
        lexical += source.lexical[position + at]
        recased += start + at > 0 and first + at > 0 and source.capitals[position + at] != query.capitals[start + at]
        if source.links[position + at, 0] >= 0:
            low, high = min(low, source.links[position + at, 0]), max(high, source.links[position + at, 1])
    if high < 0:
        totals.unlinked += count
        totals.unlinked_lexical = lexical
        return
    if high - low > 2 * width + 3:
        return
    for at in range(base + low, base + high + 1):
        outside = target.links[at, 0] >= 0 and (target.links[at, 0] < first or target.links[at, 1] >= first + width)
        if outside and (not loose or target.words[at] <= NAME):
            return
    by_document = weight * (1 - query.document_bias + query.document_bias * relevance.document[sentence])
    context = _shared_context(corpus, query, start, width, position)
    by_context = by_document * (1 + query.context_bonus) ** context
    if query.context_bonus > 0:
        by_context *= np.exp(query.similarity_bonus * relevance.sentence[sentence]) * 0.25**recased
    totals.count += count
    totals.by_document += by_document
    totals.by_context += by_context
    totals.recent += by_context * which
    before = _orientation(corpus, sentence, first, width, low - 1, int64(-1))
    after = _orientation(corpus, sentence, first, width, high + 1, int64(1))
    for left in range(low, max(low - _UNLINKED_REACH, 0) - 1, -1):
        if left < low and target.links[base + left, 0] >= 0:
            break
        for right in range(high, min(high + _UNLINKED_REACH + 1, length)):
            if right > high and target.links[base + right, 0] >= 0:
                break
            index = _candidate(tally, phrase_key(corpus, base + left, base + right, start - first))
            if index < 0:
                return
            candidate = tally.candidates[index]
            candidate.count += count
            candidate.by_document += by_document
            candidate.by_context += by_context
            candidate.recent += by_context * which
            candidate.document_similarity = max(candidate.document_similarity, relevance.document[sentence])
            candidate.sentence_similarity = max(candidate.sentence_similarity, relevance.sentence[sentence])
            tally.orientations[index, before] += np.sqrt(by_context)
            tally.orientations[index, ORIENTATIONS + after] += np.sqrt(by_context)
            _cite(tally, index, corpus.entries[sentence], by_context)
            both = lexical
            for at in range(base + left, base + right + 1):
                both += target.lexical[at]
            if both > candidate.lexical:
                candidate.lexical, candidate.corpus, candidate.sentence = both, which, sentence
                candidate.position, candidate.low, candidate.high = position, base + left, base + right


@inlined
def _candidate(tally: Tally, key: np.uint64) -> int:
    slot = home(key, tally.slots.size)
    while tally.slots[slot] >= 0:
        if tally.candidates[tally.slots[slot]].key == key:
            return int64(tally.slots[slot])
        slot = (slot + 1) % tally.slots.size
    index = int64(tally.totals[0].candidates)
    if index == MOST_CANDIDATES:
        return -1
    tally.slots[slot], tally.totals[0].candidates = index, index + 1
    candidate = tally.candidates[index]
    candidate.key, candidate.slot, candidate.lexical = key, slot, -np.inf
    candidate.entry = candidate.second_entry = candidate.third_entry = 0
    candidate.count = candidate.by_document = candidate.by_context = candidate.recent = candidate.best_weight = 0.0
    candidate.document_similarity = candidate.sentence_similarity = 0.0
    for kind in range(2 * ORIENTATIONS):
        tally.orientations[index, kind] = 0.0
    return index


@inlined
def _cite(tally: Tally, index: int, entry: int, weight: float) -> None:
    """Keep the weightiest example first among the evidence."""
    candidate = tally.candidates[index]
    if entry in (candidate.entry, candidate.second_entry, candidate.third_entry):
        return
    if weight > candidate.best_weight:
        candidate.best_weight = weight
        candidate.third_entry, candidate.second_entry, candidate.entry = candidate.second_entry, candidate.entry, entry
    elif candidate.second_entry == 0:
        candidate.second_entry = entry
    elif candidate.third_entry == 0:
        candidate.third_entry = entry


@inlined
def _orientation(corpus: Corpus, sentence: int, first: int, width: int, neighbour: int, direction: int) -> int:
    """How the target words from `neighbour` on, in `direction`, lie against the source phrase."""
    links, origin = corpus.source.links, corpus.source_starts[sentence]
    length = corpus.source_starts[sentence + 1] - origin - 1
    before, after = first - 1, first + width
    while before >= 0 and links[origin + before, 0] < 0:
        before -= 1
    while after < length and links[origin + after, 0] < 0:
        after += 1
    at, seen, to_the_left = corpus.target_starts[sentence] + neighbour, 0, False
    while seen < _BLOCK_REACH:
        low, high = int64(corpus.target.links[at, 0]), int64(corpus.target.links[at, 1])
        at_end = corpus.target.words[at] == BOUNDARY
        if at_end:
            low = high = -1 if direction < 0 else length
        if at_end or low >= 0:
            if seen > 0 and (at_end or to_the_left != (high < first)):
                break
            to_the_left = high < first
            if high == before or low == after:
                return MONOTONE if to_the_left == (direction < 0) else SWAP
            seen += _BLOCK_REACH if at_end else 1
        at += direction
    return JUMP_FORWARD if to_the_left == (direction < 0) else JUMP_BACK
