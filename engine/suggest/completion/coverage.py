"""Which source tokens the typed words have translated, by a small hidden Markov model over the source positions."""

from typing import NamedTuple

import numpy as np

from engine.base.kernels import Flags, Floats, kernel

_UNLINKED = 0.004
_TRANSLATED = 0.5


class Coverage(NamedTuple):
    covered: Floats
    """For each source token, from 0 to 1."""
    position: Floats
    """Where the translator is: how likely each token is to be the one rendered last, after one for the very start."""
    attention: Floats
    """How likely each token is to be rendered next."""
    explained: float
    """How surely the last typed word renders any token."""

    def remaining(self, content: Flags) -> Flags:
        """The tokens still to be translated. A function word that lies well behind was left out on purpose."""
        passed = np.arange(self.covered.size) < int(self.position.argmax()) - 2
        beside_open_word = np.append((content & (self.covered < _TRANSLATED))[1:], False)
        return (self.covered < _TRANSLATED) & (content | ~passed | beside_open_word)  # type: ignore[no-any-return]


def jumps(tokens: int) -> Floats:
    """From the very start or from each token, to each token: mostly one step on."""
    distance = np.arange(tokens) - np.arange(-1, tokens)[:, None]
    return np.where(distance > 0, 1 / np.maximum(distance, 1) ** 1.7, 0.2 / (1 + abs(distance)) ** 1.1)


def cover(emissions: Floats, also: Floats, moves: Floats) -> Coverage:
    """`emissions[word, token]` is how well a word renders a token; `also`, how surely it takes in a second one."""
    links, position = _posteriors(emissions, moves)
    # A token that one word has claimed is less likely to be another's.
    others = np.clip(links.sum(axis=0) - links, 0, 1)
    links, position = _posteriors(emissions * (1 - 0.8 * others), moves)
    near = np.zeros_like(links)
    for step in (1, 2):
        near[:, step:] += links[:, :-step]
        near[:, :-step] += links[:, step:]
    spare = 1 - np.minimum(links.sum(axis=0), 1)
    covered = np.minimum(links.sum(axis=0) + spare * (also * np.minimum(near, 1)).sum(axis=0), 1)
    attention = (position @ moves) * (1.05 - covered)
    return Coverage(covered, position, attention / attention.sum(), float(links[-1].sum()) if len(links) else 1.0)


@kernel
def _posteriors(emissions: Floats, moves: Floats) -> tuple[Floats, Floats]:
    """Each word's link to each token, and the last position. A word that renders nothing does not move it."""
    words, tokens = emissions.shape
    forward, arriving = np.zeros((words + 1, tokens + 1)), np.zeros((words, tokens))
    forward[0, 0] = 1.0
    for word in range(words):
        total = 0.0
        for origin in range(tokens + 1):
            forward[word + 1, origin] += forward[word, origin] * _UNLINKED
            total += forward[word, origin] * _UNLINKED
            for token in range(tokens):
                mass = forward[word, origin] * moves[origin, token] * emissions[word, token]
                arriving[word, token] += mass
                forward[word + 1, token + 1] += mass
                total += mass
        for origin in range(tokens + 1):
            forward[word + 1, origin] /= total
        for token in range(tokens):
            arriving[word, token] /= total
    backward, earlier = np.ones(tokens + 1), np.zeros(tokens + 1)
    for word in range(words - 1, -1, -1):
        total = 0.0
        for origin in range(tokens + 1):
            total += forward[word + 1, origin] * backward[origin]
        for token in range(tokens):
            arriving[word, token] *= backward[token + 1] / total
        for origin in range(tokens + 1):
            earlier[origin] = _UNLINKED * backward[origin] / total
            for token in range(tokens):
                earlier[origin] += moves[origin, token] * emissions[word, token] * backward[token + 1] / total
        backward, earlier = earlier, backward
    return arriving, forward[words]
