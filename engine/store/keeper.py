"""The threads that look after an open project, so that the translator never waits for the disk."""

import os
import threading
from collections.abc import Callable
from contextlib import suppress

from engine.base.errors import Cancelled, PhrasewellError
from engine.store import backups
from engine.store.errors import DamagedProject
from engine.store.importing import sweep
from engine.store.store import Store

_FLUSH_SECONDS = 0.5
_BACKUP_SECONDS = 15 * 60


class Keeper:
    """Forces saves onto the disk within a second, makes backups, and clears what a dead import left."""

    def __init__(self, store: Store, on_fault: Callable[[PhrasewellError], object]) -> None:
        self._store = store
        self._on_fault = on_fault
        self._stop = threading.Event()
        self._backed_up = threading.Event()
        self._threads = [
            threading.Thread(target=work, name=work.__name__, daemon=True) for work in (self._flush, self._tend)
        ]
        for thread in self._threads:
            thread.start()

    def wait_for_backup(self) -> None:
        """Until the backup on opening has been made, or found needless, or has failed."""
        self._backed_up.wait()

    def close(self) -> None:
        self._stop.set()
        for thread in self._threads:
            thread.join()
        database = self._store.database
        # The work is saved whatever happens here, and the next opening reports a fault that lasts.
        with suppress(PhrasewellError, OSError):
            if backups.is_quick(database) and backups.is_due(database):
                # Left to the closing, this would make the project look newer than its backup.
                database.value("PRAGMA wal_checkpoint(PASSIVE)")
                backups.back_up(database)

    def _flush(self) -> None:
        """A commit outlives the program at once, and a power cut from the time that the log is flushed."""
        log, flushed = f"{self._store.database.path}-wal", 0
        while not self._stop.wait(_FLUSH_SECONDS):
            with suppress(OSError):
                # SQLite keeps no locks on this file, so closing it here releases none.
                descriptor = os.open(log, os.O_RDWR)
                try:
                    if (changed := os.fstat(descriptor).st_mtime_ns) != flushed:
                        os.fsync(descriptor)
                        flushed = changed
                finally:
                    os.close(descriptor)

    def _tend(self) -> None:
        while True:
            try:
                sound = self._attempt(self._back_up)
            finally:
                self._backed_up.set()
            if not (sound and self._attempt(self._sweep)) or self._stop.wait(_BACKUP_SECONDS):
                return

    def _attempt(self, chore: Callable[[], None]) -> bool:
        """Whether the project is still fit for the next chore."""
        try:
            chore()
        except Cancelled:
            pass
        except PhrasewellError as fault:
            self._on_fault(fault)
            return not isinstance(fault, DamagedProject)
        except OSError as error:
            self._on_fault(PhrasewellError(f"{self._store.folder}: no backup was made ({error.strerror or error})."))
        return True

    def _back_up(self) -> None:
        if backups.is_due(self._store.database):
            backups.back_up(self._store.database, cancelled=self._stop.is_set)

    def _sweep(self) -> None:
        def progress(stage: str, done: int, total: int) -> None:
            if self._stop.is_set():
                raise Cancelled

        for ledger in (self._store.entries, self._store.terms, self._store.pages):
            sweep(ledger, progress)
