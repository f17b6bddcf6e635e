"""Words grouped by a form, so that a rare word can lean on the counts of its stem and its first letters."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.align.corpus import Side
from engine.align.tally import Keys, keys_of
from engine.base.kernels import Ints
from engine.text.tokens import is_unspaced_script

Form = Callable[[str, str], str]
"""From a word and its language to the name of its class."""


def whole(word: str, language: str) -> str:
    return word


def prefix(word: str, language: str) -> str:
    if len(word) <= 2 or not word[0].isalpha():
        return word
    return word[:2] if not word.isascii() and is_unspaced_script(word) else word[:4]


class Classes(NamedTuple):
    keys: Keys
    """Sorted: a class is a place in them."""
    of_token: NDArray[np.int32]
    sizes: NDArray[np.int64]

    @classmethod
    def of(cls, side: Side, form: Form) -> "Classes":
        word_keys = keys_of([form(word, side.language) for word in side.words])
        keys = np.array(sorted(set(word_keys.tolist())), np.int64)
        of_token = keys.searchsorted(word_keys).astype(np.int32)[side.ids]
        return cls(keys, of_token, np.bincount(of_token, minlength=len(keys)))

    def keys_at(self, tokens: Ints) -> Keys:
        return self.keys[self.of_token[tokens]]
