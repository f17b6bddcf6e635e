"""Answers of remote services, kept in SQLite so that a question leaves the machine once."""

import hashlib
import json
import sqlite3
import threading
import time
import zlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from engine.net.disposable import open_disposable

_VERSION = 1
_DAY_SECONDS = 24 * 3600
_SCHEMA = """
CREATE TABLE replies (key BLOB PRIMARY KEY, stored REAL NOT NULL, size INTEGER NOT NULL, body BLOB NOT NULL);
CREATE INDEX replies_by_age ON replies (stored, size);
"""
# Trimming below the limit leaves room, so that it is not needed again at the next reply.
_TRIMMED_SHARE = 0.8


@dataclass(frozen=True, slots=True)
class Cached:
    value: Any
    expired: bool
    """An expired answer is asked for again, and still serves if that fails."""


class ReplyCache:
    """JSON values by key. Store only real answers, never a failure.

    Safe to share between threads and processes. A cache that is damaged or cannot be written just misses.
    """

    def __init__(self, path: Path, days: float = 30, megabytes: float = 200) -> None:
        self.days = days
        self.megabytes = megabytes
        self._path = path
        self._lock = threading.Lock()
        self._connection: sqlite3.Connection | None = None

    def get(self, *key: str) -> Cached | None:
        with self._lock, suppress(sqlite3.Error, OSError, zlib.error, ValueError):
            row = self._open().execute("SELECT stored, body FROM replies WHERE key = ?", (_digest(key),)).fetchone()
            if row:
                return Cached(json.loads(zlib.decompress(row[1])), time.time() - row[0] >= self.days * _DAY_SECONDS)
        return None

    def put(self, *key: str, value: Any) -> None:
        body = zlib.compress(json.dumps(value).encode())
        with self._lock, suppress(sqlite3.Error, OSError), self._open() as connection:
            connection.execute("REPLACE INTO replies VALUES (?, ?, ?, ?)", (_digest(key), time.time(), len(body), body))
            self._trim(connection)

    def clear(self) -> None:
        with self._lock, suppress(sqlite3.Error, OSError), self._open() as connection:
            connection.execute("DELETE FROM replies")

    def close(self) -> None:
        with self._lock:
            if self._connection is not None:
                self._connection.close()
                self._connection = None

    def _open(self) -> sqlite3.Connection:
        if self._connection is None:
            self._connection = open_disposable(self._path, _VERSION, _SCHEMA)
        return self._connection

    def _trim(self, connection: sqlite3.Connection) -> None:
        limit = self.megabytes * 1024 * 1024
        if connection.execute("SELECT total(size) FROM replies").fetchone()[0] > limit:
            connection.execute(
                """DELETE FROM replies WHERE rowid IN (
                    SELECT rowid FROM (SELECT rowid, sum(size) OVER (ORDER BY stored DESC, rowid DESC) AS kept
                                       FROM replies) WHERE kept > ?)""",
                (limit * _TRIMMED_SHARE,),
            )


def _digest(key: tuple[str, ...]) -> bytes:
    return hashlib.sha256(json.dumps(key).encode()).digest()
