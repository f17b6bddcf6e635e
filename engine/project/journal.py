"""Every change to segments goes through here, to be saved as one transaction and undone as one step."""

import threading
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from engine.store.database import making_many, now
from engine.store.entries import Confirmation
from engine.store.segments import Segment, has_same_place
from engine.store.store import Store

_STEPS_KEPT = 2000


@dataclass(frozen=True, slots=True)
class Change:
    """What a command, or undoing it, has changed. False if nothing."""

    title: str = ""
    segments: tuple[Segment, ...] = ()
    """As they are now. The first is the one at which the command was given."""
    added: tuple[int, ...] = ()
    removed: tuple[int, ...] = ()
    propagated: tuple[int, ...] = ()
    """The repeats among `segments` that a confirmation has filled."""

    def __bool__(self) -> bool:
        return bool(self.segments or self.removed)


@dataclass(slots=True)
class _State:
    """Segments and their memory entries, by segment id. None stands for one that does not exist."""

    segments: dict[int, Segment | None] = field(default_factory=dict)
    entries: dict[int, Confirmation | None] = field(default_factory=dict)


class Step:
    """The changes of one command. Nothing is written until its block ends."""

    def __init__(self, title: str, author: str) -> None:
        self.title = title
        self.author = author
        self.date = now()
        self.change = Change()
        """What was changed, once the block has ended."""
        self.before, self.after = _State(), _State()

    def put(self, old: Segment | None, new: Segment) -> None:
        if new != old:
            is_new_version = old is None or _version(old) != _version(new)
            self.before.segments.setdefault(new.id, old)
            self.after.segments[new.id] = new._replace(author=self.author, changed=self.date) if is_new_version else new

    def delete(self, old: Segment) -> None:
        self.before.segments.setdefault(old.id, old)
        self.after.segments[old.id] = None

    def set_entry(self, segment_id: int, confirmation: Confirmation | None) -> None:
        self.after.entries[segment_id] = confirmation


class Journal:
    """The undo and redo stacks of an open project. Any thread may use it."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._lock = threading.RLock()
        self._done: deque[Step] = deque(maxlen=_STEPS_KEPT)
        self._undone: list[Step] = []
        self._open_for_typing: int | None = None

    @property
    def undo_title(self) -> str:
        """Empty if there is nothing to undo."""
        return self._done[-1].title if self._done else ""

    @contextmanager
    def step(self, title: str, typing_in: int | None = None, continues: bool = False) -> Iterator[Step]:
        """Read segments inside the block, so that no other thread changes them in between.

        Typing in one segment makes one version in its history, and one undo step for as long as it `continues`.
        """
        with self._lock:
            same_run = typing_in is not None and typing_in == self._open_for_typing
            with self._store.transaction(), making_many():
                step = Step(title, self._store.settings.get("translation.author"))
                yield step
                step.before.entries = {key: self._store.entries.confirmation(key) for key in step.after.entries}
                step.change = self._write(title, step.before, step.after, archive=not same_run or _loses_text(step))
            if not (step.after.segments or step.after.entries):
                return
            if same_run and continues:
                self._done[-1].after = step.after
            else:
                self._done.append(step)
            self._undone.clear()
            self._open_for_typing = typing_in

    def undo(self) -> Change:
        with self._lock:
            if not self._done:
                return Change()
            step = self._done[-1]
            change = self._write(step.title, step.after, step.before)
            self._undone.append(self._done.pop())
            self._open_for_typing = None
            return change

    def redo(self) -> Change:
        with self._lock:
            if not self._undone:
                return Change()
            step = self._undone[-1]
            change = self._write(step.title, step.before, step.after)
            self._done.append(self._undone.pop())
            self._open_for_typing = None
            return change

    @contextmanager
    def barrier(self) -> Iterator[None]:
        """For a change that cannot be undone, and after which the earlier steps no longer fit."""
        with self._lock:
            with self._store.transaction():
                yield
            self._done.clear()
            self._undone.clear()
            self._open_for_typing = None

    def _write(self, title: str, old: _State, new: _State, archive: bool = True) -> Change:
        saved = tuple(segment for segment in new.segments.values() if segment)
        removed = tuple(key for key, segment in new.segments.items() if segment is None)
        with self._store.transaction():
            if archive:
                self._store.segments.archive(_superseded(old.segments, new.segments))
            if not removed and all((was := old.segments[one.id]) and has_same_place(was, one) for one in saved):
                self._store.segments.save_work(saved)
            else:
                self._store.segments.delete(removed)
                self._store.segments.save(saved)
            for segment_id, confirmation in new.entries.items():
                self._store.entries.set_confirmation(segment_id, confirmation)
        return Change(title, saved, tuple(key for key, segment in old.segments.items() if segment is None), removed)


def _version(segment: Segment) -> tuple[object, ...]:
    return segment.source, segment.target, segment.status


def _superseded(old: Mapping[int, Segment | None], new: Mapping[int, Segment | None]) -> Iterator[int]:
    """The segments whose present version is worth a place in their history."""
    for key, before in old.items():
        after = new[key]
        if before and (
            after is None or before.source != after.source or (before.target and before.target != after.target)
        ):
            yield key


def _loses_text(step: Step) -> bool:
    """Whether more than a word or two was deleted at once, as by typing over a selection."""
    pairs = zip(step.before.segments.values(), step.after.segments.values(), strict=True)
    return any(old and new and len(old.target.plain) - len(new.target.plain) > 15 for old, new in pairs)
