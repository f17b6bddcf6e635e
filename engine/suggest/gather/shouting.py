"""Words that the memory has in capitals, as in a heading or a keyword, where this source has small letters."""

import numpy as np

from engine.decode.lattice import Lattice
from engine.phrases.vocabulary import Trait
from engine.suggest.gather.passage import Passage
from engine.suggest.models.memory import Memory

_LONGER_THAN_ACRONYMS = 5


def unshouted(lattice: Lattice, passage: Passage, memory: Memory) -> Lattice:
    """Changes the words in place."""
    target = memory.models.target
    quiet = np.array([token.text[1:].islower() for token in passage.tokens])
    suspects = (target.traits[lattice.words] & Trait.CAPITAL.value > 0) & (lattice.links >= 0) & quiet[lattice.links]
    for word in np.unique(lattice.words[suspects]).tolist():
        form = target.forms[word]
        if len(form) >= _LONGER_THAN_ACRONYMS and form.isupper():
            usual = [target.ids[one] for one in (form.lower(), form.capitalize()) if one in target.ids]
            counts = [memory.target_frequency[one] if one < memory.target_frequency.size else 0 for one in usual]
            if usual:
                lattice.words[suspects & (lattice.words == word)] = usual[int(np.argmax(counts))]
    return lattice
