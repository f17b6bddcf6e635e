"""A close memory match as a frame: its translation is kept, and the gaps are filled from the chart."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein

from engine.base.kernels import Ints
from engine.decode.decoder import Decoding
from engine.decode.features import Feature
from engine.decode.lattice import NAME, empty_lattice
from engine.phrases.corpus import Corpus
from engine.suggest.gather.passage import Passage
from engine.suggest.models.memory import Memory, Neighbour
from engine.suggest.results import Span

_CLOSE = 0.6
_FRAMES = 3


class Frame(NamedTuple):
    path: Ints
    exact: bool


class _Gap(NamedTuple):
    place: int
    """The position in the match's target before which the new words go."""
    span: Span


def repaired_matches(
    passage: Passage, memory: Memory, neighbours: Sequence[Neighbour], decoding: Decoding
) -> Iterator[Frame]:
    """The closest first; of equals, the one that came last."""
    words, corpora = passage.words.tolist(), memory.corpora
    close = []
    for _, which, sentence in neighbours:
        corpus = corpora[which]
        rate = Levenshtein.normalized_similarity(corpus.source.words[corpus.source_of(sentence)].tolist(), words)
        if rate >= _CLOSE:
            close.append((rate, which, sentence))
    for rate, which, sentence in sorted(close, reverse=True)[:_FRAMES]:
        options = _repair(passage, corpora[which], sentence, rate, decoding)
        if options:
            # With an ordinary word in a placeholder's place, it is the same pattern but not the same sentence.
            yield Frame(decoding.path_of(options), rate == 1 and not passage.unknown.any())


def _repair(passage: Passage, corpus: Corpus, sentence: int, rate: float, decoding: Decoding) -> list[int]:
    source, target = corpus.source_of(sentence), corpus.target_of(sentence)
    source_links, target_links = corpus.source.links[source], corpus.target.links[target]
    token_of = np.full(source_links.shape[0] + 1, -1)
    dropped = np.zeros(target_links.shape[0], bool)
    gaps = []
    for kind, first, last, start, end in _blocks(corpus.source.words[source].tolist(), passage.words.tolist()):
        if kind == "equal":
            token_of[first:last] = range(start, end)
            continue
        own = np.flatnonzero((target_links[:, 0] < last) & (target_links[:, 1] >= first)) if last > first else []
        if len(own):
            if (target_links[own, 0] < first).any() or (target_links[own, 1] >= last).any():
                return []
            dropped[own] = True
        if end > start:
            gaps.append(_Gap(int(own[0]) if len(own) else _place_between(source_links, first), (start, end)))
    fillings = [decoding.best_for(*gap.span) for gap in gaps]
    if not all(fillings):
        return []

    cuts = sorted({0, dropped.size, *(gap.place for gap in gaps)})
    pieces = [
        np.flatnonzero(~dropped[low:high]) + low for low, high in zip(cuts, [*cuts[1:], dropped.size], strict=True)
    ]
    lattice = empty_lattice(len(pieces), dropped.size)
    kept, first = np.flatnonzero(~dropped), 0
    lattice.words[: kept.size] = corpus.target.words[target][kept]
    lattice.links[: kept.size] = token_of[target_links[kept, 0]]
    if ((lattice.words[: kept.size] <= NAME) & (lattice.links[: kept.size] < 0)).any():
        return []
    for number, piece in enumerate(pieces):
        linked = np.append(token_of[target_links[piece].ravel()], -1)
        linked = linked[linked >= 0] if linked.max() >= 0 else np.zeros(1, int)
        lattice.edges[number] = (linked.min(), linked.max() + 1, first, piece.size)
        first += piece.size
    lattice.evidence[:, 0] = corpus.entries[sentence]
    features = lattice.features[0]
    features[Feature.FRAME], features[Feature.FRAME_WORDS] = 1, kept.size
    features[Feature.WORDS], features[Feature.FRAME_GAPS] = kept.size, (1 - rate) * len(passage)
    base, options = decoding.add(lattice), []
    for number, cut in enumerate(cuts):
        options += [
            option for gap, filling in zip(gaps, fillings, strict=True) if gap.place == cut for option in filling
        ]
        if number == 0 or pieces[number].size:
            options.append(base + number)
    return options


def _blocks(theirs: list[int], ours: list[int]) -> list[tuple[str, int, int, int, int]]:
    """Runs that are equal, and between them single runs that differ."""
    blocks: list[tuple[str, int, int, int, int]] = []
    for kind, first, last, start, end in Levenshtein.opcodes(theirs, ours).as_list():
        if kind != "equal" and blocks and blocks[-1][0] != "equal":
            _, first, _, start, _ = blocks.pop()
        blocks.append((kind, first, last, start, end))
    return blocks


def _place_between(source_links: Ints, first: int) -> int:
    """Where new words go if those that they replace had no translation: after that of the word before them."""
    before = source_links[:first, 1]
    return int(before[before >= 0][-1]) + 1 if (before >= 0).any() else 0
