"""Access to project.sqlite from any thread, with SQLite's failures turned into clear messages."""

import gc
import re
import sqlite3
import threading
import weakref
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from itertools import chain, islice
from pathlib import Path
from typing import Any

from engine.base.errors import PhrasewellError
from engine.store.errors import explain, read_only_error

Row = tuple[Any, ...]

_BUSY_SECONDS = 30
_ROWS_A_STATEMENT = 250
_WAL_BYTES_KEPT = 16 * 1024 * 1024
_SURROGATE = re.compile("[\ud800-\udfff]")


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def storable(text: str) -> str:
    """SQLite refuses lone surrogates, which undecodable file names and half-deleted emoji leave behind."""
    return text if text.isascii() else _SURROGATE.sub("\ufffd", text)


@contextmanager
def making_many() -> Iterator[None]:
    """Hold off the cycle collector, which otherwise takes half the time of making a long document's segments."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def connect(path: Path, read_only: bool = False) -> sqlite3.Connection:
    """Open an existing database; transactions are begun by hand."""
    options = "mode=rw"
    if read_only:
        # Where it cannot make its working files, SQLite reads only what it may take as immutable.
        log = Path(f"{path}-wal")
        options = "mode=ro" if log.exists() and log.stat().st_size else "immutable=1"
    # SQLite takes no host in a URI, so a Windows share goes into the path.
    address = "file://" + re.sub("^file:(//(?=/))?", "", path.absolute().as_uri())
    return sqlite3.connect(
        f"{address}?{options}", uri=True, timeout=_BUSY_SECONDS, isolation_level=None, check_same_thread=False
    )


class _Link:
    """One thread's connection, closed when the thread ends."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection
        self.close = weakref.finalize(self, connection.close)


class Database:
    """Each thread gets a connection of its own. Results are fetched whole, so no read outlasts its call."""

    def __init__(self, path: Path, read_only: bool) -> None:
        self.path = path
        self.read_only = read_only
        self._local = threading.local()
        self._links: weakref.WeakSet[_Link] = weakref.WeakSet()
        self._closed = False
        # Threads queue here and wake at once; SQLite's own waiting polls, and can starve a writer.
        self._writer = threading.RLock()

    @property
    def connection(self) -> sqlite3.Connection:
        if self._closed:
            raise PhrasewellError(f"{self.path.parent}: the project has been closed.")
        link: _Link | None = getattr(self._local, "link", None)
        if link is None:
            link = _Link(connect(self.path, self.read_only))
            self._links.add(link)
            # A commit survives a crash of the program without waiting for the disk; see engine.store.keeper.
            link.connection.execute("PRAGMA synchronous = NORMAL")
            link.connection.execute(f"PRAGMA journal_size_limit = {_WAL_BYTES_KEPT}")
            self._local.link = link
        return link.connection

    def rows(self, sql: str, *values: object) -> list[Row]:
        with self.explained():
            return self.connection.execute(sql, values).fetchall()

    def value(self, sql: str, *values: object) -> Any:
        """The first column of the first row, or None."""
        rows = self.rows(sql, *values)
        return rows[0][0] if rows else None

    def execute(self, sql: str, *values: object) -> int:
        """Change something; gives the id of the last inserted row."""
        with self._writer, self.explained():
            return self.connection.execute(sql, values).lastrowid or 0

    def execute_many(self, sql: str, rows: Iterable[Sequence[object]]) -> None:
        with self.transaction():
            self.connection.executemany(sql, rows)

    def execute_in_bulk(self, sql: str, rows: Iterable[Row]) -> None:
        """The rows stand for `{values}` in `sql`.

        Many go into one statement: after each, this thread waits its turn to run Python again,
        and it does so holding the only write lock.
        """
        waiting = iter(rows)
        with self.transaction():
            while batch := list(islice(waiting, _ROWS_A_STATEMENT)):
                row = f"({', '.join('?' * len(batch[0]))})"
                statement = sql.format(values=f"VALUES {', '.join([row] * len(batch))}")
                self.connection.execute(statement, list(chain.from_iterable(batch)))

    def require_writable(self) -> None:
        if self.read_only:
            raise read_only_error(self.path)

    def take_ids(self, counter: str, count: int = 1) -> range:
        """Ids that were never given out before. Call it inside a transaction."""
        last = self.value("SELECT last_id FROM counters WHERE name = ?", counter)
        self.execute("UPDATE counters SET last_id = ? WHERE name = ?", last + count, counter)
        return range(last + 1, last + count + 1)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing; a transaction inside another is part of it. Keep it short: typing waits for it."""
        with self._writer, self.explained():
            connection = self.connection
            if connection.in_transaction:
                yield
                return
            try:
                connection.execute("BEGIN IMMEDIATE")
                yield
                connection.execute("COMMIT")
            finally:
                connection.rollback()

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            explained = explain(error, self.path)
            if explained is error:
                raise
            raise explained from None

    def close(self) -> None:
        with self._writer:
            self._closed = True
            for link in list(self._links):
                link.close()
