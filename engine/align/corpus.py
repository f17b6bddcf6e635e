"""What the aligner takes and gives: one side of a corpus as word numbers, and the links of all its pairs."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

_TELLING_FIT = 1.0
_FAR_WORSE = 2.5


@dataclass(frozen=True)
class Side:
    """Sentence `n` is `ids[starts[n]:starts[n + 1]]`; `words` spells each id in lower case."""

    ids: NDArray[np.int32]
    starts: NDArray[np.int64]
    words: list[str]
    language: str

    @classmethod
    def of(cls, sentences: Iterable[Sequence[str]], language: str) -> Self:
        """Number the words of tokenised sentences, whatever their case."""
        numbers: dict[str, int] = {}
        ids, starts = array("i"), array("q", [0])
        for sentence in sentences:
            ids.extend([numbers.setdefault(word.lower(), len(numbers)) for word in sentence])
            starts.append(len(ids))
        return cls(np.array(ids, np.int32), np.array(starts, np.int64), list(numbers), language)

    def __len__(self) -> int:
        return len(self.starts) - 1

    @property
    def lengths(self) -> NDArray[np.int64]:
        return self.starts[1:] - self.starts[:-1]

    def take(self, sentences: NDArray[np.int64]) -> Self:
        """Only these sentences, with only the words that they use."""
        lengths = self.lengths[sentences]
        ids = self.ids[ranges(self.starts[sentences], lengths)]
        used = np.bincount(ids, minlength=len(self.words)) > 0
        renumbered = (np.cumsum(used) - 1).astype(np.int32)
        words = [self.words[word] for word in np.flatnonzero(used).tolist()]
        return type(self)(renumbered[ids], starts_of(lengths), words, self.language)


@dataclass(frozen=True)
class Links:
    """The links of pair `n` are at `starts[n]:starts[n + 1]`, sorted by source and then target position."""

    starts: NDArray[np.int64]
    source: NDArray[np.int16]
    target: NDArray[np.int16]
    fit: NDArray[np.float32]
    """For each pair, the log odds per word that its sides are translations and not unrelated sentences."""

    def doubtful(self) -> NDArray[np.bool_]:
        """The pairs that are empty, too long, misaligned or in the wrong language.

        A small corpus knows too little to accuse any of its pairs, so a pair must also fit far worse than is usual.
        """
        aligned = self.fit[np.isfinite(self.fit)]
        usual = float(np.median(aligned)) if len(aligned) else 0.0
        return self.fit < (min(0.0, usual - _FAR_WORSE) if usual > _TELLING_FIT else np.finfo(np.float32).min)

    def of(self, pair: int) -> list[tuple[int, int]]:
        span = slice(self.starts[pair], self.starts[pair + 1])
        return list(zip(self.source[span].tolist(), self.target[span].tolist(), strict=True))


def starts_of(lengths: NDArray[np.integer[Any]] | NDArray[np.bool_]) -> NDArray[np.int64]:
    """Where each run begins when runs of these lengths are laid end to end, and where the last one ends."""
    starts = np.zeros(len(lengths) + 1, np.int64)
    lengths.cumsum(out=starts[1:])
    return starts


def ranges(firsts: NDArray[np.integer[Any]], lengths: NDArray[np.integer[Any]]) -> NDArray[np.int64]:
    """The numbers of many ranges, end to end."""
    starts = starts_of(lengths)
    numbers: NDArray[np.int64] = np.arange(starts[-1]) + (firsts - starts[:-1]).repeat(lengths)
    return numbers


def one_to_one(source: NDArray[np.integer[Any]], target: NDArray[np.integer[Any]]) -> NDArray[np.intp]:
    """The places of the links that are the first of both their tokens."""
    firsts = np.unique(source, return_index=True)[1], np.unique(target, return_index=True)[1]
    return np.intersect1d(firsts[0], firsts[1], assume_unique=True)
