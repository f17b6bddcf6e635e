"""A made-up language pair with nothing in common but meaning, for texts of any length."""

import random
from itertools import accumulate

LANGUAGES = ("en", "ru")

_rng = random.Random(0)
LEXICON = [("".join(_rng.choices("bdgmnvkaeou", k=6)), "".join(_rng.choices("птсрфчшщыэ", k=6))) for _ in range(1500)]
_ZIPF = list(accumulate(1 / (rank + 5) for rank in range(len(LEXICON))))


def pairs(count, seed=0, lengths=(4, 25)):
    rng = random.Random(seed)
    sentences = (rng.choices(LEXICON, cum_weights=_ZIPF, k=rng.randint(*lengths)) for _ in range(count))
    return [tuple(" ".join(side).capitalize() + "." for side in zip(*words, strict=True)) for words in sentences]


def sides(rows):
    return [row[0] for row in rows], [row[1] for row in rows]
