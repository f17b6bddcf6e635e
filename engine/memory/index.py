"""A project's memories, ready for matches and concordance searches."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice
from typing import Literal

from engine.base.progress import Progress, silent
from engine.memory.match import EXACT_RATE, LOWEST_RATE, Match, Occurrence
from engine.memory.ranking import Context, Ranking, Rated
from engine.memory.rating import Source, differences
from engine.memory.repair import with_margins, with_numbers, with_tags
from engine.memory.shards import Shards
from engine.memory.substrings import rows_containing, searchable, spans_of
from engine.store.store import Store
from engine.text.tagged import Text

Side = Literal["source", "target"]

# Whole words are listed first, but after so many finds inside longer words the search for them ends.
_MOST_PARTIAL_FINDS = 3000


class MemoryIndex:
    """Every request first catches up with the store. For one thread at a time."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._shards = Shards(store)

    def refresh(self, progress: Progress = silent) -> None:
        """Catch up now, with progress: after a large import that takes a while."""
        self._shards.refresh(progress)

    def matches(
        self,
        source: Text,
        before: str | None = None,
        after: str | None = None,
        limit: int = 5,
        minimum: int = LOWEST_RATE,
    ) -> list[Match]:
        """The best first, and the newest first among equals.

        `before` and `after` are the plain sources of the neighbours, empty at the ends of the document.
        """
        self.refresh()
        segment = Source(source, self._store.source_language)
        context = None if before is None or after is None else (before, after)
        return [self._match(segment, rated) for rated in islice(self._ranked(segment, context, minimum), limit)]

    def rates(self, segments: Sequence[tuple[Text, str, str]], progress: Progress = silent) -> list[int]:
        """The best rate, or 0, for each source with its neighbours."""
        self.refresh(progress)

        @cache
        def best(source: Text, context: Context | None, minimum: int) -> int:
            rated = next(self._ranked(Source(source, self._store.source_language), context, minimum), None)
            return rated.rating.rate if rated else 0

        rates = []
        for done, (source, before, after) in enumerate(segments):
            if done % 50 == 0:
                progress("Rating segments", done, len(segments))
            # An exact match is found without counting words, and a repeat is not rated again.
            rates.append(best(source, (before, after), EXACT_RATE) or best(source, None, LOWEST_RATE))
        return rates

    def concordance(self, text: str, side: Side = "source", limit: int = 50) -> list[Occurrence]:
        """Entries that hold `text` in any case: first as whole words, then inside words; the latest added first."""
        self.refresh()
        needle = searchable(text)
        entries = self._store.entries.get(self._containing(needle, side, limit)) if needle else []
        return [
            Occurrence(entry, spans_of((entry.source if side == "source" else entry.target).plain, needle))
            for entry in entries
        ]

    def _ranked(self, segment: Source, context: Context | None, minimum: int) -> Iterator[Rated]:
        return iter(Ranking(self._store, self._shards, segment, context, max(minimum, 1)) if segment.text else ())

    def _match(self, segment: Source, rated: Rated) -> Match:
        entry, source, rating = rated
        languages = self._store.source_language, self._store.target_language
        target = with_margins(entry.target, entry.source, segment.text)
        target, repaired = with_numbers(target, source, segment, *languages)
        target = with_tags(target, entry.source, segment.text)
        return Match(entry, rating.rate, target, differences(segment, source), rating.penalties, repaired)

    def _containing(self, needle: bytes, side: Side, limit: int) -> list[int]:
        whole: dict[int, int] = {}
        partial: dict[int, int] = {}
        for shard in self._shards:
            for row, is_whole in rows_containing(shard.arrays, side, needle):
                if shard.alive[row]:
                    (whole if is_whole else partial).setdefault(int(shard.arrays["pairs"][row]), int(shard.ids[row]))
                if len(whole) >= limit or len(partial) >= max(limit, _MOST_PARTIAL_FINDS):
                    return [*whole.values(), *partial.values()][:limit]
        return [*whole.values(), *partial.values()][:limit]
