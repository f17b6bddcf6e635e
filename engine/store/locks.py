"""Locks on a project, which the operating system releases when their process ends, however it ends."""

from pathlib import Path

from filelock import FileLock, Timeout

from engine.base.errors import PhrasewellError
from engine.store.errors import ProjectInUse


class Lock:
    def __init__(self, folder: Path, name: str) -> None:
        self._folder = folder
        self._file = FileLock(folder / f".{name}.lock", thread_local=False)

    def acquire(self, seconds: float = 0) -> bool:
        try:
            self._file.acquire(timeout=seconds)
        except Timeout:
            return False
        except OSError as error:
            raise PhrasewellError(
                f"{self._folder}: the project cannot be changed ({error.strerror or error}). "
                "Copy its folder to a place where you may write."
            ) from error
        return True

    def release(self) -> None:
        self._file.release()


def editing_lock(folder: Path) -> Lock:
    """Become the one window or command that changes the project's documents."""
    lock = Lock(folder, "editing")
    if not lock.acquire():
        raise ProjectInUse(f"{folder}: the project is open in another Phrasewell window or command. Close that first.")
    return lock
