"""Groups keystrokes into undo steps as a word processor does: a word, or a run of deletions."""

import time

from engine.text.tagged import Text
from gui.editor.rich_text import changed_span

_PAUSE_SECONDS = 2.0


class TypingRuns:
    def __init__(self) -> None:
        self._growing = False
        self._cursor: int | None = None
        self._time = 0.0

    def end(self) -> None:
        self._cursor = None

    def continues(self, old: Text, new: Text) -> bool:
        """Take note of an edit, and tell whether it belongs with the one before."""
        start, removed, added = changed_span(old, new)
        now, growing = time.monotonic(), bool(added)
        # Repeated letters blur where an edit was made, by about a letter.
        adjacent = self._cursor is not None and abs(start - self._cursor) <= 2
        single = len(removed) + len(added) == 1 and added not in ([" "], ["\n"])
        continues = adjacent and single and growing == self._growing and now - self._time < _PAUSE_SECONDS
        self._cursor = start + len(added) if len(added) + len(removed) == 1 or len(added) == 1 else None
        self._growing, self._time = growing, now
        return continues
