"""Read memory entries into arrays of word ids, leaving out those that would teach nothing or teach wrong."""

from array import array
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.base.kernels import Flags, Ints
from engine.base.progress import Progress
from engine.lm.table import BOUNDARY
from engine.phrases.vocabulary import Trait, Vocabulary
from engine.text.forms import forms_of, spaces_between_scripts
from engine.text.languages import is_unspaced
from engine.text.tokens import words

LONGEST_SENTENCE = 160
_LONGEST_TEXT = 40 * LONGEST_SENTENCE
_CHUNKS_REMEMBERED = 400_000

Row = tuple[int, int, str, str, str]
"""An entry's id, its memory's id, its document, and its plain source and target."""


class Sentences(NamedTuple):
    words: Ints
    """Each sentence after a `BOUNDARY`, with one more at the very end."""
    capitals: Flags
    vocabulary: Vocabulary


@dataclass
class Bitext:
    source: Sentences
    target: Sentences
    entries: Ints
    memories: Ints
    documents: Ints
    """Equal for neighbours from one document."""
    lowered: Ints
    """For each target form, the form that it usually has when it does not start a sentence."""
    spaces_scripts: bool
    skipped: Counter[str]


def source_forms(text: str, language: str) -> list[str]:
    """The spaces in an unspaced language are a matter of taste, and so say nothing about its marks."""
    return words(text) if is_unspaced(language) else forms_of(text)


def reason_to_skip(source: str, target: str, source_length: int, target_length: int) -> str:
    shorter, longer = sorted((source_length, target_length))
    if shorter == 0:
        return "empty"
    if longer > LONGEST_SENTENCE:
        return "too long"
    if longer > 3 * shorter + 6:
        return "misaligned"
    return "untranslated" if source == target and sum(map(str.isalpha, source.split())) > 3 else ""


def read_rows(rows: Iterable[Row], total: int, languages: tuple[str, str], progress: Progress) -> Bitext:
    source, target = _Reader(is_unspaced(languages[0])), _Reader(False)
    entries, memories, documents = array("q"), array("i"), array("i")
    skipped: Counter[str] = Counter()
    document, last_document = 0, None
    examples: list[str] = []
    for done, (entry, memory, name, source_text, target_text) in enumerate(rows):
        if done % 2000 == 0:
            progress("Reading the memory", done, total)
        if max(len(source_text), len(target_text)) > _LONGEST_TEXT:
            skipped["too long"] += 1
            continue
        source_ids, target_ids = source.ids(source_text), target.ids(target_text)
        if reason := reason_to_skip(source_text, target_text, len(source_ids), len(target_ids)):
            skipped[reason] += 1
            continue
        document += (memory, name) != last_document
        last_document = memory, name
        source.append(source_ids)
        target.append(target_ids)
        entries.append(entry)
        memories.append(memory)
        documents.append(document)
        if len(entries) % 16 == 1 and len(examples) < 1000:
            examples.append(target_text)
    cased = target.sentences()
    lowered = _usual_case(cased)
    return Bitext(
        _in_lower_case(source.sentences()),
        cased._replace(words=truecased(cased.words, cased.vocabulary, lowered)),
        np.array(entries, np.int64),
        np.array(memories, np.int32),
        np.array(documents, np.int32),
        lowered,
        not is_unspaced(languages[1]) or spaces_between_scripts(examples),
        skipped,
    )


def truecased(ids: Ints, vocabulary: Vocabulary, lowered: Ints) -> Ints:
    """Without the capitals that words have only because they start a sentence."""
    initial = _starts_sentence(ids, vocabulary) & (ids < lowered.size)
    result = ids.copy()
    result[initial] = lowered[ids[initial]]
    return result


class _Reader:
    def __init__(self, bare_marks: bool) -> None:
        self._cut = words if bare_marks else forms_of
        self._vocabulary = Vocabulary()
        self._words = array("i", [BOUNDARY])
        self._chunks: dict[str, list[int]] = {}

    def ids(self, text: str) -> list[int]:
        # Tokens never span a plain space, and most of what stands between spaces has been seen before.
        ids: list[int] = []
        for chunk in text.split(" "):
            known = self._chunks.get(chunk)
            if known is None:
                known = list(map(self._vocabulary.add, self._cut(chunk)))
                if len(known) < 6 and len(self._chunks) < _CHUNKS_REMEMBERED:
                    self._chunks[chunk] = known
            ids += known
        return ids

    def append(self, ids: list[int]) -> None:
        self._words.extend(ids)
        self._words.append(BOUNDARY)

    def sentences(self) -> Sentences:
        ids = np.array(self._words, np.int32)
        return Sentences(ids, (self._vocabulary.traits & Trait.CAPITAL.value > 0)[ids], self._vocabulary)


def _in_lower_case(side: Sentences) -> Sentences:
    vocabulary = Vocabulary()
    renumbered = np.array([vocabulary.add(form.lower()) for form in side.vocabulary.forms], np.int32)
    return Sentences(renumbered[side.words], side.capitals, vocabulary)


def _starts_sentence(ids: Ints, vocabulary: Vocabulary) -> Flags:
    initial = np.ones(ids.size, bool)
    initial[1:] = (ids[:-1] == BOUNDARY) | (vocabulary.traits[ids[:-1]] & Trait.SENTENCE_END.value > 0)
    return initial


def _usual_case(side: Sentences) -> Ints:
    vocabulary = side.vocabulary
    inside = np.bincount(side.words[~_starts_sentence(side.words, vocabulary)], minlength=len(vocabulary))
    lowered = np.arange(len(vocabulary), dtype=np.int32)
    for capital in np.flatnonzero(vocabulary.traits & Trait.CAPITAL.value).tolist():
        form = vocabulary.forms[capital]
        small = vocabulary.ids.get(form[0].lower() + form[1:])
        if small is not None and inside[small] > inside[capital]:
            lowered[capital] = small
    return lowered
