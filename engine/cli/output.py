"""Results go to standard output, progress and warnings to standard error."""

from __future__ import annotations

import json
import re
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NoReturn

from engine.base.progress import Progress

if TYPE_CHECKING:
    from tqdm import tqdm

_QUIET_SECONDS = 0.5
_LOGGED_SECONDS = 5
# A client's text must not steer the terminal, or break one line into two.
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]")
_ESCAPES = {"\t": r"\t", "\n": r"\n", "\r": r"\r"}


def print_line(text: str) -> None:
    print(text, flush=True)


def print_json(record: Mapping[str, object]) -> None:
    line = json.dumps(record, ensure_ascii=False)
    print_line(_CONTROL.sub(lambda found: f"\\u{ord(found[0]):04x}", line))


def print_fields(*fields: object) -> None:
    """One line, with tabs between the fields."""
    print_line("\t".join(_printable(str(field)) for field in fields))


def print_table(rows: Sequence[Sequence[object]]) -> None:
    """The first column to the left and the others, which are figures, to the right."""
    cells = [[_printable(f"{cell:,}" if isinstance(cell, int) else str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for first, *figures in cells:
        print_line("  ".join([first.ljust(widths[0]), *map(str.rjust, figures, widths[1:])]))


def warn(message: str) -> None:
    say(f"warning: {message}")


def say(message: str) -> None:
    """A line on standard error, above the progress bar if there is one."""
    if "tqdm" in sys.modules:
        from tqdm import tqdm

        tqdm.write(_printable(message), file=sys.stderr)
    else:
        print(_printable(message), file=sys.stderr, flush=True)


def counted(number: int, singular: str, plural: str = "") -> str:
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar for each stage. Work that ends at once shows none."""
    bar = _Bar()
    try:
        yield bar.report
    finally:
        bar.close()


class _Bar:
    def __init__(self) -> None:
        self._shown_from = time.monotonic() + _QUIET_SECONDS
        self._stage = ""
        self._bar: tqdm[NoReturn] | None = None

    def report(self, stage: str, done: int, total: int) -> None:
        if time.monotonic() < self._shown_from:
            return
        if self._bar is None or stage != self._stage:
            self.close()
            self._stage, self._bar = stage, _new_bar(stage, done, total)
        self._bar.total = total or None
        self._bar.update(done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None


def _new_bar(stage: str, done: int, total: int) -> tqdm[NoReturn]:
    from tqdm import tqdm

    on_terminal = sys.stderr.isatty()
    return tqdm(
        desc=_printable(stage),
        initial=done,
        total=total or None,
        file=sys.stderr,
        leave=not on_terminal,
        mininterval=0.1 if on_terminal else _LOGGED_SECONDS,
        miniters=0,
        bar_format="{l_bar}{bar}| {elapsed}<{remaining}" if total else "{desc}: {n:,} [{elapsed}]",
    )


def _printable(text: str) -> str:
    return _CONTROL.sub(lambda found: _ESCAPES.get(found[0], f"\\u{ord(found[0]):04x}"), text)
