"""Find the documents that translate each other, and the dictionary that they teach, each by the other."""

from collections.abc import Iterable, Mapping, Sequence

from engine.base.progress import Progress
from engine.corpus.harvest.candidates import pairs_by_content
from engine.corpus.harvest.documents import Document, narrowed
from engine.corpus.harvest.fragments import Fragment
from engine.corpus.harvest.linking import Pair, link, verify
from engine.corpus.harvest.names import pairs_by_name
from engine.corpus.harvest.results import Fate, Row
from engine.corpus.harvest.workers import Workers, in_batches
from engine.corpus.sentences.dictionary import Dictionary

_Numbers = tuple[int, int]

_ROUNDS = 3
_CANDIDATES = 3
_CLOSE_TO_BEST = 0.6
_LEAST_SCORE, _LEAST_SCORE_OF_MOST, _LEAST_SCORE_BY_NAME, _LONG_FRAGMENT = 8.0, 4.0, 0.0, 150.0
_MUCH_OF_IT, _MOST_OF_IT = 0.45, 0.55
_FEWEST_LINKS = 4
_NAME_BONUS = 1.15
_SURE = 0.9
_TEACHING_SENTENCES = 20_000
_BATCH_SENTENCES = 1500


class Pairing:
    def __init__(
        self,
        sides: tuple[Sequence[Document], Sequence[Document]],
        languages: tuple[str, str],
        known: Dictionary,
        workers: Workers,
        progress: Progress,
    ) -> None:
        self._sides, self._languages, self._workers, self._progress = sides, languages, workers, progress
        self._known = self._dictionary = known
        sources, targets = ([document.name for document in side] for side in sides)
        self._named = pairs_by_name(sources, targets, languages)
        self._lessons: dict[_Numbers, list[tuple[str, str]]] = {}

    def pairs(self) -> list[_Numbers]:
        """Each document is in one pair at most."""
        chosen = self._verified(self._candidates())
        if chosen and len(self._sides[0]) == len(self._sides[1]) == 1:
            return chosen
        # With no dictionary yet, the aligner can still tell a translation by its lengths and its own repeated words.
        self._learn([*chosen, *self._one_to_one(dict.fromkeys(self._named, 0.0), chosen)])
        for _ in range(_ROUNDS):
            earlier, chosen = set(chosen), self._verified(self._candidates())
            if len(set(chosen) - earlier) <= len(chosen) // 10 or not self._learn(chosen):
                break
        return sorted([*chosen, *self._one_to_one(self._aligned_by_name(), chosen)])

    def rows(self, pairs: Sequence[_Numbers], embeddings: bool, stage: str = "Aligning sentences") -> list[list[Row]]:
        # Two files alone teach nothing that the aligner does not learn from them itself, with more care.
        dictionary = self._dictionary if len(self._lessons) > 1 else self._known
        return self._workers.map(
            stage, link, self._batches(pairs), lambda batch: (narrowed(dictionary, batch), embeddings)
        )

    def _aligned_by_name(self) -> dict[_Numbers, float]:
        """Short prose may have too few known words for a fragment. Then name and aligner must both be sure."""
        shares = {
            pair: len(lesson) / max(len(self._sides[side][pair[side]].sentences) for side in (0, 1))
            for pair, lesson in self._lessons.items()
            if pair in self._named and len(lesson) >= _FEWEST_LINKS
        }
        return {pair: share for pair, share in shares.items() if share >= _MOST_OF_IT}

    def _candidates(self) -> list[_Numbers]:
        found = pairs_by_content(
            *self._sides, self._dictionary, _CANDIDATES, lambda: self._progress("Looking for pairs", 0, 0)
        )
        best = [[0.0] * len(side) for side in self._sides]
        for source, target, likeness in found:
            best[0][source], best[1][target] = max(best[0][source], likeness), max(best[1][target], likeness)
        close = {
            (source, target)
            for source, target, likeness in found
            if likeness >= _CLOSE_TO_BEST * max(best[0][source], best[1][target])
        }
        return sorted(close | self._named)

    def _verified(self, candidates: Sequence[_Numbers]) -> list[_Numbers]:
        fragments = self._workers.map(
            "Verifying pairs", verify, self._batches(candidates), lambda batch: (narrowed(self._dictionary, batch),)
        )
        merits = {
            pair: fragment.score * min(fragment.shares) * (_NAME_BONUS if pair in self._named else 1)
            for pair, fragment in zip(candidates, fragments, strict=True)
            if _is_parallel(fragment, pair in self._named)
        }
        return self._one_to_one(merits, ())

    @staticmethod
    def _one_to_one(merits: Mapping[_Numbers, float], taken: Sequence[_Numbers]) -> list[_Numbers]:
        sources, targets, chosen = {source for source, _ in taken}, {target for _, target in taken}, []
        for source, target in sorted(merits, key=lambda pair: (-merits[pair], pair)):
            if source not in sources and target not in targets:
                sources.add(source)
                targets.add(target)
                chosen.append((source, target))
        return chosen

    def _learn(self, pairs: Iterable[_Numbers]) -> bool:
        """Add what the sure links of these pairs teach to the project's dictionary. False if they teach nothing new."""
        room, new = _TEACHING_SENTENCES - sum(map(len, self._lessons.values())), []
        for pair in pairs:
            if pair not in self._lessons and room > 0:
                new.append(pair)
                room -= len(self._sides[0][pair[0]].sentences)
        if not new:
            return False
        for pair, rows in zip(new, self.rows(new, False, "Learning the words"), strict=True):
            sure = (row for row in rows if row.fate is Fate.KEPT and row.confidence >= _SURE)
            self._lessons[pair] = [row.texts(self._languages) for row in sure]
        sentences = list(dict.fromkeys(texts for lesson in self._lessons.values() for texts in lesson))
        learnt = Dictionary.learn(
            sentences,
            self._languages,
            progress=lambda _, done, total: self._progress("Learning the words", done, total),
        )
        self._dictionary = self._known.plus(_attested(learnt))
        return True

    def _batches(self, pairs: Iterable[_Numbers]) -> list[list[Pair]]:
        documents = ((self._sides[0][source], self._sides[1][target]) for source, target in pairs)
        return in_batches(documents, lambda pair: len(pair[0].sentences) + len(pair[1].sentences), _BATCH_SENTENCES)


def _is_parallel(fragment: Fragment, is_named: bool) -> bool:
    """A shared notice or listing is a parallel fragment too, so a short one must be much of a document."""
    if min(fragment.shares) >= _MOST_OF_IT:
        return fragment.score >= (_LEAST_SCORE_BY_NAME if is_named else _LEAST_SCORE_OF_MOST)
    return fragment.score >= (_LEAST_SCORE if max(fragment.shares) >= _MUCH_OF_IT else _LONG_FRAGMENT)


def _attested(dictionary: Dictionary) -> Dictionary:
    """Less the links that were made only once, with which any pair of sentences would prove itself."""
    links = {word: {other: n for other, n in row.items() if n > 1} for word, row in dictionary.links.items()}
    return Dictionary(links, dictionary.source_counts, dictionary.target_counts)
