"""Rolling backups of project.sqlite, in the project's backups/ folder."""

import os
import re
import secrets
import shutil
import sqlite3
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from engine.base.errors import Cancelled, PhrasewellError
from engine.store import schema
from engine.store.database import Database, connect
from engine.store.errors import DamagedProject, ProjectInUse
from engine.store.locks import Lock, editing_lock

DATABASE_NAME = "project.sqlite"

_STAMP = "%Y%m%d-%H%M%S-%f"
_NAME = re.compile(r"(\d{8}-\d{6}-\d{6})(?:-(.+))?\.sqlite")
_RECENT_KEPT, _DAYS_KEPT, _FEWEST_KEPT = 5, 7, 2
_BYTES_KEPT = 1024**3
_STEPS_BETWEEN_CHECKS = 200_000
# A project that is too large to copy in a blink is copied less often: 500 MB every hour.
_BLINK_BYTES = 20 * 1024**2
_SECONDS_PER_BYTE = 3600 / (500 * 1024**2)


@dataclass(frozen=True, slots=True)
class Backup:
    path: Path
    made: datetime
    label: str
    """Says why a backup outside the rolling ones was made. Those with a label are never deleted."""


def list_backups(folder: Path) -> list[Backup]:
    """The newest first."""
    named = ((path, _NAME.fullmatch(path.name)) for path in sorted(folder.glob("backups/*.sqlite"), reverse=True))
    return [
        Backup(path, datetime.strptime(name[1], _STAMP).replace(tzinfo=UTC), name[2] or "")
        for path, name in named
        if name
    ]


def is_due(database: Database) -> bool:
    """Whether the project has changed since its last backup, and a new one is worth its cost."""
    made = list_backups(database.path.parent)
    if not made:
        return True
    files, last = _files(database), made[0].made.timestamp()
    waited = abs(time.time() - last) > sum(file.st_size for file in files) * _SECONDS_PER_BYTE
    return any(file.st_size and file.st_mtime > last for file in files) and (waited or is_quick(database))


def is_quick(database: Database) -> bool:
    return sum(file.st_size for file in _files(database)) < _BLINK_BYTES


def back_up(database: Database, label: str = "", cancelled: Callable[[], bool] = bool) -> None:
    """Copy a consistent state while others go on writing.

    The copy is rebuilt row by row, so damage is noticed and never displaces a sound backup.
    """
    folder = database.path.parent / "backups"
    name = "-".join(filter(None, [datetime.now(UTC).strftime(_STAMP), label])) + ".sqlite"
    aside = folder / ".backup.part"
    lock = Lock(database.path.parent, "backup")
    while not lock.acquire(0.2):
        if cancelled():
            raise Cancelled
    try:
        folder.mkdir(exist_ok=True)
        _remove(aside)
        if shutil.disk_usage(folder).free < 2 * database.path.stat().st_size:
            raise PhrasewellError(f"{folder}: no backup was made, because the disk is nearly full.")
        with database.explained(), closing(connect(database.path)) as connection:
            connection.set_progress_handler(cancelled, _STEPS_BETWEEN_CHECKS)
            connection.execute("VACUUM INTO ?", [str(aside)])
        with database.explained():
            _renew_epoch(aside)
        aside.replace(folder / name)
        _prune(database.path.parent)
    except sqlite3.OperationalError:
        if cancelled():
            raise Cancelled from None
        raise
    except OSError as error:
        raise PhrasewellError(f"{folder}: no backup was made ({error.strerror or error}).") from error
    finally:
        if folder.is_dir():
            _remove(aside)
        lock.release()


def restore(folder: Path, backup: Path | None = None) -> Backup:
    """Put a backup, by default the newest sound one, in the project's place. What was there is kept in replaced/."""
    candidates = [one for one in list_backups(folder) if backup is None or one.path.name == backup.name]
    if not candidates:
        raise PhrasewellError(f"{folder}: there is no backup{f' named {backup.name}' if backup else ''} to restore.")
    lock = editing_lock(folder)
    aside = folder / ".restore.part"
    try:
        chosen = next((one for one in candidates if _is_sound(one.path)), None)
        if chosen is None:
            raise PhrasewellError(f"{candidates[0].path}: the backup is damaged or from a newer Phrasewell.")
        _remove(aside)
        shutil.copyfile(chosen.path, aside)
        _renew_epoch(aside)
        _set_aside(folder / DATABASE_NAME)
        aside.replace(folder / DATABASE_NAME)
    except (OSError, sqlite3.Error) as error:
        raise PhrasewellError(f"{folder}: the backup could not be restored ({error}).") from error
    finally:
        _remove(aside)
        lock.release()
    return chosen


def _check_integrity(database: Database) -> None:
    verdict = database.value("PRAGMA quick_check(1)")
    if verdict != "ok":
        raise DamagedProject(database.path, "its pages do not fit together")


def _is_sound(backup: Path) -> bool:
    database = Database(backup, read_only=True)
    try:
        _check_integrity(database)
        return bool(0 < database.value("PRAGMA user_version") <= len(schema.MIGRATIONS))
    except PhrasewellError:
        return False
    finally:
        database.close()


def _renew_epoch(copy: Path) -> None:
    """Caches must not trust a copy that has taken the project's place, even one that was put there by hand."""
    with closing(connect(copy)) as connection:
        connection.execute("UPDATE facts SET value = ? WHERE name = 'epoch'", [secrets.token_hex(8)])
    with copy.open("r+b") as stream:
        os.fsync(stream.fileno())


def _set_aside(database: Path) -> None:
    if database.exists():
        _refuse_if_open(database)
    kept = database.parent / "replaced" / datetime.now(UTC).strftime(_STAMP)
    # The log goes first: left behind, it would be applied to the restored file.
    for path in (Path(f"{database}-wal"), Path(f"{database}-shm"), database):
        if path.exists():
            kept.mkdir(parents=True, exist_ok=True)
            path.replace(kept / path.name)


def _refuse_if_open(database: Path) -> None:
    """A reader takes no editing lock, but SQLite gives exclusive access only where there is none."""
    try:
        with closing(connect(database)) as connection:
            connection.execute("PRAGMA busy_timeout = 2000")
            connection.execute("PRAGMA locking_mode = EXCLUSIVE")
            connection.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            raise ProjectInUse(f"{database.parent}: another program is reading the project. Close it first.") from None


def _prune(folder: Path) -> None:
    """Keep the last few, and the last of each of the last days, as far as they fit the space allowed."""
    rolling = [backup for backup in list_backups(folder) if not backup.label]
    last_of_day = {backup.made.date(): backup for backup in reversed(rolling)}
    wanted = {*rolling[:_RECENT_KEPT], *list(last_of_day.values())[-_DAYS_KEPT:]}
    used = 0
    for rank, backup in enumerate(rolling):
        size = backup.path.stat().st_size
        if rank < _FEWEST_KEPT or (backup in wanted and used + size <= _BYTES_KEPT):
            used += size
        else:
            backup.path.unlink()


def _remove(database: Path) -> None:
    for path in (database, Path(f"{database}-journal")):
        path.unlink(missing_ok=True)


def _files(database: Database) -> list[os.stat_result]:
    return [path.stat() for path in (database.path, Path(f"{database.path}-wal")) if path.exists()]
