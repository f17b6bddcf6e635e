"""How long work reports its progress and is cancelled."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Called with the stage, the work done and the total (0 if unknown). It cancels the work by raising `Cancelled`."""


def silent(stage: str, done: int, total: int) -> None:
    """The progress of work that nobody watches."""
