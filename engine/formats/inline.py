"""From a paragraph's runs and markup to text with few tags, and back."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import groupby
from typing import Any

from engine.base import limits
from engine.text.tagged import Tag, TagKind, Text

_SHOWN_ON_SPACES = frozenset({"underline", "highlight", "strikethrough", "link", "insertion"})


@dataclass(frozen=True, slots=True)
class Style:
    """The formatting of a run."""

    key: Hashable = None
    """Equal for runs that look alike: it leaves out letter spacing, language and proofing marks."""
    emphasis: tuple[str, ...] = ()
    """What a reader would notice, such as "bold"."""
    markup: Any = None


PLAIN = Style()


class Kind(Enum):
    TEXT = auto()
    OBJECT = auto()
    """Stands in the sentence and moves with it: a page number, a picture, a piece of code."""
    ANCHOR = auto()
    """Needs a tag only in the midst of text: a footnote mark, a deletion, a page break."""
    OPEN = auto()
    CLOSE = auto()


@dataclass(slots=True)
class Piece:
    kind: Kind
    text: str = ""
    style: Style = PLAIN
    markup: Any = None
    """The format's own means of writing it again. Text has it only while it is untouched."""
    label: str = ""
    pair: Hashable = None
    """What an opening and its closing share."""
    is_element: bool = False
    """Whether the pair is an XML element. Those always nest; ranges such as bookmarks may cross them."""


