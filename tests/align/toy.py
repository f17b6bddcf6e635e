"""A made-up language pair whose true links are known."""

import itertools
import random

from engine.align.corpus import Side


def _words(letters, count):
    """No two share a prefix."""
    every = ["".join(word) + letters[:3] for word in itertools.product(letters, repeat=4)]
    return random.Random(letters).sample(every, count)


def corpus(pairs, seed=1, vocabulary=60):
    """Sentences, their word-for-word translations with some neighbours swapped, and the links."""
    lexicon = list(zip(_words("bdgmnvk", vocabulary), _words("птсрфчш", vocabulary), strict=True))
    rng, sources, targets, links = random.Random(seed), [], [], []
    for _ in range(pairs):
        chosen = rng.sample(lexicon, rng.randint(4, 10))
        order = list(range(len(chosen)))
        swap = rng.randrange(len(order) - 1)
        order[swap], order[swap + 1] = order[swap + 1], order[swap]
        sources.append([source for source, _ in chosen])
        targets.append([chosen[i][1] for i in order])
        links.append(sorted((i, j) for j, i in enumerate(order)))
    return sources, targets, links


def sides(sources, targets, languages=("en", "ru")):
    return Side.of(sources, languages[0]), Side.of(targets, languages[1])
