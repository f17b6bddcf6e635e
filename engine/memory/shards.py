"""The index's parts: each covers a run of entry ids and never changes, except that entries are marked as removed."""

import hashlib
import secrets
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from functools import lru_cache
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from engine.base.arrays import Arrays, UnusableModel, load_arrays, save_arrays
from engine.base.errors import PhrasewellError
from engine.base.progress import Progress
from engine.memory.postings import MOST_ROWS, build_postings, code_of
from engine.memory.substrings import build_substrings
from engine.records import Entry
from engine.store.ledger import Mark
from engine.store.store import Store

_VERSION = 1
"""Raise it whenever words, stems or folding change."""
_FOLDER = "matches"
_STAGE = "Indexing the memory"
_SMALLEST_SAVED = 1000
_LARGEST_QUICK_MERGE = 8000
"""Rebuilding so many entries is the longest that confirming a segment may hold up the next match."""
_PARTS = 4


class Shard:
    """The entries with `after_id < id <= last_id`, as they were when `last_removal` was the latest removal."""

    def __init__(self, arrays: Arrays, after_id: int, last_id: int, last_removal: int) -> None:
        self.arrays = arrays
        self.after_id = after_id
        self.last_id = last_id
        self.last_removal = last_removal
        self.path: Path | None = None
        self.ids: NDArray[np.int64] = arrays["ids"]
        self.alive = np.ones(self.ids.size, np.bool_)

    def remove(self, ids: NDArray[np.int64]) -> None:
        own = ids[(ids > self.after_id) & (ids <= self.ids[-1])]
        rows = self.ids.searchsorted(own)
        self.alive[rows[self.ids[rows] == own]] = False


