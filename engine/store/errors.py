"""The ways in which a project cannot be opened or saved, in the translator's words."""

import sqlite3
from pathlib import Path

from engine.base.errors import PhrasewellError


class DamagedProject(PhrasewellError):
    """The database cannot be read. `engine.store.backups` lists and restores the backups of `folder`."""

    def __init__(self, database: Path, cause: str) -> None:
        self.database, self.cause, self.folder = database, cause, database.parent
        remedy = (
            f'Restore the latest backup with: phrasewell restore "{self.folder}"'
            if any(self.folder.glob("backups/*.sqlite"))
            else "The project has no backup to restore."
        )
        super().__init__(f"{database}: the project is damaged ({cause}). {remedy}")

    def __reduce__(self) -> tuple[type["DamagedProject"], tuple[Path, str]]:
        # It crosses from the worker process, and exceptions are pickled by their message alone.
        return DamagedProject, (self.database, self.cause)


class ProjectInUse(PhrasewellError):
    """Another window or command is changing the project."""


class DiskFault(PhrasewellError):
    """The disk is full, gone or failing."""


def read_only_error(database: Path) -> PhrasewellError:
    return PhrasewellError(
        f"{database.parent}: the project is read-only or its disk is full, so nothing was saved. "
        "Free some space, or copy it to a place where you may write, and open it again."
    )


def explain(error: sqlite3.Error, database: Path) -> Exception:
    """The error to raise in its place; the error itself where it is a fault in this program."""
    match getattr(error, "sqlite_errorcode", 0) & 0xFF:
        case sqlite3.SQLITE_CORRUPT | sqlite3.SQLITE_NOTADB:
            return DamagedProject(database, str(error))
        case sqlite3.SQLITE_FULL:
            return DiskFault(f"{database}: the disk is full, so nothing was saved. Free some space and try again.")
        case sqlite3.SQLITE_READONLY | sqlite3.SQLITE_PERM:
            return read_only_error(database)
        case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED | sqlite3.SQLITE_PROTOCOL:
            cause = "another program is holding the project, so nothing was saved. Close it and try again"
        case sqlite3.SQLITE_IOERR | sqlite3.SQLITE_CANTOPEN:
            remedy = "Check that the disk is connected, writable and not full."
            return DiskFault(f"{database}: cannot be read or written ({error}). {remedy}")
        case sqlite3.SQLITE_TOOBIG:
            cause = "the file or text is too large to be kept in a project"
        case _ if str(error).startswith("Could not decode to UTF-8"):
            # The original message quotes the client's text.
            return DamagedProject(database, "some of its text is garbled")
        case _:
            return error
    return PhrasewellError(f"{database}: {cause}.")
