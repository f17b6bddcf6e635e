"""One run of the worker process, seen from the editor. Threads do the piping, so no caller ever blocks on it."""

import contextlib
import os
import queue
import site
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import IO

from engine.suggest.worker.protocol import Cancel, Reply, Request, pack, receive

_ROOT = Path(__file__).resolve().parents[3]


class WorkerProcess:
    def __init__(self, folder: Path, on_reply: Callable[[Reply], None], on_end: Callable[[], None]) -> None:
        """Both callbacks come on the reading thread, and `on_end` comes last."""
        self._process = _spawn(folder)
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._on_reply = on_reply
        self._on_end = on_end
        threading.Thread(target=self._write, args=(self._process.stdin,), name="to worker", daemon=True).start()
        threading.Thread(target=self._read, args=(self._process.stdout,), name="from worker", daemon=True).start()

    @property
    def pid(self) -> int:
        return self._process.pid

    def send(self, message: Request | Cancel) -> None:
        self._outbox.put(pack(message))

    def stop(self, seconds: float) -> None:
        """Wait until it has let go of the project's files, which Windows cannot move or delete while open."""
        self._outbox.put(None)
        try:
            self._process.wait(seconds)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def _write(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(OSError), pipe:  # A broken pipe is noticed by the reading thread too.
            while (packed := self._outbox.get()) is not None:
                pipe.write(packed)
                pipe.flush()

    def _read(self, pipe: IO[bytes]) -> None:
        try:
            with pipe:
                while (reply := receive(pipe)) is not None:
                    self._on_reply(reply)
        finally:
            self.stop(0)
            self._on_end()


def _spawn(folder: Path) -> subprocess.Popen[bytes]:
    environment = dict(os.environ)
    if str(_ROOT) not in _installed_paths():
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, (str(_ROOT), os.environ.get("PYTHONPATH"))))
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.BELOW_NORMAL_PRIORITY_CLASS | subprocess.CREATE_NO_WINDOW
    return subprocess.Popen(
        # -P: a file in the current folder, which may be a client's, must not be imported in place of a module.
        [sys.executable, "-P", "-m", "engine.suggest.worker", str(folder.resolve())],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=None if sys.stderr else subprocess.DEVNULL,
        env=environment,
        creationflags=flags,
        start_new_session=True,  # Ctrl+C in the terminal is meant for the editor.
    )


def _installed_paths() -> list[str]:
    """Where Python looks anyway. Put first on the path, these would hide the standard library."""
    return [*site.getsitepackages(), site.getusersitepackages()]