class Shards:
    """All of a store's entries in a few shards. Large ones are files in cache/, where that can be written."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._shards: list[Shard] = []
        self._seen: Mark | None = None

    def __iter__(self) -> Iterator[Shard]:
        """The latest entries first."""
        return reversed(self._shards)

    def refresh(self, progress: Progress) -> None:
        mark = self._store.entries.mark()
        if mark == self._seen:
            return
        # Another process may have indexed a new import already.
        if self._seen is None or mark.last_id - self._covered >= _SMALLEST_SAVED:
            self._load(mark, progress)
        self._mark_removed(mark)
        if mark.last_id > self._covered:
            self._extend(mark, progress)
        self._seen = mark

    @property
    def _covered(self) -> int:
        return self._shards[-1].last_id if self._shards else 0

    def _mark_removed(self, mark: Mark) -> None:
        since = min((shard.last_removal for shard in self._shards), default=mark.last_removal)
        if since == mark.last_removal:
            return
        removed = np.array(self._store.entries.removed_since(since), np.int64)
        for shard in self._shards:
            shard.remove(removed)
            shard.last_removal = mark.last_removal
        emptied = [shard for shard in self._shards if not shard.alive.any()]
        self._shards = [shard for shard in self._shards if shard not in emptied]
        _discard(emptied)

    def _extend(self, mark: Mark, progress: Progress) -> None:
        total = max(0, self._store.entries.count() - sum(int(shard.alive.sum()) for shard in self._shards))
        # Shards of like size are merged, so there stay few, and each entry is indexed only a few times.
        kept = len(self._shards)
        limit = min(MOST_ROWS, max(_LARGEST_QUICK_MERGE, 2 * total))
        while kept and (size := self._shards[kept - 1].ids.size) <= 2 * total and size + total <= limit:
            kept, total = kept - 1, total + size
        after_id = self._shards[kept - 1].last_id if kept else 0
        for shard in self._built(after_id, mark, total, progress):
            merged = self._shards[kept:]
            self._shards[kept:] = [shard]
            kept += 1
            _discard(merged)

    def _built(self, after_id: int, mark: Mark, total: int, progress: Progress) -> Iterator[Shard]:
        entries = self._store.entries.added_since(after_id, mark.last_id)
        done = 0
        while batch := list(islice(entries, MOST_ROWS)):
            arrays: Arrays = {}
            for step, part in enumerate(_parts(batch, self._store.source_language), 1):
                arrays |= part
                if total >= _SMALLEST_SAVED:
                    progress(_STAGE, min(done + step * len(batch) // _PARTS, total), total)
            shard = Shard(arrays, after_id, batch[-1].id, mark.last_removal)
            yield self._saved(shard) if len(batch) >= _SMALLEST_SAVED else shard
            after_id, done = shard.last_id, done + len(batch)

    def _saved(self, shard: Shard) -> Shard:
        """The shard mapped from a new file, or as it is where none can be written."""
        path = self._store.cache / _FOLDER / f"{shard.after_id}-{shard.last_id}-{secrets.token_hex(4)}.arrays"
        facts = {"epoch": self._store.epoch, "range": [shard.after_id, shard.last_id, shard.last_removal]}
        try:
            save_arrays(path, _VERSION, shard.arrays, facts)
            return self._read(path)
        except (PhrasewellError, UnusableModel):
            return shard

    def _read(self, path: Path) -> Shard:
        arrays, facts = load_arrays(path, _VERSION)
        if facts["epoch"] != self._store.epoch:
            raise UnusableModel(f"{path}: it indexes another database")
        shard = Shard(arrays, *facts["range"])
        shard.path = path
        return shard

    def _load(self, mark: Mark, progress: Progress) -> None:
        """Take in the saved shards, and index whatever lies between them."""
        known = {shard.path for shard in self._shards}
        found = list(self._shards)
        for path in self._files():
            if path not in known:
                try:
                    found.append(self._checked(self._read(path)))
                except UnusableModel:
                    _delete(path)
        chain: list[Shard] = []
        for shard in sorted(found, key=lambda shard: (shard.after_id, -shard.last_id)):
            covered = chain[-1].last_id if chain else 0
            if shard.after_id < covered:
                _discard([shard])
            elif shard.last_id <= mark.last_id and shard.last_removal <= mark.last_removal:
                gap = Mark(shard.after_id, mark.last_removal)
                chain += [*self._built(covered, gap, shard.after_id - covered, progress), shard]
        self._shards = chain

    def _checked(self, shard: Shard) -> Shard:
        """Refuse the index of a later or a diverged copy of the database, whose ids stand for other entries."""
        mark = self._store.entries.mark()
        rows = {int(shard.ids[row]): row for row in (0, shard.ids.size // 2, shard.ids.size - 1)}
        if (
            shard.last_id > mark.last_id
            or shard.last_removal > mark.last_removal
            or any(_pair_code(one) != shard.arrays["pairs"][rows[one.id]] for one in self._store.entries.get(rows))
        ):
            raise UnusableModel(f"{shard.path}: it indexes another state of the database")
        return shard

    def _files(self) -> list[Path]:
        try:
            return sorted((self._store.cache / _FOLDER).glob("*.arrays"))
        except OSError:
            return []


def _parts(entries: Sequence[Entry], language: str) -> Iterator[Arrays]:
    """A shard's arrays in `_PARTS` steps, between which progress is told."""
    sources = [entry.source.plain for entry in entries]
    yield {
        "ids": np.array([entry.id for entry in entries], np.int64),
        "dates": np.array([_seconds(entry.date) for entry in entries], np.int64),
        "sources": np.array([code_of(source) for source in sources], np.uint32),
        "pairs": np.array([_pair_code(entry) for entry in entries], np.int64),
    }
    yield build_postings(sources, language)
    yield build_substrings(sources, "source")
    yield build_substrings((entry.target.plain for entry in entries), "target")


def _pair_code(entry: Entry) -> int:
    pair = f"{entry.source.encode()}\0{entry.target.encode()}".encode()
    return int.from_bytes(hashlib.blake2b(pair, digest_size=8).digest(), "little", signed=True)


@lru_cache(maxsize=1024)
def _seconds(date: str) -> int:
    try:
        return int(datetime.fromisoformat(date).replace(tzinfo=UTC).timestamp())
    except ValueError:
        return 0


def _discard(shards: Sequence[Shard]) -> None:
    for shard in shards:
        if shard.path:
            _delete(shard.path)


def _delete(path: Path) -> None:
    # Windows keeps a file that any process has mapped; a later start deletes it.
    with suppress(OSError):
        path.unlink()
