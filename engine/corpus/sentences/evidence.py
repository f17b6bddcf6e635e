"""Which words of two texts translate each other: by likeness, by a dictionary, and by the last round's alignment.

What a word's own sentence taught is left out when that sentence is judged, or each round would only confirm the last.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.align.spelling import WordPairs
from engine.align.tally import KEY_BITS, KEY_MASK, Keys, Tally, pair_keys
from engine.base.kernels import Flags, Floats, Ints
from engine.corpus.sentences.dictionary import Dictionary
from engine.corpus.sentences.passage import Passage

_LIKENESS_TRUST = 1.5
_DICTIONARY_TRUST = 10.0
"""How many occurrences in the text itself these are worth, at most."""
_LEAST_LIFT = 2.0
_LEAST_PROBABILITY = 0.01
_SUREST = 0.9
"""Even the surest word is sometimes translated freely."""
_LINKS = 2

DISCOUNT = 0.5


class WordLinks(NamedTuple):
    """Tokens that were linked, each at most once, and the tokens of each side that had the chance."""

    tokens: tuple[Ints, Ints]
    seen: tuple[Flags, Flags]


class Prior(NamedTuple):
    """What is known before any alignment: pseudo-counts of pairs for each side, out of each headword's `totals`."""

    pairs: Tally
    totals: tuple[Floats, Floats]


class Tokens(NamedTuple):
    """One side. A token's probability of having a given partner is that pair's count times its `scale`."""

    starts: NDArray[np.int64]
    headwords: NDArray[np.int32]
    partners: NDArray[np.int32]
    """The headword that the last round linked it to, or -1."""
    scale: NDArray[np.float32]
    """Divided by the chance that it has no known partner in a true translation."""
    rarity: NDArray[np.float32]
    missed_before: NDArray[np.float64]
    """The running sum of the logs of that chance."""


class Evidence(NamedTuple):
    """The pairs of source headword `e` are at `starts[e]:starts[e + 1]`."""

    source: Tokens
    target: Tokens
    starts: NDArray[np.int64]
    others: NDArray[np.int32]
    counts: NDArray[np.float32]
    """For each pair: its pseudo-counts for the source and for the target word, and its links."""


def prior_of(source: Passage, target: Passage, dictionary: Dictionary, similar: Sequence[WordPairs]) -> Prior:
    first, second, alike = map(np.concatenate, zip(*similar, strict=True))
    keys = pair_keys(source.headword_of_word[first], target.headword_of_word[second])
    order = np.lexsort((-alike, keys))
    keys, best = np.unique(keys[order], return_index=True)
    alike = np.sqrt(alike[order][best])
    sizes = source.sizes[keys >> KEY_BITS], target.sizes[keys & KEY_MASK]
    guessed = []
    for side, words in enumerate(_halves(keys)):
        # A word cannot always be translated by one that is rarer than itself.
        shares = alike * np.minimum(1, sizes[1 - side] / sizes[side])
        guessed.append(_LIKENESS_TRUST * shares / np.maximum(1, np.bincount(words, shares)[words]))
    known_keys, known = _known_pairs(source, target, dictionary)
    seen = [
        np.array([counts.get(word, 0.0) for word in passage.headwords])
        for passage, counts in ((source, dictionary.source_counts), (target, dictionary.target_counts))
    ]
    # However large the dictionary, the text's own usage must be able to outweigh it.
    trust = [np.minimum(counts, _DICTIONARY_TRUST) for counts in seen]
    looked_up = [known * trust[side][words] / seen[side][words] for side, words in enumerate(_halves(known_keys))]
    pairs = Tally(keys, np.stack(guessed, 1, dtype=np.float32)).plus(
        Tally(known_keys, np.stack(looked_up, 1, dtype=np.float32))
    )
    return Prior(pairs, (trust[0] + _LIKENESS_TRUST, trust[1] + _LIKENESS_TRUST))


def _known_pairs(source: Passage, target: Passage, dictionary: Dictionary) -> tuple[Keys, Floats]:
    numbers = {word: number for number, word in enumerate(target.headwords)}
    found = sorted(
        (number << KEY_BITS | numbers[other], count)
        for number, word in enumerate(source.headwords)
        for other, count in dictionary.links.get(word, {}).items()
        if other in numbers
    )
    return np.array([key for key, _ in found], np.int64), _discounted(np.array([count for _, count in found]))


def _discounted(count: Floats) -> Floats:
    return count * count / (count + DISCOUNT)


def gather_evidence(source: Passage, target: Passage, prior: Prior, links: WordLinks) -> Evidence:
    passages = source, target
    link_keys = pair_keys(source.of_token[links.tokens[0]], target.of_token[links.tokens[1]])
    totals = [
        prior.totals[side] + np.bincount(passage.of_token[links.seen[side]], minlength=len(passage.headwords))
        for side, passage in enumerate(passages)
    ]
    pairs = _telling_pairs(passages, prior.pairs, Tally.summed(link_keys, np.ones(len(link_keys))), totals)
    own = pairs.get(link_keys)[:, _LINKS]
    tokens = []
    for side, passage in enumerate(passages):
        headwords, linked = passage.of_token, links.tokens[side]
        mass = pairs.counts[:, side] + _discounted(pairs.counts[:, _LINKS])
        known = np.bincount(_halves(pairs.keys)[side], mass, len(passage.headwords)).astype(np.float64)[headwords]
        known[linked] -= _discounted(own) - _discounted(np.maximum(own - 1, 0))
        scale = _SUREST / np.maximum(totals[side][headwords] - links.seen[side], known)
        missed = 1 - known * scale
        partners = np.full(len(headwords), -1, np.int32)
        partners[linked] = passages[1 - side].of_token[links.tokens[1 - side]]
        rarity = (len(headwords) / passage.sizes[headwords]).astype(np.float32)
        missed_before = np.concatenate(([0], np.log(missed).cumsum()))
        odds = (scale / missed).astype(np.float32)
        tokens.append(Tokens(passage.side.starts, headwords, partners, odds, rarity, missed_before))
    starts = pairs.keys.searchsorted(np.arange(len(source.headwords) + 1) << KEY_BITS)
    return Evidence(tokens[0], tokens[1], starts, (pairs.keys & KEY_MASK).astype(np.int32), pairs.counts)


def _telling_pairs(passages: tuple[Passage, Passage], prior: Tally, linked: Tally, totals: list[Floats]) -> Tally:
    """The pairs that are likely, and far likelier than chance, in both directions."""
    keys = np.union1d(prior.keys, linked.keys)
    words, counts = _halves(keys), np.concatenate((prior.get(keys), linked.get(keys)), axis=1)
    sizes = passages[0].sizes[words[0]], passages[1].sizes[words[1]]
    # A link between words that occur nowhere else can tell nothing about another place.
    counts[np.minimum(*sizes) < 2, _LINKS] = 0
    telling = np.ones(len(keys), np.bool_)
    for side in (0, 1):
        probability = (counts[:, side] + _discounted(counts[:, _LINKS])) / totals[side][words[side]]
        by_chance = sizes[1 - side] / len(passages[1 - side].of_token)
        telling &= probability > np.maximum(_LEAST_PROBABILITY, _LEAST_LIFT * by_chance)
    return Tally(keys, counts).only(telling)


def _halves(keys: Keys) -> tuple[Keys, Keys]:
    return keys >> KEY_BITS, keys & KEY_MASK