class Inline:
    """A paragraph. White space, anchors and formatting around the whole of it stay out of `source`."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self._pieces = list(pieces)
        self._closings = _pair_up(self._pieces)
        self._before: list[Piece] = []
        self._after: list[Piece] = []
        self._markup: dict[Tag, list[Piece]] = {}
        self._styles: dict[int, Style] = {}
        self._halves: list[Tag] = []
        self._count = 0
        self.source = Text()
        if any(has_words(piece.text) for piece in pieces):
            start, end = self._trim()
            self._styles[0] = base = self._base_style(start, end)
            self.source = Text.of(*self._tagged(start, end, base))

    def pieces(self, target: Text) -> list[Piece]:
        """The whole paragraph with `target` in it, whose tags are the source's, once each and nested."""
        pieces = list(self._before)
        styles = [self._styles[0]]
        # The halves of ranges that cross others are written in their first order, wherever they were put.
        halves, is_half = iter(self._halves), set(self._halves)
        for part in target.parts:
            if isinstance(part, str):
                pieces.append(Piece(Kind.TEXT, part, styles[-1]))
                continue
            pieces += self._markup.get(next(halves) if part in is_half else part, ())
            if part.kind is TagKind.OPEN:
                styles.append(self._styles[part.id])
            elif part.kind is TagKind.CLOSE:
                styles.pop()
        return pieces + self._after

    def _trim(self) -> tuple[int, int]:
        pieces = self._pieces
        kept = [index for index, piece in enumerate(pieces) if piece.kind is Kind.OBJECT or piece.text.strip()]
        start, end = kept[0], kept[-1] + 1
        while True:
            crossing = [(a, b) for a, b in self._closings.items() if (start <= a < end) != (start <= b < end)]
            if not crossing:
                break
            start, end = min(start, *(a for a, _ in crossing)), max(end, *(b + 1 for _, b in crossing))
        self._before, self._after = pieces[:start], pieces[end:]
        first, last = pieces[start], pieces[end - 1]
        if space := first.text[: len(first.text) - len(first.text.lstrip())]:
            self._before.append(Piece(Kind.TEXT, space, first.style))
            pieces[start] = replace(first, text=first.text.lstrip())
        if space := last.text[len(last.text.rstrip()) :]:
            self._after.insert(0, Piece(Kind.TEXT, space, last.style))
            pieces[end - 1] = replace(pieces[end - 1], text=pieces[end - 1].text.rstrip())
        return start, end

    def _level(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """The bounds of each piece, or of each pair with all that it holds."""
        while start < end:
            following = self._closings.get(start, start) + 1
            yield start, following
            start = following

    def _base_style(self, start: int, end: int) -> Style:
        """The style that needs no tag: the plainest, and of those the commonest."""
        runs = [self._pieces[index] for index, _ in self._level(start, end) if self._pieces[index].text.strip()]
        runs = runs or [piece for piece in self._pieces[start:end] if piece.text]
        lengths: dict[Hashable, int] = {}
        for run in runs:
            lengths[run.style.key] = lengths.get(run.style.key, 0) + len(run.text)
        styles = (run.style for run in runs)
        return min(styles, key=lambda style: (len(style.emphasis), -lengths[style.key]), default=PLAIN)

    def _tagged(self, start: int, end: int, base: Style) -> list[str | Tag]:
        parts: list[str | Tag] = []
        styled: list[Tag] = []
        current = base
        waiting: list[Piece] = []

        def switch(style: Style) -> None:
            """Spaces and objects between two stretches go outside both."""
            nonlocal current
            changes = style.key != current.key
            if changes and styled:
                parts.append(styled.pop())
            parts.extend(self._loose(waiting))
            waiting.clear()
            if changes and style.key != base.key:
                label = ", ".join(word for word in style.emphasis if word not in base.emphasis) or "formatting"
                opening, closing = self._new_pair(label, style)
                parts.append(opening)
                styled.append(closing)
            current = style

        for first, following in self._level(start, end):
            piece = self._pieces[first]
            if piece.kind is Kind.TEXT and (piece.text.strip() or _shows_on_space(piece.style, current)):
                switch(piece.style)
                parts.append(piece.text)
            elif following - first > 1 and any(inner.text.strip() for inner in self._pieces[first:following]):
                switch(base)
                style = self._base_style(first + 1, following - 1)
                opening, closing = self._new_pair(piece.label, style)
                self._markup[opening], self._markup[closing] = [piece], [self._pieces[following - 1]]
                parts += (opening, *self._tagged(first + 1, following - 1, style), closing)
            elif following - first > 1:
                waiting += self._without_text(first, following)
            else:
                waiting.append(piece if piece.kind not in (Kind.OPEN, Kind.CLOSE) else replace(piece, pair=_HALF))
        switch(base)
        return parts

    def _without_text(self, start: int, end: int) -> list[Piece]:
        """A pair that holds no words is one tag. Its spaces follow it, since they part the words around it."""
        return sorted(self._pieces[start:end], key=lambda piece: piece.kind is Kind.TEXT)

    def _loose(self, pieces: list[Piece]) -> Iterator[str | Tag]:
        for is_text, grouped in groupby(pieces, lambda piece: piece.kind is Kind.TEXT):
            group = list(grouped)
            if is_text:
                yield from (piece.text for piece in group)
                continue
            self._count += 1
            telling = min(group, key=lambda piece: (piece.kind is not Kind.OBJECT, piece.kind is not Kind.ANCHOR))
            tag = Tag(TagKind.EMPTY, self._count, telling.label)
            self._markup[tag] = group
            if any(piece.pair is _HALF for piece in group):
                self._halves.append(tag)
            yield tag

    def _new_pair(self, label: str, style: Style) -> tuple[Tag, Tag]:
        self._count += 1
        self._styles[self._count] = style
        return Tag(TagKind.OPEN, self._count, label), Tag(TagKind.CLOSE, self._count, label)


_HALF = object()


def has_words(text: str) -> bool:
    """Whether there is anything to translate or localise: a letter or a digit."""
    return any(map(str.isalnum, text))


def cut(text: str, markup: re.Pattern[str], piece_of: Callable[[re.Match[str]], Piece]) -> list[Piece]:
    """The pieces of a string in which `markup` finds what is not text."""
    pieces: list[Piece] = []
    done = 0
    for found in markup.finditer(text):
        pieces += (Piece(Kind.TEXT, text[done : found.start()]), piece_of(found))
        done = found.end()
    return [piece for piece in (*pieces, Piece(Kind.TEXT, text[done:])) if piece.text or piece.kind is not Kind.TEXT]


def _shows_on_space(style: Style, current: Style) -> bool:
    return not _SHOWN_ON_SPACES.isdisjoint(set(style.emphasis) ^ set(current.emphasis))


def _pair_up(pieces: Sequence[Piece]) -> dict[int, int]:
    """Where each opening is closed. Ranges that cross others, or leave the paragraph, are left out."""
    closings: dict[int, int] = {}
    closed = {piece.pair for piece in pieces if piece.kind is Kind.CLOSE}
    unclosed: list[int] = []
    for index, piece in enumerate(pieces if closed else ()):
        if piece.kind is Kind.OPEN and piece.pair in closed:
            if piece.is_element or len(unclosed) < limits.NESTING_DEPTH:
                unclosed.append(index)
        elif piece.kind is Kind.CLOSE:
            depth = next((n for n in reversed(range(len(unclosed))) if pieces[unclosed[n]].pair == piece.pair), None)
            if depth is None:
                continue
            if any(pieces[inner].is_element for inner in unclosed[depth + 1 :]):
                del unclosed[depth]
            else:
                closings[unclosed[depth]] = index
                del unclosed[depth:]
    return closings
