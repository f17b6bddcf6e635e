"""The segments of the open document, and which of them the filter lets through."""

from collections.abc import Iterable, Iterator
from itertools import chain

from engine.qa.finding import Finding
from engine.records import Status
from engine.store.segments import Segment
from gui.editor.filters import Filter


class Rows:
    """A row is a place in the grid; a number is a place in the document, from 1."""

    def __init__(self) -> None:
        self.segments: list[Segment] = []
        self.filter = Filter()
        self.findings: dict[int, list[Finding]] = {}
        """The warnings known so far, by segment id. A segment without any is absent."""
        self.confirmed = 0
        self._indices: dict[int, int] = {}
        self._shown: list[int] = []
        self._rows: dict[int, int] = {}

    def __len__(self) -> int:
        return len(self._shown)

    def __getitem__(self, row: int) -> Segment:
        return self.segments[self._indices[self._shown[row]]]

    def load(self, segments: list[Segment]) -> None:
        """Another document, or the same one with rows added or gone. Rows that were shown stay so."""
        hidden = self._indices.keys() - self._rows.keys()
        known = any(segment.id in self._indices for segment in segments)
        self.segments = segments
        self.confirmed = sum(segment.status is Status.CONFIRMED for segment in segments)
        self._indices = {segment.id: index for index, segment in enumerate(segments)}
        if known:
            self._show(segment for segment in segments if segment.id not in hidden)
        else:
            self.findings = {}
            self.set_filter(self.filter)

    def set_filter(self, chosen: Filter) -> None:
        """It is applied once: a row that stops matching while it is worked on does not vanish."""
        self.filter = chosen
        self._show(chosen.apply(self.segments, self.findings))

    def update(self, segment: Segment) -> None:
        if (index := self._indices.get(segment.id)) is not None:
            self.confirmed += (segment.status is Status.CONFIRMED) - (self.segments[index].status is Status.CONFIRMED)
            self.segments[index] = segment

    def find(self, segment_id: int) -> Segment | None:
        return self.segments[self._indices[segment_id]] if segment_id in self._indices else None

    def row_of(self, segment_id: int) -> int | None:
        return self._rows.get(segment_id)

    def number_of(self, segment_id: int) -> int:
        return self._indices[segment_id] + 1

    def beside(self, segment: Segment, step: int) -> Segment | None:
        """Its neighbour in the document, whatever the filter."""
        index = self._indices[segment.id] + step
        return self.segments[index] if 0 <= index < len(self.segments) else None

    def following(self, row: int) -> Iterator[Segment]:
        """The shown segments, from after `row` round to before it."""
        return map(self.__getitem__, chain(range(row + 1, len(self)), range(row)))

    def _show(self, segments: Iterable[Segment]) -> None:
        self._shown = [segment.id for segment in segments]
        self._rows = {segment_id: row for row, segment_id in enumerate(self._shown)}
