"""SQLite files under cache/, which are made anew when they are missing, damaged or of another version."""

import sqlite3
from pathlib import Path

_BUSY_SECONDS = 30.0


def open_disposable(path: Path, version: int, schema: str) -> sqlite3.Connection:
    """A connection that any thread may use, under the caller's lock."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        return _connect(path, version, schema)
    except sqlite3.OperationalError:
        # Busy or read-only is not damaged: another process may be using the file.
        raise
    except sqlite3.DatabaseError:
        discard(path)
        return _connect(path, version, schema)


def discard(path: Path) -> None:
    for suffix in ("", "-wal", "-shm"):
        path.with_name(path.name + suffix).unlink(missing_ok=True)


def _connect(path: Path, version: int, schema: str) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=_BUSY_SECONDS, check_same_thread=False)
    try:
        connection.executescript("PRAGMA auto_vacuum = FULL; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL")
        if _version(connection) == 0:
            with connection:
                connection.execute("BEGIN IMMEDIATE")
                # Another process may have made the tables while this one waited for its turn.
                if _version(connection) == 0:
                    for statement in f"{schema}; PRAGMA user_version = {version}".split(";"):
                        connection.execute(statement)
        if _version(connection) != version:
            raise sqlite3.DatabaseError(f"{path} is of another version")
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def _version(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])
