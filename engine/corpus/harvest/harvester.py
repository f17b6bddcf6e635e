"""The whole way from two places to linked sentences. It changes nothing in the project but its cache and its log."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from typing import TypeVar

from engine.base.progress import Progress
from engine.corpus.harvest.documents import Document, language_shares, prepare
from engine.corpus.harvest.gathering import Gathered, gather, without_boilerplate, without_copies
from engine.corpus.harvest.pairing import Pairing
from engine.corpus.harvest.plan import Plan
from engine.corpus.harvest.results import DocumentPair, Fate, Harvest
from engine.corpus.harvest.workers import Workers, cluster, in_batches, local_processes
from engine.corpus.sentences.dictionary import Dictionary
from engine.corpus.sentences.project_dictionary import project_dictionary
from engine.formats.model import Warn
from engine.neural.embeddings import embedder_is_ready, load_embedder
from engine.store.store import Store
from engine.text.languages import language_name

FindMachines = Callable[[Sequence[Sequence[tuple[str, str]]]], Sequence[bool]]
"""For each document, given as its sentences with their translations: whether a machine has translated it."""

_Result = TypeVar("_Result")

_WORTH_PROCESSES = 100_000
"""Fewer characters are done before a process has started."""
_BATCH_CHARACTERS = 200_000
_QUICKLY_EMBEDDED = 20_000
_PARTLY_TRANSLATED = 0.05


def harvest(store: Store, plan: Plan, find_machines: FindMachines | None, warn: Warn, progress: Progress) -> Harvest:
    if plan.embeddings and not embedder_is_ready():
        load_embedder(progress)
    result = Harvest((store.source_language, store.target_language))
    gathered = gather(store, plan, warn, progress)
    dictionary = project_dictionary(store, progress)
    with _executor(store, plan, gathered, warn) as executor:
        workers = Workers(executor, progress)
        sides = _documents(gathered, result, workers, warn)
        _pair(sides, dictionary, plan, result, workers, warn, progress)
    if find_machines and result.pairs:
        _mark_machines(result, find_machines, warn)
    _mark_duplicates(result)
    return result


def _executor(
    store: Store, plan: Plan, gathered: Sequence[Sequence[Gathered]], warn: Warn
) -> AbstractContextManager[Executor | None]:
    if plan.scheduler:
        return cluster(plan.scheduler, store.requests, warn)
    characters = sum(_characters(document) for side in gathered for document in side)
    return local_processes() if characters > _WORTH_PROCESSES else nullcontext()


def _characters(document: Gathered) -> int:
    return sum(map(len, document.paragraphs))


def _documents(
    gathered: Sequence[Sequence[Gathered]], result: Harvest, workers: Workers, warn: Warn
) -> tuple[list[Document], list[Document]]:
    def each(
        stage: str, function: Callable[..., list[_Result]], side: int, documents: Sequence[Gathered]
    ) -> list[_Result]:
        batches = in_batches(documents, _characters, _BATCH_CHARACTERS)
        return workers.map(stage, function, batches, lambda _: (result.languages[side],))

    shares = []
    for side in (0, 1):
        found = each("Telling the languages", language_shares, side, gathered[side])
        shares.append({document.place: share for document, share in zip(gathered[side], found, strict=True)})
    sides = []
    for side, language in enumerate(result.languages):
        own = []
        for document in gathered[side]:
            share, as_other = shares[side][document.place], shares[1 - side].get(document.place, -1.0)
            if share < as_other or (share == as_other and side == 1):
                continue
            if share >= _PARTLY_TRANSLATED:
                own.append(document)
            else:
                result.left_out.append((document.name, f"is not in {language_name(language)}"))
        if not own:
            warn(
                f"No document of the {('source', 'target')[side]} is in {language_name(language)}. Are the two swapped?"
            )
        sides.append(
            each("Finding sentences", prepare, side, without_copies(without_boilerplate(own), result.left_out))
        )
    return sides[0], sides[1]


def _pair(
    sides: tuple[list[Document], list[Document]],
    dictionary: Dictionary,
    plan: Plan,
    result: Harvest,
    workers: Workers,
    warn: Warn,
    progress: Progress,
) -> None:
    pairing = Pairing(sides, result.languages, dictionary, workers, progress)
    pairs = pairing.pairs()
    embeddings = plan.embeddings
    if embeddings is None and embedder_is_ready():
        sentences = sum(len(sides[side][pair[side]].sentences) for pair in pairs for side in (0, 1))
        if not (embeddings := sentences <= _QUICKLY_EMBEDDED):
            warn(f"Embeddings would take long on {sentences:,} sentences, so they are used only if you ask for them.")
    paired: tuple[set[int], set[int]] = set(), set()
    for (source, target), rows in zip(pairs, pairing.rows(pairs, bool(embeddings)), strict=True):
        if any(row.fate is Fate.KEPT for row in rows):
            result.pairs.append(DocumentPair(sides[0][source].name, sides[1][target].name, rows))
            paired[0].add(source)
            paired[1].add(target)
    for side, reason in enumerate(("has no translation among the targets", "has no original among the sources")):
        result.left_out += [(one.name, reason) for number, one in enumerate(sides[side]) if number not in paired[side]]


def _mark_machines(result: Harvest, find_machines: FindMachines, warn: Warn) -> None:
    documents = [[row.texts(result.languages) for row in pair.kept] for pair in result.pairs]
    for pair, is_machine in zip(result.pairs, find_machines(documents), strict=True):
        if is_machine:
            warn(f"{pair.target}: reads like machine translation, so it is left out.")
            for row in pair.kept:
                row.fate = Fate.MACHINE


def _mark_duplicates(result: Harvest) -> None:
    seen: set[tuple[str, str]] = set()
    for pair in result.pairs:
        for row in pair.kept:
            if (texts := row.texts(result.languages)) in seen:
                row.fate = Fate.DUPLICATE
            seen.add(texts)
