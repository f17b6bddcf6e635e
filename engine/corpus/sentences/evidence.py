"""Which words of two texts translate each other: by spelling, by a dictionary, and by the last round's alignment.

What a word's own sentence taught is left out when that sentence is judged, or each round would only confirm the last.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.align.spelling import similar_words
from engine.align.tally import KEY_BITS, KEY_MASK, Keys, Tally, pair_keys
from engine.base.kernels import Flags, Floats, Ints
from engine.corpus.sentences.dictionary import Dictionary
from engine.corpus.sentences.passage import Passage

E = dict(kappa=1.5, cap=10.0, lift=2.0, pmin=0.02, most=0.9, root=0.5)
DISCOUNT = 0.5


class WordLinks(NamedTuple):
    """Tokens that were linked, each at most once, and the tokens of each side that had the chance."""

    source: Ints
    target: Ints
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


def prior_of(source: Passage, target: Passage, dictionary: Dictionary, tick: Callable[[], None]) -> Prior:
    first, second, alike = similar_words(source.side, target.side, tick)
    keys = pair_keys(source.headword_of_word[first], target.headword_of_word[second])
    order = np.lexsort((-alike, keys))
    keys, best = np.unique(keys[order], return_index=True)
    alike = alike[order][best] ** E["root"]
    sizes = source.sizes[keys >> KEY_BITS], target.sizes[keys & KEY_MASK]
    spelt = []
    for side, words in enumerate((keys >> KEY_BITS, keys & KEY_MASK)):
        # A word cannot always be translated by one that is rarer than itself.
        shares = alike * np.minimum(1, sizes[1 - side] / sizes[side])
        spelt.append(E["kappa"] * shares / np.maximum(1, np.bincount(words, shares)[words]))
    known_keys, known = _known_pairs(source, target, dictionary)
    seen = [
        np.array([counts.get(word, 0.0) for word in passage.headwords])
        for passage, counts in ((source, dictionary.source_counts), (target, dictionary.target_counts))
    ]
    # However large the dictionary, the text's own usage must be able to outweigh it.
    trust = [np.minimum(counts, E["cap"]) for counts in seen]
    looked_up = [
        known * trust[side][words] / seen[side][words]
        for side, words in enumerate((known_keys >> KEY_BITS, known_keys & KEY_MASK))
    ]
    pairs = Tally(keys, np.stack(spelt, 1, dtype=np.float32)).plus(
        Tally(known_keys, np.stack(looked_up, 1, dtype=np.float32))
    )
    return Prior(pairs, (trust[0] + E["kappa"], trust[1] + E["kappa"]))


def _known_pairs(source: Passage, target: Passage, dictionary: Dictionary) -> tuple[Keys, Floats]:
    numbers = {word: number for number, word in enumerate(target.headwords)}
    found = sorted(
        (number << KEY_BITS | numbers[other], _discounted(count))
        for number, word in enumerate(source.headwords)
        for other, count in dictionary.links.get(word, {}).items()
        if other in numbers
    )
    return np.array([key for key, _ in found], np.int64), np.array([count for _, count in found])


def _discounted(count):
    return count * count / (count + DISCOUNT)


def gather_evidence(source: Passage, target: Passage, prior: Prior, links: WordLinks) -> Evidence:
    passages, sizes = (source, target), (source.sizes, target.sizes)
    link_keys = pair_keys(source.of_token[links.source], target.of_token[links.target])
    linked = Tally.summed(link_keys, np.ones(len(link_keys)))
    keys = np.union1d(prior.pairs.keys, linked.keys)
    words = keys >> KEY_BITS, keys & KEY_MASK
    counts = np.concatenate((prior.pairs.get(keys), linked.get(keys)), axis=1)
    # A link between words that occur nowhere else can tell nothing about another place.
    counts[np.minimum(sizes[0][words[0]], sizes[1][words[1]]) < 2, 2] = 0
    totals = [
        prior.totals[side] + np.bincount(passage.of_token[links.seen[side]], minlength=len(sizes[side]))
        for side, passage in enumerate(passages)
    ]
    telling = np.zeros(len(keys), np.bool_)
    for side in (0, 1):
        probability = (counts[:, side] + _discounted(counts[:, 2])) / totals[side][words[side]]
        by_chance = sizes[1 - side][words[1 - side]] / len(passages[1 - side].of_token)
        telling |= probability > np.maximum(E["pmin"], E["lift"] * by_chance) if side == 0 else False
        if side == 1:
            telling &= probability > np.maximum(E["pmin"] / 4, E["lift"] * by_chance)
    pairs = Tally(keys[telling], counts[telling])
    own = pairs.get(link_keys)[:, 2]
    tokens = []
    for side, (passage, linked_tokens) in enumerate(zip(passages, links[:2], strict=True)):
        headwords = passage.of_token
        mass = pairs.counts[:, side] + _discounted(pairs.counts[:, 2])
        known = np.bincount(words[side][telling], mass, len(sizes[side])).astype(np.float64)[headwords]
        known[linked_tokens] -= _discounted(own) - _discounted(np.maximum(own - 1, 0))
        scale = E["most"] / np.maximum(totals[side][headwords] - links.seen[side], known)
        missed = 1 - known * scale
        partners = np.full(len(headwords), -1, np.int32)
        partners[linked_tokens] = passages[1 - side].of_token[links[1 - side]]
        rarity = (len(headwords) / sizes[side][headwords]).astype(np.float32)
        missed_before = np.concatenate(([0], np.log(missed).cumsum()))
        tokens.append(
            Tokens(passage.side.starts, headwords, partners, (scale / missed).astype(np.float32), rarity, missed_before)
        )
    starts = pairs.keys.searchsorted(np.arange(len(source.headwords) + 1) << KEY_BITS)
    return Evidence(tokens[0], tokens[1], starts, (pairs.keys & KEY_MASK).astype(np.int32), pairs.counts)
