"""Multi-word terms and paraphrases, mined from a first alignment: the first two priors of Okita and Way (2011)."""

import numpy as np

from engine.align.classes import Classes
from engine.align.grid import Cells
from engine.align.phrase_pairs import LONGEST_PHRASE, join, lengths_of
from engine.align.tally import KEY_BITS, KEY_MASK, Keys, Tally, pair_keys
from engine.base.kernels import Flags, Floats, Ints

_LONGEST_MINED = 3
# A function word is this share of all tokens, and no rarer than this.
_COMMON_SHARE = 0.002
_COMMON_COUNT = 20
_TERM_COUNT = 3
_TERM_DICE = 0.4
_LIKELY_PIVOT = 0.1
_LIKELY_PARAPHRASE = 0.02


def linked_phrases(links: Cells, stems: tuple[Classes, Classes], phrases: tuple[Ints, Ints]) -> Tally:
    """Count the phrase pairs that the links bear out. With no tagger, a term is what has content words at its ends."""
    source, target = links.source_tokens, links.target_tokens
    source_content, target_content = map(_content_words, stems)
    size = len(source_content)
    low, high = np.full(size, len(target_content)), np.full(size, -1)
    np.minimum.at(low, source, target)
    np.maximum.at(high, source, target)
    source_links, target_links = _links_before(source, size), _links_before(target, len(target_content))
    edge = source_content & (high >= 0)
    firsts, found = np.flatnonzero(edge), []
    left, right = low[firsts], high[firsts]
    for n in range(_LONGEST_MINED):
        inside = phrases[0][n, firsts] > 0
        firsts = firsts[inside]
        left, right = np.minimum(left[inside], low[firsts + n]), np.maximum(right[inside], high[firsts + n])
        closed = source_links[firsts + n + 1] - source_links[firsts] == target_links[right + 1] - target_links[left]
        sound = closed & edge[firsts + n] & target_content[left] & target_content[right]
        sound &= right - left < LONGEST_PHRASE
        found.append(pair_keys(phrases[0][n, firsts[sound]], phrases[1][(right - left)[sound], left[sound]]))
    keys, counts = np.unique(np.concatenate(found), return_counts=True)
    return Tally(keys, counts[:, None].astype(np.float32))


def multiword_terms(linked: Tally) -> Tally:
    """Recurring pairs of more than one word that mostly occur with each other, weighted by Dice's coefficient."""
    source, target, counts = linked.keys >> KEY_BITS, linked.keys & KEY_MASK, linked.counts[:, 0]
    dice = 2 * counts / (_total_by(source, counts) + _total_by(target, counts))
    kept = (counts >= _TERM_COUNT) & (dice >= _TERM_DICE) & (lengths_of(source) + lengths_of(target) > 2)
    return Tally(linked.keys[kept], dice[kept, None].astype(np.float32))


def paraphrase_pairs(linked: Tally) -> Tally:
    """Each phrase with the translations of its paraphrases, found by pivoting (Bannard and Callison-Burch 2005)."""
    recurring = linked.counts[:, 0] > 1
    keys, counts = linked.keys[recurring], linked.counts[recurring, 0]
    source, target = keys >> KEY_BITS, keys & KEY_MASK
    forward = _likely(keys, counts / _total_by(source, counts))
    backward = _likely(pair_keys(target, source), counts / _total_by(target, counts))
    paraphrases = _chain(forward, backward)
    pairs = _chain(paraphrases.only(paraphrases.keys >> KEY_BITS != paraphrases.keys & KEY_MASK), forward)
    return pairs.only(~np.isin(pairs.keys, keys) & (pairs.counts[:, 0] >= _LIKELY_PARAPHRASE))


def _content_words(stems: Classes) -> Flags:
    content: Flags = (stems.sizes <= max(_COMMON_COUNT, _COMMON_SHARE * len(stems.of_token)))[stems.of_token]
    return content


def _links_before(tokens: Ints, size: int) -> Ints:
    return np.bincount(tokens + 1, minlength=size + 1).cumsum()


def _total_by(keys: Keys, counts: Floats) -> Floats:
    places = np.unique(keys, return_inverse=True)[1]
    return np.bincount(places, counts)[places].astype(np.float32)


def _likely(keys: Keys, probabilities: Floats) -> Tally:
    kept = probabilities >= _LIKELY_PIVOT
    return Tally.summed(keys[kept], probabilities[kept])


def _chain(one: Tally, other: Tally) -> Tally:
    """p(c | a) from p(b | a) and p(c | b)."""
    first, second = join(other.keys, one.keys & KEY_MASK)
    keys = pair_keys(one.keys[first] >> KEY_BITS, other.keys[second] & KEY_MASK)
    return Tally.summed(keys, one.counts[first, 0] * other.counts[second, 0])
