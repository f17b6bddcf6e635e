"""Evidence from multilingual sentence embeddings."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

Embed = Callable[[Sequence[str]], NDArray[np.float32]]
"""A vector for each sentence, in a space that both languages share."""


class Meanings:
    pass
