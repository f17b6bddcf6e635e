"""The full-text index of the reference pages (SQLite FTS5), which follows the store and can be built again."""

import sqlite3
import threading
import unicodedata
from collections.abc import Callable
from itertools import islice
from typing import Any, TypeVar

from engine.base.errors import PhrasewellError
from engine.base.progress import Progress, silent
from engine.net.disposable import discard, open_disposable
from engine.store.ledger import Mark
from engine.store.pages import StoredPage
from engine.store.store import Store
from engine.web.passages import Indexer, passages

_Result = TypeVar("_Result")

# A passage's id is its page's id followed by this many bits, so a hit names its page without a look-up.
PAGE_SHIFT = 24

_VERSION = 1
_PAGES_A_STEP = 100
_SCHEMA = """
CREATE TABLE state (epoch TEXT, last_id INTEGER, last_removal INTEGER);
INSERT INTO state VALUES ('', 0, 0);
CREATE TABLE pages (id INTEGER PRIMARY KEY, url TEXT, title TEXT);
CREATE TABLE passages (id INTEGER PRIMARY KEY, text TEXT, start INTEGER, stop INTEGER);
CREATE VIRTUAL TABLE search USING fts5(
    tokens, content='', columnsize=0, tokenize="ascii"
)
"""


class LibraryIndex:
    """Safe to share between threads, and with other processes."""

    def __init__(self, store: Store, indexer: Indexer) -> None:
        self._store = store
        self._indexer = indexer
        self._lock = threading.RLock()
        self._connection: sqlite3.Connection | None = None
        self._mark = Mark(0, 0)

    def refresh(self, progress: Progress = silent) -> Mark:
        """Catch up with the store. If this is cancelled, the next call goes on from there."""
        mark = self._store.pages.mark()
        if mark != self._mark:
            self._attempt(lambda connection: self._catch_up(connection, mark, progress))
        return mark

    def rows(self, sql: str, *values: object) -> list[Any]:
        return self._attempt(lambda connection: connection.execute(sql, values).fetchall())

    def close(self) -> None:
        with self._lock:
            if self._connection is not None:
                self._connection.close()
            self._connection, self._mark = None, Mark(0, 0)

    def _attempt(self, work: Callable[[sqlite3.Connection], _Result]) -> _Result:
        with self._lock:
            try:
                try:
                    return work(self._open())
                except sqlite3.OperationalError:
                    raise
                except sqlite3.DatabaseError:
                    self.close()
                    discard(self._store.cache / "library.sqlite")
                    self._catch_up(self._open(), self._store.pages.mark(), silent)
                    return work(self._open())
            except (sqlite3.Error, OSError) as error:
                raise PhrasewellError(f"{self._store.cache}: the library's index cannot be used ({error}).") from error

    def _open(self) -> sqlite3.Connection:
        if self._connection is None:
            self._connection = open_disposable(self._store.cache / "library.sqlite", _VERSION, _SCHEMA)
        return self._connection

    def _catch_up(self, connection: sqlite3.Connection, mark: Mark, progress: Progress) -> None:
        steps = 0
        while connection.execute("SELECT * FROM state").fetchone() != (self._store.epoch, *mark):
            done = connection.execute("SELECT count(*) FROM pages").fetchone()[0]
            progress("Indexing reference pages", done, max(done, self._store.pages.count()))
            with connection:
                connection.execute("BEGIN IMMEDIATE")
                mark = self._store.pages.mark()
                self._step(connection, mark)
            steps += 1
        if steps > 1:
            # Each step has left a piece of index of its own, and every query would have to visit them all.
            with connection:
                connection.execute("INSERT INTO search (search) VALUES ('optimize')")
        self._mark = mark

    def _step(self, connection: sqlite3.Connection, mark: Mark) -> None:
        epoch, last_id, last_removal = connection.execute("SELECT * FROM state").fetchone()
        if epoch != self._store.epoch or last_id > mark.last_id or last_removal > mark.last_removal:
            connection.execute("INSERT INTO search (search) VALUES ('delete-all')")
            connection.execute("DELETE FROM passages")
            connection.execute("DELETE FROM pages")
            last_id, last_removal = 0, mark.last_removal
        for page_id in self._store.pages.removed_since(last_removal):
            self._remove(connection, page_id)
        pages = list(islice(self._store.pages.added_since(last_id, mark.last_id), _PAGES_A_STEP))
        for page in pages:
            self._add(connection, page)
        last_id = pages[-1].id if len(pages) == _PAGES_A_STEP else mark.last_id
        state = (self._store.epoch, last_id, mark.last_removal)
        connection.execute("UPDATE state SET epoch = ?, last_id = ?, last_removal = ?", state)

    def _add(self, connection: sqlite3.Connection, page: StoredPage) -> None:
        text = page.text if page.title in page.text[: 2 * len(page.title)] else f"{page.title}\n{page.text}"
        text = unicodedata.normalize("NFC", text).replace("\u00ad", "")
        connection.execute("INSERT INTO pages VALUES (?, ?, ?)", (page.id, page.url, page.title))
        for number, passage in enumerate(passages(text), page.id << PAGE_SHIFT):
            connection.execute("INSERT INTO passages VALUES (?, ?, ?, ?)", (number, *passage))
            connection.execute("INSERT INTO search (rowid, tokens) VALUES (?, ?)", (number, self._tokens(*passage)))

    def _remove(self, connection: sqlite3.Connection, page_id: int) -> None:
        bounds = (page_id << PAGE_SHIFT, ((page_id + 1) << PAGE_SHIFT) - 1)
        for number, *passage in connection.execute(
            "SELECT * FROM passages WHERE id BETWEEN ? AND ?", bounds
        ).fetchall():
            # An index without content must be told what it had indexed.
            connection.execute(
                "INSERT INTO search (search, rowid, tokens) VALUES ('delete', ?, ?)", (number, self._tokens(*passage))
            )
        connection.execute("DELETE FROM passages WHERE id BETWEEN ? AND ?", bounds)
        connection.execute("DELETE FROM pages WHERE id = ?", (page_id,))

    def _tokens(self, text: str, start: int, end: int) -> str:
        return " ".join(self._indexer.tokens(text[start:end]))
